package inclusion

import (
	"github.com/ptsannotate/ptsannotate/internal/engine/assign"
	"github.com/ptsannotate/ptsannotate/internal/model/objects"
	"github.com/ptsannotate/ptsannotate/internal/model/typing"
	"github.com/ptsannotate/ptsannotate/internal/support/idset"
	"github.com/ptsannotate/ptsannotate/signatures"
	"github.com/ptsannotate/ptsannotate/syntax"
)

// A filter remembers what one type has made of the locations tried so far.
type filter struct {
	tried   *idset.Set
	changed *idset.Set // dropped, or narrowed to other places
	dropped *idset.Set
	places  map[uint32][]uint32 // of those that are narrowed
	escaped assign.Node         // the objects of the type that unknown code may hand back
}

type filters struct {
	byMove                 map[objects.Move]*filter
	conversions            []conversion
	misfits                []*syntax.Expr
	judgedForText, notText *idset.Set // by textIn
	version                int        // of the types that they go by
}

// filtered returns the members of set that pass op. Unknown stands for the
// escaped objects, so where only the program makes the type, those take its place.
func (s *Solver) filtered(set *idset.Set, op *assign.Op) *idset.Set {
	move := op.Move
	switch {
	case move.Kind == objects.ToType && s.types.IsRecord(move.Pointee) && s.isGeneric(s.Set(op.Src)):
		move.Kind = objects.ToStoredType
	case move.Kind == objects.ToBytesOfAny && s.isGeneric(s.Set(op.Src)):
		move.Kind = objects.ToType
	}
	f := s.byMove[move]
	if f == nil {
		f = &filter{places: map[uint32][]uint32{}}
		s.byMove[move] = f
	}
	if untried := s.pool.Minus(set, f.tried); untried != nil {
		s.try(f, move, untried)
	}
	passed := s.pool.Minus(set, f.changed)
	if passed == set {
		return set
	}
	if set.Has(uint32(signatures.UnknownLocation)) && f.dropped.Has(uint32(signatures.UnknownLocation)) {
		s.deferred = append(s.deferred, func() { s.link(s.handedBack(f, op.Move), op.Dst) })
		passed = s.pool.Union(passed, s.pool.Of(uint32(signatures.NullLocation)))
	}
	var narrowed []uint32
	for l := range s.pool.Minus(s.pool.Minus(set, passed), f.dropped).All {
		narrowed = append(narrowed, f.places[l]...)
	}
	return s.pool.Union(passed, s.pool.Of(narrowed...))
}

// isGeneric reports whether a pointer is to all sorts of things, as one from a container is, however it came.
func (s *Solver) isGeneric(set *idset.Set) bool {
	return set.Len() > manyTargets && s.pool.Meet(set, s.strings)
}

func (s *Solver) try(f *filter, m objects.Move, locations *idset.Set) {
	s.steps += locations.Len()
	var changed, dropped []uint32
	var buffer [4]signatures.Location
	for id := range locations.All {
		l := signatures.Location(id)
		fitting := s.program.Apply(m, l, buffer[:0])
		switch {
		case len(fitting) == 0 || l == signatures.UnknownLocation && m.Kind != objects.ToStart && s.types.IsPrivate(m.Pointee):
			changed, dropped = append(changed, id), append(dropped, id)
		case len(fitting) > 1 || fitting[0] != l:
			changed = append(changed, id)
			for _, to := range fitting {
				f.places[id] = append(f.places[id], uint32(to))
			}
		}
	}
	f.tried = s.pool.Union(f.tried, locations)
	f.changed, f.dropped = s.pool.Union(f.changed, s.pool.Of(changed...)), s.pool.Union(f.dropped, s.pool.Of(dropped...))
}

func (s *Solver) handedBack(f *filter, m objects.Move) assign.Node {
	if f.escaped == 0 {
		s.read(signatures.UnknownLocation)
		f.escaped = s.newNode()
		s.Add([]assign.Op{{Kind: assign.Move, Dst: f.escaped, Src: s.escaped, Move: objects.Move{Kind: objects.ToKnownType, Pointee: m.Pointee}}})
	}
	return f.escaped
}

