package inclusion

import (
	"github.com/ptsannotate/ptsannotate/internal/engine/assign"
	"github.com/ptsannotate/ptsannotate/internal/model/typing"
	"github.com/ptsannotate/ptsannotate/signatures"
)

// A transfer is one cell on its way through a blockCopy.
type transfer struct {
	cell
	blockCopy
}

func (s *Solver) copyBlocks() {
	for len(s.pending) > 0 {
		t := s.pending[len(s.pending)-1]
		s.pending = s.pending[:len(s.pending)-1]
		s.steps += 2
		moved, ok := t.span, true
		if t.kind != betweenBuffers {
			moved, ok = s.destination(t)
		}
		switch {
		case !ok:
		case s.isCapped() && t.kind != betweenBuffers && moved.shape != assign.AnyShape && (moved.copied || len(t.to.memory().writes) > s.maxSet):
			s.forget(t)
		case moved == t.span:
			s.link(t.node, s.cellAt(t.to, t.sharedSpan, true))
		default:
			s.link(t.node, s.cell(t.to, moved, true))
		}
	}
}

// destination returns where and as what a cell arrives. It fails if the copy cannot take it there.
func (s *Solver) destination(t transfer) (moved span, ok bool) {
	isPlaced := t.size > 1 && t.size != signatures.Unbounded && t.at.Stride == 0 && t.at != signatures.Everything
	if t.inText && t.out && !s.types.IsSeenAsBytes(t.to.id) || t.onlyRaw && isPlaced {
		return moved, false
	}
	moved.tag = t.tag
	if moved.inText = t.kind == ofStrings && !t.out && !s.isCapped(); t.out {
		moved.region, ok = t.spread()
	} else {
		moved.region, ok = t.gather()
	}
	if !ok {
		return moved, false
	}
	if t.kind != byAssignment && t.size == s.names.Program.PointerSize && (t.out || t.at != signatures.Everything || t.member == 0) {
		moved.member, moved.inUnion, moved.single = 0, false, true // one pointer may be copied to any other
	}
	if s.losesOffset(t, moved.region) {
		// Only its type and member now say what may read it, so one cell for each is enough.
		moved.region, moved.copied = t.room(), true
	}
	if moved.copied && s.types.DeclaredOnly {
		return moved, false
	}
	moved.copied = moved.copied || t.size == signatures.Unbounded && t.member != 0
	if t.to.id == 0 {
		moved.anyMember = false
		return moved, true
	}
	if tail, has := s.types.TailOf(t.to.id); has && moved.copied && t.sparesHeader() {
		moved.region = signatures.Place{Offset: tail}.Rest()
	}
	moved.anyMember = moved.copied && t.shape >= assign.AnyPointer && t.member != 0 && s.types.HasOnlyMembers(t.to.id)
	// Other code's bytes hold no private struct.
	moved.onlyRaw = t.onlyRaw || t.foreign && moved.region.End() >= signatures.Unbounded/2 && s.types.HasPrivateType(t.to.id)
	if t.shape >= assign.Integer && !s.types.Ignore {
		return s.fitInto(t.to, moved)
	}
	return moved, true
}

// losesOffset reports whether the place where a cell lands is not known, or not worth a cell of its own.
func (s *Solver) losesOffset(t transfer, to signatures.Region) bool {
	isText := t.kind >= ofText && t.size == signatures.Unbounded
	isOneOfMany := !t.out && to.Stride != 0 && s.work() > joinSteps
	return !s.types.Ignore && (isText || isOneOfMany || t.isSpread() || to.Size != t.region.Size || t.isShifting(to))
}

// sparesHeader reports whether the cell is plain bytes that are copied past the start of a block.
func (t transfer) sparesHeader() bool {
	return t.shape < assign.AnyPointer && t.size == signatures.Unbounded && (t.at.First != 0 || t.at.Stride != 0)
}

// fitInto keeps a copied pointer to the part of an object that can hold it.
func (s *Solver) fitInto(o *object, at span) (span, bool) {
	pointee := at.shape.Pointee()
	if at.shape < assign.AnyPointer {
		pointee = typing.Integer
	}
	room, start := s.types.RoomFor(o.id, at.region, pointee)
	if room == typing.InBytes && at.copied {
		at.region, _ = clip(at.region, start, signatures.Unbounded)
	}
	return at, room != typing.NoRoom
}

// isShifting reports whether the cell may land at offsets that no pointer can have, or
// ever further on, as it would if copies of unknown size went round in a cycle.
func (t transfer) isShifting(to signatures.Region) bool {
	return to.Stride != 0 && to.Stride < to.Size || t.size == signatures.Unbounded && t.at.First != 0 && t.at.Stride == 0
}

// room is all the bytes of the destination that the block may touch.
func (t transfer) room() signatures.Region {
	if !t.out || t.at == signatures.Everything {
		return signatures.Everything
	}
	if t.limit() > signatures.Unbounded/2 {
		return signatures.Place{Offset: t.at.First}.Rest()
	}
	return signatures.Region{First: t.at.First, Last: t.at.First, Size: t.limit() - t.at.First}
}

// limit is the end of the bytes that the block may touch in its object.
func (t transfer) limit() int64 {
	if t.size == signatures.Unbounded {
		return t.at.First + t.at.Size
	}
	return t.at.End()
}

// gather returns where the cell's bytes lie in the block.
func (t transfer) gather() (signatures.Region, bool) {
	from, c := t.at, t.region
	if from == signatures.Everything {
		return clip(from, 0, t.size)
	}
	c, ok := clip(c, from.First, t.limit())
	if !ok {
		return c, false
	}
	back := signatures.Region{First: -from.Last, Last: -from.First, Stride: from.Stride}
	return clip(back.Within(c), 0, t.size)
}

// spread returns where the bytes of a buffer's cell lie in the destination.
func (t transfer) spread() (signatures.Region, bool) {
	if t.at == signatures.Everything {
		return signatures.Everything, true
	}
	return clip(t.at.Within(t.region), 0, t.limit())
}

// clip drops the pieces of r that lie outside the bytes from start to end. A
// region that is about as long as any is given one length, so that copies in a
// cycle do not make ever new ones.
func clip(r signatures.Region, start, end int64) (signatures.Region, bool) {
	if r.Stride > 0 && r.Size <= r.Stride {
		if r.First+r.Size <= start {
			r.First += (start - r.First - r.Size + r.Stride) / r.Stride * r.Stride
		}
		if r.End() > signatures.Unbounded/2 {
			r.Last = r.First + signatures.Unbounded/r.Stride*r.Stride
		}
		if r.Last >= end {
			r.Last -= (r.Last - end + r.Stride) / r.Stride * r.Stride
		}
		if r.First > r.Last {
			return r, false
		}
		if r.First < r.Last && r.First >= start {
			return r, true
		}
	}
	first, last := max(r.First, start), min(r.End(), end)
	if last > signatures.Unbounded/2 {
		last = signatures.Unbounded
	}
	return signatures.Region{First: first, Last: first, Size: last - first}, first < last
}
