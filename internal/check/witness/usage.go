package witness

import "github.com/ptsannotate/ptsannotate/syntax"

// A usage is the most that any path showed of one use of a pointer.
type usage uint8

const (
	unreached usage = iota
	reached
	repeated // a later use of a pointer whose first was a defect
	weighed  // a defect, credible or not
)

type exprUsage struct {
	id    int32
	usage usage
}

// A tally finds the usage of each expression in one run.
type tally struct {
	highest []usage // by Expr.ID
	touched []int32
}

func (r *run) usages() []exprUsage {
	t := &r.worker.tally
	for _, s := range r.checker.safeUses {
		t.record(s.pointer, reached)
	}
	for _, e := range r.checker.repeats {
		t.record(e, repeated)
	}
	for _, c := range r.checker.candidates {
		t.record(c.Pointer, weighed)
	}
	uses := make([]exprUsage, len(t.touched))
	for i, id := range t.touched {
		uses[i], t.highest[id] = exprUsage{id, t.highest[id]}, unreached
	}
	t.touched = t.touched[:0]
	return uses
}

// record notes a usage for e, and for the pointer that e is computed from, by which a hazard may name it.
func (t *tally) record(e *syntax.Expr, u usage) {
	for inAddress := false; e != nil && e.ID != madeUp; e = e.X {
		if t.highest[e.ID] == unreached {
			t.touched = append(t.touched, e.ID)
		}
		t.highest[e.ID] = max(t.highest[e.ID], u)
		switch e.Kind {
		case syntax.Assign:
			t.record(e.Y, u)
			return
		case syntax.AddressOf, syntax.Decay:
			inAddress = true
		case syntax.Cast, syntax.Binary, syntax.Member:
		case syntax.Arrow, syntax.Index, syntax.Deref:
			if !inAddress {
				return
			}
			inAddress = false
		default:
			return
		}
	}
}
