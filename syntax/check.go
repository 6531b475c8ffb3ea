package syntax

import (
	"fmt"
	"strings"

	"github.com/ptsannotate/ptsannotate/internal/front/cparse"
	"github.com/ptsannotate/ptsannotate/internal/front/ctoken"
	"github.com/ptsannotate/ptsannotate/internal/front/sourcemap"
)

// A unitText is a unit's tokens, with the files that they came from.
type unitText struct {
	*sourcemap.Text
	files []*File

	unevaluated map[Extent]unevaluated // the pointers that are followed in what the tree leaves out of functions
}

// unevaluated is enough of an expression to find its spellings.
type unevaluated struct {
	span   Span
	parens uint8
}

func (t *unitText) span(first, last int32) Span {
	if last < first || first < 0 || int(last) >= len(t.Tokens) { // a node of no tokens
		near := min(max(first-1, 0), int32(len(t.Tokens))-1)
		if near < 0 {
			return Span{File: t.files[0], Origin: MacroBody}
		}
		span := t.span(near, near)
		return Span{File: span.File, Start: span.End, End: span.End, Origin: MacroBody}
	}
	at := t.Locate(first, last)
	span := Span{File: t.files[at.File], Start: at.Start, End: at.End}
	if !at.Exact {
		span.Origin = MacroBody
	} else if at.InArgument {
		span.Origin = MacroArgument
	}
	return span
}

func (t *unitText) extent(first, last int32) Extent {
	if last = min(last, int32(len(t.Tokens))-1); last < 0 {
		return Extent{}
	}
	if last < first {
		return Extent{t.Tokens[last].End, t.Tokens[last].End}
	}
	return Extent{t.Tokens[first].Start, t.Tokens[last].End}
}

// tokens returns the first and last tokens of an extent.
func (t *unitText) tokens(extent Extent) (first, last int32) {
	return t.TokenAt(extent.Start), t.TokenAt(extent.End) - 1
}

// A namespace is one of the sets of names that C keeps apart.
type namespace uint8

const (
	ordinary namespace = iota
	tags
	localLabels
	namespaces
)

// A binding gives a name its meaning. An ordinary name that is no variable,
// function or enumerator is a typedef.
type binding struct {
	name       string
	space      namespace
	depth      int // of its block; 0 at file scope
	typ        *Type
	variable   *Variable
	function   *Function
	enumerator bool
	known      bool // the enumerator's value
	value      int64

	hides    *binding
	previous *binding // the local name declared before it
}

func (b *binding) isType() bool { return b.variable == nil && b.function == nil && !b.enumerator }

// A unitScope is what a unit declares at file scope. It outlives checking,
// for the linker and for expressions that the user asks about.
type unitScope struct {
	*typeSet
	text    *unitText
	visible [namespaces]map[string]*binding
	linked  map[string]*symbol // by C name, wherever declared
	symbols []*symbol          // in order of first declaration
	unnamed []*Variable        // that hold unreadable declarations
	loans   []loan
	digest  ctoken.Digest // of its tokens, if its file is in several units
	hasMain bool
}

// A problem is a Diagnostic whose file may have no name yet.
type problem struct {
	span    Span
	message string
}

// A checker turns a unit's parse tree into the typed tree.
type checker struct {
	*unitScope
	tree     *cparse.Tree
	text     *unitText
	unit     *Unit
	packing  packing
	problems []problem

	locals *binding // the latest
	depth  int
	body   functionState

	foldDepth, foldSteps int // through the initialisers of const variables

	// These are many, and of no use once the declaration at file scope has been checked.
	allSpecifiers  recycled[specifiers]
	allDeclarators recycled[declarator]
}

// A recycled hands out values, and after a reset the same ones again.
type recycled[T any] struct {
	values []*T
	used   int
}

func (r *recycled[T]) put(value T) *T {
	if r.used == len(r.values) {
		r.values = append(r.values, new(T))
	}
	r.used++
	*r.values[r.used-1] = value
	return r.values[r.used-1]
}

func (r *recycled[T]) reset() { r.used = 0 }

// checkUnit fills in unit.scope.
func checkUnit(unit *Unit, tree *cparse.Tree, files []*File, types *typeSet) []problem {
	text := &unitText{tree.Text, files, map[Extent]unevaluated{}}
	unit.scope = &unitScope{typeSet: types, text: text, linked: map[string]*symbol{}, digest: tree.Digest}
	for space := range unit.scope.visible {
		unit.scope.visible[space] = map[string]*binding{}
	}
	c := &checker{unitScope: unit.scope, tree: tree, text: text, unit: unit}
	c.packing = newPacking(tree.Pragmas, types.target.Pack)
	for name, t := range types.builtIn {
		c.bind(&binding{name: name, typ: t})
	}
	for _, tag := range tree.Tags {
		c.declareTag(tag.Kind, tag.Name)
	}
	for _, token := range tree.Unclosed {
		c.report(token, "this brace is never closed")
	}
	for _, token := range tree.Ignored {
		c.report(token, "unknown word %s is ignored%s", c.quote(token, token), missingHeaderHint)
	}
	for _, id := range tree.TopLevel {
		c.external(id)
	}
	c.obeyLinkPragmas()
	c.escapeToAssembly()
	c.noteLoans()
	return c.problems
}

