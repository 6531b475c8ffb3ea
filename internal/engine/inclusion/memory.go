package inclusion

import (
	"iter"

	"github.com/ptsannotate/ptsannotate/internal/engine/assign"
	"github.com/ptsannotate/ptsannotate/internal/model/objects"
	"github.com/ptsannotate/ptsannotate/internal/support/dense"
	"github.com/ptsannotate/ptsannotate/internal/support/idset"
	"github.com/ptsannotate/ptsannotate/signatures"
)

// A cell is the values written to, or read from, some bytes of an object.
type cell struct {
	*sharedSpan
	node assign.Node
}

// A sharedSpan is one of memory.spans.
type sharedSpan struct {
	span
	number uint32
}

// A cellIndex finds the node for a span. The number of the span serves as a hash that no other has.
type cellIndex struct{ dense.Index }

func (x *cellIndex) nodeFor(at *sharedSpan) assign.Node {
	n, _ := x.Find(uint64(at.number), func(uint32) bool { return true })
	return assign.Node(n)
}

func (x *cellIndex) put(at *sharedSpan, n assign.Node) { x.Add(uint64(at.number), uint32(n)) }

// An object is a piece of memory, or a buffer for the bytes of a Block. Each
// write cell has an edge to each read cell that it may feed.
type object struct {
	id                    signatures.Object // zero for a buffer
	copied                int               // how many of the writes are
	reads, writes         []cell
	readNodes, writeNodes cellIndex // also of the spans that a coarser cell stands for
	copies                []blockCopy
	constant              bool
	fixed                 bool    // a constant, or memory that is not the program's
	joined                *object // has its cells
	members               int     // that are joined to it
	stamp                 int     // of the last set that it was counted in
	arena                 *arena
	role                  poolRole
	cutFrom               assign.Node         // where a piece lies in the chunks
	escaped               bool                // unknown code has it
	released              []signatures.Region // and may read and write these bytes
	exposed               bool                // the caller of an entry has it
}

type memory struct {
	objects    []*object
	spans      []*sharedSpan // far fewer than cells
	spanIndex  dense.Index
	shared     map[sharedKey]shared
	mixed      map[mixedRead]assign.Node
	pending    []transfer
	subscribed map[subscription]bool // to joined objects
	stamp      int
	grouped    map[*idset.Set]bool // by joinAlike
	// scattered holds the pointers that are copied to unknown offsets in objects that have many such already.
	scattered *object

	// OnRead, if set, is told of each object when it is first read.
	OnRead func(signatures.Object)
}

type sharedKey struct {
	set      *idset.Set
	access   assign.Access
	time     int32
	kind     assign.Kind
	copyKind copyKind
	isText   bool
	write    bool
}

type shared struct {
	node   assign.Node
	buffer *object
}

func newMemory() memory {
	return memory{grouped: map[*idset.Set]bool{}, subscribed: map[subscription]bool{}, scattered: &object{fixed: true}, mixed: map[mixedRead]assign.Node{}, shared: map[sharedKey]shared{}}
}

// object returns the memory of o, with what it holds before any store.
func (s *Solver) object(o signatures.Object) *object {
	for int(o) >= len(s.objects) {
		s.objects = append(s.objects, nil)
	}
	if s.objects[o] == nil {
		kind := s.space.Kind(o)
		s.objects[o] = &object{id: o, constant: s.isConstant(o), fixed: s.isConstant(o) || kind != signatures.Variable && kind != signatures.Heap && kind != signatures.Stack}
		s.prefill(o, s.objects[o])
	}
	return s.objects[o]
}

// cell returns the node for reading or writing a span.
func (s *Solver) cell(o *object, at span, write bool) assign.Node {
	return s.cellAt(o, s.intern(at), write)
}

func (s *Solver) intern(at span) *sharedSpan {
	hash := at.hash()
	number, found := s.spanIndex.Find(hash, func(number uint32) bool { return s.spans[number].span == at })
	if !found {
		number = uint32(len(s.spans))
		s.spanIndex.Add(hash, number)
		s.spans = append(s.spans, &sharedSpan{at, number})
	}
	return s.spans[number]
}

// cellAt is cell for a span that has been interned.
func (s *Solver) cellAt(o *object, key *sharedSpan, write bool) assign.Node {
	o = o.memory()
	nodes := &o.readNodes
	if write {
		nodes = &o.writeNodes
	}
	n := nodes.nodeFor(key)
	if n == 0 {
		if n = s.standInFor(o, key.span, write); n != 0 {
			nodes.put(key, n)
		} else {
			n = s.newNode()
			nodes.put(key, n)
			s.addCell(o, cell{key, n}, write)
		}
	}
	return n
}

// standInFor returns the node of a wider cell, if o has too many to get one for a span. Otherwise it returns 0.
func (s *Solver) standInFor(o *object, at span, write bool) assign.Node {
	told := len(o.reads)
	if write {
		told = len(o.writes) - o.copied
	}
	if at.copied {
		told = 2 * o.copied
	}
	if at.copied && at.isSpread() && o.copied >= maxCopied && o != s.scattered && at.shape != assign.AnyShape {
		s.cell(o, span{region: at.region, tag: tag{route: route{copied: true}, pooled: true}}, true)
		at.region = signatures.Everything
		return s.cell(s.scattered, at, true)
	}
	if coarser := s.coarser(o, at, told); coarser != at {
		return s.cell(o, coarser, write)
	}
	return 0
}

