package cparse

import (
	"github.com/ptsannotate/ptsannotate/internal/front/ctoken"
	"github.com/ptsannotate/ptsannotate/internal/front/sourcemap"
)

// A skeletonWriter walks tokens and writes skeletons for the grammar.
type skeletonWriter struct {
	*Tree
	grammar skeletonParser
	scope   scope

	// The skeletons in progress, innermost last.
	text   []byte
	starts []int32 // of each word, in its own skeleton
	words  []Node  // what each word stands for, should the grammar make a leaf of it
	base   int     // where the innermost skeleton starts in text
	broken bool    // it is already known not to be C

	skim     *skimmed // set while only looking for what a declaration declares
	scan     *sourcemap.Scan
	tags     []bool    // by word, those that skimming has met
	meanings []meaning // by word, as far as skimming has come
	depth    int
	err      error
}

// asParsed is the Kind of a word whose leaf is what the grammar says it is.
const asParsed = wrapper

// put writes a word that stands for a node.
func (w *skeletonWriter) put(word string, node Node) {
	if w.skim != nil {
		return
	}
	w.starts = append(w.starts, int32(len(w.text)-w.base))
	w.text = append(append(w.text, word...), ' ')
	w.words = append(w.words, node)
}

// spell writes a word for token i.
func (w *skeletonWriter) spell(word string, i int32) {
	w.put(word, Node{Kind: asParsed, First: i, Last: i})
}

// copy writes the punctuator at i.
func (w *skeletonWriter) copy(i int32) { w.spell(w.Kind(i).Punctuator(), i) }

// insert writes a word that the source does not have before token i.
func (w *skeletonWriter) insert(word string, i int32) {
	w.put(word, Node{Kind: asParsed, First: i, Last: i - 1})
}

func absent(i int32) Node { return Node{Kind: Absent, First: i, Last: i - 1} }

func unreadable(i, end int32) Node { return Node{Kind: Unreadable, First: i, Last: end - 1} }

// A wrapping makes a phrase into something that may stand in a file.
type wrapping struct {
	before, after []string
	levels        int // from the top of the tree down to the phrase, by last children
}

var (
	bare          = wrapping{}
	asExpression  = wrapping{[]string{"{"}, []string{";", "}"}, 2}
	asItems       = wrapping{[]string{"int", "x", "=", "{"}, []string{"}", ";"}, 2}
	asMember      = wrapping{[]string{"struct", "{"}, []string{"}", ";"}, 1}
	asEnumerators = wrapping{[]string{"enum"}, []string{";"}, 0}
)

// phrase parses the skeleton that write makes of some tokens from i on.
// write returns where they end, which phrase returns with their node.
func (w *skeletonWriter) phrase(wrap wrapping, i int32, write func() int32) (Node, int32) {
	outerBase, outerBroken, firstWord := w.base, w.broken, len(w.words)
	w.base, w.broken = len(w.text), false
	for _, word := range wrap.before {
		w.insert(word, i)
	}
	end := write()
	for _, word := range wrap.after {
		w.insert(word, end)
	}
	node := unreadable(i, end)
	if w.skim != nil {
		w.skim.broken = w.broken
	} else if !w.broken && w.err == nil {
		parsed := w.grammar.shapeOf(w.text[w.base:], w.starts[firstWord:])
		if parsed.depth > MaxDepth {
			w.err = &LimitError{i, "operators", MaxDepth}
		} else if root := parsed.root(wrap); root != 0 {
			node = w.instantiate(parsed, root, w.words[firstWord:])
		}
	}
	w.text, w.starts, w.words = w.text[:w.base], w.starts[:firstWord], w.words[:firstWord]
	w.base, w.broken = outerBase, outerBroken
	return node, end
}

// root finds the phrase inside its wrapping, or returns 0.
func (s *shape) root(wrap wrapping) ID {
	if len(s.nodes) < 2 || s.nodes[1].Next != 0 && s.nodes[1].Kind != Members && s.nodes[1].Kind != Enumerators {
		return 0
	}
	id := ID(1)
	for range wrap.levels {
		if id = s.nodes[id].Child; id == 0 {
			return 0
		}
		for s.nodes[id].Next != 0 {
			id = s.nodes[id].Next
		}
	}
	return id
}

