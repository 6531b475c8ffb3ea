package verify

import (
	"context"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/ptsannotate/ptsannotate/internal/model/libc"
	"github.com/ptsannotate/ptsannotate/internal/model/objects"
	"github.com/ptsannotate/ptsannotate/syntax"
	"github.com/ptsannotate/ptsannotate/treewalk"
)

// link makes the executable at path. A real build leaves out the parts of a
// library that it does not use, and with them what those call. So if the link
// fails, it is tried again with stand-ins for what only unreached code calls.
func (b *Builder) link(ctx context.Context, path string, inputs []string, results []*treewalk.Result) error {
	arguments := slices.Concat([]string{"-o", path}, inputs, []string{"-pthread", "-lm", "-ldl"})
	err := b.compile(ctx, arguments...)
	if err == nil || len(results) == 0 {
		return err
	}
	source, file := standIns(results[0]), path+".missing.c"
	if source == "" || os.WriteFile(file, []byte(source), 0o600) != nil {
		return err
	}
	return b.compile(ctx, append(arguments, "-w", "-fno-builtin", file)...)
}

// linkOrder returns the flags and the order of the object files, one for each
// unit. Where two units define a name, one is in a library from which a real
// build does not take it. The one nearer to main is taken to be the one that counts.
func linkOrder(program *syntax.Program, files []string) []string {
	if len(program.Mains) == 0 || !definesTwice(program) {
		return files
	}
	near, far := []string{"-Wl,--allow-multiple-definition"}, []string{}
	for i, file := range files {
		if i < len(program.Units) && filepath.Dir(program.Units[i].File.Abs) == filepath.Dir(program.Mains[0].Unit.File.Abs) {
			near = append(near, file)
		} else {
			far = append(far, file)
		}
	}
	return append(near, far...)
}

func definesTwice(program *syntax.Program) bool {
	defined := map[string]bool{}
	for _, f := range program.Functions {
		if f.Body != nil && !f.Static && f.Span.InProject() {
			if defined[f.Name] {
				return true
			}
			defined[f.Name] = true
		}
	}
	return slices.ContainsFunc(program.Variables, func(v *syntax.Variable) bool { return len(v.Candidates) > 0 })
}

// standIns defines each missing function that no entry point leads to. Calling one ends the run.
func standIns(result *treewalk.Result) string {
	needed := map[string]bool{}
	for call := range result.AllCalls {
		needed[call.Callee.Name] = needed[call.Callee.Name] || result.Reached(call.Caller)
	}
	var source strings.Builder
	for _, f := range result.Program.Functions {
		if isNeeded, called := needed[f.Name]; called && !isNeeded && !f.Addressed && objects.IsMissing(f) && libc.For(f) == nil {
			fmt.Fprintf(&source, "__attribute__((weak)) void %s(void) { __builtin_trap(); }\n", f.Name)
			needed[f.Name] = true
		}
	}
	return source.String()
}
