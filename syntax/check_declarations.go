package syntax

import (
	"cmp"
	"slices"
	"strings"

	"github.com/ptsannotate/ptsannotate/internal/front/cparse"
	"github.com/ptsannotate/ptsannotate/internal/front/ctoken"
)

// external checks a declaration at file scope.
func (c *checker) external(id cparse.ID) {
	c.allSpecifiers.reset()
	c.allDeclarators.reset()
	switch c.node(id).Kind {
	case cparse.Definition:
		c.define(id)
	case cparse.Declaration:
		c.declaration(id, &Stmt{})
	default:
		c.escape(c.syntaxError(id))
	}
}

// escape keeps an Unreadable at file scope as the value of an unnamed
// variable, so that what it mentions counts as used in unknown ways.
func (c *checker) escape(e *Expr) {
	e.Type = c.pointerTo(c.void)
	c.unnamed = append(c.unnamed, &Variable{Type: e.Type, Span: e.Span, Storage: Static, Unit: c.unit, Defined: true, Init: e})
}

// declaration declares names, and adds the variables that it defines to stmt.
func (c *checker) declaration(id cparse.ID, stmt *Stmt) {
	first := c.node(id).Child
	s := c.specifiers(first)
	stmt.Exprs = append(stmt.Exprs, s.lengths...)
	for item := range c.tree.From(c.node(first).Next) {
		var value cparse.ID
		if c.node(item).Kind == cparse.Initialized {
			item, value = c.tree.Child(item, 0), c.tree.Child(item, 1)
		}
		d := c.declarator(s, item)
		c.evaluateLengths(stmt, d.lengths)
		switch {
		case d.name == "":
		case s.has(ctoken.Typedef):
			c.declareTypedef(s, d)
		case d.typ.Kind == FunctionType:
			c.declareFunction(s, d)
		case c.depth == 0 || s.has(ctoken.Extern):
			c.declareGlobal(s, d, value)
		default:
			stmt.Vars = append(stmt.Vars, c.declareLocal(s, d, value))
		}
	}
}

// evaluateLengths adds the lengths of a declarator's arrays to its statement.
// After an initialiser they become those of unnamed variables, to keep their turn.
func (c *checker) evaluateLengths(stmt *Stmt, lengths []*Expr) {
	if !slices.ContainsFunc(stmt.Vars, func(v *Variable) bool { return v.Init != nil }) {
		stmt.Exprs = append(stmt.Exprs, lengths...)
		return
	}
	for _, length := range lengths {
		v := c.unnamedVariable(length)
		v.Type, v.Init = length.Type.unqualified(), length
		stmt.Vars = append(stmt.Vars, v)
	}
}

func (c *checker) declareLocal(s *specifiers, d *declarator, value cparse.ID) *Variable {
	v := c.newVariable(d, Automatic)
	if v.ThreadLocal = s.has(ctoken.ThreadLocal); v.ThreadLocal || s.has(ctoken.Static) {
		v.Storage = Static
	}
	if b := c.visible[ordinary][d.attributes.cleanup]; b != nil && v.Storage == Automatic {
		v.Cleanup = b.function
	}
	if s.typ == nil { // not yet in scope in its own initialiser
		c.deduce(v, s, value)
		c.bindVariable(v)
	} else if b := c.bindVariable(v); value != 0 {
		c.initialize(v, value)
		b.typ = v.Type
	}
	return v
}

// deduce gives v the type of its initialiser.
func (c *checker) deduce(v *Variable, s *specifiers, value cparse.ID) {
	if value != 0 {
		if c.node(value).Kind == cparse.List && c.tree.Child(value, 0) != 0 {
			value = c.tree.Child(value, 0)
		}
		v.Init = c.value(c.expr(value))
		v.Type = c.qualified(v.Init.Type.unqualified(), s.qualifiers)
	}
}

