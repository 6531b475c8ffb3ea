package cparse

import (
	"strings"

	"github.com/ptsannotate/ptsannotate/internal/front/assembly"
	"github.com/ptsannotate/ptsannotate/internal/front/ctoken"
	"github.com/ptsannotate/ptsannotate/internal/front/literal"
	"github.com/ptsannotate/ptsannotate/internal/front/sourcemap"
)

// skimmed is what a declaration at file scope declares. Most of a unit is
// declarations from headers that it never uses, and those are only skimmed.
type skimmed struct {
	sourcemap.Range
	file    int32
	system  bool
	names   []int32 // the tokens of the ordinary names that it declares
	tags    []int32 // those of the tags that it defines
	newTags []int32 // the keywords before the tags that it is the first to mention
	body    int32   // of a function definition, else 0

	specified
	hasBraces     bool // of a struct, union or enum
	definesObject bool
	gnuInline     bool
	overloaded    bool
	affectsLink   bool // by an attribute such as alias
	inSection     bool // so an object may be read without being named
	retained      bool // by an attribute such as constructor
	broken        bool

	sharing
}

func (s *skimmed) noteDeclarator(said specified, d declared, initialized bool) {
	if s != nil {
		s.specified = said
		s.definesObject = s.definesObject || initialized || d.name >= 0 && !said.typedef && !said.extern && !d.isFunction
	}
}

func (w *skeletonWriter) skimAttributes(i int32) {
	for at := range w.Attributes(i) {
		switch w.AttributeName(at) {
		case "gnu_inline":
			w.skim.gnuInline = true
		case "overloadable":
			w.skim.overloaded = true
		case "section":
			w.skim.inSection = true
		case "alias", "ifunc":
			w.skim.affectsLink = true
		case "constructor", "destructor", "used":
			w.skim.retained = true
		}
	}
}

// skimTags notes the tags and enumerators that [i, end) defines, at any depth,
// and each tag that it declares by being the first to mention it.
func (w *skeletonWriter) skimTags(i, end int32) {
	for ; i < end; i++ {
		if !w.Kind(i).IsTag() {
			continue
		}
		tag := w.SkipAttributes(i + 1)
		open := tag
		if w.Kind(tag) == ctoken.Identifier {
			open++
		}
		for w.Kind(i) == ctoken.Enum && w.Kind(open) == ctoken.Colon && w.Kind(open+1).IsWord() {
			for open++; w.Kind(open).IsWord(); open++ {
			}
		}
		defines := w.Kind(open) == ctoken.LBrace
		w.skim.hasBraces = w.skim.hasBraces || defines
		if w.Kind(tag) == ctoken.Identifier {
			if word := w.scan.WordOf[tag]; !w.tags[word] {
				w.skim.newTags, w.tags[word] = append(w.skim.newTags, i), true
			}
			if defines || open > tag+1 { // or it says what an enum is made of
				w.skim.tags = append(w.skim.tags, tag)
			}
		}
		if defines && w.Kind(i) == ctoken.Enum {
			for name := range w.split(ctoken.Comma, open+1, w.Match[open]) {
				if w.Kind(name) == ctoken.Identifier {
					w.declare(name, valueName)
				}
			}
		}
	}
}

// outline skims the whole unit.
func (w *skeletonWriter) outline() []skimmed {
	const tokensEach = 32
	all := make([]skimmed, 0, len(w.Tokens)/tokensEach)
	w.tags, w.meanings = make([]bool, len(w.scan.Words.First)), make([]meaning, len(w.scan.Words.First))
	for i, end := int32(0), int32(len(w.Tokens)); i < end; {
		if next := w.skipNonDeclaration(i); next != i {
			if w.Kind(i) == ctoken.Asm {
				w.noteAssembly(i + 2)
			}
			i = next
			continue
		}
		all = append(all, skimmed{})
		w.skim, w.broken = &all[len(all)-1], false
		_, next := w.declaration(i, end)
		w.skim.Range = sourcemap.Range{Start: i, End: next}
		i = next
	}
	w.skim = nil
	return all
}

// noteAssembly notes the unit's names that the strings from i on mention.
func (w *skeletonWriter) noteAssembly(i int32) {
	var text strings.Builder
	for ; w.Kind(i) == ctoken.String; i++ {
		text.WriteString(literal.Bytes(w.Spelling(i)))
	}
	for _, name := range assembly.Symbols(text.String()) {
		if w.scan.Words.Find(name) != 0 {
			w.InAssembly = append(w.InAssembly, name)
		}
	}
}

// skipNonDeclaration passes what may stand at file scope and declares nothing.
func (w *skeletonWriter) skipNonDeclaration(i int32) int32 {
	switch {
	case w.Kind(i) == ctoken.Semicolon:
		return i + 1
	case w.Kind(i) == ctoken.Asm && w.Kind(w.Skip(i+1)) == ctoken.Semicolon, w.isStaticAssert(i):
		return w.find(ctoken.Semicolon, i, int32(len(w.Tokens)))
	}
	return i
}
