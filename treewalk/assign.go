package treewalk

import (
	"slices"

	"github.com/ptsannotate/ptsannotate/dataflow"
	"github.com/ptsannotate/ptsannotate/internal/flow/layout"
	"github.com/ptsannotate/ptsannotate/internal/flow/outline"
	"github.com/ptsannotate/ptsannotate/internal/model/semantics"
	"github.com/ptsannotate/ptsannotate/syntax"
)

// assignment is the last rule of the paper's Figure 5.
func (w *walker) assignment(e *syntax.Expr) set {
	mark, sources := len(w.frame.pending), w.reasons.Mark()
	p, value := w.sides(e)
	if e.Op != syntax.NoOp {
		old := w.current(e.X, p)
		w.reasons.Load(w.reasons.Mark(), e.X, p, old)
		value = w.arithmetic(e, old, value)
	}
	w.sequencePoint(mark)
	w.assign(e, p, value, sources)
	if e.Op == syntax.NoOp && w.namesStored(e) {
		w.RememberCopy(e.X, w.copied(e.Y), value)
	}
	return value
}

// copied returns the expression that still has the value of a right side: b for b = c.
func (w *walker) copied(right *syntax.Expr) *syntax.Expr {
	right = semantics.WithoutPointerCasts(right)
	if right.Kind == syntax.Assign && right.Op == syntax.NoOp && w.namesStored(right) {
		return right.X
	}
	return right
}

// sides evaluates the left and the right of an assignment.
func (w *walker) sides(e *syntax.Expr) (layout.Place, set) {
	if w.hasStableAddress(e.X) {
		value := w.fullExpression(e.Y)
		return w.destinationOf(e), value
	}
	var p layout.Place
	side := func(i int) set {
		if i == 1 {
			return w.rvalue(e.Y)
		}
		p = w.destinationOf(e)
		return p.Pointer
	}
	if !w.Is(e.X, outline.Sequenced) && !w.Is(e.Y, outline.Sequenced) {
		side(0)
		return p, side(1)
	}
	values := w.inBothOrders(2, side)
	p.Pointer = values[0]
	return p, values[1]
}

// destinationOf finds the left side of e. The loads on the way are no sources of the value stored.
func (w *walker) destinationOf(e *syntax.Expr) layout.Place {
	sources := w.reasons.Mark()
	p := w.lvalue(e.X)
	w.reasons.Drop(sources)
	return p
}

// hasStableAddress reports whether no operand can move an lvalue.
func (w *walker) hasStableAddress(lvalue *syntax.Expr) bool {
	for lvalue.Kind == syntax.Member {
		lvalue = lvalue.X
	}
	if site := semantics.DereferenceIn(lvalue); site != nil {
		return !w.Is(site.X, outline.Unstable) && (site.Y == nil || !w.Is(site.Y, outline.Unstable))
	}
	return lvalue.Kind == syntax.VariableRef
}

// stillNames reports whether the left side of e, which was at p, is there
// afterwards too. A call on the right, or the store itself, may have moved it.
func (w *walker) stillNames(e *syntax.Expr, p layout.Place) bool {
	if w.hasStableAddress(e.X) {
		return true
	}
	if !w.IsPath(e.X) {
		return false
	}
	if w.IsCertain(p) {
		return w.Locate(e.X) == p
	}
	onTheWay, ok := w.ReadsToLocate(e.X)
	if !ok {
		return false
	}
	return len(onTheWay) == 0 || (e.Y == nil || w.writesNothing(e.Y)) &&
		!slices.ContainsFunc(onTheWay, func(read layout.Access) bool { return w.MayOverlap(read, layout.Access{Place: p, Size: w.Word}) })
}

// namesStored reports, after the assignment or step e, whether its left side is known to hold what was stored.
func (w *walker) namesStored(e *syntax.Expr) bool {
	return w.hasStableAddress(e.X) || w.Knows(e.X)
}

func (w *walker) writesNothing(e *syntax.Expr) bool {
	if e = e.WithoutCasts(); !w.Is(e, outline.Sequenced) {
		return true
	}
	model := w.ModelOf(e)
	return model != nil && !model.ChangesMemory() && !slices.ContainsFunc(e.Args, func(arg *syntax.Expr) bool { return w.Is(arg, outline.Sequenced) })
}

// step is ++ and --.
func (w *walker) step(e *syntax.Expr) set {
	sources := w.reasons.Mark()
	p := w.lvalue(e.X)
	old := w.current(e.X, p)
	w.reasons.Load(sources, e.X, p, old)
	value := w.arithmetic(e, old, dataflow.Number)
	if e.Kind == syntax.PostStep && w.Is(e, outline.Dereferenced) {
		// Null would trap before the new value could be used.
		value = w.arithmetic(e, w.NotNull(old), dataflow.Number)
	}
	w.assign(e, p, value, sources)
	if e.Kind == syntax.PostStep {
		return old
	}
	return value
}

// assign stores the value of the assignment or step e at p, where its left side lies.
func (w *walker) assign(e *syntax.Expr, p layout.Place, value set, sources int) {
	if !w.State.Live {
		return
	}
	w.Store(p, e.X.Type, value)
	if w.Is(e, outline.Stored) {
		w.log.Observe(w.log.Stored, e, w.ToRecord(value))
	}
	switch {
	case p.Register != nil || !e.X.Type.IsPointer():
	case w.hasStableAddress(e.X) && w.IsCertain(p):
		w.UpdatePath(e.X, value)
	case w.stillNames(e, p):
		w.RememberPath(e.X, value)
	}
	if p.Register == nil && w.Sets.HasTransient(value) {
		w.hazards.NoteLeak(e, p, value)
	}
	if !p.Named && p.Register == nil || e.X.Type.IsAggregate() {
		w.log.NoteUpdates(e, p, e.X.Type)
	}
	w.reasons.Assignment(e, p, value, sources)
}
