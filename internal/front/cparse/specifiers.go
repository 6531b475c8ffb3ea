package cparse

import "github.com/ptsannotate/ptsannotate/internal/front/ctoken"

// specified is what a list of specifiers says about the names after it.
type specified struct {
	typedef, extern, static, inline bool
}

// startsDeclaration reports whether a statement that starts at i is a declaration.
func (w *skeletonWriter) startsDeclaration(i int32) bool {
	for i = w.SkipAttributes(i); w.Kind(i) == ctoken.Extension; {
		i = w.SkipAttributes(i + 1)
	}
	if w.Kind(i) != ctoken.Identifier {
		return w.Kind(i).IsSpecifier()
	}
	as := w.meaningOf(i)
	return as == typedefName || as == undeclared && w.precedesDeclarator(i)
}

// precedesDeclarator reports whether the undeclared name at i can only be a
// type, which a missing header would have declared.
func (w *skeletonWriter) precedesDeclarator(i int32) bool {
	switch next := w.Kind(i + 1); {
	case next == ctoken.Identifier || next.IsSpecifier() && next != ctoken.Attribute:
		return true
	case next == ctoken.LParen:
		return w.Kind(i+2) == ctoken.Star && w.Kind(w.Skip(i+1)) == ctoken.LParen
	default:
		return next == ctoken.Star
	}
}

// startsTypeName reports whether the parenthesis at open holds a type name.
func (w *skeletonWriter) startsTypeName(open int32) bool {
	i := open + 1
	if w.Kind(i).IsSpecifier() || w.names(i, typedefName) {
		return true
	}
	if !w.names(i, undeclared) {
		return false
	}
	end := i + 1
	for w.Kind(end) == ctoken.Star || w.Kind(end).IsQualifier() {
		end++
	}
	if w.Kind(end) != ctoken.RParen || end > i+1 {
		return w.Kind(end) == ctoken.RParen
	}
	switch w.Kind(end + 1) {
	case ctoken.Identifier, ctoken.Number, ctoken.Char, ctoken.String, ctoken.LParen, ctoken.LBrace,
		ctoken.Amp, ctoken.Star, ctoken.Tilde, ctoken.Bang, ctoken.Sizeof:
		return true
	}
	return false
}

// specifiers writes "int" for the specifiers from i on, and returns their end.
// With typeNeeded, an undeclared name is a type rather than an implicit int's name.
func (w *skeletonWriter) specifiers(i, end int32, typeNeeded bool) (int32, specified) {
	first, typed := i, false
	var said specified
	for i < end {
		kind := w.Kind(i)
		said.note(kind)
		if next := w.attributes(i); next != i {
			i = next
			continue
		}
		takesOperand := kind == ctoken.Typeof || kind == ctoken.BitInt || kind == ctoken.Alignas || kind == ctoken.Atomic
		if takesOperand && w.Kind(i+1) == ctoken.LParen {
			typed = typed || kind != ctoken.Alignas
			i = w.operand(i + 1)
		} else if kind.IsTag() {
			i, typed = w.tagged(i, end), true
		} else if kind.IsSpecifier() || kind == ctoken.Extension {
			i, typed = i+1, typed || kind.IsBasicType() && kind != ctoken.Complex
		} else if kind == ctoken.Identifier && w.continuesSpecifiers(i, typed, typeNeeded) {
			i, typed = i+1, typed || !w.names(i, undeclared) || !w.names(i+1, typedefName)
		} else {
			break
		}
	}
	w.put("int", Node{Kind: Specifiers, First: first, Last: i - 1})
	return i, said
}

func (s *specified) note(kind ctoken.Kind) {
	s.typedef = s.typedef || kind == ctoken.Typedef
	s.extern = s.extern || kind == ctoken.Extern
	s.static = s.static || kind == ctoken.Static
	s.inline = s.inline || kind == ctoken.Inline
}

func (w *skeletonWriter) continuesSpecifiers(i int32, typed, typeNeeded bool) bool {
	if !typed {
		as := w.meaningOf(i)
		return as == typedefName || as == undeclared && (typeNeeded || w.precedesDeclarator(i))
	}
	// A macro of a missing header, as in "int API f(void)".
	next := w.Kind(i + 1)
	return (next == ctoken.Star || next == ctoken.Identifier && w.Kind(i+2) == ctoken.LParen) && w.names(i, undeclared)
}

