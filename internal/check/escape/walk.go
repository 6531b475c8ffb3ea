package escape

import (
	"github.com/ptsannotate/ptsannotate/internal/model/semantics"
	"github.com/ptsannotate/ptsannotate/syntax"
)

func (s *solver) stmt(stmt *syntax.Stmt) {
	if stmt == nil {
		return
	}
	switch value := s.value(stmt.Expr); stmt.Kind {
	case syntax.Return:
		s.grow(&s.result, s.leave(value, Cause{How: Returned, Span: stmt.Span}))
	case syntax.Asm:
		s.assembly(stmt)
	}
	s.value(stmt.Post)
	for _, e := range stmt.Exprs {
		s.value(e)
	}
	for _, v := range stmt.Vars {
		s.declare(v)
	}
	s.stmt(stmt.Init)
	s.stmt(stmt.Body)
	s.stmt(stmt.Else)
	for _, child := range stmt.List {
		s.stmt(child)
	}
}

func (s *solver) declare(v *syntax.Variable) {
	if v.Storage == syntax.Static {
		return
	}
	if v.Init != nil {
		s.assign(v, s.value(v.Init), v.Span)
	}
	if v.Cleanup != nil {
		s.taken[v] = true
		s.invoke(call{span: v.Span, args: []set{only(s.objectOf(v))}}, v.Cleanup)
	}
}

// assembly may move any operand to any output, and with a memory clobber it is unknown code.
func (s *solver) assembly(stmt *syntax.Stmt) {
	operands := only(outside)
	for _, e := range stmt.Exprs {
		operands = operands.or(s.value(e))
	}
	if stmt.AsmParts == nil {
		return
	}
	for _, e := range stmt.Outputs {
		operands = operands.or(s.value(e))
	}
	for _, e := range stmt.Outputs {
		s.write(e, operands.or(s.load(operands)), stmt.Span)
	}
	if stmt.ClobbersMemory {
		s.escape(operands, Cause{How: Unseen, Span: stmt.Span})
	}
}

// value returns the objects whose addresses e may hold, and makes its stores and calls.
func (s *solver) value(e *syntax.Expr) (none set) {
	if e == nil {
		return none
	}
	switch e.Kind {
	case syntax.Constant, syntax.LabelAddress:
		if e.Type.IsPointer() && !e.IsZero() {
			return only(outside)
		}
		return none
	case syntax.FunctionRef:
		return none
	case syntax.VariableRef, syntax.Deref, syntax.Index, syntax.Member, syntax.Arrow, syntax.CompoundLiteral, syntax.StringLiteral:
		return s.read(e)
	case syntax.AddressOf, syntax.Decay:
		return s.address(e.X, true)
	case syntax.Cast:
		return s.convert(e)
	case syntax.Unary, syntax.Binary, syntax.LogicalAnd, syntax.LogicalOr:
		return s.operation(e)
	case syntax.Conditional:
		if condition := s.value(e.X); e.Y == nil {
			return condition.or(s.value(e.Z))
		}
		return s.value(e.Y).or(s.value(e.Z))
	case syntax.Comma:
		s.value(e.X)
		return s.value(e.Y)
	case syntax.Assign, syntax.PreStep, syntax.PostStep:
		return s.assignment(e)
	case syntax.Call:
		return s.call(e)
	case syntax.VaArg:
		return s.load(s.value(e.X))
	case syntax.InitList:
		return s.list(e)
	case syntax.StatementExpr:
		return s.statementExpr(e.Body.List)
	default:
		return s.unreadable(e)
	}
}

func (s *solver) read(e *syntax.Expr) set {
	if e.Kind == syntax.VariableRef && isRegister(e.Var) {
		return s.registers[e.Var]
	}
	from := s.address(e, false)
	if isNumberMember(e) && !s.mayBeStoredIndirectly(e.Field) || s.isPiece(e) {
		return set{}
	}
	return s.load(from)
}

// isPiece reports whether e is memory, reached through a pointer or as a member, of more than
// a char and less than a word. Pointers are assumed not to be copied in such pieces.
func (s *solver) isPiece(e *syntax.Expr) bool {
	return (e.Kind == syntax.Deref || e.Kind == syntax.Index || isNumberMember(e)) && !e.Type.IsAggregate() && e.Type.Size > 1 && e.Type.Size < s.word
}

// isNumberMember reports whether e is a member that is declared as a number. An
// address that is assigned to one escapes, so that reading one need not yield a local's.
func isNumberMember(e *syntax.Expr) bool {
	if e.Field == nil || e.Type.IsPointer() || e.Type.IsAggregate() {
		return false
	}
	for ; e.Field != nil; e = e.X {
		if e.Field.InUnion {
			return false
		}
		if e.Kind == syntax.Arrow {
			break
		}
	}
	return true
}

