package assign

import (
	"maps"
	"slices"

	"github.com/ptsannotate/ptsannotate/syntax"
)

// findWrappers gives a Wrapper to each small function that returns a block
// which it has just allocated, itself or through another wrapper.
func (x *extractor) findWrappers() {
	x.wrapperSizes = map[*syntax.Function]int{}
	for _, f := range x.Names.Program.Functions {
		x.wrapperSize(f)
	}
}

// wrapperSize is how many operations a call of f repeats, with those of the
// wrappers that it calls. It is zero if f is no wrapper.
func (x *extractor) wrapperSize(f *syntax.Function) int {
	size, ok := x.wrapperSizes[f]
	body := x.Bodies[f.ID]
	if ok || !x.isDefined(f) || x.IsPool(f) || !f.Type.Elem.IsPointer() || len(body.Ops) > maxWrapperIn {
		return size
	}
	// A wrapper that needs itself is too large.
	x.wrapperSizes[f] = maxAllocatorOps + 1
	wrapper, inner := x.wrapperOf(body), 0
	if wrapper != nil {
		for _, op := range wrapper.Ops {
			if size++; op.Kind == Invoke && op.Call.Callee != nil && op.Call.Result != 0 {
				size += x.wrapperSize(op.Call.Callee)
				if isUntypedPointer(op.Call.Callee.Type.Elem) {
					inner += x.wrapperSize(op.Call.Callee)
				}
			}
		}
	}
	if size > maxAllocatorOps || size > maxWrapperOps+inner && !isUntypedPointer(f.Type.Elem) {
		size, wrapper = 0, nil
	}
	for i := 0; wrapper != nil && i < len(wrapper.Ops); i++ {
		if op := &wrapper.Ops[i]; op.Returned {
			x.wrapped[op.Site] = true
		}
	}
	x.wrapperSizes[f], body.Wrapper = size, wrapper
	return size
}

// wrapperOf slices out of body what is done with the new block, and what that needs.
func (x *extractor) wrapperOf(body *Body) *Body {
	returned := map[Node]bool{body.Result: true}
	spread(body.Ops, func(op *Op) bool { return isCopy(op) && returned[op.Dst] && mark(returned, op.Src) })

	blocks := map[Node]bool{}
	for i := range body.Ops {
		if op := &body.Ops[i]; returned[op.Defines()] && x.allocates(op) {
			blocks[op.Defines()] = true
		}
	}
	if len(blocks) == 0 {
		return nil
	}
	holders := maps.Clone(blocks)
	spread(body.Ops, func(op *Op) bool { return op.Defines() != 0 && usesAny(op, holders) && mark(holders, op.Defines()) })

	needed, kept := map[Node]bool{body.Result: true}, map[*Op]bool{}
	spread(body.Ops, func(op *Op) bool {
		wanted := needed[op.Defines()] || op.Kind >= Store && usesAny(op, holders)
		if !wanted || kept[op] || op.Kind == Store && op.Src == 0 {
			return false
		}
		for n := range op.Uses {
			needed[n] = true
		}
		return mark(kept, op)
	})
	wrapper := &Body{Func: body.Func, Params: body.Params, Rest: body.Rest, Result: body.Result}
	for i, op := range body.Ops {
		if kept[&body.Ops[i]] {
			op.Returned = blocks[op.Defines()]
			wrapper.Ops = append(wrapper.Ops, op)
		}
	}
	return wrapper
}

// allocates counts a call through a pointer if it returns void *, as a hook for malloc does.
func (x *extractor) allocates(op *Op) bool {
	switch {
	case op.Kind != Invoke:
		return op.Kind == Allocate && !op.OnStack
	case op.Call.Callee != nil:
		return x.wrapperSize(op.Call.Callee) > 0
	default:
		return op.Call.Checked && op.Site.Type.IsPointer() && op.Site.Type.Elem.Kind == syntax.VoidType
	}
}

func usesAny(op *Op, nodes map[Node]bool) bool {
	for n := range op.Uses {
		if nodes[n] {
			return true
		}
	}
	return false
}

func isCopy(op *Op) bool { return op.Kind == Copy || op.Kind == Move || op.Kind == Address }

// mark adds to a set, and reports whether that is news.
func mark[K comparable](set map[K]bool, key K) bool {
	news := !set[key]
	set[key] = true
	return news
}

// spread applies step to the operations until it reports no change.
func spread(ops []Op, step func(*Op) bool) {
	for changed := true; changed; {
		changed = false
		for i := range slices.Backward(ops) {
			changed = step(&ops[i]) || changed
		}
	}
}

// ReturnsOnlyNew reports whether f is a wrapper whose result is never loaded from memory or passed in.
func (p *Program) ReturnsOnlyNew(f *syntax.Function) bool {
	only, ok := p.onlyNew[f]
	if body := p.Bodies[f.ID]; !ok && body != nil && body.Wrapper != nil {
		p.onlyNew[f] = false
		wrapper := body.Wrapper
		returned := map[Node]bool{wrapper.Result: true}
		spread(wrapper.Ops, func(op *Op) bool { return isCopy(op) && returned[op.Dst] && mark(returned, op.Src) })
		only = !slices.ContainsFunc(wrapper.Inputs(), func(n Node) bool { return returned[n] }) && !slices.ContainsFunc(wrapper.Ops, func(op Op) bool {
			switch {
			case !returned[op.Defines()] || isCopy(&op):
				return false
			case op.Kind == Invoke && op.Call.Callee != nil:
				return !p.ReturnsOnlyNew(op.Call.Callee)
			default:
				return !op.Returned
			}
		})
		p.onlyNew[f] = only
	}
	return only
}
