// Package cparse parses preprocessed C with tree-sitter's grammar.
//
// That grammar knows no typedef names and few GNU extensions, so it misreads
// casts and rejects much real code. A token pass, the skeleton writer, which does know
// the names in scope, hands it a skeleton instead: every type is spelled
// "int", every operand "0", and each extension as a standard form. Full
// expressions and declarations go in as phrases of their own. An error then
// costs one phrase, and as skeletons repeat, most are parsed only once.
package cparse

import (
	"iter"

	"github.com/ptsannotate/ptsannotate/internal/front/ctoken"
	"github.com/ptsannotate/ptsannotate/internal/front/sourcemap"
)

// Kind classifies a Node.
type Kind uint8

// The kinds of node, with their children.
const (
	Absent     Kind = iota // an optional part that is left out
	Unreadable             // tokens that make no sense

	Name
	Number
	Char
	String       // adjacent literals
	Paren        // an expression, or the Block of a statement expression
	Prefix       // operand; the operator is the first token
	Step         // operand, before ++ or --
	Binary       // left, right; the operator follows left
	Assignment   // left, right
	Conditional  // condition, consequence or Absent, alternative
	Comma        // left, right
	Cast         // TypeName, operand
	Call         // callee, arguments
	Subscript    // left, index
	Field        // left, Name
	Compound     // TypeName, List
	LabelAddress // the label is the last token
	SizeOfType   // TypeName; for _Alignof too
	Builtin      // arguments, of which some are TypeNames; _Generic has Absent for default
	Offsetof     // TypeName, designators

	List            // values and Designated
	Designated      // designators, value
	FieldDesignator // Name
	IndexDesignator // index, or first and last

	Declaration // Specifiers, declarators; a parameter and a struct's member too
	TypeName    // Specifiers, declarator
	Definition  // Specifiers, declarator, old-style Declarations, Block
	Specifiers  // to be read from its tokens
	Initialized // declarator, value
	BitField    // width of the member before it
	PointerTo   // declarator
	ArrayOf     // declarator, length or Absent
	FunctionOf  // declarator, Declarations, perhaps Ellipsis
	Grouped     // declarator
	Ellipsis
	Members       // Declarations
	Enumerators   // Enumerators
	Enumerator    // Name, perhaps a value
	Block         // statements
	ExprStatement // perhaps an expression
	If            // Paren, statement, perhaps another
	While         // Paren, statement
	DoWhile       // statement, Paren
	For           // three clauses, statement
	Switch        // Paren, Block
	Labeled       // Name or Case, statement
	Case          // nothing for default, a value, or first and last
	Goto          // Name, or the expression of a computed goto
	Break
	Continue
	Return         // perhaps an expression
	Asm            // operands, each an AsmOutput or an expression
	AsmOutput      // expression
	LocalLabels    // to be read from its tokens
	wrapper        // stands for its children
	notInSkeletons // what the grammar yields only by misreading
)

// An ID is a node's index in its Tree. The zero ID is an Absent node.
type ID int32

// A Node covers the tokens from First to Last. If it covers none, Last is First-1.
type Node struct {
	First, Last int32
	Child, Next ID
	Kind        Kind
}

// A Tree holds the declarations of a unit that matter to its own code.
type Tree struct {
	*sourcemap.Text
	Nodes    []Node
	TopLevel []ID
	Match    []int32 // for each opening bracket its closing one, or -1

	// Nested holds, by first token, the phrases inside specifiers and
	// attributes: bodies of tags, operands of typeof, alignments.
	Nested map[int32]ID

	Ignored  []int32 // unknown words that were passed over, such as macros of a missing header
	Unclosed []int32 // braces that are never closed

	InAssembly []string      // the names that assembly at file scope mentions
	Tags       []Tag         // that are declared at file scope by what is left out
	Shared     []Shared      // with other units
	Digest     ctoken.Digest // of the tokens that the unit needs, whichever unit parses them; 0 unless asked for
}

// A Tag names a struct, union or enum.
type Tag struct {
	Name string
	Kind ctoken.Kind // of its keyword
}

// Node returns the node with an ID.
func (t *Tree) Node(id ID) *Node { return &t.Nodes[id] }

// Children yields the children of a node.
func (t *Tree) Children(id ID) iter.Seq[ID] { return t.From(t.Nodes[id].Child) }

// From yields a node and its later siblings.
func (t *Tree) From(id ID) iter.Seq[ID] {
	return func(yield func(ID) bool) {
		for ; id != 0 && yield(id); id = t.Nodes[id].Next {
		}
	}
}

// Child returns a node's nth child, from 0, or the Absent node.
func (t *Tree) Child(id ID, n int) ID {
	child := t.Nodes[id].Child
	for ; n > 0; n-- {
		child = t.Nodes[child].Next
	}
	return child
}

// Skip returns the token after i, or after its group if i opens one.
func (t *Tree) Skip(i int32) int32 {
	if t.Kind(i).Opens() && t.Match[i] >= 0 {
		return t.Match[i] + 1
	}
	return i + 1
}

// AttributeEnd returns the end of the attribute specifier at i, or i if there is none.
func (t *Tree) AttributeEnd(i int32) int32 {
	switch kind := t.Kind(i); {
	case kind == ctoken.Attribute && t.Kind(i+1) == ctoken.LParen:
		return t.Skip(i + 1)
	case kind == ctoken.LBracket && t.Kind(i+1) == ctoken.LBracket:
		return t.Skip(i)
	}
	return i
}

// SkipAttributes returns the first token from i on that is in no attribute.
func (t *Tree) SkipAttributes(i int32) int32 {
	for end := t.AttributeEnd(i); end != i; end = t.AttributeEnd(i) {
		i = end
	}
	return i
}

// Attributes yields the token that names each attribute of the specifier at i.
func (t *Tree) Attributes(i int32) iter.Seq[int32] {
	return func(yield func(int32) bool) {
		end, at := t.AttributeEnd(i), i+2
		if t.Kind(at) == ctoken.LParen {
			at++
		}
		for ; at < end; at = t.Skip(at) {
			if t.Kind(at).IsWord() && t.Kind(at+1) != ctoken.Colon && !yield(at) {
				return
			}
		}
	}
}

// AttributeName returns the name at i without the underscores that may surround it.
func (t *Tree) AttributeName(i int32) string {
	name := t.Spelling(i)
	if len(name) > 4 && name[:2] == "__" && name[len(name)-2:] == "__" {
		return name[2 : len(name)-2]
	}
	return name
}

// find returns the first token of a kind in [i, end) outside brackets, or end.
func (t *Tree) find(kind ctoken.Kind, i, end int32) int32 {
	for i < end && t.Kind(i) != kind {
		i = t.Skip(i)
	}
	return min(i, end)
}

// split yields the ranges of [i, end) that a separator outside brackets divides.
func (t *Tree) split(separator ctoken.Kind, i, end int32) iter.Seq2[int32, int32] {
	return func(yield func(int32, int32) bool) {
		for i < end {
			stop := t.find(separator, i, end)
			if !yield(i, stop) {
				return
			}
			i = stop + 1
		}
	}
}
