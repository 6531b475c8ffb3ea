package cparse

import "github.com/ptsannotate/ptsannotate/internal/front/ctoken"

// A position says what a declarator is part of, which decides whether it has a name.
type position uint8

const (
	inDeclaration position = iota
	inMember
	inParameter
	inTypeName
)

// declared is what a declarator declares.
type declared struct {
	end        int32
	name       int32   // -1 without one
	derived    bool    // something makes its type differ from the specifiers'
	isFunction bool    // it is a function, and not a pointer to one
	parameters []int32 // the function's
}

// declarator writes the declarator at i, giving it a name if it has none.
func (w *skeletonWriter) declarator(i, end int32, where position) declared {
	pointer := false
	for i = w.attributes(i); i < end; i = w.attributes(i + 1) {
		if w.Kind(i) == ctoken.Star {
			w.copy(i)
			pointer = true
		} else if !w.Kind(i).IsQualifier() {
			break
		}
	}
	d := declared{name: -1}
	switch {
	case i < end && w.Kind(i) == ctoken.Identifier && where != inTypeName:
		w.spell("x", i)
		d.name, i = i, i+1
	case i < end && w.Kind(i) == ctoken.LParen && w.groupsDeclarator(i, where):
		closer := w.closer(ctoken.LParen, i, end)
		d, i = w.grouped(i, closer, where), min(closer+1, end)
	default:
		w.put("x", absent(i))
	}
	d.end = w.suffixes(i, end, &d)
	d.derived = d.derived || pointer
	return d
}

// grouped writes a declarator in parentheses. In a parameter the grammar would
// take "(x)" for a parameter list, so there only a pointer keeps them.
func (w *skeletonWriter) grouped(open, closer int32, where position) declared {
	inner := w.SkipAttributes(open + 1)
	needed := where != inParameter || w.Kind(inner) == ctoken.Star || w.Kind(inner).IsQualifier()
	if needed {
		w.copy(open)
	}
	d := w.declarator(open+1, closer, where)
	if w.broken = w.broken || w.attributes(d.end) != closer; needed {
		w.spell(")", closer)
	}
	return d
}

// groupsDeclarator tells "(*p)" from the parameter list of an unnamed function.
func (w *skeletonWriter) groupsDeclarator(open int32, where position) bool {
	switch i := w.SkipAttributes(open + 1); w.Kind(i) {
	case ctoken.Star, ctoken.LParen, ctoken.LBracket, ctoken.Ignored:
		return true
	case ctoken.Identifier:
		return where < inParameter || where == inParameter && !w.names(i, typedefName)
	}
	return false
}

func (w *skeletonWriter) suffixes(i, end int32, d *declared) int32 {
	for ; i < end; d.derived = true {
		kind := w.Kind(i)
		if next := w.SkipAttributes(i); kind == ctoken.LBracket && next != i {
			if kind = w.Kind(next); kind != ctoken.LParen && kind != ctoken.LBracket {
				break
			}
			i = next
		}
		if kind != ctoken.LParen && kind != ctoken.LBracket {
			break
		}
		closer := w.closer(kind, i, end)
		if closer == end {
			return end
		}
		w.copy(i)
		if kind == ctoken.LBracket {
			w.arrayLength(i+1, closer)
		} else if names := w.parameters(i+1, closer); !d.derived {
			d.isFunction, d.parameters = true, names
		}
		w.copy(closer)
		i = closer + 1
	}
	return i
}

func (w *skeletonWriter) arrayLength(i, end int32) {
	for w.Kind(i).IsQualifier() || w.Kind(i) == ctoken.Static {
		i++
	}
	if w.skim != nil || i == end || w.Kind(i) == ctoken.Star && i+1 == end {
		w.put("0", absent(i))
	} else {
		w.put("0", w.fullExpression(i, end))
	}
}

// parameters writes a parameter list and returns the names in it. An
// old-style list is written as parameters without specifiers.
func (w *skeletonWriter) parameters(first, end int32) (names []int32) {
	if w.skim != nil {
		return nil
	}
	defer w.scope.close(w.scope.open())
	oldStyle := true
	for i := first; i < end && oldStyle; i += 2 {
		oldStyle = w.Kind(i) == ctoken.Identifier && !w.names(i, typedefName) && (i+1 == end || w.Kind(i+1) == ctoken.Comma)
	}
	for i, stop := range w.split(ctoken.Comma, first, end) {
		if i > first {
			w.copy(i - 1)
		}
		if w.Kind(i) == ctoken.Ellipsis && i+1 == stop {
			w.copy(i)
			continue
		}
		i, _ = w.specifiers(i, stop, !oldStyle && (w.Kind(i) == ctoken.Identifier || w.Kind(i).IsQualifier()))
		d := w.declarator(i, stop, inParameter)
		w.broken = w.broken || w.decorations(d.end, stop) != stop
		w.declare(d.name, valueName)
		names = append(names, d.name)
	}
	return names
}

// decorations passes the attributes and assembler name after a declarator.
func (w *skeletonWriter) decorations(i, end int32) int32 {
	for i = w.attributes(i); i < end; i = w.attributes(i) {
		next := i + 1
		if w.Kind(next) == ctoken.LParen {
			next = w.Skip(next)
		}
		if w.Kind(i) != ctoken.Asm {
			if !w.names(i, undeclared) || next < end && !endsDeclarator(w.Kind(next)) {
				break
			}
			if w.skim == nil {
				w.Ignored = append(w.Ignored, i)
			}
		}
		i = next
	}
	return i
}

