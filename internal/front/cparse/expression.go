package cparse

import "github.com/ptsannotate/ptsannotate/internal/front/ctoken"

// fullExpression parses the tokens in [i, end) as a phrase.
func (w *skeletonWriter) fullExpression(i, end int32) Node {
	if leaf := leafKinds[w.Kind(i)]; leaf != Absent && i+1 == end {
		return Node{Kind: leaf, First: i, Last: i}
	}
	node, _ := w.phrase(asExpression, i, func() int32 {
		w.expression(i, end)
		return end
	})
	return node
}

var leafKinds = [256]Kind{ctoken.Identifier: Name, ctoken.Number: Number, ctoken.Char: Char, ctoken.String: String}

// expression writes the tokens in [i, end). It checks that operands and
// operators alternate, which spares the grammar its slow error recovery.
func (w *skeletonWriter) expression(i, end int32) {
	complete := false
	for i < end && !w.broken {
		if complete {
			i, complete = w.afterOperand(i, end)
		} else {
			i, complete = w.beforeOperand(i, end)
		}
	}
	w.broken = w.broken || !complete
}

// beforeOperand writes a prefix or an operand, and reports which.
func (w *skeletonWriter) beforeOperand(i, end int32) (next int32, isOperand bool) {
	switch kind := w.Kind(i); kind {
	case ctoken.Identifier:
		if w.Kind(i+1) == ctoken.LParen && takesTypes(w.Spelling(i)) {
			return w.builtin(i, end), true
		}
		return w.putOperand(Node{Kind: Name, First: i, Last: i}), true
	case ctoken.Number, ctoken.Char:
		return w.putOperand(Node{Kind: leafKinds[kind], First: i, Last: i}), true
	case ctoken.String:
		last := i
		for last+1 < end && w.Kind(last+1) == ctoken.String {
			last++
		}
		return w.putOperand(Node{Kind: String, First: i, Last: last}), true
	case ctoken.LParen:
		return w.parenthesis(i, end)
	case ctoken.Generic:
		return w.builtin(i, end), true
	case ctoken.Offsetof:
		return w.offsetof(i, end), true
	case ctoken.AndAnd:
		w.broken = w.broken || w.Kind(i+1) != ctoken.Identifier
		return w.putOperand(Node{Kind: LabelAddress, First: i, Last: i + 1}), true
	case ctoken.Sizeof, ctoken.Alignof:
		if stop := w.Skip(i + 1); w.Kind(i+1) == ctoken.LParen && stop <= end && w.Kind(stop) != ctoken.LBrace && w.startsTypeName(i+1) {
			return w.putOperand(w.build(SizeOfType, i, stop, w.typeName(i+2, stop-1))), true
		}
		w.spell("*", i)
	case ctoken.Extension, ctoken.Real, ctoken.Imag, ctoken.Star, ctoken.Amp, ctoken.Plus, ctoken.Minus,
		ctoken.Tilde, ctoken.Bang, ctoken.Increment, ctoken.Decrement:
		w.spell("*", i) // the one prefix that the grammar binds rightly everywhere
	default:
		w.broken = true
	}
	return i + 1, false
}

// putOperand writes a number, which the grammar cannot take for a type, or a
// name where it must have one.
func (w *skeletonWriter) putOperand(node Node) int32 {
	if w.Kind(node.Last + 1).IsAssignment() {
		w.put("x", node)
	} else {
		w.put("0", node)
	}
	return node.Last + 1
}

func (w *skeletonWriter) parenthesis(i, end int32) (next int32, isOperand bool) {
	closer := w.closer(ctoken.LParen, i, end)
	if w.broken {
		return end, false
	}
	w.copy(i)
	isCast := w.startsTypeName(i)
	switch {
	case isCast:
		w.put("int", w.typeName(i+1, closer))
	case w.Kind(i+1) == ctoken.LBrace && w.Match[i+1] == closer-1:
		w.put("0", w.blockPhrase(i+1, closer))
	default:
		w.expression(i+1, closer)
	}
	w.copy(closer)
	if next = closer + 1; isCast && w.Kind(next) == ctoken.LBrace {
		stop := w.closer(ctoken.LBrace, next, end) + 1
		w.put("{ }", w.initializer(next, min(stop, end)))
		return stop, true
	}
	return next, !isCast
}

