package typing

import (
	"fmt"
	"slices"
	"strings"

	"github.com/ptsannotate/ptsannotate/internal/model/objects"
	"github.com/ptsannotate/ptsannotate/internal/support/dense"
	"github.com/ptsannotate/ptsannotate/internal/support/ordered"
	"github.com/ptsannotate/ptsannotate/signatures"
	"github.com/ptsannotate/ptsannotate/syntax"
)

// Options say how far types are trusted.
type Options struct {
	Ignore bool
	Raw    []string // types and allocators whose objects may be used as anything
}

// A Pointee is the type that a pointer points to, the same in every unit.
type Pointee = objects.Pointee

// Each struct and union has a Pointee of its own, after these, and so has a pointer to one.
const (
	Void Pointee = iota
	Numbers
	Pointers
	Code
	firstRecord
)

// A record is a struct or union, or a pointer to its element.
type record struct {
	key, name string
	// definitions has one entry unless units disagree, and none if the type is never completed.
	definitions       []*syntax.Type
	element, pointers Pointee
	isHandle          bool
	standIns          []standIn
	known             bool // code that we cannot see knows its members
	opaque            bool // plugins see it only as an incomplete type
}

// A standIn is another type whose objects the program visibly uses as this
// one, when they lie so many bytes into it.
type standIn struct {
	other  Pointee
	offset int64
}

// A Table holds the types of a program and of its blocks.
type Table struct {
	Options
	names *objects.Names
	space *signatures.Space

	records []record // by Pointee
	byKey   map[string]Pointee
	byType  map[*syntax.Type]Pointee
	slots   map[*syntax.Type][]slot
	parts   map[typePair][]signatures.Place
	arrays  map[*syntax.Type][]byteArray
	plain   map[*syntax.Type]bool
	holders map[memberQuestion]bool
	blocks  dense.Map[signatures.Object, *Block]
	raw     dense.Map[signatures.Object, *rawTypes]
	madeBy  map[*syntax.Expr][]signatures.Object
	inDoubt bool // see Doubt
	allOpen bool // code that we cannot see knows every type

	// DeclaredOnly is set for code that never runs. Bytes then take no new type
	// that holds pointers, and no number or lookalike is taken for a struct.
	DeclaredOnly bool

	// Literals holds the string literals whose length has decided whether a struct fits them.
	Literals ordered.Numbering[*syntax.Expr]

	// Version grows whenever a location comes to fit a type that it did not.
	Version  int
	widened  dense.Map[signatures.Object, int] // the version at which more of an object last came to fit
	revealed int                               // and at which unknown code last came to know a type
}

// New returns a table that knows no type yet.
func New(names *objects.Names, options Options) *Table {
	return &Table{
		Options: options, names: names, space: names.Space, records: make([]record, firstRecord),
		madeBy: map[*syntax.Expr][]signatures.Object{},
		byKey:  map[string]Pointee{}, byType: map[*syntax.Type]Pointee{}, slots: map[*syntax.Type][]slot{},
		parts: map[typePair][]signatures.Place{}, arrays: map[*syntax.Type][]byteArray{},
		plain: map[*syntax.Type]bool{}, holders: map[memberQuestion]bool{},
	}
}

// ForgetObjects is for when the names have been given a new Space. No solver may have run.
func (tb *Table) ForgetObjects() {
	tb.space, tb.blocks, tb.raw, tb.widened, tb.Literals = tb.names.Space, nil, nil, nil, ordered.Numbering[*syntax.Expr]{}
}

func isRecord(t *syntax.Type) bool { return t.Kind == syntax.StructType || t.Kind == syntax.UnionType }

func elementOf(t *syntax.Type) *syntax.Type {
	for t.Kind == syntax.ArrayType {
		t = t.Elem
	}
	return t
}

func hasTag(t *syntax.Type) bool { return strings.Contains(t.Name, " ") }

// Of numbers the type that a pointer points to. An array counts as its element.
func (tb *Table) Of(t *syntax.Type) Pointee {
	switch t = elementOf(t); t.Kind {
	case syntax.IntegerType, syntax.FloatType:
		return Numbers
	case syntax.PointerType:
		if element := tb.Of(t.Elem); tb.IsRecord(element) || element == Numbers {
			return tb.pointersTo(element)
		}
		return Pointers
	case syntax.FunctionType:
		return Code
	case syntax.StructType, syntax.UnionType:
		id, ok := tb.byType[t]
		if !ok {
			id = tb.intern(t)
			tb.byType[t] = id
		}
		return id
	default:
		return Void
	}
}

// intern tells records apart by tag, and those without one by their members.
func (tb *Table) intern(t *syntax.Type) Pointee {
	key := t.Name
	if !hasTag(t) {
		key = spell(t)
	}
	id, ok := tb.byKey[key]
	if !ok {
		id = Pointee(len(tb.records))
		tb.byKey[key], tb.records = id, append(tb.records, record{key: key, name: t.Spelling()})
	}
	r := &tb.records[id]
	isSame := func(other *syntax.Type) bool { return other.Size == t.Size && len(other.Fields) == len(t.Fields) }
	if t.Size >= 0 && !slices.ContainsFunc(r.definitions, isSame) {
		r.definitions = append(r.definitions, t)
	}
	r.known = r.known || t.InSystemHeader() || slices.Contains(tb.Raw, r.name)
	return id
}

func spell(t *syntax.Type) string {
	var text strings.Builder
	text.WriteString(t.Name)
	for _, f := range t.Fields {
		fmt.Fprintf(&text, "|%s %d %d %d", f.Name, f.Offset, f.Type.Kind, f.Type.Size)
		if f.Type.IsPointer() {
			text.WriteString(f.Type.Elem.Spelling())
		}
	}
	return text.String()
}

// Key tells a struct or union from all others, whatever the order in which they were met.
func (tb *Table) Key(p Pointee) string { return tb.records[p].key }

// IsRecord reports whether p is a struct or a union.
func (tb *Table) IsRecord(p Pointee) bool { return p >= firstRecord && tb.records[p].element == Void }

func (tb *Table) isPointers(p Pointee) bool { return p == Pointers || tb.records[p].element != Void }

// IsHandle reports whether the program keeps other structs behind pointers to p, where p is incomplete.
func (tb *Table) IsHandle(p Pointee) bool { return tb.records[p].isHandle }

func (tb *Table) pointersTo(element Pointee) Pointee {
	if tb.records[element].pointers == Void {
		tb.records = append(tb.records, record{element: element})
		tb.records[element].pointers = Pointee(len(tb.records) - 1)
	}
	return tb.records[element].pointers
}

// isTrusted reports whether a pointer to the record p is filtered at all.
func (tb *Table) isTrusted(p Pointee) bool {
	return len(tb.records[p].definitions) > 0 && !slices.Contains(tb.Raw, tb.records[p].name)
}

func (tb *Table) widen(o signatures.Object) {
	tb.Version++
	*tb.widened.At(o) = tb.Version
}

// WidenedSince reports whether a place in o may fit a type that it did not at some Version.
func (tb *Table) WidenedSince(version int, o signatures.Object) bool {
	return tb.revealed > version || tb.widened.Get(o) > version
}
