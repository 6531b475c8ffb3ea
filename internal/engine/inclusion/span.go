package inclusion

import (
	"github.com/ptsannotate/ptsannotate/internal/engine/assign"
	"github.com/ptsannotate/ptsannotate/internal/support/dense"
	"github.com/ptsannotate/ptsannotate/signatures"
)

// A span is where, when and as what memory is touched.
type span struct {
	region signatures.Region
	time   int32
	tag
}

// A tag is what a span claims of its values, in the terms of docs/assumptions.md. One rule uses it: a read
// sees every write that it overlaps, unless their claims conflict. The zero tag claims nothing, and so conflicts
// with nothing. Each kind of conflict is a method that mayBeReadAs lists; one of types becomes a filter in feed.
type tag struct {
	claim
	route

	pooled bool // the cell has no values of its own, but stands for all that is in Solver.scattered
}

// A claim is what an access says. Where types are ignored, that is only whether it is of a pointer.
type claim struct {
	shape     assign.Shape
	member    assign.Member
	variant   assign.Variant
	typed     bool // the shape is exact, and trusted
	inUnion   bool
	reachable bool // by an access that names no member
	raw       bool // the object may hold several types in turn
	placed    bool // it reads a piece of a pool at a known offset, though its region is the whole arena
}

// A route is how a value came to a write cell, if not by a store. It says how much of the store's claim still holds.
type route struct {
	foreign   bool // code that we cannot see wrote it
	single    bool // it was copied on its own, so its type may have changed
	copied    bool // by a copy whose offsets are not known, so its place is somewhere in the region
	anyMember bool // as bytes into an object that has no room but its members, so its member may have changed
	onlyRaw   bool // into the raw bytes of an object, so it is in no member at a known offset
	inText    bool // in a buffer, out of what is taken for text
}

// hash leaves out the flags, in which few spans differ.
func (at *span) hash() uint64 {
	r := at.region
	return dense.Mix(dense.Mix(uint64(r.First<<32^r.Last), uint64(r.Stride<<32^r.Size^int64(at.time)<<48)), uint64(at.shape)<<32|uint64(at.member))
}

// spanOf returns what op touches through a pointer to l. It fails where the
// program may not do that: outside the object, or in what holds no pointers.
func (s *Solver) spanOf(l signatures.Location, op *assign.Op) (span, bool) {
	o := s.space.Object(l)
	kind := s.space.Kind(o)
	if s.space.IsBeside(l) {
		return span{}, false
	}
	if kind == signatures.Library && !s.types.Ignore && !s.types.IsLibraryData(o) {
		kind = signatures.Heap
	}
	switch kind {
	case signatures.Null, signatures.NearNull, signatures.Mark, signatures.Function, signatures.String:
		return span{}, false
	case signatures.Unknown, signatures.Number, signatures.Library, signatures.External:
		at := everywhere
		if op.Kind == assign.Store && kind == signatures.Library && op.Shape > assign.AnyPointer && s.types.IsPrivate(op.Shape.Pointee()) {
			return at, false
		}
		if op.Shape > assign.AnyPointer && !op.Incomplete && (op.Kind == assign.Load || s.space.Kind(o) == signatures.Library) {
			at.shape = op.Shape
		}
		if op.Kind == assign.Store && op.Shape > assign.AnyShape && op.Shape < assign.AnyPointer && s.space.Kind(o) == signatures.Library && !s.types.Ignore {
			at.shape = op.Shape
		}
		return at, true
	}
	at := span{region: op.Region(s.space.Place(l)), tag: tag{claim: claim{shape: min(op.Shape, assign.AnyPointer)}}}
	if !s.types.Ignore {
		at.shape, at.inUnion, at.typed, at.raw = op.Shape, op.InUnion, true, s.types.IsRaw(o)
		at.variant = op.Variant
		if op.Incomplete && s.types.IsHandle(op.Shape.Pointee()) {
			at.shape = assign.AnyPointer
		}
		if op.Shape >= assign.Integer && op.Shape < assign.AnyPointer && at.isSpread() {
			if tail, ok := s.types.TailOf(o); ok {
				at.region = signatures.Place{Offset: tail}.Rest()
			}
		}
		at.member, at.reachable = s.program.Overlaid(op.Member)
	}
	if s.ordered {
		at.time = op.Time
	}
	return at, at.region.First < s.space.Size(o) && op.Offset < s.space.Size(o)
}

