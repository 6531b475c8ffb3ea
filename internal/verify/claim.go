package verify

import (
	"cmp"
	"slices"

	"github.com/ptsannotate/ptsannotate/syntax"
	"github.com/ptsannotate/ptsannotate/treewalk"
)

// A claim is a fact, read as a statement about a run.
type claim struct {
	*Trace
	*treewalk.Fact
	anyCaller bool // its external targets stand for whatever a caller passes
}

func (c claim) isVague() bool {
	return c.Has(treewalk.Unknown) || c.Has(treewalk.Uninitialized) && !c.poisonsLocals
}

// contradiction describes a pointer that the claim rules out, and is "" for any other.
func (c claim) contradiction(r *record) string {
	switch {
	case r.Inside.Kind == kindPoison: // a pointer that was never set has no target to lose
		return ""
	case c.Has(treewalk.Uninitialized) && !c.poisonsLocals:
		return ""
	case r.Inside.Kind == kindNull && !c.MayBeNull && !c.coversOtherReading(r):
		return c.describe(r.Inside)
	case c.Has(treewalk.Unknown):
		return ""
	case c.covers(r.Inside):
		if c.Qualifier == treewalk.Must && c.isSuperseded(r) {
			return "an older one of several objects named " + c.describe(r.Inside)
		}
		return ""
	case c.coversOtherReading(r) || c.mayDangle(r):
		return ""
	}
	return c.describe(r.Inside)
}

// isSuperseded reports whether the pointer leads to one of several objects of its
// name. Unknown callers may enter a function again, and make objects that it never sees.
// The age of a piece is not that of its chunk, which is all that a run shows.
func (c claim) isSuperseded(r *record) bool {
	isPooled := slices.ContainsFunc(c.Targets, func(target *treewalk.Target) bool { return target.Pooled })
	return !isPooled && r.Inside.Flags&older != 0 && !c.anyCaller && !c.Has(treewalk.External) && !c.coversOtherReading(r)
}

func (c claim) coversOtherReading(r *record) bool {
	return r.StrayedFrom.Kind == kindSeveral ||
		r.StrayedFrom.Kind != kindNowhere && c.covers(r.StrayedFrom) ||
		r.After.Kind != kindNowhere && c.mayBePastEnd() && c.covers(r.After)
}

// mayBePastEnd is false where the very byte pointed to is used.
func (c claim) mayBePastEnd() bool {
	return c.Kind != treewalk.Deref || c.Use == treewalk.Argument || c.Site.Kind == syntax.Index || c.Site.X != c.Value
}

// mayDangle reports whether the pointer may be left from a local whose bytes
// another has taken since. Not every engine marks such targets, so it is allowed
// wherever the pointer is only copied.
func (c claim) mayDangle(r *record) bool {
	onceHeld := func(o object) bool {
		return o != r.Inside.object() && slices.ContainsFunc(c.occupied[o], func(was *record) bool {
			return r.Address-was.Address <= uint64(was.Extra)
		})
	}
	return slices.ContainsFunc(c.Targets, func(target *treewalk.Target) bool {
		return (target.Dangling || c.Kind != treewalk.Deref) && slices.ContainsFunc(objectsOf(target), onceHeld)
	})
}

func (c claim) covers(p place) bool {
	return slices.ContainsFunc(c.Targets, func(target *treewalk.Target) bool { return c.targetCovers(target, p) })
}

func (c claim) targetCovers(target *treewalk.Target, p place) bool {
	switch target.Kind {
	case treewalk.Null:
		return p.Kind == kindNull || p.Kind == kindNumber && c.NearNull
	case treewalk.Sentinel, treewalk.Uninitialized:
		// The latter also stands for a plain number that is read as a pointer.
		return p.Kind == kindNumber || p.Kind == kindUnmapped
	case treewalk.External:
		return c.anyCaller || p.Kind == kindNull || c.isLibrarys(p)
	case treewalk.Heap:
		return c.blockCovers(target, p)
	case treewalk.String:
		// The literals of one macro use share a span, and so do those of a header in each unit.
		return p.Kind == kindString && c.exprs[p.ID] != nil && c.exprs[p.ID].Span == target.Span ||
			!c.hoisted[target.Span] && isUntracked(p)
	}
	if slices.Contains(objectsOf(target), p.object()) {
		return target.Variable == nil || c.membersHold(target, target.Variable.Type, p)
	}
	if v := target.Variable; v != nil && !v.Defined && c.isInSection(p) {
		return true // a linker script may give a section any name
	}
	isEmpty := target.Variable != nil && target.Variable.Type.Size == 0
	return (isUntracked(p) || isEmpty && p.Kind != kindNull) && slices.ContainsFunc(objectsOf(target), func(o object) bool { return !c.tracked[o] })
}

