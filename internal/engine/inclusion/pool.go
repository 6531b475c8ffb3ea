package inclusion

import (
	"github.com/ptsannotate/ptsannotate/internal/engine/assign"
	"github.com/ptsannotate/ptsannotate/internal/model/objects"
	"github.com/ptsannotate/ptsannotate/internal/support/idset"
	"github.com/ptsannotate/ptsannotate/signatures"
)

// A piece of a pool is an object of its own, but its bytes are also those of
// the chunk that it was cut from: an obstack fills an object before it hands it
// out, and a program may walk an arena. So what is written at an unknown offset
// in a chunk may be read from any piece, and the other way round.
type pools struct {
	fromChunks, fromPieces *object
}

type poolRole uint8

const (
	piece poolRole = iota + 1
	chunk
)

// cut notes that the Allocate op takes its piece from some locations.
func (s *Solver) cut(locations *idset.Set, op *assign.Op) {
	for id := range locations.All {
		l := signatures.Location(id)
		switch o := s.space.Object(l); s.space.Kind(o) {
		case signatures.Null:
			s.insert(op.Dst, l)
		case signatures.Variable, signatures.Heap, signatures.Stack:
			s.enlist(s.object(o), chunk)
		default:
		}
	}
}

// enlist leaves a piece a piece when a free list hands it out again.
func (s *Solver) enlist(o *object, role poolRole) {
	if o.role != 0 {
		return
	}
	if o.role = role; o.joined != nil {
		s.enlist(o.memory(), role)
	}
	for _, c := range o.writes {
		s.joinPool(o, c, true)
	}
	for _, c := range o.reads {
		s.joinPool(o, c, false)
	}
}

func (s *Solver) joinPool(o *object, c cell, write bool) {
	anywhere := span{region: signatures.Everything, tag: c.tag}
	switch {
	case o.role == piece && write:
		s.link(c.node, s.cell(s.fromPieces, anywhere, true))
	case o.role == piece:
		anywhere.placed = !c.isBlurred()
		s.link(s.cell(s.fromChunks, anywhere, false), c.node)
	case !c.isBlurred():
	case write:
		anywhere.onlyRaw = c.foreign
		s.link(c.node, s.cell(s.fromChunks, anywhere, true))
	case c.shape >= assign.AnyPointer:
		s.link(s.cell(s.fromPieces, anywhere, false), c.node)
	}
}

// IsChunk reports whether a pool cuts pieces from o.
func (s *Solution) IsChunk(o signatures.Object) bool {
	return int(o) < len(s.objects) && s.objects[o] != nil && s.objects[o].role == chunk
}

// toChunks passes on some locations, with the memory that it is cut from in place of each piece.
func (s *Solver) toChunks(locations *idset.Set, dst assign.Node) {
	for id := range locations.All {
		l := signatures.Location(id)
		if o := s.space.Object(l); s.space.Kind(o) == signatures.Heap && s.object(o).cutFrom != 0 {
			s.link(s.object(o).cutFrom, dst)
		} else {
			s.insert(dst, l)
		}
	}
}

// addPiece notes that the Allocate op cuts o from a pool.
func (s *Solver) addPiece(o *object, op *assign.Op) {
	if o.cutFrom == 0 {
		o.cutFrom = s.newNode()
	}
	s.Add([]assign.Op{{Kind: assign.Move, Dst: o.cutFrom, Src: op.Src, Move: objects.Move{Kind: objects.ByElements, Bytes: 1}}})
	s.enlist(o, piece)
	s.watch(op.Src, use{op: op})
}