// symbolFor returns the unit's one symbol for a name with linkage.
func (c *checker) symbolFor(s *specifiers, d *declarator) *symbol {
	isFunction := d.typ.Kind == FunctionType
	found := c.linked[d.name]
	if found == nil || isFunction != (found.function != nil) {
		if found != nil {
			c.report(d.token, "%s is declared as both a function and a variable", c.quote(d.token, d.token))
		}
		found = &symbol{name: d.name, unit: c.unit}
		if v := c.newVariable(d, Static); isFunction {
			found.function = &Function{Name: v.Name, Type: v.Type, Span: v.Span, System: v.System, symbol: found}
		} else {
			v.Function, v.Unit, v.Scope, v.Defined, v.symbol = nil, nil, 0, false, found
			found.variable = v
		}
		c.linked[d.name], c.symbols = found, append(c.symbols, found)
	}
	said := &d.attributes
	found.internal = found.internal || s.has(ctoken.Static)
	found.weak, found.isError = found.weak || said.traits.Weak, found.isError || said.isError
	if said.alias != "" {
		found.alias = said.alias
	}
	// A library's redirects, such as fopen to fopen64, name the same function.
	if said.label != "" && !c.tree.InSystemFile(d.token) {
		found.name = said.label
	}
	return found
}

func (c *checker) declareGlobal(s *specifiers, d *declarator, value cparse.ID) {
	declared := c.symbolFor(s, d)
	v := declared.variable
	v.Type = composite(v.Type, d.typ)
	v.ThreadLocal, v.Section = v.ThreadLocal || s.has(ctoken.ThreadLocal), cmp.Or(d.attributes.section, v.Section)
	declared.internal = declared.internal || s.has(ctoken.Constexpr)
	b := c.bindVariable(v)
	if s.has(ctoken.Register) { // a machine register, which holds what the code around the program put there
		return
	}
	if value == 0 && (s.has(ctoken.Extern) || v.Defined) || declared.alias != "" || c.depth > 0 {
		return
	}
	v.Span, v.Unit, v.Defined = c.text.span(d.token, d.token), c.unit, true
	v.System = !v.Span.InProject()
	if s.typ == nil {
		c.deduce(v, s, value)
	} else if value != 0 {
		c.initialize(v, value)
	}
	b.typ = v.Type
}

func (c *checker) declareFunction(s *specifiers, d *declarator) *Function {
	declared := c.symbolFor(s, d)
	f := declared.function
	if declared.implicit || declared.builtIn != nil { // a guess gives way
		f.Type, f.System, f.Traits, declared.implicit, declared.builtIn = d.typ, false, Traits{}, false, nil
	}
	f.Type = composite(f.Type, d.typ)
	f.Traits.merge(d.attributes.traitsFor(d.typ))
	f.System = f.System || f.Body == nil && c.tree.InSystemFile(d.token)
	if c.depth == 0 {
		declared.gnuInline = declared.gnuInline || d.attributes.gnuInline
		declared.notOnlyInline = declared.notOnlyInline || !s.has(ctoken.Inline) || s.has(ctoken.Extern)
	}
	c.bind(&binding{name: d.name, typ: f.Type, function: f})
	if b := c.visible[ordinary][d.attributes.resolver]; b != nil && b.function != nil {
		c.indirect(b, d.token)
	}
	return f
}

// indirect hands the resolver of an ifunc to unknown code, as the loader calls it.
func (c *checker) indirect(resolver *binding, token int32) {
	e := c.newExprAt(Unreadable, c.invalid, token, token)
	e.ExprParts = &ExprParts{Args: []*Expr{c.mention(resolver, token)}}
	c.escape(e)
}

