package symbolic

import (
	"slices"

	"github.com/ptsannotate/ptsannotate/internal/engine/assign"
)

// firstTime is that of the fetches that come before every assignment.
const firstTime = 1

// instantiate replaces calls by summaries, and gives each operation its rank
// in one total order. Within a statement or a loop, assignments come first and
// fetches last, so that each may affect each; only a lone call keeps its order.
func (s *summariser) instantiate(ops []assign.Op) []assign.Op {
	out := make([]assign.Op, 0, len(ops))
	clock := int32(firstTime)
	for len(ops) > 0 {
		n := 1
		for n < len(ops) && ops[n].Time == ops[0].Time {
			n++
		}
		out, clock = s.statement(out, ops[:n], clock+1)
		ops = ops[n:]
	}
	hoistFetches(out)
	return out
}

// statement appends operations of one Time from start on, and returns when they end.
func (s *summariser) statement(out, ops []assign.Op, start int32) ([]assign.Op, int32) {
	end := start + 1
	for _, op := range ops {
		if summary := s.summaryFor(&op); summary != nil && !op.Call.Repeats {
			end += summary.span
		}
	}
	for _, op := range ops {
		summary := s.summaryFor(&op)
		if summary == nil {
			op.Time = unordered(op.Kind, start, end)
			out = append(out, op)
			continue
		}
		for _, inner := range s.apply(summary, op) {
			switch {
			case inner.Time == 0 || inner.Kind == assign.Invoke:
				inner.Time = 0
			case op.Call.Repeats:
				inner.Time = unordered(inner.Kind, start, end)
			default:
				inner.Time += start
			}
			out = append(out, inner)
		}
	}
	return out, end
}

func (s *summariser) summaryFor(op *assign.Op) *Summary {
	if op.Kind != assign.Invoke || op.Call.Callee == nil || op.Call.Expanded {
		return nil
	}
	return s.summaries[op.Call.Callee.ID]
}

func unordered(kind assign.Kind, start, end int32) int32 {
	switch kind {
	case assign.Store, assign.Invoke:
		return start
	case assign.Load:
		return end
	default:
		return 0
	}
}

// hoistFetches moves each fetch back to the last write before it, so that fetches
// with no write between them are one.
func hoistFetches(ops []assign.Op) {
	writes := []int32{firstTime}
	for _, op := range ops {
		if op.Time != 0 && (op.Kind == assign.Store && op.Src != 0 || op.Kind == assign.Invoke && !op.Call.Expanded) {
			writes = append(writes, op.Time)
		}
	}
	slices.Sort(writes)
	for i := range ops {
		if op := &ops[i]; op.Kind == assign.Load && op.Time != 0 {
			after, _ := slices.BinarySearch(writes, op.Time+1)
			op.Time = writes[after-1]
		}
	}
}

// Times lists the distinct times of ops, in order and without zero.
func Times(ops []assign.Op) []int32 {
	var times []int32
	for _, op := range ops {
		if op.Time != 0 {
			times = append(times, op.Time)
		}
	}
	slices.Sort(times)
	return slices.Compact(times)
}

// rank numbers the times of ops from 1, and returns the last.
func rank(ops []assign.Op) int32 {
	times := Times(ops)
	for i := range ops {
		if index, found := slices.BinarySearch(times, ops[i].Time); found {
			ops[i].Time = int32(index + 1)
		}
	}
	return int32(len(times))
}
