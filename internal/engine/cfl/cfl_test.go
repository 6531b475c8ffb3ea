package cfl_test

import (
	"path/filepath"
	"slices"
	"testing"

	"github.com/ptsannotate/ptsannotate/internal/engine/andersen"
	"github.com/ptsannotate/ptsannotate/internal/engine/cfl"
	"github.com/ptsannotate/ptsannotate/internal/engine/enginetest"
	"github.com/ptsannotate/ptsannotate/syntax"
	"github.com/ptsannotate/ptsannotate/treewalk"
)

func TestPaper(t *testing.T) {
	enginetest.Run(t, "testdata/*.c", treewalk.CFL, treewalk.Andersen)
}

func pointers(source *syntax.Program) (list []*syntax.Expr) {
	for _, f := range source.Functions {
		syntax.Visitor{Expr: func(e *syntax.Expr) bool {
			if e.Type.IsPointer() && f.Span.InProject() {
				list = append(list, e)
			}
			return true
		}}.WalkStmt(f.Body)
	}
	return list
}

func TestFilterChangesNoAnswer(t *testing.T) {
	paths, _ := filepath.Glob("../*/testdata/figure*.c")
	more, _ := filepath.Glob("../assign/testdata/*.c")
	compared, saved := 0, 0
	for _, path := range append(paths, more...) {
		source := enginetest.Load(t, path)
		program := enginetest.Extract(t, source)
		with, without := cfl.Solve(t.Context(), program, cfl.Options{}), cfl.Solve(t.Context(), program, cfl.Options{NoFilter: true})
		for _, e := range pointers(source) {
			with.Forget()
			without.Forget()
			got, want := with.Locations(with.PointsTo(e)), without.Locations(without.PointsTo(e))
			if with.Searched == 0 || without.Searched == 0 {
				continue
			}
			compared++
			saved += without.Steps() - with.Steps()
			if !slices.Equal(got, want) {
				t.Errorf("%s: %s is %v with the filter and %v without", e.Span.Position(), e.Source(), got, want)
			}
		}
	}
	if compared < 100 || saved <= 0 {
		t.Errorf("compared %d answers, on which the filter saved %d steps", compared, saved)
	}
}

func TestAnswerPastBudget(t *testing.T) {
	source := enginetest.Load(t, "testdata/figure1.c")
	program := enginetest.Extract(t, source)
	whole, err := andersen.Solve(t.Context(), program, "")
	if err != nil {
		t.Fatal(err)
	}
	starved, failures := cfl.Solve(t.Context(), program, cfl.Options{Steps: 2}), 0
	for _, e := range pointers(source) {
		starved.Forget()
		got, want := starved.Locations(starved.PointsTo(e)), whole.Locations(whole.PointsTo(e))
		if failures += starved.Failed; starved.Failed > 0 && !slices.Equal(got, want) {
			t.Errorf("%s: %s is %v, want the whole program's %v", e.Span.Position(), e.Source(), got, want)
		}
	}
	if failures == 0 {
		t.Error("no search ran out of budget")
	}
}