// operand parses the type or expression in the parentheses at open, and returns their end.
func (w *skeletonWriter) operand(open int32) int32 {
	end := w.Skip(open)
	if w.skim == nil && end > open+2 {
		w.Nested[open+1] = w.add(w.typeOrExpression(open+1, end-1))
	} else if w.skim != nil {
		w.skimTags(open, end)
	}
	return end
}

func (w *skeletonWriter) typeOrExpression(i, end int32) Node {
	if w.Kind(i).IsSpecifier() || w.names(i, typedefName) || w.Kind(end-1) == ctoken.Star {
		return w.typeName(i, end)
	}
	return w.fullExpression(i, end)
}

// attributes passes the attributes from i on, parsing those arguments that
// decide a layout, and returns their end.
func (w *skeletonWriter) attributes(i int32) int32 {
	for end := w.AttributeEnd(i); end != i; i, end = end, w.AttributeEnd(end) {
		if w.skim != nil {
			w.skimAttributes(i)
			continue
		}
		for at := range w.Attributes(i) {
			switch w.AttributeName(at) {
			case "aligned", "align", "vector_size", "ext_vector_type":
				if w.Kind(at+1) == ctoken.LParen {
					w.operand(at + 1)
				}
			}
		}
	}
	return i
}

// tagged passes the struct, union or enum specifier at i, and returns its end.
func (w *skeletonWriter) tagged(i, end int32) int32 {
	isEnum, start := w.Kind(i) == ctoken.Enum, i
	if i = w.attributes(i + 1); w.Kind(i) == ctoken.Identifier {
		i++
	}
	if isEnum && w.Kind(i) == ctoken.Colon && (w.Kind(i+1).IsSpecifier() || w.names(i+1, typedefName)) {
		open := i + 1
		for w.Kind(open).IsWord() {
			open++
		}
		if w.skim == nil {
			w.Nested[i+1] = w.add(w.typeName(i+1, open))
		}
		i = open
	}
	if w.Kind(i) != ctoken.LBrace {
		if w.skim != nil {
			w.skimTags(start, i)
		}
		return i
	}
	closer := w.closer(ctoken.LBrace, i, end)
	switch {
	case closer == end:
		return end
	case w.skim != nil:
		w.skimTags(start, closer)
	case isEnum:
		w.Nested[i] = w.add(w.enumerators(i, closer))
	default:
		w.Nested[i] = w.add(w.members(i, closer))
	}
	return closer + 1
}

func (w *skeletonWriter) enumerators(open, closer int32) Node {
	node, _ := w.phrase(asEnumerators, open, func() int32 {
		w.copy(open)
		for i, end := range w.split(ctoken.Comma, open+1, closer) {
			if w.Kind(i) != ctoken.Identifier {
				w.broken = true
				break
			}
			w.spell("x", i)
			if value := w.attributes(i + 1); w.Kind(value) == ctoken.Assign {
				w.copy(value)
				w.put("0", w.fullExpression(value+1, end))
			} else if value != end {
				w.broken = true
			}
			w.declare(i, valueName)
			w.insert(",", end)
		}
		w.copy(closer)
		return closer + 1
	})
	return node
}

func (w *skeletonWriter) members(open, closer int32) Node {
	var members []Node
	for i, end := range w.split(ctoken.Semicolon, open+1, closer) {
		if i < end && !w.isStaticAssert(i) {
			member, _ := w.phrase(asMember, i, func() int32 { return w.member(i, end) })
			members = append(members, member)
		}
	}
	return w.build(Members, open, closer+1, members...)
}

func (w *skeletonWriter) isStaticAssert(i int32) bool {
	for w.Kind(i) == ctoken.Extension {
		i++
	}
	return w.Kind(i) == ctoken.StaticAssert && w.Kind(w.Skip(i+1)) == ctoken.Semicolon
}

func (w *skeletonWriter) member(i, end int32) int32 {
	for i, _ = w.specifiers(i, end, true); ; i++ {
		i = w.attributes(w.declarator(i, end, inMember).end)
		if w.Kind(i) == ctoken.Colon && i < end {
			width := i + 1
			for w.copy(i); i < end && w.Kind(i) != ctoken.Comma && w.AttributeEnd(i) == i; {
				i = w.Skip(i)
			}
			w.put("0", w.fullExpression(width, i))
			i = w.attributes(i)
		}
		if i >= end || w.Kind(i) != ctoken.Comma {
			break
		}
		w.copy(i)
	}
	w.broken = w.broken || i != end
	w.insert(";", end)
	return end
}