const missingHeaderHint = "; if a header is missing, add its directory with -I or name a compile database with -p"

func (c *checker) report(token int32, format string, arguments ...any) {
	c.problems = append(c.problems, problem{c.text.span(token, token), fmt.Sprintf(format, arguments...)})
}

// quote returns some tokens for a message, cut short if they are many.
func (c *checker) quote(first, last int32) string {
	const longest = 60
	text := c.text.spell(first, min(last, first+longest))
	if len(text) > longest {
		text = text[:longest] + "..."
	}
	return "'" + printable(text) + "'"
}

func printable(text string) string {
	return strings.Map(func(c rune) rune {
		if c < ' ' || 0x7f <= c && c < 0xa0 {
			return '?'
		}
		return c
	}, text)
}

func (c *checker) node(id cparse.ID) *cparse.Node { return c.tree.Node(id) }

// name returns the spelling of a node's first token.
func (c *checker) name(id cparse.ID) string { return c.tree.Spelling(c.node(id).First) }

func (c *checker) bind(b *binding) {
	b.depth, b.hides = c.depth, c.visible[b.space][b.name]
	c.visible[b.space][b.name] = b
	if c.depth > 0 {
		b.previous, c.locals = c.locals, b
	}
}

func (c *checker) openScope() { c.depth++ }

func (c *checker) closeScope() {
	for ; c.locals != nil && c.locals.depth >= c.depth; c.locals = c.locals.previous {
		c.visible[c.locals.space][c.locals.name] = c.locals.hides
	}
	c.depth--
}

// newExpr makes an expression for a node.
func (c *checker) newExpr(kind ExprKind, t *Type, id cparse.ID) *Expr {
	node := c.node(id)
	return c.newExprAt(kind, t, node.First, node.Last)
}

func (c *checker) newExprAt(kind ExprKind, t *Type, first, last int32) *Expr {
	return &Expr{Kind: kind, Type: t, Span: c.text.span(first, last), Expanded: c.text.extent(first, last), text: c.text}
}

// around makes an expression that the source does not spell, with x as its operand.
func around(x *Expr, kind ExprKind, t *Type) *Expr {
	return &Expr{Kind: kind, Type: t, X: x, Implicit: true, parens: x.parens, Span: x.Span, Expanded: x.Expanded, text: x.text}
}

// unreadable gives up on a node, saying why.
func (c *checker) unreadable(id cparse.ID, format string, arguments ...any) *Expr {
	node := c.node(id)
	c.report(node.First, format, arguments...)
	return c.opaque(node.First, node.Last)
}

// misuse gives up on a node because of an operand, and says so unless the
// operand could not be read either.
func (c *checker) misuse(id cparse.ID, operand *Expr, needed string) *Expr {
	node := c.node(id)
	if operand.Kind == Unreadable {
		return c.opaque(node.First, node.Last)
	}
	return c.unreadable(id, "cannot read %s: %s is not %s", c.quote(node.First, node.Last), c.quote(c.text.tokens(operand.Expanded)), needed)
}

func (c *checker) syntaxError(id cparse.ID) *Expr {
	node := c.node(id)
	if node.Last < node.First {
		return c.unreadable(id, "syntax error: something is missing before %s", c.quote(node.First, node.First))
	}
	return c.unreadable(id, "syntax error in %s; its effects are unknown", c.quote(node.First, node.Last))
}

// opaque returns an Unreadable for tokens whose fault is already reported.
func (c *checker) opaque(first, last int32) *Expr {
	e := c.newExprAt(Unreadable, c.invalid, first, last)
	e.ExprParts = &ExprParts{}
	seen := map[*binding]bool{}
	for i := first; i <= last; i++ {
		if before := c.tree.Kind(i - 1); c.tree.Kind(i) != ctoken.Identifier || before == ctoken.Dot || before == ctoken.Arrow {
			continue
		}
		if b := c.visible[ordinary][c.tree.Spelling(i)]; b != nil && !seen[b] && (b.variable != nil || b.function != nil) {
			seen[b] = true
			e.Args = append(e.Args, c.mention(b, i))
		}
	}
	return e
}

func (c *checker) mention(b *binding, token int32) *Expr {
	if b.function != nil {
		return c.value(c.reference(b, token))
	}
	return c.reference(b, token)
}

func (c *checker) reference(b *binding, token int32) *Expr {
	e := c.newExprAt(VariableRef, b.typ, token, token)
	if e.Var = b.variable; b.function != nil {
		e.Kind, e.Func = FunctionRef, b.function
	}
	return e
}
