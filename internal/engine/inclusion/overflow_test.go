package inclusion

import (
	"os"
	"path/filepath"
	"testing"

	"github.com/ptsannotate/ptsannotate/internal/engine/assign"
	"github.com/ptsannotate/ptsannotate/internal/model/objects"
	"github.com/ptsannotate/ptsannotate/syntax"
)

func TestTheCapHoldsForObjectsOfTheCaller(t *testing.T) {
	path := filepath.Join(t.TempDir(), "library.c")
	if err := os.WriteFile(path, []byte("int *pick(int n, int *a, int *b, int *c) { return n ? n > 1 ? a : b : c; }"), 0o600); err != nil {
		t.Fatal(err)
	}
	source, err := syntax.Load(t.Context(), syntax.Config{Paths: []string{path}})
	if err != nil {
		t.Fatal(err)
	}
	program, err := assign.Extract(t.Context(), objects.New(source), assign.Options{})
	if err != nil {
		t.Fatal(err)
	}
	s := New(program)
	if err := s.solveEntries(t.Context()); err != nil {
		t.Fatal(err)
	}
	result, later := program.Bodies[0].Result, s.newNode()
	s.capSets(2)
	s.link(result, later)
	if before, after := s.Set(result), s.Set(later); before.Len() != 3 || after.Len() != 1 || !after.Has(uint32(s.caller)) {
		t.Errorf("%d objects of the caller became %d, want 3 to become all its memory", before.Len(), after.Len())
	}
}