// address returns the objects that the lvalue e may lie in. The address is taken if the program gets it as a value.
func (s *solver) address(e *syntax.Expr, taken bool) set {
	switch e.Kind {
	case syntax.VariableRef, syntax.CompoundLiteral:
		if e.Kind == syntax.CompoundLiteral {
			s.declare(e.Var)
		}
		if taken && e.Var.Storage != syntax.Static {
			s.taken[e.Var] = true
		}
		return only(s.objectOf(e.Var))
	case syntax.StringLiteral, syntax.FunctionRef:
		return set{}
	case syntax.Member:
		return s.address(e.X, taken)
	case syntax.Deref, syntax.Arrow, syntax.Index:
		s.value(e.Y)
		if e.X.Kind == syntax.Decay {
			return s.address(e.X.X, taken)
		}
		return s.value(e.X)
	default:
		// A struct that is no lvalue, such as a call's result, lies in a temporary.
		if s.temporaries[e] == nil {
			s.temporaries[e] = &syntax.Variable{Type: e.Type}
		}
		s.assign(s.temporaries[e], s.value(e), e.Span)
		return only(s.objectOf(s.temporaries[e]))
	}
}

func (s *solver) write(to *syntax.Expr, value set, at syntax.Span) {
	switch cause := (Cause{How: Stored, Span: at}); {
	case to.Kind == syntax.VariableRef:
		s.assign(to.Var, value, at)
	case s.isPiece(to):
		s.address(to, false)
	case isNumberMember(to):
		s.address(to, false)
		s.escape(value, cause)
	default:
		s.store(s.address(to, false), value, cause)
	}
}

func (s *solver) assignment(e *syntax.Expr) set {
	value := s.value(e.Y)
	switch {
	case e.Kind == syntax.Assign && e.Op == syntax.NoOp:
		s.write(e.X, value, e.Span)
		return value
	case e.Type.IsPointer(), e.Type.Size < s.word:
		// A pointer that moves stays in its object, and a narrow number gains no address by arithmetic.
		return s.value(e.X)
	default:
		value = arithmetic(e, set{}, value)
		s.write(e.X, value, e.Span)
		return value.or(s.value(e.X))
	}
}

func (s *solver) convert(e *syntax.Expr) set {
	value := s.value(e.X)
	switch semantics.ConversionOf(e.X.Type, e.Type, s.word) {
	case semantics.Discards, semantics.ToTruth, semantics.Widens:
		return set{}
	case semantics.Truncates:
		if semantics.IsAddress(e.X) {
			// Its pieces are not followed, and may be put together anywhere.
			s.escape(value, Cause{How: Stored, Span: e.Span})
		}
		return set{}
	case semantics.ToPointer:
		if !e.IsZero() {
			return value.or(only(outside))
		}
	}
	return value
}

// operation keeps the addresses in its operands, unless its result is a truth value, a distance, or too
// narrow for one. The bytes of a pointer are assumed to be copied as they are, with no arithmetic.
func (s *solver) operation(e *syntax.Expr) set {
	x, y := s.value(e.X), s.value(e.Y)
	switch {
	case e.Type.IsPointer():
		return x
	case semantics.IsTest(e), e.X.Type.IsPointer(), e.Type.Size < s.word:
		return set{}
	case e.Kind == syntax.Unary:
		return x
	default:
		return arithmetic(e, x, y)
	}
}

// arithmetic is the value of e, which applies e.Op to the integers x and y.
func arithmetic(e *syntax.Expr, x, y set) (value set) {
	keepsX, keepsY := semantics.AddressesKept(e.Op, e.Y)
	if keepsX {
		value = x
	}
	if keepsY {
		value = value.or(y)
	}
	return value
}

func (s *solver) list(e *syntax.Expr) (all set) {
	for _, item := range e.Inits {
		value := s.value(item.Value)
		if t := item.Value.Type; !t.IsPointer() && !t.IsAggregate() {
			s.escape(value, Cause{How: Stored, Span: item.Value.Span})
		}
		all = all.or(value)
	}
	return all
}

func (s *solver) statementExpr(list []*syntax.Stmt) (value set) {
	for i, stmt := range list {
		for i == len(list)-1 && stmt.Kind == syntax.Labeled && stmt.Body != nil {
			stmt = stmt.Body
		}
		if i == len(list)-1 && stmt.Kind == syntax.ExprStmt {
			return s.value(stmt.Expr)
		}
		s.stmt(stmt)
	}
	return value
}

// unreadable lets all that the code mentions escape.
func (s *solver) unreadable(e *syntax.Expr) set {
	if e.ExprParts == nil {
		return only(outside)
	}
	for _, mentioned := range e.Args {
		if v := mentioned.Var; mentioned.Kind == syntax.VariableRef {
			s.escape(s.value(mentioned), Cause{How: Unseen, Span: e.Span})
			s.assign(v, only(outside), e.Span)
			if !isRegister(v) {
				s.escape(s.address(mentioned, true), Cause{How: Unseen, Span: e.Span})
			}
		}
	}
	return only(outside)
}
