package rewrite

import (
	"slices"

	"github.com/ptsannotate/ptsannotate/syntax"
	"github.com/ptsannotate/ptsannotate/treewalk"
)

// A note is what one pointer holds after one site in the source.
type note struct {
	noteKey
	stmt     *syntax.Stmt
	function *syntax.Function
	sets     []*treewalk.PointsTo // one for each expansion of a macro and copy of a header
	step     bool                 // made by ++, -- or +=
	hidden   bool                 // made by a macro's body
	obvious  bool                 // the code itself says as much, in every expansion
}

type noteKey struct {
	file       *syntax.File
	start, end int32 // of the site, and of the code that the comment follows
	name       string
}

// A noteTable merges the facts that share a place in the source.
type noteTable struct {
	byKey  map[noteKey]*note
	byFile map[*syntax.File][]*note
}

func (t *noteTable) add(n note, set *treewalk.PointsTo) {
	merged := t.byKey[n.noteKey]
	if merged == nil {
		merged = &n
		t.byKey[n.noteKey], t.byFile[n.file] = merged, append(t.byFile[n.file], merged)
	}
	merged.sets, merged.obvious = append(merged.sets, set), merged.obvious && n.obvious
}

func collectNotes(result *treewalk.Result) map[*syntax.File][]*note {
	table := noteTable{map[noteKey]*note{}, map[*syntax.File][]*note{}}
	updates, pointees := map[*syntax.Expr][]*treewalk.Update{}, map[*syntax.Expr]*treewalk.PointsTo{}
	for i := range result.Updates {
		updates[result.Updates[i].Site] = append(updates[result.Updates[i].Site], &result.Updates[i])
	}
	for _, fact := range result.Facts {
		if fact.Kind == treewalk.Deref && fact.Site.Kind == syntax.Deref {
			pointees[fact.Site] = fact.PointsTo
		}
	}
	toldByFact := map[*syntax.Expr]bool{}
	for i := range result.Facts {
		fact := &result.Facts[i]
		if fact.Kind != treewalk.Assign || isMacroTemporary(assignedVariable(fact)) {
			continue
		}
		if site := fact.Site; site != nil {
			// After n->next = q, a.next would only repeat n->next.
			toldByFact[site] = site.X.Kind != syntax.Deref || isStep(site)
			if !toldByFact[site] && updatesTellAll(updates[site], pointees[site.X], fact.Function) {
				continue
			}
		}
		table.add(noteOfFact(fact), fact.PointsTo)
	}
	for i := range result.Updates {
		if update := &result.Updates[i]; !toldByFact[update.Site] && !isMacroTemporary(update.Location.Variable) {
			table.add(noteOfUpdate(update), update.PointsTo)
		}
	}
	return table.byFile
}

// updatesTellAll reports whether the variables that *pp = q changes are all
// that pp points to, and are ones that the reader knows by name.
func updatesTellAll(updates []*treewalk.Update, pointees *treewalk.PointsTo, function *syntax.Function) bool {
	if len(updates) == 0 || pointees == nil {
		return false
	}
	for _, target := range pointees.Targets {
		v := target.Variable
		updated := slices.ContainsFunc(updates, func(u *treewalk.Update) bool { return u.Location.Variable == v })
		known := v != nil && !isMacroTemporary(v) && (v.Function == nil || v.Function == function)
		if target.Kind != treewalk.Null && (!updated || !known) {
			return false
		}
	}
	return true
}

func noteOfFact(fact *treewalk.Fact) note {
	site := fact.Value.Span
	return note{
		noteKey:  noteKey{site.File, fact.Span.Start, commentedEnd(fact.Stmt, site), leftSide(fact)},
		stmt:     fact.Stmt,
		function: fact.Function,
		step:     fact.Site != nil && isStep(fact.Site),
		hidden:   fact.Site != nil && (site.Origin == syntax.MacroBody || fact.Span.Origin == syntax.MacroBody),
		obvious:  isObvious(storedValue(fact), fact.PointsTo),
	}
}

func noteOfUpdate(update *treewalk.Update) note {
	site, name := update.Site.Span, update.Location.Label(update.Function, update.Stmt)
	return note{
		noteKey:  noteKey{site.File, site.Start, commentedEnd(update.Stmt, site), name},
		stmt:     update.Stmt,
		function: update.Function,
		hidden:   site.Origin == syntax.MacroBody,
		obvious:  isObviousUpdate(update),
	}
}

// isStep is true for ++, -- and +=, which move a pointer within its object.
func isStep(assignment *syntax.Expr) bool {
	return assignment.Kind != syntax.Assign || assignment.Op != syntax.NoOp
}

// assignedVariable returns the variable that a fact's left side starts from, or nil.
func assignedVariable(fact *treewalk.Fact) *syntax.Variable {
	if fact.Variable != nil {
		return fact.Variable
	}
	e := fact.Site.X
	for e.X != nil {
		e = e.X
	}
	return e.Var
}

// isMacroTemporary reports whether a macro's body declares v in a block or
// function, where the reader of its use never sees it.
func isMacroTemporary(v *syntax.Variable) bool {
	return v != nil && v.Function != nil && v.Span.Origin == syntax.MacroBody
}

// commentedEnd returns the end of the statement that holds a site or, for one
// with a body, of its head.
func commentedEnd(stmt *syntax.Stmt, site syntax.Span) int32 {
	if stmt == nil {
		return site.End
	}
	spans := []syntax.Span{stmt.Span}
	if stmt.Body != nil && stmt.Kind != syntax.DoWhile {
		spans = nil
		for _, e := range []*syntax.Expr{stmt.Expr, stmt.Post} {
			if e != nil {
				spans = append(spans, e.Span)
			}
		}
	}
	end := site.End
	for _, span := range spans {
		if span.File == site.File {
			end = max(end, span.End)
		}
	}
	return end
}
