package assign

import (
	"cmp"
	"slices"

	"github.com/ptsannotate/ptsannotate/internal/model/objects"
	"github.com/ptsannotate/ptsannotate/internal/model/typing"
	"github.com/ptsannotate/ptsannotate/syntax"
)

// This file finds how each new block is used, which gives the block its type.

// conversions are those of one body, with the operations as they were extracted.
type conversions struct {
	function *syntax.Function
	ops      []Op
	result   Node
	seenAs   map[Node][]*syntax.Type

	// Filled in on first use.
	copies      map[Node][]*Op
	made        map[*syntax.Expr][]Node
	definitions definitions
}

// as evaluates e, and converts it to the type to.
func (x *extractor) as(e *syntax.Expr, to *syntax.Type) Node {
	if !e.IsZero() {
		x.convert(e.Type, to)
	}
	return x.retype(x.value(e), e, to)
}

// retype filters n, the value of e, for its new type.
func (x *extractor) retype(n Node, e *syntax.Expr, to *syntax.Type) Node {
	if n == 0 || !to.IsPointer() || x.unlinked || e.Type == to {
		return n
	}
	if to.Elem.Kind != syntax.VoidType && (!e.Type.IsPointer() || x.Types.Of(e.Type.Elem) != x.Types.Of(to.Elem)) {
		x.seeAs(n, to.Elem)
	}
	if callee := e.WithoutCasts().Callee(); callee != nil && x.models[callee.ID] != nil && x.models[callee.ID].Finds != 0 {
		x.Types.Reveal(to)
	}
	filter := x.Types.Convert(e, to, x.isStored(e, to))
	if filter.Kind == objects.ToStoredType && x.Types.IsRecord(filter.Pointee) && readsUnion(e) {
		filter.Kind = objects.ToKnownType // a tagged value gives no block a type
	}
	if from, ok := x.Types.ListEntry(e, to.Elem); ok && x.body.Func != nil && x.isListLink(from.Member) {
		return x.listEntry(e, to.Elem, from)
	}
	x.showsBytes = x.showsBytes || filter.Kind == objects.ToBytes || filter.Kind == objects.ToBytesOfAny
	converted := x.filter(e, n, filter)
	if p := x.Types.Of(to.Elem); x.Types.IsRecord(p) && !x.Types.Ignore && n != x.null {
		if kind := x.Types.KindOf(e, to.Elem, filter); kind != typing.FromTyped {
			x.Casts = append(x.Casts, Cast{n, converted, p, kind})
		}
	}
	return converted
}

func (x *extractor) seeAs(n Node, t *syntax.Type) {
	if _, constant := x.LocationOf(n); !constant {
		if x.conversions.seenAs == nil {
			x.conversions.seenAs = map[Node][]*syntax.Type{}
		}
		x.conversions.seenAs[n] = append(x.conversions.seenAs[n], t)
	}
}

// filter is never folded, since the rest of the program may yet widen it.
func (x *extractor) filter(e *syntax.Expr, n Node, m objects.Move) Node {
	if n == 0 || n == x.null || m.Kind == objects.Stay || x.unlinked {
		return n
	}
	filtered := x.define(Op{Kind: Move, Src: n, Move: m})
	x.ops[len(x.ops)-1].Site = e
	if e.Kind != syntax.PostStep {
		x.recordFiltered(e, filtered)
	}
	return filtered
}

// recordFiltered makes a filtered node the value of e, if that is a pointer.
func (x *extractor) recordFiltered(e *syntax.Expr, filtered Node) {
	if !e.Type.IsPointer() {
		return
	}
	if x.record(e, filtered); x.body.Func != nil && int(e.ID) < x.Names.Program.ExprCount { // and so no question
		x.Retyped = append(x.Retyped, e)
	}
}

// isStored reports whether e is a value that was loaded from memory, and not computed or passed in.
func (x *extractor) isStored(e *syntax.Expr, to *syntax.Type) bool {
	isTyped := func(e *syntax.Expr) bool { return e.Type.IsPointer() && e.Type.Elem.Size > 1 }
	if to.Elem.Size == 1 && isTyped(e.WithoutCasts()) || to.Elem.Size != 1 && !to.Elem.IsAggregate() && !to.Elem.IsPointer() || isTyped(e) && e.Kind != syntax.Cast {
		return false
	}
	return x.comesFromMemory(e, x.body.Func, x.conversions.definitionsOf(x.body.Func))
}