// refilter runs the filters again on the locations that may now pass them.
func (s *Solver) refilter() {
	if s.version == s.types.Version {
		return
	}
	changed := s.notText
	for _, f := range s.byMove {
		changed = s.pool.Union(changed, f.changed)
	}
	var ids []uint32
	for id := range changed.All {
		if s.types.WidenedSince(s.version, s.space.Object(signatures.Location(id))) {
			ids = append(ids, id)
		}
	}
	s.version = s.types.Version
	stale := s.pool.Of(ids...)
	nowText := s.pool.Intersect(s.notText, stale)
	s.judgedForText, s.notText = s.pool.Minus(s.judgedForText, stale), s.pool.Minus(s.notText, stale)
	for _, f := range s.byMove {
		for id := range s.pool.Intersect(f.changed, stale).All {
			delete(f.places, id)
		}
		f.tried, f.changed, f.dropped = s.pool.Minus(f.tried, stale), s.pool.Minus(f.changed, stale), s.pool.Minus(f.dropped, stale)
	}
	for _, id := range s.order {
		for i := range s.linksOf(id).uses {
			switch u := &s.linksOf(id).uses[i]; {
			case u.kind == assign.Escape && u.seen != nil:
				u.seen = nil
				s.touch(id)
			case u.kind == assign.Block && s.pool.Meet(u.seen, nowText):
				u.seen = s.pool.Minus(u.seen, nowText)
				s.touch(id)
			case u.filters && s.pool.Meet(u.seen, stale):
				u.seen = s.pool.Minus(u.seen, stale)
				s.touch(id)
			}
		}
	}
}

// feed passes what a write cell holds to a read cell. A pointer that was
// written as another type goes through a filter.
func (s *Solver) feed(write, read cell) {
	if write.pooled {
		s.link(s.cell(s.scattered, span{region: signatures.Everything, tag: read.tag}, false), read.node)
		return
	}
	pointee, inUnion := read.shape.Pointee(), write.inUnion && read.inUnion
	isWord := write.shape == assign.Integer && read.shape >= assign.AnyPointer && !s.types.IsRecord(pointee)
	if write.shape == read.shape || read.shape <= assign.AnyPointer && !isWord || s.types.Ignore {
		s.link(write.node, read.node)
		return
	}
	// Outside a union, only structs stand for one another.
	isPunned := (write.member == 0 || read.member == 0) && (s.program.IsPunned(write.shape) || s.program.IsPunned(read.shape))
	if write.shape > assign.AnyPointer && !inUnion && !isPunned && !s.types.MayStandFor(write.shape.Pointee(), pointee) {
		return
	}
	if write.shape > assign.AnyPointer && (write.shape.Pointee() == typing.Code) != (pointee == typing.Code) {
		return
	}
	key := mixedRead{read.node, objects.Move{Kind: objects.ToType, Pointee: pointee}}
	isUntyped := write.shape <= assign.AnyPointer && !inUnion
	switch {
	case isWord:
		key.filter = objects.Move{Kind: objects.ToCopiedWord}
	case isUntyped && !s.types.IsRecord(pointee) && (pointee != typing.Numbers || s.program.IsPunned(read.shape) && write.shape == assign.AnyPointer && !write.inUnion):
	case write.shape <= assign.AnyPointer && !write.copied && (write.member == 0 || read.member == 0 && s.program.IsPunned(read.shape) || write.member == read.member) && s.types.IsRecord(pointee):
		key.filter.Kind = objects.ToStoredType
	case inUnion && (pointee == typing.Numbers && read.variant != assign.Text || write.shape > assign.AnyPointer && s.types.IsRecord(pointee)):
		key.filter.Kind = objects.ToOwnType
	default:
		key.filter.Kind = objects.ToKnownType
	}
	if s.mixed[key] == 0 {
		s.mixed[key] = s.newNode()
		s.Add([]assign.Op{{Kind: assign.Move, Dst: read.node, Src: s.mixed[key], Move: key.filter}})
	}
	s.link(write.node, s.mixed[key])
}

type mixedRead struct {
	cell   assign.Node
	filter objects.Move
}

// filterInto passes on what fits the pointer type t.
func (s *Solver) filterInto(to, from assign.Node, t *syntax.Type) {
	s.Add([]assign.Op{{Kind: assign.Move, Dst: to, Src: from, Move: objects.Move{Kind: objects.ToStoredType, Pointee: s.types.Of(t.Elem)}}})
}
