package survey

import (
	"slices"

	"github.com/ptsannotate/ptsannotate/internal/model/libc"
	"github.com/ptsannotate/ptsannotate/internal/model/semantics"
	"github.com/ptsannotate/ptsannotate/syntax"
)

// An Effect is something that a function may do with a pointer that it is given.
type Effect uint8

// The effects.
const (
	Frees        Effect = iota // frees or closes it
	Moves                      // resizes it
	Keeps                      // stores it in memory that outlives the call
	Dereferences               // reads or writes through it
	Tests                      // compares it with null
	effectCount
)

// paramSet is a set of parameters, by position. Those past its width are left out.
type paramSet uint32

// A summary says what a function may do on some path, itself or through its
// callees, whatever its length. It ignores conditions: the search takes it only
// as a reason to follow a call, and the path through the callee decides.
type summary struct {
	effects [effectCount]paramSet
	// Released names the members and static variables whose pointer it frees, itself or within a few calls.
	Released Names
	// LeavesFreed names those that it may leave pointing to the freed block.
	LeavesFreed Names
	leftovers   []leftover
	passes      []pass
	// tested and untested count the calls of it whose result is, and is not, compared with null before it is used.
	tested, untested int
}

// A pass is an argument that may be one of the caller's parameters, or come from named memory.
type pass struct {
	callee *Function
	arg    int
	params paramSet
	name   Name
}

// May reports whether f may have the effect on its parameter i.
func (f *Function) May(effect Effect, i int) bool {
	m, arg := f.Model, libc.Arg(i+1)
	switch {
	case m == nil:
		return f.effects[effect]&(1<<i) != 0 || effect == Frees && f.FreesByName && AlwaysMeansBlock(f.Type.Params[0])
	case effect == Frees:
		return m.Releases(arg)
	case effect == Moves:
		return arg == m.Resizes
	case effect == Keeps:
		return slices.ContainsFunc(m.Retains, func(r libc.Retention) bool { return r.Arg == arg && r.Until != libc.UntilReplaced })
	default:
		use := m.UseOf(arg)
		return effect == Dereferences && (use == libc.Required || use == libc.Counted || use == libc.Optional)
	}
}

// FreesAnyBlock reports whether f may free a block that it is given as a void pointer, as an allocator does.
func (f *Function) FreesAnyBlock() bool {
	for i, t := range f.Type.Params {
		if isVoidPointer(t) && f.May(Frees, i) {
			return true
		}
	}
	return false
}

// MayFreeParameter reports whether f may free the block of some parameter.
func (f *Function) MayFreeParameter() bool { return f.effects[Frees] != 0 }

// MayResizeParameter reports whether f may resize the block of some parameter.
func (f *Function) MayResizeParameter() bool { return f.effects[Moves] != 0 }

// A summariser reads one function's body.
type summariser struct {
	program  *Program
	function *Function
	locals   []alias // by slot
}

// An alias is where a pointer may come from.
type alias struct {
	params paramSet
	name   Name // of the memory that it was last loaded from
}

func (p *Program) summarise(f *Function) {
	s := summariser{p, f, make([]alias, f.Slots)}
	for i, v := range f.Params {
		if v.Type.IsPointer() {
			s.locals[p.Slot(v)].params = 1 << i
		}
	}
	syntax.Visitor{Stmt: s.stmt, Expr: s.expr}.WalkStmt(f.Body)
}

// aliasOf returns where the pointer e, or the one that it is moved from, may come from.
func (s *summariser) aliasOf(e *syntax.Expr) alias {
	switch e = e.WithoutCasts(); e.Kind {
	case syntax.VariableRef, syntax.Member, syntax.Arrow, syntax.Deref:
		if semantics.IsLocal(e) {
			return s.locals[s.program.Slot(e.Var)]
		}
		if e.Type.IsPointer() {
			return alias{name: s.program.Key(e).Name}
		}
	case syntax.Binary, syntax.PreStep, syntax.PostStep:
		if e.Type.IsPointer() {
			return s.aliasOf(e.X)
		}
	case syntax.Assign, syntax.Comma:
		return s.aliasOf(e.Y)
	case syntax.Conditional:
		if e.Y != nil {
			return s.aliasOf(e.Y).or(s.aliasOf(e.Z))
		}
		return s.aliasOf(e.X).or(s.aliasOf(e.Z))
	case syntax.AddressOf, syntax.Decay:
		if through := semantics.BasePointer(e.X); through != nil {
			return alias{params: s.aliasOf(through).params}
		}
	}
	return alias{}
}

func (a alias) or(b alias) alias {
	if b.name != 0 {
		a.name = b.name
	}
	a.params |= b.params
	return a
}

func (s *summariser) note(effect Effect, pointer *syntax.Expr) {
	s.function.effects[effect] |= s.aliasOf(pointer).params
}

func (s *summariser) copy(to *syntax.Variable, from *syntax.Expr) {
	if to.Type.IsPointer() {
		local := &s.locals[s.program.Slot(to)]
		*local = local.or(s.aliasOf(from))
	}
}

func (s *summariser) stmt(stmt *syntax.Stmt) bool {
	for _, v := range stmt.Vars {
		if v.Init != nil && v.Storage != syntax.Static {
			s.copy(v, v.Init)
		}
	}
	for pointer := range nullTestsOfStmt(stmt) {
		s.note(Tests, pointer)
	}
	return true
}

func (s *summariser) expr(e *syntax.Expr) bool {
	switch e.Kind {
	case syntax.Deref, syntax.Arrow, syntax.Index:
		s.note(Dereferences, e.X)
	case syntax.Assign:
		if root := semantics.RootVariable(e.X); semantics.IsLocal(e.X) {
			s.copy(root, e.Y)
		} else if root != nil && root.Storage == syntax.Static || semantics.BasePointer(e.X) != nil {
			s.noteStore(e)
		}
	case syntax.Call:
		s.call(e)
	default:
		for pointer := range nullTestsOfExpr(e) {
			s.note(Tests, pointer)
		}
	}
	return true
}

// noteStore leaves out a pointer that is stored in its own object, which ends with it.
func (s *summariser) noteStore(e *syntax.Expr) {
	kept := s.aliasOf(e.Y).params
	if through := semantics.BasePointer(e.X); through != nil && kept != 0 {
		kept &^= s.aliasOf(through).params
	}
	s.function.effects[Keeps] |= kept
}

func (s *summariser) call(e *syntax.Expr) {
	targets := s.program.calleesOf(e)
	for i, arg := range e.Args {
		if a := s.aliasOf(arg); arg.Type.IsPointer() && a != (alias{}) {
			for _, callee := range targets[:min(len(targets), maxSummarisedTargets)] {
				s.function.passes = append(s.function.passes, pass{callee, i, a.params, a.name})
			}
		}
	}
}

// propagateSummaries carries effects up to the callers, given the functions with their callees first.
func (p *Program) propagateSummaries(order []*Function) {
	for changed := true; changed; {
		changed = false
		for _, f := range order {
			before := f.effects
			for _, p := range f.passes {
				for _, effect := range [...]Effect{Frees, Moves, Keeps, Dereferences} {
					if p.params != 0 && p.callee.May(effect, p.arg) {
						f.effects[effect] |= p.params
					}
				}
			}
			changed = changed || f.effects != before
		}
	}
}