// feeds reports whether a read may see a write. Where the offset of an access
// is not known, its type says what it may touch.
func (s *Solver) feeds(write, read *span) bool {
	return write.region.Overlaps(read.region) && (read.time == 0 || write.time <= read.time) && write.mayBeReadAs(*read, s.program)
}

// mayBeReadAs is asked of spans that overlap.
func (write span) mayBeReadAs(read span, program *assign.Program) bool {
	// A copy of bytes may take a pointer from one member to another of its type, if the address of that is taken.
	if write.anyMember && write.shape == read.shape && (read.member == 0 || read.reachable) {
		write.member, read.member = 0, 0
	}
	isSameMember := write.member != 0 && write.member == read.member
	return !write.isOtherMember(read) && !write.isOtherVariant(read) && !write.isNumberForPointer(read) && !write.missesMember(read) &&
		(isSameMember || !write.isCopiedAsOtherType(read) && write.mayShareSlot(read, program))
}

// isOtherMember holds of two members, unless they are one under two names, as in a union or in structs that start alike.
func (write span) isOtherMember(read span) bool {
	return write.member != read.member && write.member != 0 && read.member != 0 &&
		(write.isInexact() || read.isInexact() || write.isOfOtherType(read) || !inStep(write.region, read.region))
}

// isOtherVariant holds of pointers to functions with different parameters.
func (write span) isOtherVariant(read span) bool {
	return write.variant != read.variant && min(write.variant, read.variant) > assign.Text
}

func (write span) isNumberForPointer(read span) bool {
	return min(write.shape, read.shape) == assign.PlainInteger && max(write.shape, read.shape) >= assign.AnyPointer
}

func (write span) missesMember(read span) bool {
	return write.onlyRaw && read.member != 0 && (read.placed || !read.isInexact())
}

// isCopiedAsOtherType relies on a copy keeping the type of a pointer, but for one in a plain array.
func (write span) isCopiedAsOtherType(read span) bool {
	return write.copied && !write.single && write.shape != read.shape && min(write.shape, read.shape) >= assign.AnyPointer && write.member|read.member != 0
}

// mayShareSlot goes by the types of accesses whose offsets do not tell.
func (write span) mayShareSlot(read span, program *assign.Program) bool {
	write.shape, read.shape = program.Punned(write.shape), program.Punned(read.shape)
	return write.admits(read) && read.admits(write)
}

// isOfOtherType is asked of two members that no union has in common.
func (at span) isOfOtherType(other span) bool {
	return at.shape != other.shape && (at.inUnion && other.inUnion || at.raw || other.raw)
}

func (at span) admits(other span) bool {
	switch {
	case at.shape == assign.AnyShape || other.shape == assign.AnyShape:
		return true
	case at.shape == assign.IntegerMember && other.shape >= assign.AnyPointer:
		return at.region == other.region && at.region.Stride == 0 && !at.isInexact()
	case !at.isInexact():
		return true
	case at.member != 0:
		return at.reachable && compatible(at.shape, other.shape)
	default:
		return !at.typed || !other.isInexact() || compatible(at.shape, other.shape)
	}
}

func (at span) isInexact() bool { return at.copied || at.isSpread() }

// maxSlot is the size of the widest pointer.
const maxSlot = 16

// isSpread reports whether the span is more than one slot, or one slot of each element.
func (at span) isSpread() bool {
	return at.copied && at.region.Size > maxSlot || at.region.Stride != 0 && at.region.Stride < at.region.Size || at.region.Size >= signatures.Unbounded/2
}

func compatible(a, b assign.Shape) bool {
	return a == b || min(a, b) == assign.AnyPointer || max(a, b) < assign.AnyPointer
}

// coarser gives up time, then place, in an object that has many cells already.
// What lies in the tail of a block stays apart from its header.
func (s *Solver) coarser(o *object, at span, cells int) span {
	if cells >= maxCells/4 {
		at.time = 0
	}
	if cells >= maxCells || cells >= maxCells/4 && s.work() > 2*joinSteps && at.member != 0 || (at.member != 0 || at.copied) && at.isInexact() && at.region.End() >= signatures.Unbounded/2 {
		if tail, ok := s.types.TailOf(o.id); ok && at.region.First >= tail {
			at.region = signatures.Place{Offset: tail}.Rest()
		} else {
			at.region = signatures.Everything
		}
	}
	return at
}

// inStep reports whether two accesses go through the same array, or through none. Only
// then can they be one member under two names, as in structs that start alike.
func inStep(a, b signatures.Region) bool {
	return a.Stride == b.Stride || min(a.Stride, b.Stride) == 0 && a.First == b.First
}