func (t *Trace) isInSection(p place) bool {
	return p.Kind == kindStatic && int(p.ID) < len(t.program.Variables) && t.program.Variables[p.ID].Section != ""
}

// objectsOf returns what a variable or function target stands for. The calls of
// alloca in one macro use are one target.
func objectsOf(target *treewalk.Target) []object {
	switch {
	case target.Kind == treewalk.Function:
		return []object{{kindFunction, uint32(target.Func.ID)}}
	case target.Kind != treewalk.Variable:
		return nil
	case target.Variable != nil:
		return []object{objectOf(target.Variable)}
	}
	blocks := make([]object, len(target.Allocations))
	for i, call := range target.Allocations {
		blocks[i] = object{kindAlloca, uint32(call.ID)}
	}
	return blocks
}

func isUntracked(p place) bool {
	return p.Kind == kindForeign || p.Kind == kindUnmapped || p.Flags&perhapsEnded != 0
}

// isLibrarys reports whether p may be memory that code outside the program owns.
func (t *Trace) isLibrarys(p place) bool {
	if p.Kind != kindHeap {
		return isUntracked(p)
	}
	calls := t.chain(p.ID)
	if len(calls) == 0 || !callsAllocator(calls[0]) {
		return true
	}
	// The library may allocate through a function that the program gave it.
	return slices.ContainsFunc(calls[1:], t.isOpaque)
}

// blockCovers reports whether p is in a block that one of the target's calls
// made, under a call that gives the target its name.
func (c claim) blockCovers(target *treewalk.Target, p place) bool {
	if slices.ContainsFunc(target.Allocations, callsModelled) && p.Kind != kindNull ||
		target.Pooled && p.Kind != kindNull && p.Kind != kindString && p.Kind != kindFunction ||
		slices.ContainsFunc(target.Allocations, c.isOpaque) && c.isLibrarys(p) {
		return true
	}
	if p.Kind != kindHeap {
		return false
	}
	calls := c.chain(p.ID)
	if len(calls) == 0 {
		return c.full
	}
	return slices.Contains(target.Allocations, calls[0]) && slices.ContainsFunc(calls, func(call *syntax.Expr) bool {
		return call.Span == target.Span && c.blockMembersHold(target, call, p)
	})
}

// blockMembersHold counts from each offset at which the call was seen to return such a block.
func (c claim) blockMembersHold(target *treewalk.Target, call *syntax.Expr, p place) bool {
	t, returned := cmp.Or(c.castTo[call], call.Type.Elem), false
	for _, r := range c.seen[valueOf(call)] {
		if r.Inside.object() != p.object() {
			continue
		}
		inner := p
		if inner.Offset -= r.Inside.Offset; p.Offset == anyOffset || r.Inside.Offset == anyOffset {
			return true
		}
		if returned = true; len(target.Fields) == 0 || inner.Offset >= 0 && c.membersHold(target, t, inner) {
			return true
		}
	}
	return !returned && c.membersHold(target, t, p)
}

// chain returns the watched calls that were under way, innermost first.
func (t *Trace) chain(number uint32) []*syntax.Expr {
	var calls []*syntax.Expr
	// The bounds hold in a sound log, but a stray write of the program can reach it.
	for limit := uint32(len(t.records)); number != 0 && number < limit; limit, number = number, t.records[number].Extra {
		if call := t.exprs[t.records[number].Subject]; call != nil {
			calls = append(calls, call)
		}
	}
	return calls
}

// membersHold reports whether p lies in the member that the target names, in an
// object of type t or an array of them.
func (c claim) membersHold(target *treewalk.Target, t *syntax.Type, p place) bool {
	if t == nil || !t.IsAggregate() || p.Offset == anyOffset {
		return true
	}
	array := &syntax.Type{Kind: syntax.ArrayType, Elem: t}
	return inMember(t, int64(p.Offset), target.Fields, c.mayBePastEnd()) || inMember(array, int64(p.Offset), target.Fields, c.mayBePastEnd())
}

func inMember(t *syntax.Type, offset int64, path []string, pastEnd bool) bool {
	if len(path) == 0 {
		return true
	}
	if t.Kind == syntax.ArrayType {
		t = element(t)
		offset %= max(t.Size, 1)
		if offset == 0 && pastEnd && inMember(t, t.Size, path, pastEnd) {
			return true
		}
	}
	return slices.ContainsFunc(t.Fields, func(field *syntax.Field) bool {
		inner, size := offset-field.Offset, field.Type.Size
		switch {
		case inner < 0, !field.OpenEnded && (inner > size || inner == size && !pastEnd):
			return false
		case field.Name == "":
			return inMember(field.Type, inner, path, pastEnd)
		default:
			return field.Name == path[0] && inMember(field.Type, inner, path[1:], pastEnd)
		}
	})
}
