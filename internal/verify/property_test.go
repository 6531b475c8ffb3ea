package verify_test

import (
	"flag"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/ptsannotate/ptsannotate/internal/flow/tuning"
	"github.com/ptsannotate/ptsannotate/internal/verify/randprog"
	"github.com/ptsannotate/ptsannotate/syntax"
	"github.com/ptsannotate/ptsannotate/treewalk"
)

var (
	firstSeed = flag.Uint64("first", 1, "the seed of the first random program")
	seeds     = flag.Uint64("seeds", 12, "how many random programs to run")
	only      = flag.String("analyses", "", "test only these engines and modes, separated by commas")
	keep      = flag.String("keep", "", "write the random programs to this folder")
)

const runsPerProgram = 12

// rareSeeds always run. They copy a pointer by characters into a member that only
// integer arithmetic reaches, and out of memory that a staged walk does not follow.
var rareSeeds = []uint64{1289, 1871}

func randomProgram(t *testing.T, seed uint64) *syntax.Program {
	t.Helper()
	folder := *keep
	if folder == "" {
		folder = t.TempDir()
	}
	path := filepath.Join(folder, fmt.Sprintf("seed%d.c", seed))
	if err := os.WriteFile(path, []byte(randprog.Generate(seed)), 0o600); err != nil {
		t.Fatal(err)
	}
	return load(t, "", path)
}

func TestRandomProgramsRunWithoutContradiction(t *testing.T) {
	analyses := slices.DeleteFunc(soundAnalyses(), func(a analysis) bool {
		return *only != "" && !slices.Contains(strings.Split(*only, ","), a.name)
	})
	if len(analyses) == 0 {
		t.Fatalf("no engine or mode is named %q", *only)
	}
	builder := newBuilder(t, "")
	all := slices.Clone(rareSeeds)
	for seed := *firstSeed; seed < *firstSeed+*seeds; seed++ {
		all = append(all, seed)
	}
	for _, seed := range all {
		t.Run(fmt.Sprint(seed), func(t *testing.T) {
			t.Parallel()
			results := analyze(t, randomProgram(t, seed), analyses...)
			wantSound(t, trace(t, builder, results, runsPerProgram, 0), analyses, results)
		})
	}
}

// The property has teeth only if an engine with a known flaw fails it.
func TestRandomProgramsCatchUnsoundStrongUpdates(t *testing.T) {
	const programs = 6
	broken := analysis{switches: tuning.Switches{AlwaysStrong: true}}
	builder := newBuilder(t, "")
	caught := 0
	for seed := range uint64(programs) {
		results := analyze(t, randomProgram(t, 1+seed), broken)
		if len(trace(t, builder, results, runsPerProgram, 0).Check(results[0], treewalk.Options{}).Contradictions) > 0 {
			caught++
		}
	}
	if 2*caught < programs {
		t.Errorf("only %d of %d programs contradicted an engine that makes every update strong", caught, programs)
	}
}