// instantiate adds the nodes below a shape's root to the tree, and returns the root.
func (w *skeletonWriter) instantiate(s *shape, root ID, words []Node) Node {
	shift := ID(len(w.Nodes)) - root - 1
	convert := func(node Node) Node {
		first, last := words[node.First], words[node.Last]
		next := node.Next
		if node.Child == 0 && node.First == node.Last && first.Kind != asParsed {
			node = first
		} else if node.First, node.Last = first.First, last.Last; node.Child != 0 {
			node.Child += shift
		}
		if node.Next = next; next != 0 {
			node.Next += shift
		}
		return node
	}
	for _, node := range s.nodes[root+1:] {
		w.Nodes = append(w.Nodes, convert(node))
	}
	node := convert(s.nodes[root])
	node.Next = 0
	return node
}

// add puts a node in the tree.
func (w *skeletonWriter) add(node Node) ID {
	w.Nodes = append(w.Nodes, node)
	return ID(len(w.Nodes) - 1)
}

// build makes a node that the grammar has no rule for.
func (w *skeletonWriter) build(kind Kind, i, end int32, children ...Node) Node {
	node := Node{Kind: kind, First: i, Last: end - 1}
	for k := len(children) - 1; k >= 0; k-- {
		children[k].Next = node.Child
		node.Child = w.add(children[k])
	}
	return node
}

// closer returns the bracket that closes the one at i, within end. If there
// is none the phrase is broken, and it returns end.
func (w *skeletonWriter) closer(opener ctoken.Kind, i, end int32) int32 {
	if i >= end || w.Kind(i) != opener || w.Match[i] < 0 || w.Match[i] >= end {
		w.broken = true
		return end
	}
	return w.Match[i]
}

// A meaning is what kind of thing a name denotes.
type meaning uint8

const (
	undeclared meaning = iota
	typedefName
	valueName
)

// A scope knows the ordinary names that are visible.
type scope struct {
	names  map[string]meaning
	hidden []hiddenName // what declarations replaced, oldest first
	outer  func(name string) (declared, isType bool)
}

type hiddenName struct {
	name    string
	meaning meaning
}

func (s *scope) lookup(name string) meaning {
	found := s.names[name]
	if found == undeclared {
		if declared, isType := s.outer(name); isType {
			return typedefName
		} else if declared {
			return valueName
		}
	}
	return found
}

func (s *scope) declare(name string, as meaning) {
	if before := s.names[name]; before != as {
		s.hidden, s.names[name] = append(s.hidden, hiddenName{name, before}), as
	}
}

func (s *scope) open() int { return len(s.hidden) }

func (s *scope) close(opened int) {
	for i := len(s.hidden) - 1; i >= opened; i-- {
		s.names[s.hidden[i].name] = s.hidden[i].meaning
	}
	s.hidden = s.hidden[:opened]
}

// names reports whether token i is an identifier with the given meaning.
func (w *skeletonWriter) names(i int32, as meaning) bool {
	return w.Kind(i) == ctoken.Identifier && w.meaningOf(i) == as
}

// meaningOf looks up the identifier at i.
func (w *skeletonWriter) meaningOf(i int32) meaning {
	if w.skim != nil && w.meanings[w.scan.WordOf[i]] != undeclared {
		return w.meanings[w.scan.WordOf[i]]
	}
	return w.scope.lookup(w.Spelling(i))
}

// declare makes the name at token i, if any, visible.
func (w *skeletonWriter) declare(i int32, as meaning) {
	if i < 0 {
		return
	}
	if w.skim == nil {
		w.scope.declare(w.Spelling(i), as)
	} else { // at file scope, and so for good
		w.meanings[w.scan.WordOf[i]], w.skim.names = as, append(w.skim.names, i)
	}
}
