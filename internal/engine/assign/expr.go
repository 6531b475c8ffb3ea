package assign

import (
	"strings"

	"github.com/ptsannotate/ptsannotate/internal/model/linker"
	"github.com/ptsannotate/ptsannotate/internal/model/objects"
	"github.com/ptsannotate/ptsannotate/internal/model/typing"
	"github.com/ptsannotate/ptsannotate/syntax"
)

var (
	anywhere = objects.Move{Kind: objects.ToAnywhere}
)

// isWord reports whether a value of type t can hold a whole address.
func (x *extractor) isWord(t *syntax.Type) bool {
	return t.IsPointer() || t.Kind == syntax.InvalidType || t.Kind == syntax.IntegerType && t.Size >= x.word
}

// isRaw reports whether t is a character or a vector, as which a program may copy the bytes of pointers.
func isRaw(t *syntax.Type) bool {
	const double = 8
	return t.Kind == syntax.IntegerType && t.Size == 1 && !t.Bool || t.Kind == syntax.FloatType && t.Size > double && strings.HasPrefix(t.Name, "vector")
}

// opaque is a value of type t that comes from code we cannot see.
func (x *extractor) opaque(t *syntax.Type) Node {
	if t.Kind == syntax.IntegerType || t.Kind == syntax.FloatType || t.Kind == syntax.VoidType {
		return x.plain(t)
	}
	return x.unknown
}

// plain is a value of type t that is no address.
func (x *extractor) plain(t *syntax.Type) Node {
	if x.isWord(t) {
		return x.number
	}
	return 0
}

// effects evaluates expressions whose values go nowhere.
func (x *extractor) effects(list ...*syntax.Expr) {
	for _, e := range list {
		switch {
		case e == nil:
		case e.Kind == syntax.Cast && !x.isWord(e.Type):
			x.effects(e.X)
		default:
			x.value(e)
		}
	}
}

func (x *extractor) value(e *syntax.Expr) Node { return x.recastValue(e, false) }

// recastValue is value, for an expression that may be cast to another pointer type.
func (x *extractor) recastValue(e *syntax.Expr, recast bool) Node {
	if e.Kind == syntax.PostStep {
		before, after := x.assignment(e)
		x.record(e, after)
		return before
	}
	n := x.evaluate(e, recast)
	if (e.Kind == syntax.AddressOf || e.Kind == syntax.Decay) && linker.MayBeAbsent(e.X) {
		n = x.join(n, x.null)
	}
	x.record(e, n)
	return n
}

func (x *extractor) record(e *syntax.Expr, n Node) {
	for int(e.ID) >= len(x.values) {
		x.values = append(x.values, 0)
	}
	x.values[e.ID] = n
}

func (x *extractor) evaluate(e *syntax.Expr, recast bool) Node {
	switch e.Kind {
	case syntax.Constant:
		if e.IsZero() && x.isWord(e.Type) {
			return x.null
		}
		return x.plain(e.Type)
	case syntax.FunctionRef:
		return x.functionAddress(e.Func)
	case syntax.LabelAddress:
		return x.labelAddress()
	case syntax.AddressOf:
		if e.X.Kind == syntax.Index {
			return x.step(e.X.X, syntax.Add, e.X.Y, recast)
		}
		r := x.reference(e.X)
		x.takeAddress(r, e.X.Type)
		if e.X.Field != nil && e.X.Field.InUnion && e.X.Type.IsAggregate() {
			n := x.address(r)
			x.seeAs(n, e.X.Type)
			return x.filter(e, n, x.Types.UnionMember(e.X.Type))
		}
		return x.address(r)
	case syntax.Decay:
		return x.move(x.value(e.X), objects.DecayMove(e.X))
	case syntax.Cast:
		return x.cast(e)
	case syntax.Unary, syntax.Binary:
		return x.operator(e, recast)
	case syntax.LogicalAnd, syntax.LogicalOr:
		x.effects(e.X)
		x.either(func() { x.effects(e.Y) }, func() {})
		return x.plain(e.Type)
	case syntax.Conditional:
		return x.conditional(e)
	case syntax.Comma:
		x.effects(e.X)
		return x.value(e.Y)
	case syntax.Assign, syntax.PreStep:
		_, after := x.assignment(e)
		return after
	case syntax.Call:
		return x.call(e)
	case syntax.StatementExpr:
		return x.statementExpr(e)
	case syntax.VaArg:
		return x.variableArgument(e)
	case syntax.Unreadable:
		return x.unreadable(e)
	case syntax.InitList:
		temporary := x.Names.Hidden("initialiser", e.ID)
		x.initList(temporary, e)
		return x.start(temporary)
	default:
		r := x.reference(e)
		if r.union != nil && e.Type.Kind == syntax.IntegerType {
			x.unionLoads[e] = r
		}
		r.isOperand = x.operands[e]
		return x.load(r, e.Type)
	}
}

