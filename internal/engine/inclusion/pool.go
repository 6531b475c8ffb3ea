package inclusion

import (
	"github.com/ptsannotate/ptsannotate/internal/engine/assign"
	"github.com/ptsannotate/ptsannotate/internal/model/objects"
	"github.com/ptsannotate/ptsannotate/internal/support/idset"
	"github.com/ptsannotate/ptsannotate/signatures"
)

// An arena is some chunks, and the pieces that pools cut from them.
//
// A piece is an object of its own, but its bytes are also those of its chunk:
// an obstack fills an object before it hands it out, and a program may walk an
// arena. So what is written at an unknown offset in a chunk may be read from
// any piece, and the other way round.
type arena struct {
	stored, copied *object // what is written to the chunks, by assignments and by copies of bytes
	inPieces       *object
}

type poolRole uint8

const (
	chunk       poolRole = iota + 1
	newPiece             // as from malloc, it holds nothing
	freshPiece           // the pool may set its members, but copies nothing to it
	filledPiece          // it may have been filled before it was handed out
)

// addPiece notes that the Allocate op cuts o from a pool.
func (s *Solver) addPiece(o *object, op *assign.Op) {
	if o.cutFrom == 0 {
		o.cutFrom = s.newNode()
	}
	s.Add([]assign.Op{{Kind: assign.Move, Dst: o.cutFrom, Src: op.Src, Move: objects.Move{Kind: objects.ByElements, Bytes: 1}}})
	role := filledPiece
	switch b := s.types.BlockOf(o.id); {
	case op.Contents == assign.Nothing:
		role = newPiece
		s.insert(s.cell(o, everywhere, true), signatures.NullLocation)
	case op.Contents == assign.Header && b.Type != nil && !s.types.IsRaw(o.id): // text is often written first, and claimed later
		role = freshPiece
	}
	s.enlist(o, role, o.arena)
	s.watch(op.Src, use{op: op, buffer: o})
}

// cut notes that the Allocate op takes its piece from some locations.
func (s *Solver) cut(locations *idset.Set, op *assign.Op, piece *object) {
	for id := range locations.All {
		l := signatures.Location(id)
		switch o := s.space.Object(l); s.space.Kind(o) {
		case signatures.Null:
			s.insert(op.Dst, l)
		case signatures.Variable, signatures.Heap, signatures.Stack:
			s.enlist(s.object(o), chunk, piece.arena)
		case signatures.Library:
			if !s.types.IsLibraryData(o) {
				s.enlist(s.object(o), chunk, piece.arena)
			}
		default:
		}
	}
}

// enlist puts o in an arena, or in a new one if that is nil. A piece stays a piece when a free list hands it out again.
func (s *Solver) enlist(o *object, role poolRole, in *arena) {
	if in == nil {
		in = &arena{&object{fixed: true}, &object{fixed: true}, &object{fixed: true}}
	}
	if o.arena == nil {
		o.arena = in
	}
	s.unite(in, o.arena)
	if o.joined != nil {
		s.enlist(o.memory(), role, in)
	}
	if o.role == chunk || role <= o.role {
		return
	}
	if o.role = role; role == chunk {
		s.types.NoteChunk(o.id)
	}
	s.loseIfPooled(o)
	for _, c := range o.writes {
		s.joinPool(o, c, true)
	}
	for _, c := range o.reads {
		s.joinPool(o, c, false)
	}
	for _, to := range o.copies {
		s.copyFromPool(o, to)
	}
}

func (s *Solver) unite(a, into *arena) {
	if a.stored.memory() != into.stored.memory() {
		s.join(a.stored.memory(), into.stored.memory())
		s.join(a.copied.memory(), into.copied.memory())
		s.join(a.inPieces.memory(), into.inPieces.memory())
	}
}

// sources yields where the bytes of a piece come from, if o is one.
func (o *object) sources(yield func(*object) bool) {
	if (o.role == freshPiece || o.role == filledPiece) && yield(o.arena.stored) && o.role == filledPiece {
		yield(o.arena.copied)
	}
}

func (s *Solver) joinPool(o *object, c cell, write bool) {
	anywhere := span{region: signatures.Everything, tag: c.tag}
	switch {
	case o.role != chunk && write:
		s.link(c.node, s.cell(o.arena.inPieces, anywhere, true))
	case o.role != chunk:
		anywhere.placed = !c.isInexact()
		for source := range o.sources {
			s.link(s.cell(source, anywhere, false), c.node)
		}
	case !c.isInexact():
	case write:
		into := o.arena.stored
		if c.copied {
			into = o.arena.copied
		}
		anywhere.onlyRaw = c.foreign
		s.link(c.node, s.cell(into, anywhere, true))
	case c.shape >= assign.AnyPointer:
		s.link(s.cell(o.arena.inPieces, anywhere, false), c.node)
	}
}

// copyFromPool lets a copy out of a piece take what was written to its chunks.
func (s *Solver) copyFromPool(o *object, to blockCopy) {
	for source := range o.sources {
		s.subscribe(source, blockCopy{to.to, signatures.Everything, to.size, to.kind, false})
	}
}

// toChunks drops the pieces from a set, and sends the memory that they are cut from in their place.
func (s *Solver) toChunks(set *idset.Set, op *assign.Op) *idset.Set {
	var pieces []uint32
	for id := range set.All {
		l := signatures.Location(id)
		if s.space.Kind(s.space.Object(l)) != signatures.Heap || s.space.Place(l).Offset >= op.Move.Bytes {
			continue
		}
		if o := s.object(s.space.Object(l)); o.cutFrom != 0 {
			pieces = append(pieces, id)
			s.deferred = append(s.deferred, func() { s.link(o.cutFrom, op.Dst) })
		}
	}
	return s.pool.Minus(set, s.pool.Of(pieces...))
}

// IsChunk reports whether a pool cuts pieces from o.
func (s *Solution) IsChunk(o signatures.Object) bool {
	return s.traits.Get(o)&isChunk != 0
}
