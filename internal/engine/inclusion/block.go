package inclusion

import (
	"github.com/ptsannotate/ptsannotate/internal/engine/assign"
	"github.com/ptsannotate/ptsannotate/internal/support/dense"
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

var wholeBuffer = span{region: signatures.Place{}.Region(signatures.Unbounded)}

// passOn copies one buffer to another as it is.
func passOn(to *object) blockCopy {
	return blockCopy{to: to, at: wholeBuffer.region, size: signatures.Unbounded, out: true, kind: betweenBuffers}
}

func (s *Solver) block(pointers *idset.Set, u use) {
	buffer, op := u.buffer, u.op
	isText := s.isOfText(op, u.writes)
	if isText {
		pointers = s.textIn(pointers)
	}
	if pointers.Len() > manyCells {
		entry, isNew := s.sharing(sharedKey{set: pointers, write: u.writes, copyKind: copyKindOf(op, u.writes), isText: isText}, op)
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
		if isText && !s.types.IsSeenAsBytes(s.space.Object(l)) {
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
		s.pending = dense.Append(s.pending, transfer{c, to})
	}
}

// connect puts a shared buffer between that of a Block and the objects on one side.
func (s *Solver) connect(u use, shared *object) {
	if u.writes {
		s.subscribe(u.buffer, passOn(shared))
	} else {
		s.subscribe(shared, passOn(u.buffer))
	}
}
