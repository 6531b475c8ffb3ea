package inclusion

import (
	"github.com/ptsannotate/ptsannotate/internal/engine/assign"
	"github.com/ptsannotate/ptsannotate/internal/model/typing"
	"github.com/ptsannotate/ptsannotate/internal/support/idset"
	"github.com/ptsannotate/ptsannotate/signatures"
	"github.com/ptsannotate/ptsannotate/syntax"
)

// A blockCopy passes each write cell of an object on to another. A Block is
// two of them, into a buffer and out of it, so that its cost is the sum of its
// sources and destinations and not their product.
type blockCopy struct {
	to   *object
	at   signatures.Region // the bytes of the object that is not a buffer
	size int64             // of the block
	kind copyKind
	out  bool // of a buffer
}

// A copyKind says what the text of a copy shows of the bytes that it moves.
type copyKind uint8

const (
	byAssignment copyKind = iota // which keeps their type
	byLibrary
	ofText    // by the library, through what is declared a char pointer
	ofStrings // the same, or of one character, through a pointer that is also to all sorts of text
	betweenBuffers
)

// copyKindOf judges the side of a Block that is written, or the side that is read.
func copyKindOf(op *assign.Op, written bool) copyKind {
	if op.Kind != assign.Block || op.Site == nil || op.Site.Kind != syntax.Call {
		return byAssignment
	}
	if written && op.ToText || !written && op.FromText {
		return ofText
	}
	return byLibrary
}

type transfer struct {
	cell
	blockCopy
}

var wholeBuffer = span{region: signatures.Place{}.Region(signatures.Unbounded)}

// passOn copies one buffer to another as it is.
func passOn(to *object) blockCopy {
	return blockCopy{to: to, at: wholeBuffer.region, size: signatures.Unbounded, out: true, kind: betweenBuffers}
}

func (s *Solver) block(pointers *idset.Set, u use) {
	buffer, op := u.buffer, u.op
	side := op.Src
	if u.writes {
		side = op.Dst
	}
	isText := (op.Size == 1 || copyKindOf(op, u.writes) == ofText) && !s.types.Ignore && s.isGeneric(s.Set(side))
	if isText {
		pointers = s.textIn(pointers)
	}
	if s.Set(side).Len() > manyTargets && s.work() > joinSteps && !s.types.Ignore {
		buffer, pointers = s.commonBuffer(pointers, u)
	} else if pointers.Len() > manyCells {
		entry, isNew := s.sharing(pointers, op, u.writes)
		if s.connect(u, entry.buffer); !isNew {
			return
		}
		buffer = entry.buffer
	}
	for l := range s.distinct(pointers, op) {
		at, ok := s.spanOf(l, op)
		if !ok {
			continue
		}
		if at.region != signatures.Everything {
			at.region = blockAt(s.space.Place(l), op.Access)
		}
		if op.Size == 1 && !s.types.Ignore && (s.types.IsLibraryData(s.space.Object(l)) || !s.confineText(l, op, &at.region)) {
			continue
		}
		kind := copyKindOf(op, u.writes)
		if kind == ofText && !s.types.Ignore && !s.confineText(l, op, &at.region) {
			continue
		}
		if isText {
			kind = ofStrings
		}
		if kind == byLibrary && !s.types.Ignore && s.space.Place(l).Stride == 1 {
			s.confineText(l, op, &at.region)
		}
		if !u.writes {
			s.subscribe(s.read(l), blockCopy{buffer, at.region, op.Size, kind, false})
		} else if s.isWritable(l, op) {
			s.subscribe(buffer, blockCopy{s.written(l), at.region, op.Size, kind, true})
		}
	}
}

// confineText keeps a copy of characters to the tail of a struct that has one.
// It fails for other code's memory, where text holds none of the program's addresses.
func (s *Solver) confineText(l signatures.Location, op *assign.Op, bytes *signatures.Region) bool {
	o := s.space.Object(l)
	if s.space.Kind(o) == signatures.Unknown || s.types.IsLibraryData(o) {
		return op.Size != signatures.Unbounded || s.isCapped() && l == signatures.UnknownLocation
	}
	if tail, ok := s.types.TailOf(o); ok && s.space.Start(o) != l && (op.Size == signatures.Unbounded || bytes.Stride == 1) {
		*bytes = blockAt(signatures.Place{Offset: tail}.Elements(1, signatures.Unbounded), op.Access)
	}
	return true
}

// blockAt keeps the stride of a block of unknown size, whose Size is then the room that it has.
func blockAt(place signatures.Place, access assign.Access) signatures.Region {
	room := access.Region(place)
	if access.Size != signatures.Unbounded {
		return room
	}
	starts := place.Region(1)
	starts.Size = room.Size
	return starts
}

