package inclusion

import (
	"slices"

	"github.com/ptsannotate/ptsannotate/internal/engine/assign"
	"github.com/ptsannotate/ptsannotate/internal/support/idset"
	"github.com/ptsannotate/ptsannotate/signatures"
	"github.com/ptsannotate/ptsannotate/syntax"
)

// outside is what the solver knows of code that it cannot see: unknown
// functions, and the callers of entry points.
//
// An escaped object holds unknown, which stands for every escaped object. An
// exposed one holds the caller's memory, which may be any exposed object.
type outside struct {
	escaped, exposed assign.Node
	receivers        [assign.AllBytes + 1]assign.Node // of each Reach; all that they get has escaped
	sink             *object                          // takes what is stored through an unknown pointer
	outbox           *object                          // and what is copied to an external one
	numbers          *idset.Set
	foreign          bool // unknown code that may name exported variables has run

	caller    signatures.Location // all of the caller's memory that has no other name; 0 until an entry is opened
	externals int
	// hypothetical is set while unreached functions are solved. Nothing calls them, so no caller writes the program's objects.
	hypothetical bool
	// stored holds what went through any external pointer, by offset and type.
	// Any two may be the same, so a load through another sees it too.
	stored map[assign.Access]assign.Node
}

var everywhere = span{region: signatures.Everything}

func foreignBytes(region signatures.Region) span {
	return span{region: region, tag: tag{route: route{foreign: true}}}
}

// toCaller is the use of the node exposed.
var toCaller = assign.Op{Kind: assign.Escape}

func (s *Solver) newOutside() outside {
	o := outside{
		escaped: s.newNode(), exposed: s.newNode(),
		sink: &object{fixed: true}, outbox: &object{fixed: true},
		numbers: s.pool.Of(uint32(signatures.NumberLocation), uint32(signatures.NearNullLocation)),
		stored:  map[assign.Access]assign.Node{},
	}
	for reach := range o.receivers {
		o.receivers[reach] = s.newNode()
		s.watch(o.receivers[reach], use{op: &assign.Op{Kind: assign.Escape, Reach: assign.Reach(reach)}})
		s.link(o.receivers[reach], o.escaped)
	}
	s.watch(o.exposed, use{op: &toCaller})
	s.link(s.cell(o.sink, everywhere, false), o.receivers[assign.KnownMembers])
	s.link(s.cell(o.outbox, everywhere, false), o.exposed)
	return o
}

// prefill gives memory that is not the program's own what it holds from the start.
func (s *Solver) prefill(id signatures.Object, o *object) {
	switch s.space.Kind(id) {
	case signatures.Unknown, signatures.Number:
		s.insert(s.cell(o, foreignBytes(signatures.Everything), true), s.space.Start(id))
	case signatures.Library:
		s.insert(s.cell(o, foreignBytes(signatures.Everything), true), s.space.At(id, signatures.Anywhere))
		s.insert(s.cell(o, everywhere, true), signatures.NullLocation)
	case signatures.External:
		s.insert(s.cell(o, everywhere, true), s.caller)
	}
}

// release hands objects to unknown code, or to the caller of an entry.
func (s *Solver) release(locations *idset.Set, to *assign.Op) {
	if s.hypothetical {
		return
	}
	for bits := range locations.All {
		l := signatures.Location(bits)
		id := s.space.Object(l)
		if !l.IsMemory() || s.space.Kind(id) == signatures.String || s.isExternal(l) {
			continue
		}
		o := s.read(l)
		flag := &o.escaped
		if to == &toCaller {
			flag = &o.exposed
		}
		isNew := !*flag
		*flag = true
		switch f := s.names.FunctionOf(id); {
		case f != nil:
			if isNew {
				s.releaseFunction(f, to != &toCaller)
			}
		case to.Reach == assign.NoPointers:
		case to != &toCaller:
			if bytes, ok := s.types.Exposed(l, to.Reach == assign.AllBytes); ok {
				s.releaseBytes(id, bytes)
			}
		case isNew:
			if s.link(s.cell(o, everywhere, false), s.exposed); !o.constant && s.space.Kind(id) != signatures.Library {
				s.share(id, o)
			}
		}
	}
}

// releaseBytes lets unknown code read and write a part of an object.
func (s *Solver) releaseBytes(id signatures.Object, bytes signatures.Region) {
	o := s.object(id)
	if slices.ContainsFunc(o.released, func(r signatures.Region) bool { return r.Covers(bytes) }) {
		return
	}
	o.released = append(o.released, bytes)
	if s.link(s.cell(o, span{region: bytes}, false), s.receivers[assign.KnownMembers]); !o.constant && s.space.Kind(id) != signatures.Library {
		s.insert(s.cell(o, foreignBytes(bytes), true), signatures.UnknownLocation)
	}
}

