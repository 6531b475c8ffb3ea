package treewalk

import (
	"github.com/ptsannotate/ptsannotate/dataflow"
	"github.com/ptsannotate/ptsannotate/internal/flow/outline"
	"github.com/ptsannotate/ptsannotate/syntax"
)

// C leaves open the order of an operator's operands and of a call's arguments,
// and gcc and clang choose differently. Where it could matter, we try left to
// right and right to left.

type order uint8

const (
	eitherOrder order = iota
	leftToRight
	rightToLeft
)

// operandPair evaluates the two operands of an operator.
func (w *walker) operandPair(x, y *syntax.Expr) (set, set) {
	if !w.Is(x, outline.Sequenced) && !w.Is(y, outline.Sequenced) {
		return w.rvalue(x), w.rvalue(y)
	}
	values := w.operands([]*syntax.Expr{x, y})
	return values[0], values[1]
}

// operands evaluates expressions that have no order among them.
func (w *walker) operands(list []*syntax.Expr) []set {
	values := make([]set, len(list))
	var changing []int
	ordered := false
	for i, e := range list {
		if w.Is(e, outline.Unstable) {
			changing = append(changing, i)
			ordered = ordered || w.Is(e, outline.Sequenced)
		}
	}
	if ordered && len(changing) > 1 {
		found := w.inBothOrders(len(changing), func(i int) set { return w.rvalue(list[changing[i]]) })
		for i, value := range found {
			values[changing[i]] = value
		}
	} else {
		for _, i := range changing {
			values[i] = w.rvalue(list[i])
		}
	}
	// No operand can change these, and taken last they need no register.
	for i, e := range list {
		if !w.Is(e, outline.Unstable) {
			values[i] = w.rvalue(e)
		}
	}
	return values
}

// inBothOrders runs count evaluations. Those nested in them keep to the order
// being tried, so the cost is double and not exponential.
func (w *walker) inBothOrders(count int, evaluate func(i int) set) []set {
	first := w.Temps
	w.Temps += dataflow.Register(count)
	run := func() {
		for n := range count {
			i, mark := n, len(w.frame.pending)
			if w.frame.order == rightToLeft {
				i = count - 1 - n
			}
			w.SetRegister(first+dataflow.Register(i), evaluate(i))
			w.sequencePoint(mark)
		}
	}
	if w.frame.order == eitherOrder {
		start := w.State
		w.frame.order = leftToRight
		run()
		forwards := w.State
		w.State, w.frame.order = start, rightToLeft
		run()
		w.State, w.frame.order = w.Merge(forwards, w.State), eitherOrder
	} else {
		run()
	}
	values := make([]set, count)
	for i := count - 1; i >= 0; i-- {
		values[i] = w.Release(first + dataflow.Register(i))
	}
	return values
}