// comesFromMemory counts what a container returns, and what it passes to a callback.
func (x *extractor) comesFromMemory(e *syntax.Expr, in *syntax.Function, d definitions) bool {
	stored := true
	d.eachTerm(e, func(term *syntax.Expr) {
		switch term.Kind {
		case syntax.VariableRef:
			stored = stored && (term.Var.Storage != syntax.Parameter || in.Addressed)
		case syntax.Call:
			stored = stored && term.Callee() != nil && x.returnsStored(term.Callee())
		case syntax.Member, syntax.Arrow, syntax.Deref, syntax.Index, syntax.Constant, syntax.Cast, syntax.Conditional, syntax.Comma, syntax.StatementExpr:
		default:
			stored = stored && term.Kind == syntax.Assign && term.Op == syntax.NoOp
		}
	})
	return stored
}

// readsUnion reports whether e is a member of a union in memory.
func readsUnion(e *syntax.Expr) bool {
	for e != nil && (e.Kind == syntax.Cast || e.Kind == syntax.Comma) {
		e = cmp.Or(e.Y, e.X)
	}
	return e != nil && (e.Kind == syntax.Member || e.Kind == syntax.Arrow) && e.Field.InUnion && e.Type.IsPointer()
}

// returnsStored is also true of a function that unpacks a tagged value, though it computes its result for some tags.
func (x *extractor) returnsStored(f *syntax.Function) bool {
	stored, ok := x.containers[f]
	if !ok && f.Body != nil && x.models[f.ID] == nil {
		x.containers[f] = false
		d := definitionsIn(f.Body)
		results := resultsOf(f)
		stored = !slices.ContainsFunc(results, func(e *syntax.Expr) bool { return !x.comesFromMemory(e, f, d) }) ||
			!x.IsPool(f) && slices.ContainsFunc(results, readsUnion)
		x.containers[f] = stored
	}
	return stored
}

// noteSites lets each call of the body in hand find its conversions.
func (x *extractor) noteSites() {
	c := x.conversions
	c.function, c.ops, c.result = x.body.Func, x.body.Ops, x.body.Result
	for i := range c.ops {
		if op := &c.ops[i]; op.Site != nil && (op.Kind == Allocate || op.Kind == Invoke && op.Call.Result != 0 && op.Site.Type.IsPointer()) {
			x.conversionsAround[op.Site] = c
		}
	}
}

// UseOf says what the function around a call does with a block that the call returns.
func (p *Program) UseOf(site *syntax.Expr) typing.Use {
	use, ok := p.uses[site]
	if !ok {
		use = typing.Use{Call: site}
		if c := p.conversionsAround[site]; c != nil {
			c.index()
			c.follow(&use)
			callers := p.calls[c.function]
			if p.IsPool(c.function) {
				callers = nil // they give types to the pieces, and not to the chunk
			}
			c.measure(&use, callers)
		}
		p.uses[site] = use
	}
	return use
}

func (c *conversions) index() {
	if c.copies != nil {
		return
	}
	c.copies, c.made = map[Node][]*Op{}, map[*syntax.Expr][]Node{}
	for i := range c.ops {
		switch op := &c.ops[i]; {
		case isCopy(op):
			c.copies[op.Src] = append(c.copies[op.Src], op)
		case op.Site != nil && (op.Kind == Allocate || op.Kind == Invoke) && op.Defines() != 0:
			c.made[op.Site] = append(c.made[op.Site], op.Defines())
		}
	}
	c.definitionsOf(c.function)
}

func (c *conversions) definitionsOf(f *syntax.Function) definitions {
	if c.definitions == nil && f != nil {
		c.definitions = definitionsIn(f.Body)
	}
	return c.definitions
}

// follow goes forwards from the call, along the shortest way to each node.
func (c *conversions) follow(use *typing.Use) {
	name := ""
	if c.function != nil {
		name = c.function.Name
	}
	if t := use.Call.Type; t.IsPointer() && t.Elem.Kind != syntax.VoidType {
		view := typing.View{Type: t.Elem, In: name}
		if callee := use.Call.Callee(); callee != nil {
			view.In = callee.Name
		}
		use.Views = append(use.Views, view)
	}
	offsets, list := map[Node]typing.Offset{}, slices.Clone(c.made[use.Call])
	for _, n := range list {
		offsets[n] = typing.Offset{}
	}
	for ; len(list) > 0; list = list[1:] {
		at := offsets[list[0]]
		for _, t := range c.seenAs[list[0]] {
			use.Views = append(use.Views, typing.View{Type: t, At: at, In: name})
		}
		for _, op := range c.copies[list[0]] {
			next := at.Plus(offsetOf(op))
			if before, ok := offsets[op.Dst]; !ok {
				offsets[op.Dst], list = next, append(list, op.Dst)
			} else if before != next && before.Steps == 0 {
				// Two ways lead there, so its offset is not known.
				offsets[op.Dst], list = typing.Offset{Steps: max(next.Steps, 1)}, append(list, op.Dst)
			}
		}
	}
	use.Returned = offsets[c.result]
}

