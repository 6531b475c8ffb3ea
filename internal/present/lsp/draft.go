package lsp

import (
	"cmp"
	"slices"

	"github.com/ptsannotate/ptsannotate/internal/flow/tuning"
	"github.com/ptsannotate/ptsannotate/syntax"
	"github.com/ptsannotate/ptsannotate/treewalk"
)

// A large tree takes seconds to analyse. Meanwhile a draft answers for the
// edited code: its one unit is analysed alone, with the rest as unknown code.
// That is sound, and exact for the pointers that owe nothing to other files.

// analyseDraft does nothing if it fails, since the analysis of the whole will say why.
func (r *run) analyseDraft() {
	unit := r.unitToDraft()
	if unit == nil {
		return
	}
	input := r.input
	input.Paths, input.SkipUnused = []string{unit.File.Abs}, unit.File == r.last.files[r.edited.identity]
	program, err := syntax.Load(r.ctx, input)
	if err != nil || len(program.DiagnosticsOf(program.Units[0])) > len(r.last.program().DiagnosticsOf(unit)) || r.prepare(program) != nil {
		return
	}
	options := r.analysisOptions()
	options.Entries, options.Cache = nil, ""
	// The whole is staged too, and an attempt to walk a library in context would cost more than all the rest.
	result, err := treewalk.Analyze(tuning.With(r.ctx, tuning.Switches{Staged: true}), program, options)
	if err != nil {
		return
	}
	draft := r.snapshotOf(result)
	r.update(func(s *treeState) { s.draft = draft })
	r.server.refreshHints()
}

// unitToDraft returns one that has the code of the last edit, or nil if the whole will be ready as soon.
func (r *run) unitToDraft() *syntax.Unit {
	if r.last == nil || r.edited == nil {
		return nil
	}
	program, file := r.last.program(), r.last.files[r.edited.identity]
	if file == nil || len(program.Units) == 1 || program.ExprCount < cmp.Or(r.server.options.draftAbove, draftAbove) {
		return nil
	}
	i := slices.IndexFunc(program.Functions, func(f *syntax.Function) bool { return f.Body != nil && f.Span.File == file })
	if i < 0 {
		return nil
	}
	return program.Functions[i].Unit
}

// settledLines returns the lines of a draft's file, counted from 0, for which it is as good as the
// whole would be: those in edited functions whose pointers owe nothing to code outside the unit.
func settledLines(draft *snapshot, file *syntax.File, sinceWhole *alignment) map[int]bool {
	settled := map[int]bool{}
	lineOf := func(offset int32) int { return sinceWhole.now.lineOf(int(offset)) }
	for _, f := range draft.program().Functions {
		if f.Body == nil || f.Body.Span.File != file {
			continue
		}
		if first, last := lineOf(f.Body.Span.Start), lineOf(f.Body.Span.End); sinceWhole.isEditedWithin(first, last) {
			for line := first; line <= last; line++ {
				settled[line] = true
			}
		}
	}
	unsettle := func(site syntax.Span, stmt *syntax.Stmt, set *treewalk.PointsTo) {
		if site.File != file || !set.Has(treewalk.Unknown) && !set.Has(treewalk.External) {
			return
		}
		if stmt != nil && stmt.Body == nil && stmt.Span.File == file {
			site.End = stmt.Span.End
		}
		for line := lineOf(site.Start); line <= lineOf(site.End); line++ {
			delete(settled, line)
		}
	}
	for _, fact := range draft.index.Result.Facts {
		if fact.Kind == treewalk.Assign {
			unsettle(fact.Span, fact.Stmt, fact.PointsTo)
		}
	}
	for _, update := range draft.index.Result.Updates {
		unsettle(update.Site.Span, update.Stmt, update.PointsTo)
	}
	return settled
}

// isEditedWithin reports whether some lines of the new text are not a run of old ones.
func (a *alignment) isEditedWithin(first, last int) bool {
	start, _ := a.lineThen(first)
	for line := first; line <= last; line++ {
		if old, kept := a.lineThen(line); !kept || old != start+line-first {
			return true
		}
	}
	return false
}
