package inclusion

import (
	"github.com/ptsannotate/ptsannotate/internal/model/typing"
	"github.com/ptsannotate/ptsannotate/internal/support/idset"
	"github.com/ptsannotate/ptsannotate/signatures"
)

type likeness struct {
	typing.Likeness
	role  poolRole
	arena *object
}

type subscription struct {
	from *object
	to   blockCopy
}

// memory returns the object that has the cells of o.
func (o *object) memory() *object {
	for o.joined != nil {
		o = o.joined
	}
	return o
}

// joinAlike lets the many objects of one type in a set share their cells, once the program has been costly.
// The same pointers reach them, so they would soon hold the same values. They keep their names, and their members stay apart.
func (s *Solver) joinAlike(pointers *idset.Set) {
	if pointers.Len() <= maxAlike || s.work() < joinSteps || s.OnRead != nil || s.types.Ignore || s.grouped[pointers] {
		return
	}
	s.grouped[pointers] = true
	var kinds []likeness
	groups := map[likeness][]*object{}
	s.stamp++
	for l := range pointers.All {
		id := s.space.Object(signatures.Location(l))
		if v := s.names.VariableOf(id); s.space.Kind(id) != signatures.Heap && (v == nil || !v.Type.IsAggregate() || s.object(id).constant) {
			continue
		}
		o := s.object(id).memory()
		if o.stamp == s.stamp {
			continue
		}
		o.stamp = s.stamp
		kind := likeness{Likeness: s.types.LikenessOf(id), role: o.role}
		if o.arena != nil {
			kind.arena = o.arena.stored.memory()
		}
		if groups[kind] == nil {
			kinds = append(kinds, kind)
		}
		groups[kind] = append(groups[kind], o)
	}
	for _, kind := range kinds {
		size, largest := 0, groups[kind][0]
		for _, o := range groups[kind] {
			if size += 1 + o.members; o.members > largest.members {
				largest = o
			}
		}
		for _, o := range groups[kind] {
			if size > maxAlike && o != largest {
				s.join(o, largest)
			}
		}
	}
}

func (s *Solver) join(o, into *object) {
	o.joined = into
	into.members += 1 + o.members
	for _, c := range o.writes {
		s.link(c.node, s.cellAt(into, c.sharedSpan, true))
	}
	for _, c := range o.reads {
		s.link(s.cellAt(into, c.sharedSpan, false), c.node)
	}
	for _, c := range o.copies {
		s.subscribe(into, c)
	}
	o.reads, o.writes, o.copies, o.readNodes, o.writeNodes = nil, nil, nil, cellIndex{}, cellIndex{}
}
