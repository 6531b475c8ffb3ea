package cparse

import "github.com/ptsannotate/ptsannotate/internal/front/ctoken"

// deeper counts one more level of nesting, and reports whether that is allowed.
func (w *skeletonWriter) deeper(i int32) bool {
	if w.depth++; w.depth > MaxDepth && w.err == nil {
		w.err = &LimitError{i, "statements or operators", MaxDepth}
	}
	w.broken = w.broken || w.err != nil
	return w.err == nil
}

// blockEnd returns the end of the block at open. One that is never closed
// runs to the end of what holds it.
func (w *skeletonWriter) blockEnd(open, end int32) int32 {
	if w.Match[open] < 0 {
		return end
	}
	return min(w.Match[open]+1, end)
}

// blockPhrase parses the block that takes up [open, end).
func (w *skeletonWriter) blockPhrase(open, end int32) Node {
	node, _ := w.phrase(bare, open, func() int32 {
		defer w.scope.close(w.scope.open())
		closed, stop := w.Match[open] == end-1, end
		if closed {
			stop--
		}
		w.copy(open)
		for i := open + 1; i < stop; {
			i = w.statement(i, stop)
		}
		w.put("}", Node{Kind: asParsed, First: stop, Last: end - 1})
		return end
	})
	return node
}

// statement writes the statement at i, and returns its end.
func (w *skeletonWriter) statement(i, end int32) int32 {
	defer func() { w.depth-- }()
	if !w.deeper(i) {
		return end
	}
	if next := w.SkipAttributes(i); next != i && !w.startsDeclaration(i) {
		i = next
	}
	if i >= end {
		w.insert(";", end)
		return end
	}
	switch kind := w.Kind(i); {
	case kind == ctoken.LBrace:
		stop := w.blockEnd(i, end)
		w.put(";", w.blockPhrase(i, stop))
		return stop
	case kind == ctoken.If, kind == ctoken.While, kind == ctoken.Switch, kind == ctoken.For:
		return w.controlled(i, end)
	case kind == ctoken.Do:
		return w.doWhile(i, end)
	case kind == ctoken.Case, kind == ctoken.Default, kind == ctoken.Identifier && w.Kind(i+1) == ctoken.Colon:
		return w.labeled(i, end)
	case w.startsDeclaration(i):
		node, next := w.declaration(i, end)
		w.put(";", node)
		return next
	}
	return w.simple(i, end)
}

// header returns the end of the parenthesised part of a statement. If that is
// not closed, it takes all up to a brace or semicolon.
func (w *skeletonWriter) header(open, end int32) (stop int32, closed bool) {
	if w.Kind(open) == ctoken.LParen && w.Match[open] > 0 && w.Match[open] < end {
		return w.Match[open] + 1, true
	}
	for stop = open; stop < end && w.Kind(stop) != ctoken.LBrace && w.Kind(stop) != ctoken.Semicolon; {
		stop++
	}
	return stop, false
}

func (w *skeletonWriter) condition(open, end int32) int32 {
	stop, closed := w.header(open, end)
	w.insert("(", open)
	if closed {
		w.put("0", w.fullExpression(open+1, stop-1))
	} else {
		w.put("0", unreadable(open, stop))
	}
	w.insert(")", stop)
	return stop
}

// controlled writes an if, while, switch or for statement.
func (w *skeletonWriter) controlled(keyword, end int32) int32 {
	defer w.scope.close(w.scope.open())
	w.spell(w.Spelling(keyword), keyword)
	if w.Kind(keyword) == ctoken.For {
		return w.statement(w.clauses(keyword+1, end), end)
	}
	i := w.condition(keyword+1, end)
	if w.Kind(keyword) == ctoken.Switch { // the grammar wants a block
		w.insert("{", i)
		i = w.statement(i, end)
		w.insert("}", i)
		return i
	}
	if i = w.statement(i, end); w.Kind(keyword) == ctoken.If && i < end && w.Kind(i) == ctoken.Else {
		w.spell("else", i)
		return w.statement(i+1, end)
	}
	return i
}

func (w *skeletonWriter) clauses(open, end int32) int32 {
	stop, closed := w.header(open, end)
	first := w.find(ctoken.Semicolon, open+1, stop)
	second := w.find(ctoken.Semicolon, first+1, stop)
	clauses := [...]Node{absent(open), unreadable(open, stop), absent(stop)}
	if closed && second < stop {
		if w.startsDeclaration(open + 1) {
			clauses[0], _ = w.declaration(open+1, first+1)
		} else {
			clauses[0] = w.optional(open+1, first)
		}
		clauses[1], clauses[2] = w.optional(first+1, second), w.optional(second+1, stop-1)
	}
	for k, separator := range [...]string{"(", ";", ";"} {
		w.insert(separator, open)
		w.put("0", clauses[k])
	}
	w.insert(")", stop)
	return stop
}

