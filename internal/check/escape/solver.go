package escape

import (
	"slices"

	"github.com/ptsannotate/ptsannotate/syntax"
)

// A summary says where a function lets the addresses that it is given go. It has
// no locals: one that a caller could see has escaped, and so counts as outside.
type summary struct {
	result   set
	escaped  set
	contents [firstLocal]set    // what it adds to the caller's memory
	causes   [firstLocal]*Cause // why each escaped
	stores   [firstLocal]*Cause // where each was first stored in the caller's memory
}

// A solver finds what the memory of one function may hold.
type solver struct {
	*program
	*summary
	function    *syntax.Function
	objects     map[*syntax.Variable]object // the locals in memory
	registers   map[*syntax.Variable]set    // the others
	locals      []set                       // the contents of each object from firstLocal on
	why         []*Cause                    // why each of those escaped
	lost        set                         // every object that escaped, locals too
	taken       map[*syntax.Variable]bool
	temporaries map[*syntax.Expr]*syntax.Variable
	changed     bool
}

func newSolver(p *program, f *syntax.Function) *solver {
	s := &solver{
		program: p, summary: &p.summaries[f.ID], function: f, lost: only(outside),
		objects: map[*syntax.Variable]object{}, registers: map[*syntax.Variable]set{}, taken: map[*syntax.Variable]bool{},
		temporaries: map[*syntax.Expr]*syntax.Variable{},
	}
	for i, v := range f.Params {
		s.assign(v, only(pointee(i)), v.Span)
	}
	return s
}

// objectOf returns the object of a variable that is in memory.
func (s *solver) objectOf(v *syntax.Variable) object {
	if v.Storage == syntax.Static {
		return outside
	}
	o, known := s.objects[v]
	if !known {
		o = firstLocal + object(len(s.objects))%(objectCount-firstLocal)
		s.objects[v] = o
		if int(o-firstLocal) == len(s.locals) {
			s.locals, s.why = append(s.locals, set{}), append(s.why, nil)
		}
	}
	return o
}

func isRegister(v *syntax.Variable) bool {
	return v.Storage != syntax.Static && !v.Addressed && !v.Type.IsAggregate() && v.Name != ""
}

func (s *solver) grow(to *set, more set) {
	if grown := to.or(more); grown != *to {
		*to, s.changed = grown, true
	}
}

func (s *solver) assign(v *syntax.Variable, value set, at syntax.Span) {
	if !isRegister(v) {
		s.store(only(s.objectOf(v)), value, Cause{How: Stored, Span: at})
	} else if held := s.registers[v]; held.or(value) != held {
		s.registers[v], s.changed = held.or(value), true
	}
}

// load returns what the objects may hold. Other code may have stored anything that escaped in one that escaped.
func (s *solver) load(from set) (value set) {
	for o := range from.all {
		switch {
		case o.isLocal():
			value = value.or(s.locals[o-firstLocal])
		case o != outside:
			value = value.or(s.contents[o]).or(only(o.next()))
		}
		if s.lost.has(o) {
			value = value.or(only(outside))
		}
	}
	return value
}

// reachable returns all that the objects lead to, by one load or more.
func (s *solver) reachable(from set) set {
	reached := s.load(from)
	for fresh := reached; fresh != (set{}); reached = reached.or(fresh) {
		fresh = s.load(fresh).without(reached)
	}
	return reached
}

func (s *solver) store(to, value set, cause Cause) {
	for o := range to.all {
		switch {
		case o == outside:
			s.escape(value, cause)
		case o.isLocal():
			s.grow(&s.locals[o-firstLocal], value)
		default:
			s.grow(&s.contents[o], s.leave(value, cause))
			for stored := range value.all {
				if !stored.isLocal() && s.stores[stored] == nil {
					s.stores[stored] = kept(cause)
				}
			}
		}
	}
}

// leave returns a value as the caller sees it, and lets the locals in it escape.
func (s *solver) leave(value set, cause Cause) set {
	for o := range value.all {
		if o.isLocal() {
			s.escape(only(o), cause)
			value = value.without(only(o)).or(only(outside))
		}
	}
	return value
}

func kept(cause Cause) *Cause { return &cause }

func (s *solver) escape(value set, cause Cause) {
	for o := range value.without(s.lost).all {
		s.grow(&s.lost, only(o))
		if o.isLocal() {
			s.why[o-firstLocal] = kept(cause)
		} else {
			s.escaped, s.causes[o] = s.escaped.or(only(o)), kept(cause)
		}
	}
}

// pass goes through the function once, and reports whether it learned anything.
func (s *solver) pass() bool {
	s.changed = false
	s.stmt(s.function.Body)
	for o := range s.lost.without(only(outside)).all {
		holder := Cause{How: Held, Span: s.function.Span}
		if o.isLocal() {
			holder.Next = s.why[o-firstLocal]
		} else {
			holder.Next = s.causes[o]
		}
		s.escape(s.load(only(o)), holder)
	}
	return s.changed
}

func (s *solver) appendVerdicts(verdicts []Local) []Local {
	start := len(verdicts)
	for v := range s.taken {
		if v.Span.InProject() {
			verdicts = append(verdicts, Local{v, s.why[s.objects[v]-firstLocal]})
		}
	}
	slices.SortFunc(verdicts[start:], func(a, b Local) int { return int(a.Variable.ID - b.Variable.ID) })
	return verdicts
}