// afterOperand writes a suffix or an infix operator, and reports which.
func (w *skeletonWriter) afterOperand(i, end int32) (next int32, isSuffix bool) {
	switch kind := w.Kind(i); {
	case kind == ctoken.LParen:
		closer := w.closer(kind, i, end)
		if w.copy(i); i+1 < closer {
			w.expression(i+1, closer)
		}
		w.spell(")", closer)
		return closer + 1, true
	case kind == ctoken.LBracket:
		return w.subscript(i, end), true
	case kind == ctoken.Dot || kind == ctoken.Arrow:
		w.broken = w.broken || i+1 >= end || w.Kind(i+1) != ctoken.Identifier
		w.spell(".", i)
		w.spell("x", i+1)
		return i + 2, true
	case kind == ctoken.Increment || kind == ctoken.Decrement:
		w.spell("++", i)
		return i + 1, true
	case kind == ctoken.Question && w.Kind(i+1) == ctoken.Colon:
		w.copy(i)
		w.put("0", absent(i+1))
		return i + 1, true
	case kind == ctoken.Question:
		return w.consequence(i, end), true
	case kind.IsAssignment():
		w.spell("=", i)
	case kind == ctoken.Comma || kind == ctoken.Colon || ctoken.Plus <= kind && kind <= ctoken.OrOr:
		w.copy(i)
	default:
		w.broken = true
	}
	return i + 1, false
}

// consequence writes the middle of a conditional in parentheses, as C reads it.
func (w *skeletonWriter) consequence(question, end int32) int32 {
	colon := w.conditionalEnd(question+1, end)
	if w.deeper(question) {
		w.copy(question)
		w.insert("(", question+1)
		w.expression(question+1, colon)
		w.insert(")", colon)
	}
	w.depth--
	w.broken = w.broken || colon == end
	return colon
}

// conditionalEnd returns the first colon from i on that no question mark there pairs with.
func (w *skeletonWriter) conditionalEnd(i, end int32) int32 {
	for open := 0; i < end; i = w.Skip(i) {
		switch w.Kind(i) {
		case ctoken.Question:
			open++
		case ctoken.Colon:
			if open--; open < 0 {
				return i
			}
		case ctoken.Semicolon:
			return end
		}
	}
	return end
}

func (w *skeletonWriter) subscript(open, end int32) int32 {
	closer := w.closer(ctoken.LBracket, open, end)
	w.copy(open)
	if w.find(ctoken.Comma, open+1, closer) < closer { // which the grammar allows only in parentheses
		w.put("0", w.fullExpression(open+1, closer))
	} else {
		w.expression(open+1, closer)
	}
	w.spell("]", closer)
	return closer + 1
}

func takesTypes(name string) bool {
	switch name {
	case "__builtin_va_arg", "__builtin_types_compatible_p", "__builtin_convertvector", "__builtin_has_attribute":
		return true
	}
	return false
}

func (w *skeletonWriter) builtin(name, end int32) int32 {
	closer := w.closer(ctoken.LParen, name+1, end)
	var arguments []Node
	for i, stop := range w.split(ctoken.Comma, name+2, closer) {
		if w.Kind(name) == ctoken.Generic && i > name+2 {
			colon := w.find(ctoken.Colon, i, stop)
			if w.Kind(i) == ctoken.Default {
				arguments = append(arguments, absent(i))
			} else {
				arguments = append(arguments, w.typeName(i, colon))
			}
			i = min(colon+1, stop)
		}
		arguments = append(arguments, w.typeOrExpression(i, stop))
	}
	return w.putOperand(w.build(Builtin, name, closer+1, arguments...))
}

func (w *skeletonWriter) offsetof(keyword, end int32) int32 {
	closer := w.closer(ctoken.LParen, keyword+1, end)
	if w.broken {
		return end
	}
	i := w.find(ctoken.Comma, keyword+2, closer)
	parts := []Node{w.typeName(keyword+2, i)}
	for i < closer {
		next := w.Skip(i)
		if w.Kind(i) == ctoken.LBracket && next > i+1 {
			parts = append(parts, w.build(IndexDesignator, i, next, w.fullExpression(i+1, next-1)))
		} else {
			next++
			w.broken = w.broken || w.Kind(i+1) != ctoken.Identifier
			parts = append(parts, w.build(FieldDesignator, i, next, Node{Kind: Name, First: i + 1, Last: i + 1}))
		}
		i = next
	}
	return w.putOperand(w.build(Offsetof, keyword, closer+1, parts...))
}