func endsDeclarator(kind ctoken.Kind) bool {
	return kind == ctoken.Semicolon || kind == ctoken.Comma || kind == ctoken.Assign || kind == ctoken.LBrace
}

func (w *skeletonWriter) typeName(i, end int32) Node {
	node, _ := w.phrase(bare, i, func() int32 {
		next, _ := w.specifiers(i, end, true)
		if w.attributes(w.declarator(next, end, inTypeName).end) != end || next == i {
			w.broken = true
		}
		w.insert(";", end)
		return end
	})
	if node.Kind == Declaration {
		node.Kind = TypeName
	}
	return node
}

// declaration parses the declaration or function definition at i, and returns its end.
func (w *skeletonWriter) declaration(i, end int32) (Node, int32) {
	var function *declared
	node, next := w.phrase(bare, i, func() (next int32) {
		next, function = w.declarators(i, end)
		return next
	})
	if function == nil {
		return node, next
	}
	body := w.find(ctoken.LBrace, next, end)
	for body < end && body > next && w.Kind(body-1) != ctoken.Semicolon {
		body = w.find(ctoken.LBrace, w.Skip(body), end)
	}
	if body == end {
		return unreadable(i, next), next
	}
	stop := w.blockEnd(body, end)
	switch {
	case w.skim != nil:
		w.skim.body = body
		return node, stop
	case node.Kind == Unreadable:
		return unreadable(i, stop), stop
	}
	defer w.scope.close(w.scope.open())
	for _, name := range function.parameters {
		w.declare(name, valueName)
	}
	parts := []Node{w.Nodes[node.Child], w.Nodes[w.Nodes[node.Child].Next]}
	for next < body {
		node, next = w.declaration(next, body)
		parts = append(parts, node)
	}
	return w.build(Definition, i, stop, append(parts, w.blockPhrase(body, stop))...), stop
}

// declarators writes a declaration and returns its end. If it is the head of
// a function definition, it stops there and returns the function too.
func (w *skeletonWriter) declarators(first, end int32) (int32, *declared) {
	i, said := w.specifiers(first, end, false)
	as := valueName
	if said.typedef {
		as = typedefName
	}
	for alone := true; ; i, alone = i+1, false {
		d := w.declarator(i, end, inDeclaration)
		w.declare(d.name, as)
		i = w.decorations(d.end, end)
		w.skim.noteDeclarator(said, d, w.Kind(i) == ctoken.Assign)
		if alone && d.isFunction && d.name >= 0 && i < end && w.startsBody(d.end, i) {
			w.insert(";", i)
			return i, &d
		}
		w.broken = w.broken || d.name < 0 && (d.derived || !alone || i == first)
		if i < end && w.Kind(i) == ctoken.Assign {
			w.copy(i)
			i = w.initialValue(i+1, end)
		}
		if i >= end || w.Kind(i) != ctoken.Comma {
			break
		}
		w.copy(i)
	}
	if i < end && w.Kind(i) == ctoken.Semicolon {
		w.copy(i)
		return i + 1, nil
	}
	w.broken = true
	return w.recover(max(i, first+1), end), nil
}

// startsBody reports whether the token at i, after a function's declarator,
// starts its body or the declarations of its old-style parameters.
func (w *skeletonWriter) startsBody(declaratorEnd, i int32) bool {
	if w.Kind(i) == ctoken.LBrace {
		return true
	}
	if !w.startsDeclaration(i) {
		return false
	}
	for at := declaratorEnd - 1; at > 0; at-- {
		listed := w.Kind(at) == ctoken.Identifier && (w.Kind(at+1) == ctoken.RParen || w.Kind(at+1) == ctoken.Comma)
		if listed && w.Kind(at-1) == ctoken.LParen && !w.names(at, typedefName) {
			return true
		}
		if w.Kind(at) == ctoken.Semicolon || w.Kind(at) == ctoken.RBrace {
			break
		}
	}
	return false
}

func (w *skeletonWriter) initialValue(i, end int32) int32 {
	stop := i
	for open := 0; stop < end && w.Kind(stop) != ctoken.Semicolon && !w.startsAfresh(stop); stop = w.Skip(stop) {
		switch w.Kind(stop) {
		case ctoken.Question:
			open++
		case ctoken.Colon:
			open--
		}
		if w.Kind(stop) == ctoken.Comma && open <= 0 {
			break
		}
	}
	stop = min(stop, end)
	if w.skim == nil {
		w.put("0", w.initializer(i, stop))
	}
	return stop
}

// startsAfresh reports whether token i cannot continue an expression, and so
// shows that a semicolon is missing before it.
func (w *skeletonWriter) startsAfresh(i int32) bool {
	kind := w.Kind(i)
	return ctoken.If <= kind && kind <= ctoken.Return || kind.IsSpecifier() && w.Tokens[i].LineStart
}

// recover returns where reading may go on after an error at i.
func (w *skeletonWriter) recover(i, end int32) int32 {
	for ; i < end && !w.startsAfresh(i); i = w.Skip(i) {
		if kind := w.Kind(i); kind == ctoken.Semicolon || kind == ctoken.LBrace || kind == ctoken.RBrace {
			return min(w.Skip(i), end)
		}
	}
	return min(i, end)
}