// define checks a function definition.
func (c *checker) define(id cparse.ID) {
	first := c.node(id).Child
	s := c.specifiers(first)
	head := c.node(first).Next
	d := c.declarator(s, head)
	if d.typ.Kind != FunctionType {
		c.escape(c.syntaxError(id))
		return
	}
	if earlier := c.linked[d.name]; earlier != nil && earlier.function != nil && earlier.function.Body != nil && !earlier.externInline {
		c.report(d.token, "%s is defined twice", c.quote(d.token, d.token))
		delete(c.linked, d.name)
	}
	f := c.declareFunction(s, d)
	f.symbol.externInline = s.has(ctoken.Extern) && s.has(ctoken.Inline)
	f.Span, f.Unit, f.Params = c.text.span(d.token, d.token), c.unit, d.params
	f.System, c.hasMain = !f.Span.InProject(), c.hasMain || f.symbol.name == "main" && !f.symbol.internal
	c.body = functionState{function: f, scope: 1, blocks: 1, labels: map[string]bool{}}
	c.openScope()
	body := c.oldStyleParameters(d, c.node(head).Next)
	for _, param := range f.Params {
		param.Function, param.Scope = f, 1
		c.bindVariable(param)
	}
	onEntry := c.lengthsOnEntry(d.onEntry)
	f.Body = c.block(body)
	f.Body.List = append(onEntry, f.Body.List...)
	c.checkJumps()
	c.closeScope()
	c.body = functionState{}
}

// lengthsOnEntry returns a statement that evaluates the lengths of arrays in a
// function's parameters, unless they only read variables.
func (c *checker) lengthsOnEntry(lengths []*Expr) []*Stmt {
	lengths = slices.DeleteFunc(lengths, onlyReadsVariables)
	if len(lengths) == 0 {
		return nil
	}
	for _, length := range lengths {
		Visitor{Expr: func(e *Expr) bool { e.unspelled = true; return true }}.WalkExpr(length)
	}
	return []*Stmt{{Kind: Declare, Verbatim: true, Exprs: lengths, Span: lengths[0].Span, Expanded: lengths[0].Expanded, visible: c.locals}}
}

func onlyReadsVariables(e *Expr) bool {
	only := true
	Visitor{Expr: func(part *Expr) bool {
		switch part.Kind {
		case Constant, VariableRef, Member, Cast, Unary, Binary, LogicalAnd, LogicalOr, Conditional, Comma:
		default:
			only = false
		}
		return only
	}}.WalkExpr(e)
	return only
}

// oldStyleParameters reads the declarations between a function's head and
// its body, from id on, and returns the body.
func (c *checker) oldStyleParameters(function *declarator, id cparse.ID) cparse.ID {
	for ; c.node(id).Next != 0; id = c.node(id).Next {
		if c.node(id).Kind != cparse.Declaration {
			c.syntaxError(id)
			continue
		}
		first := c.node(id).Child
		s := c.specifiers(first)
		for item := range c.tree.From(c.node(first).Next) {
			d := c.declarator(s, item)
			declared := c.parameter(d)
			function.onEntry = append(function.onEntry, d.lengths...)
			for i, param := range function.params {
				if param.Name == declared.Name {
					function.params[i], function.typ.Params[i] = declared, declared.Type.unqualified()
				}
			}
		}
	}
	return id
}

// nestedFunction gives up on a GNU nested function. Its name becomes that of
// unknown code, to which all that it mentions has escaped.
func (c *checker) nestedFunction(id cparse.ID) *Expr {
	first := c.node(id).Child
	d := c.declarator(c.specifiers(first), c.node(first).Next)
	e := c.unreadable(id, "nested function %s is not analysed; its effects are unknown", c.quote(d.token, d.token))
	if d.typ.Kind == FunctionType {
		f := &Function{Name: d.name, Type: d.typ, Span: c.text.span(d.token, d.token)}
		f.symbol = &symbol{name: d.name, unit: c.unit, function: f, internal: true}
		c.bind(&binding{name: d.name, typ: d.typ, function: f})
	}
	return e
}

func (c *checker) obeyLinkPragmas() {
	for _, pragma := range c.tree.Pragmas {
		words := strings.Fields(strings.Replace(pragma.Text, "=", " ", 1))
		if len(words) < 2 || c.linked[words[1]] == nil {
			continue
		}
		switch declared := c.linked[words[1]]; {
		case words[0] == "weak":
			if declared.weak = true; len(words) > 2 {
				declared.alias = words[2]
			}
		case words[0] == "redefine_extname" && len(words) > 2:
			declared.name = words[2]
		}
	}
}
