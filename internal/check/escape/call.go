package escape

import (
	"github.com/ptsannotate/ptsannotate/internal/model/libc"
	"github.com/ptsannotate/ptsannotate/internal/model/semantics"
	"github.com/ptsannotate/ptsannotate/syntax"
)

// A call is one call with its arguments' values.
type call struct {
	site *syntax.Expr // nil if no expression makes the call
	span syntax.Span
	args []set
}

func (s *solver) call(e *syntax.Expr) (result set) {
	c := call{e, e.Span, make([]set, len(e.Args))}
	for i, arg := range e.Args {
		c.args[i] = s.value(arg)
	}
	if callee := e.Callee(); callee != nil {
		return s.invoke(c, callee)
	}
	s.value(e.X)
	for _, callee := range s.targets[e] {
		result = result.or(s.invoke(c, callee))
	}
	if !s.closed[e] {
		result = result.or(s.unknownCode(c, nil))
	}
	return result
}

func (s *solver) invoke(c call, callee *syntax.Function) (result set) {
	switch model := libc.For(callee); {
	case model != nil && (!callee.Traits.Modelled || callee.Body == nil && callee.Traits.Frees != nil):
		return s.libraryCall(c, callee, model)
	case callee.Body != nil:
		return s.instantiate(c, callee)
	case len(callee.Candidates) == 0:
		return s.unknownCode(c, callee)
	}
	for _, candidate := range callee.Candidates {
		result = result.or(s.instantiate(c, candidate))
	}
	return result
}

func (s *solver) unknownCode(c call, callee *syntax.Function) set {
	var given set
	for _, arg := range c.args {
		given = given.or(arg)
	}
	if callee != nil && callee.Traits.Pure {
		return given.or(s.reachable(given)).or(only(outside))
	}
	s.escape(given, Cause{How: Unseen, Span: c.span, Callee: callee})
	return only(outside)
}

// instantiate applies the callee's summary to the arguments.
func (s *solver) instantiate(c call, callee *syntax.Function) set {
	summary := &s.summaries[callee.ID]
	var actual [firstLocal]set
	actual[outside] = only(outside)
	for i, arg := range c.args {
		if i >= len(callee.Params) {
			i = maxParams
		}
		o := pointee(i)
		for ; !o.isDeepest(); o = o.next() {
			actual[o], arg = actual[o].or(arg), s.load(arg)
		}
		actual[o] = actual[o].or(arg).or(s.reachable(arg))
	}
	translate := func(formal set) (value set) {
		for o := range formal.all {
			value = value.or(actual[o])
		}
		return value
	}
	for o := range summary.escaped.all {
		s.escape(actual[o], Cause{How: Passed, Span: c.span, Callee: callee, Next: summary.causes[o]})
	}
	for holder := range object(firstLocal) {
		for o := range summary.contents[holder].all {
			s.store(actual[holder], actual[o], Cause{How: Passed, Span: c.span, Callee: callee, Next: summary.stores[o]})
		}
	}
	return translate(summary.result)
}

// libraryCall applies a model.
func (s *solver) libraryCall(c call, callee *syntax.Function, model *libc.Model) set {
	m := libraryMemory{s, c.args, Cause{How: Retained, Span: c.span, Callee: callee}}
	applied := libc.Call[set]{Memory: m, Program: s.library, Model: model, Callee: callee, Site: c.site, Count: len(c.args)}
	result := applied.Apply()
	for _, retention := range model.Retains {
		m.Escape(m.Arg(retention.Arg))
	}
	for _, callback := range applied.Callbacks() {
		inner := call{span: c.span}
		for _, p := range callback.Args {
			inner.args = append(inner.args, applied.Value(p))
		}
		target := semantics.NamedFunction(callback.Function.In(c.site))
		if callback.When != libc.During || target == nil {
			s.unknownCode(inner, nil)
			continue
		}
		for len(inner.args) < len(target.Params) {
			inner.args = append(inner.args, only(outside))
		}
		s.invoke(inner, target)
	}
	return result
}

// libraryMemory lets a model work on a solver's objects. All that the library owns or keeps is outside.
type libraryMemory struct {
	solver *solver
	args   []set
	cause  Cause
}

func (m libraryMemory) Arg(a libc.Arg) set {
	if a < 1 || a.Index() >= len(m.args) {
		return set{}
	}
	return m.args[a.Index()]
}

func (m libraryMemory) Content(a libc.Arg) set            { return m.Arg(a) }
func (m libraryMemory) Constant(libc.Source) set          { return only(outside) }
func (m libraryMemory) Block(libc.Source) set             { return only(outside) }
func (m libraryMemory) Library(string) set                { return only(outside) }
func (m libraryMemory) Variable(*syntax.Variable) set     { return only(outside) }
func (m libraryMemory) Function(*syntax.Function) set     { return set{} }
func (m libraryMemory) Kept(string, bool) set             { return only(outside) }
func (m libraryMemory) Union(a, b set) set                { return a.or(b) }
func (m libraryMemory) Step(pointer set, _ int64) set     { return pointer }
func (m libraryMemory) Load(pointer set, _ libc.Part) set { return m.solver.load(pointer) }
func (m libraryMemory) Keep(_ string, _ bool, value set)  { m.Escape(value) }
func (m libraryMemory) Escape(value set)                  { m.solver.escape(value, m.cause) }

func (m libraryMemory) Store(pointer set, _ libc.Part, value set, _ bool) {
	m.solver.store(pointer, value, Cause{How: Stored, Span: m.cause.Span})
}

func (m libraryMemory) Copy(c libc.Copy) { m.CopyArguments(c.To, c.From) }

func (m libraryMemory) CopyArguments(to, from libc.Arg) {
	m.Store(m.Arg(to), libc.Part{}, m.solver.load(m.Arg(from)), false)
}

func (m libraryMemory) StartArguments(list libc.Arg) {
	m.solver.store(m.Arg(list), only(pointee(maxParams)), m.cause)
}

// These bring no new address into an object.
func (libraryMemory) Fill(libc.Fill)        {}
func (libraryMemory) Permute(_, _ libc.Arg) {}
func (libraryMemory) Input(libc.Arg, bool)  {}