func (s *Solver) subscribe(from *object, to blockCopy) {
	if from = from.memory(); from.members > 0 {
		if to.to = to.to.memory(); s.subscribed[subscription{from, to}] {
			return
		}
		s.subscribed[subscription{from, to}] = true
	}
	s.copyFromPool(from, to)
	s.steps++
	from.copies = append(from.copies, to)
	for _, c := range from.writes {
		s.pending = append(s.pending, transfer{c, to})
	}
}

func (s *Solver) copyBlocks() {
	for len(s.pending) > 0 {
		t := s.pending[len(s.pending)-1]
		s.pending = s.pending[:len(s.pending)-1]
		s.steps += 2
		if t.kind == betweenBuffers {
			s.link(t.node, s.cell(t.to, t.span, true))
			continue
		}
		if t.kind == ofStrings && t.foreign && !s.isCapped() {
			continue
		}
		if t.onlyRaw && t.size > 1 && t.size != signatures.Unbounded && t.at.Stride == 0 && t.at != signatures.Everything {
			continue
		}
		moved, ok := span{tag: t.tag}, false
		if t.out {
			moved.region, ok = t.spread()
		} else {
			moved.region, ok = t.gather()
		}
		if t.kind != byAssignment && t.size == s.names.Program.PointerSize && (t.out || t.at != signatures.Everything || t.member == 0) {
			moved.member, moved.inUnion, moved.single = 0, false, true // one pointer may be copied to any other
		}
		if ok && (t.kind >= ofText && t.size == signatures.Unbounded || t.isSpread() || moved.region.Size != t.region.Size || t.isShifting(moved.region) || !t.out && moved.region.Stride != 0 && s.work() > joinSteps) && !s.types.Ignore {
			// Only its type and member now say what may read it, so one cell for each is enough.
			moved.region, moved.copied = t.room(), true
		}
		if moved.copied && s.types.DeclaredOnly {
			continue
		}
		moved.copied = moved.copied || t.size == signatures.Unbounded && t.member != 0
		if tail, has := s.types.TailOf(t.to.id); has && moved.copied && t.sparesHeader() {
			moved.region = signatures.Place{Offset: tail}.Rest()
		}
		moved.anyMember = moved.copied && t.shape >= assign.AnyPointer && t.member != 0 && t.to.id != 0 && s.types.HasOnlyMembers(t.to.id)
		// Other code's bytes hold no private struct.
		moved.onlyRaw = t.onlyRaw || t.foreign && t.to.id != 0 && moved.region.End() >= signatures.Unbounded/2 && s.types.HasPrivateType(t.to.id)
		if ok && t.to.id != 0 && t.shape >= assign.Integer && !s.types.Ignore {
			moved, ok = s.fitInto(t.to, moved)
		}
		if ok && s.isCapped() && moved.shape != assign.AnyShape && (moved.copied || len(t.to.memory().writes) > s.maxSet) {
			s.forget(t)
		} else if ok {
			s.link(t.node, s.cell(t.to, moved, true))
		}
	}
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

// textIn drops the structs that have come into a set of strings through some container or union.
func (s *Solver) textIn(pointers *idset.Set) *idset.Set {
	var ids []uint32
	for id := range s.pool.Minus(pointers, s.judgedForText).All {
		l := signatures.Location(id)
		o := s.space.Object(l)
		if _, hasTail := s.types.TailOf(o); s.types.HoldsNoText(o) && (!hasTail || s.space.Start(o) == l) {
			ids = append(ids, id)
		}
	}
	s.judgedForText, s.notText = s.pool.Union(s.judgedForText, pointers), s.pool.Union(s.notText, s.pool.Of(ids...))
	return s.pool.Minus(pointers, s.notText)
}

// connect puts a shared buffer between that of a Block and the objects on one side.
func (s *Solver) connect(u use, shared *object) {
	if u.writes {
		s.subscribe(u.buffer, passOn(shared))
	} else {
		s.subscribe(shared, passOn(u.buffer))
	}
}

// A common is the buffer for one side of all the copies of a size that have many objects there.
type common struct {
	buffer *object
	served *idset.Set
	users  map[*object]bool
}

// commonBuffer returns the common for a use, and the pointers that are new to it.
func (s *Solver) commonBuffer(pointers *idset.Set, u use) (*object, *idset.Set) {
	key := sharedKey{access: u.op.Access, write: u.writes, copyKind: copyKindOf(u.op, u.writes)}
	c := s.commons[key]
	if c == nil {
		c = &common{buffer: &object{}, users: map[*object]bool{}}
		s.commons[key] = c
	}
	if !c.users[u.buffer] {
		c.users[u.buffer] = true
		s.connect(u, c.buffer)
	}
	news := s.pool.Minus(pointers, c.served)
	c.served = s.pool.Union(c.served, news)
	return c.buffer, news
}