// addCell joins a new cell to those that it feeds, or is fed by.
func (s *Solver) addCell(o *object, c cell, write bool) {
	if !write {
		o.reads = append(o.reads, c)
	} else if o.writes = append(o.writes, c); c.copied {
		o.copied++
	}
	s.steps += cellSteps + (len(o.reads)+len(o.writes))/16
	if o.role != 0 {
		s.joinPool(o, c, write)
	}
	if !write {
		for _, w := range o.writes {
			if s.feeds(&w.span, &c.span) {
				s.feed(w, c)
			}
		}
		return
	}
	for _, r := range o.reads {
		if s.feeds(&c.span, &r.span) {
			s.feed(c, r)
		}
	}
	for _, to := range o.copies {
		s.pending = append(s.pending, transfer{c, to})
	}
}

// sharing returns the node through which all equal accesses of one set go, and whether it is new.
// It completes the key from op.
func (s *Solver) sharing(key sharedKey, op *assign.Op) (shared, bool) {
	if key.access, key.kind = op.Access, op.Kind; s.ordered {
		key.time = op.Time
	}
	if s.caller == 0 && s.types.Ignore {
		key.access.Shape, key.access.Member = min(op.Shape, assign.AnyPointer), 0
	}
	entry, ok := s.shared[key]
	if !ok {
		if op.Kind == assign.Block {
			entry.buffer = &object{}
		} else {
			entry.node = s.newNode()
		}
		s.shared[key] = entry
	}
	return entry, !ok
}

// distinct yields the locations of a set, but only one for all the objects that share their cells.
func (s *Solver) distinct(pointers *idset.Set, op *assign.Op) iter.Seq[signatures.Location] {
	return func(yield func(signatures.Location) bool) {
		s.steps += pointers.Len() / 8
		s.joinAlike(pointers)
		var seen map[signatures.Location]bool
		for id := range pointers.All {
			l := signatures.Location(id)
			if id := s.space.Object(l); int(id) < len(s.objects) && s.objects[id] != nil {
				if o := s.objects[id].memory(); o.members > 0 && !s.space.IsBeside(l) {
					same := s.space.At(o.id, s.space.Place(l))
					if seen[same] {
						continue
					}
					if seen == nil {
						seen = map[signatures.Location]bool{}
					}
					seen[same] = true
				}
			}
			if !yield(l) {
				return
			}
		}
	}
}

func (s *Solver) load(pointers *idset.Set, op *assign.Op) {
	dst := op.Dst
	if pointers.Len() > manyCells {
		entry, isNew := s.sharing(sharedKey{set: pointers}, op)
		if s.link(entry.node, dst); !isNew {
			return
		}
		dst = entry.node
	}
	for l := range s.distinct(pointers, op) {
		if l == signatures.NumberLocation && op.Shape > assign.AnyPointer && s.types.IsPrivate(op.Shape.Pointee()) && hasMemory(s.Set(op.Src)) {
			continue // a tag or a sentinel among real pointers leads to none of the program's structs
		}
		if l == signatures.UnknownLocation && op.Shape >= assign.Integer && op.Shape < assign.AnyPointer && op.Field != nil && !op.Field.InUnion && !s.types.Ignore && !s.isCapped() {
			continue // a member that is declared an integer is a number to other code
		}
		if s.isLost(l) {
			l = signatures.UnknownLocation
		}
		if s.isExternal(l) {
			s.loadExternal(l, op, dst)
		} else if at, ok := s.spanOf(l, op); ok {
			s.link(s.cell(s.read(l), at, false), dst)
		}
	}
}

func (s *Solver) read(l signatures.Location) *object {
	if s.isExternal(l) {
		l = s.caller
	}
	o := s.object(s.space.Object(l))
	if s.OnRead != nil && len(o.reads)+len(o.copies) == 0 {
		s.OnRead(s.space.Object(l))
	}
	return o
}

func (s *Solver) store(pointers *idset.Set, op *assign.Op) {
	src := op.Src
	if pointers.Len() > manyCells {
		entry, isNew := s.sharing(sharedKey{set: pointers, write: true}, op)
		if s.link(src, entry.node); !isNew {
			return
		}
		src = entry.node
	}
	for l := range s.distinct(pointers, op) {
		if s.isLost(l) {
			l = signatures.UnknownLocation
		}
		if s.isExternal(l) {
			s.link(src, s.storedAt(l, op))
		} else if at, ok := s.spanOf(l, op); ok && s.isWritable(l, op) {
			s.link(src, s.cell(s.written(l), at, true))
		}
	}
}

// written returns where a store to l goes. What goes through an unknown pointer escapes.
func (s *Solver) written(l signatures.Location) *object {
	if l == signatures.UnknownLocation {
		return s.sink
	}
	if s.isExternal(l) {
		return s.outbox
	}
	return s.object(s.space.Object(l))
}

// isWritable is false for a plain number, and for a constant anywhere but in its initialiser.
func (s *Solver) isWritable(l signatures.Location, op *assign.Op) bool {
	if _, direct := s.program.LocationOf(op.Dst); direct {
		return l != signatures.NumberLocation
	}
	return l != signatures.NumberLocation && !s.object(s.space.Object(l)).constant
}

func (s *Solver) isConstant(o signatures.Object) bool {
	v := s.names.VariableOf(o)
	return v != nil && objects.IsConst(v.Type)
}