// passUnknown gives a node of type t a value from unknown code.
func (s *Solver) passUnknown(to assign.Node, t *syntax.Type) {
	if t.IsPointer() && to != 0 && s.types.IsPrivate(s.types.Of(t.Elem)) {
		s.filterInto(to, s.program.Constant(signatures.UnknownLocation), t)
	} else {
		s.insert(to, signatures.UnknownLocation)
	}
}

// share lets the caller, and stores through its pointers, write to an object.
func (s *Solver) share(id signatures.Object, o *object) {
	if v := s.names.VariableOf(id); v != nil && v.Exported && v.Type.IsPointer() {
		s.insert(s.cell(o, everywhere, true), s.external(externalName{variable: v}))
	} else {
		s.insert(s.cell(o, everywhere, true), s.caller)
	}
}

func (s *Solver) releaseFunction(f *syntax.Function, toUnknown bool) {
	body := s.program.Bodies[f.ID]
	switch {
	case body == nil || f.Body == nil:
	case s.OnCall != nil:
		s.OnCall(nil, f)
	case toUnknown:
		s.callbacks = append(s.callbacks, f)
		s.enter(body)
		for i, param := range f.Params {
			s.passUnknown(body.Params[i], param.Type)
		}
		s.insert(body.Rest, signatures.UnknownLocation)
		s.link(body.Result, s.receivers[assign.KnownMembers])
	default:
		s.open(f)
	}
}

func (s *Solver) runUnseen(site *syntax.Expr, foreign bool) {
	if site != nil {
		s.unseen[site] = true
	}
	if foreign && !s.foreign && !s.hypothetical {
		s.foreign = true
		s.types.RevealAll()
		s.link(s.escaped, s.receivers[assign.KnownMembers])
		s.releaseGlobals(s.receivers[assign.KnownMembers])
	}
}

func (s *Solver) releaseGlobals(to assign.Node) {
	s.grow(s.find(to), s.pool.Of(exportedVariables(s.names)...))
}

// start enters f as the system enters main or a constructor.
func (s *Solver) start(f *syntax.Function) {
	body := s.program.Bodies[f.ID]
	s.enter(body)
	for i, param := range body.Params {
		if l, ok := s.Argument(f, i); ok {
			s.insert(param, l)
		}
	}
}

// Argument returns what the system passes to parameter i of f, if that is a pointer.
func (s *Solver) Argument(f *syntax.Function, i int) (signatures.Location, bool) {
	if i >= len(f.Params) || !f.Params[i].Type.IsPointer() {
		return 0, false
	}
	return systemArgument(s.names, i), true
}

// open enters f with arguments from a caller that we cannot see.
func (s *Solver) open(f *syntax.Function) {
	if s.caller == 0 {
		s.caller = callerMemory(s.names)
		clear(s.shared)
		s.releaseGlobals(s.exposed)
	}
	body := s.program.Bodies[f.ID]
	s.enter(body)
	for i, param := range f.Params {
		switch {
		case param.Type.IsPointer():
			s.insert(body.Params[i], s.external(externalName{variable: param}))
		case param.Type.IsAggregate():
			s.insert(body.Params[i], s.caller)
		case param.Type.Kind == syntax.IntegerType && param.Type.Size >= s.names.Program.PointerSize:
			s.insert(body.Params[i], signatures.NumberLocation)
		}
	}
	s.insert(body.Rest, s.caller)
	s.link(body.Result, s.exposed)
}

func (s *Solver) isSparing() bool { return s.hypothetical && s.work() > fewSteps }

func (s *Solver) isExternal(l signatures.Location) bool {
	return s.caller != 0 && s.space.Kind(s.space.Object(l)) == signatures.External
}

// loadExternal adds what the caller left at l, and what the program stored at a like place.
func (s *Solver) loadExternal(l signatures.Location, op *assign.Op, dst assign.Node) {
	if op.Shape == assign.IntegerMember || op.Size == 1 {
		return
	}
	place := s.space.Place(l).Member(op.Offset)
	if l == s.caller {
		s.insert(dst, l)
	} else {
		s.insert(dst, s.external(externalName{parent: s.space.Object(l), place: place}))
	}
	if !s.isSparing() {
		s.link(s.storedAt(l, op), dst)
	}
}

// storedAt returns the node for a member of every external object. Other
// overlaps need no node: what is stored is exposed, so an external stands for it.
func (s *Solver) storedAt(l signatures.Location, op *assign.Op) assign.Node {
	key := assign.Access{Offset: s.space.Place(l).Offset + op.Offset, Shape: op.Shape}
	if s.stored[key] == 0 {
		s.stored[key] = s.newNode()
		s.link(s.stored[key], s.exposed)
	}
	return s.stored[key]
}