func (x *extractor) variableArgument(e *syntax.Expr) Node {
	n, filter := x.read(x.value(e.X), x.vaList()), x.Types.VariableArgument(e.Type)
	if filter.Kind == objects.ToStoredType && x.Types.IsRecord(filter.Pointee) {
		x.Casts = append(x.Casts, Cast{Src: n, To: filter.Pointee, Kind: typing.FromMemory})
	}
	return x.join(x.filter(e, n, filter), x.integerOnly(e.Type))
}

// vaList is the access of a va_list, which holds the variable arguments themselves.
func (x *extractor) vaList() Access { return Access{Size: x.word, Shape: VariableArgument} }

// integerOnly is the plain number that an integer in memory may always be.
func (x *extractor) integerOnly(t *syntax.Type) Node {
	if t.Kind != syntax.IntegerType {
		return 0
	}
	return x.plain(t)
}

func (x *extractor) functionAddress(f *syntax.Function) Node {
	var all Node
	for _, candidate := range f.Candidates {
		all = x.join(all, x.functionAddress(candidate))
	}
	if all != 0 {
		return all
	}
	if f.Traits.Weak && f.Body == nil {
		all = x.null
	}
	return x.join(all, x.start(x.Names.Function(f)))
}

func (x *extractor) labelAddress() Node {
	if x.owner == nil {
		return x.unknown
	}
	return x.start(x.Names.Function(x.owner))
}

func (x *extractor) conditional(e *syntax.Expr) Node {
	var first, second Node
	if e.Y == nil {
		first = x.value(e.X)
	} else {
		x.effects(e.X)
	}
	x.either(func() {
		if e.Y != nil {
			first = x.retype(x.value(e.Y), e.Y, e.Type)
		}
	}, func() { second = x.retype(x.value(e.Z), e.Z, e.Type) })
	return x.join(first, second)
}

func (x *extractor) statementExpr(e *syntax.Expr) Node {
	// Its statements are in no fixed order with the rest of the expression.
	x.loops++
	x.stmt(e.Body)
	x.loops--
	switch result := resultOf(e); {
	case result == nil:
		return 0
	case result.Kind == syntax.PostStep:
		return x.join(x.Value(result), x.Value(result.X))
	case x.poolMacros[e] != 0:
		return x.piece(e, x.Value(result), x.poolMacros[e])
	default:
		return x.Value(result)
	}
}

// unreadable hands all that the code mentions to unknown code.
func (x *extractor) unreadable(e *syntax.Expr) Node {
	for _, arg := range e.Args {
		if arg.Kind != syntax.VariableRef {
			x.escape(x.value(arg))
		} else if l := x.locals[arg.Var]; l != nil {
			x.escape(x.get(l))
			x.set(arg.Var, x.opaque(arg.Var.Type))
		} else {
			x.escape(x.variable(arg.Var))
		}
	}
	x.emit(Op{Kind: Unseen, Foreign: true})
	if f := x.body.Func; f != nil {
		x.copy(x.body.Result, x.opaque(f.Type.Elem))
	}
	return x.unknown
}

// assignment evaluates =, its compound forms, ++ and --. The value before is
// known only for those that read it.
func (x *extractor) assignment(e *syntax.Expr) (before, after Node) {
	target, t := x.reference(e.X), e.X.Type
	switch {
	case e.Kind == syntax.Assign && e.Op == syntax.NoOp:
		after = x.as(e.Y, t)
	case !x.isWord(t):
		x.effects(e.Y)
	case t.IsPointer():
		before = x.load(target, t)
		x.effects(e.Y)
		after = x.move(before, x.stepMove(t, e.Op, e.Y, false))
	default:
		before = x.load(target, t)
		after = x.arithmetic(before, false, e.Op, e.Y)
	}
	if !x.storeNumber(e, target, after) {
		x.store(target, t, x.rewind(e.X, after))
	}
	if before != 0 {
		x.record(e.X, before)
	} else {
		x.record(e.X, after)
	}
	return before, after
}