func (w *skeletonWriter) optional(i, end int32) Node {
	if i == end {
		return absent(i)
	}
	return w.fullExpression(i, end)
}

func (w *skeletonWriter) doWhile(keyword, end int32) int32 {
	w.spell("do", keyword)
	i := w.statement(keyword+1, end)
	w.insert("while", i)
	if i < end && w.Kind(i) == ctoken.While {
		i = w.condition(i+1, end)
	} else {
		w.condition(i, i)
	}
	if i < end && w.Kind(i) == ctoken.Semicolon {
		i++
	}
	w.insert(";", i)
	return i
}

// labeled writes a case as an ordinary label, because the grammar would take
// all the statements up to the next case for its body.
func (w *skeletonWriter) labeled(i, end int32) int32 {
	colon := w.conditionalEnd(i+1, end)
	if colon == end {
		return w.simple(i, end)
	}
	if w.Kind(i) == ctoken.Identifier {
		w.spell("x", i)
	} else {
		var values []Node
		for from, to := range w.split(ctoken.Ellipsis, i+1, colon) {
			values = append(values, w.fullExpression(from, to))
		}
		w.put("x", w.build(Case, i, colon, values...))
	}
	w.copy(colon)
	return w.statement(colon+1, end)
}

// simple writes a statement that holds no other.
func (w *skeletonWriter) simple(i, end int32) int32 {
	stop := i
	for stop < end && w.Kind(stop) != ctoken.Semicolon && (stop == i || w.Kind(i) == ctoken.Asm || !w.startsAfresh(stop)) {
		if w.Kind(stop) == ctoken.LBrace && w.Kind(i) == ctoken.Identifier && (stop == i+1 || stop == w.Skip(i+1)) {
			// A macro of a missing header, such as FOR_EACH(x) {...}: the block may run any number of times.
			w.insert("while", i)
			w.insert("(", i)
			w.put("0", unreadable(i, stop))
			w.insert(")", stop)
			return w.statement(stop, end)
		}
		stop = w.Skip(stop)
	}
	if stop >= end || w.Kind(stop) != ctoken.Semicolon {
		stop = min(stop, end)
		w.unterminated(i, stop)
		return stop
	}
	w.terminated(i, stop)
	return stop + 1
}

func (w *skeletonWriter) unterminated(i, end int32) {
	if w.Kind(i) != ctoken.Return {
		w.put(";", unreadable(i, end))
		return
	}
	w.spell("return", i)
	w.put("0", unreadable(i+1, end))
	w.insert(";", end)
}

// terminated writes the simple statement from i up to the semicolon at end.
func (w *skeletonWriter) terminated(i, end int32) {
	switch kind := w.Kind(i); {
	case i == end, w.isStaticAssert(i):
		w.put(";", Node{Kind: ExprStatement, First: i, Last: end})
		return
	case kind == ctoken.Asm:
		w.put(";", w.assembly(i, end))
		return
	case kind == ctoken.LocalLabel:
		w.put(";", Node{Kind: LocalLabels, First: i, Last: end})
		return
	case (kind == ctoken.Break || kind == ctoken.Continue) && i+1 == end:
		w.spell(w.Spelling(i), i)
	case kind == ctoken.Goto && w.Kind(i+1) == ctoken.Star:
		w.spell("goto", i)
		w.put("x", w.build(Paren, i+2, end, w.fullExpression(i+2, end)))
	case kind == ctoken.Goto && w.Kind(i+1) == ctoken.Identifier && i+2 == end:
		w.spell("goto", i)
		w.spell("x", i+1)
	case kind == ctoken.Return:
		w.spell("return", i)
		w.put("0", w.optional(i+1, end))
	default:
		w.put("0", w.fullExpression(i, end))
	}
	w.copy(end)
}

func (w *skeletonWriter) assembly(keyword, semicolon int32) Node {
	open := w.find(ctoken.LParen, keyword, semicolon)
	if w.Skip(open) != semicolon {
		return unreadable(keyword, semicolon+1)
	}
	var operands []Node
	for i, section := open+1, 0; i < semicolon-1; i = w.Skip(i) {
		if w.Kind(i) == ctoken.Colon {
			section++
		} else if w.Kind(i) == ctoken.LParen && w.Match[i] > 0 {
			operand := w.fullExpression(i+1, w.Match[i])
			if section == 1 {
				operand = w.build(AsmOutput, i, w.Match[i]+1, operand)
			}
			operands = append(operands, operand)
		}
	}
	return w.build(Asm, keyword, semicolon+1, operands...)
}