func offsetOf(op *Op) typing.Offset {
	switch op.Move.Kind {
	case objects.ToMember, objects.ByBytes:
		return typing.Offset{Bytes: op.Move.Bytes}
	case objects.ByElements, objects.ToElements, objects.ToAnywhere:
		return typing.Offset{Steps: 1}
	default:
		return typing.Offset{}
	}
}

// measure reads what the arguments of the call say of the block's size.
func (c *conversions) measure(use *typing.Use, callers []located) {
	if use.Call.Kind != syntax.Call {
		return
	}
	callee := use.Call.Callee()
	isLibrary := callee != nil && callee.Body == nil
	use.Text = isLibrary && isUntypedPointer(use.Call.Type) && use.Call.Type.Elem.Kind != syntax.VoidType
	for _, arg := range use.Call.Args {
		if t := arg.Type; t.IsPointer() {
			use.Text = use.Text || isLibrary && t.Elem.IsPointer() && t.Elem.Elem.Size == 1
		} else if size := c.soleValue(arg); size.Layout {
			use.Sizes = append(use.Sizes, size.Value)
			c.noteMeasured(use, size)
		} else if size.Kind == syntax.Constant && size.Known && isSoleSize(use.Call, arg) {
			use.Bytes = size.Value
		} else if unit := c.unitOf(size); unit != nil {
			use.Units = append(use.Units, unit.Value)
			c.noteMeasured(use, unit)
		} else {
			var latest *syntax.Expr
			c.definitions.eachTerm(arg, func(e *syntax.Expr) {
				use.Sums = use.Sums || e.Op == syntax.Add && e.Y != nil && !isConstant(e.X) && !isConstant(e.Y)
				// Each caller may say which struct it wants.
				if i := c.parameterIndex(e); i >= 0 && e == size {
					for _, call := range callers {
						if i < len(call.Args) && c.noteType(use, call.Args[i].WithoutCasts()) {
							use.Measured[len(use.Measured)-1].ByCaller = true
						}
					}
				} else if e.Kind == syntax.Assign && size.Kind == syntax.VariableRef && e.X.Var == size.Var && e.Span.End < use.Call.Span.Start {
					latest = e
				}
				if unit := c.unitOf(e); unit != nil {
					use.Factors = append(use.Factors, unit.Value)
				}
				use.Sizes = appendIf(use.Sizes, e.Layout && e.Value > 1, 0)
				if callee := e.Callee(); callee != nil {
					use.Text = use.Text || callee.Name == "strlen" || callee.Name == "strnlen" || callee.Name == "__builtin_strlen"
				}
			})
			if latest != nil && latest.Op == syntax.NoOp {
				c.noteType(use, cmp.Or(c.unitOf(latest.Y.WithoutCasts()), latest.Y.WithoutCasts()))
			}
		}
	}
}

// isSoleSize reports whether arg is like a size_t, and the only number that the call passes.
func isSoleSize(call, arg *syntax.Expr) bool {
	return arg.Type.Unsigned && arg.Type.Size == call.Type.Size &&
		!slices.ContainsFunc(call.Args, func(other *syntax.Expr) bool { return other != arg && !other.Type.IsPointer() })
}

func appendIf(list []int64, wanted bool, n int64) []int64 {
	if wanted {
		return append(list, n)
	}
	return list
}

// soleValue looks through casts, and through a local that is assigned once.
func (c *conversions) soleValue(e *syntax.Expr) *syntax.Expr {
	e = e.WithoutCasts()
	if values := c.definitions[e.Var]; e.Kind == syntax.VariableRef && e.Var.Storage == syntax.Automatic && len(values) == 1 {
		if e = values[0]; e.Kind == syntax.Assign && e.Op == syntax.NoOp {
			e = e.Y
		}
	}
	return e.WithoutCasts()
}

// unitOf returns the sizeof that e is a product of, or nil.
func (c *conversions) unitOf(e *syntax.Expr) *syntax.Expr {
	if e.Kind == syntax.Binary && e.Op == syntax.Mul {
		for _, factor := range []*syntax.Expr{c.soleValue(e.X), c.soleValue(e.Y)} {
			if factor.Layout && factor.Value > 1 {
				return factor
			}
		}
	}
	return nil
}

func (c *conversions) noteMeasured(use *typing.Use, size *syntax.Expr) {
	if t := size.Measured(); c.noteType(use, size) && size.Value != t.Size {
		use.Units = append(use.Units, t.Size)
	}
}

func (c *conversions) noteType(use *typing.Use, size *syntax.Expr) bool {
	if size.Measured() == nil || c.function == nil {
		return false
	}
	use.Measured = append(use.Measured, typing.View{Type: size.Measured(), In: c.function.Name})
	return true
}

func (c *conversions) parameterIndex(e *syntax.Expr) int {
	if e.Kind != syntax.VariableRef || c.function == nil {
		return -1
	}
	return slices.Index(c.function.Params, e.Var)
}
