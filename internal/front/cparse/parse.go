package cparse

import (
	"context"
	"slices"

	"github.com/ptsannotate/ptsannotate/internal/front/ctoken"
	"github.com/ptsannotate/ptsannotate/internal/front/sourcemap"
)

// Names tells of a name that the text does not declare itself.
type Names func(name string) (declared, isType bool)

// Options say what Parse may leave out of a unit.
type Options struct {
	BuiltIn  Names
	KeepText bool // of the tokens that are dropped

	// KeepsUnused says of a project's header whether its static functions are wanted even if nothing uses them.
	KeepsUnused func(file int32) bool

	// Share, if set, is called once unless Parse fails. It says of each Key whether another unit has that declaration.
	Share    func([]Key) (taken []bool)
	Setting  ctoken.Digest                  // of what else decides the meaning of tokens
	Identity func(file int32) ctoken.Digest // the same by whatever path a unit reaches the file
	Packing  func(token int32) int64        // from #pragma pack

	Digest bool // is wanted in the Tree
}

// Parse reads a unit. It drops the tokens of declarations that the project's
// code does not need. After a LimitError the Tree serves only to place it.
func (g *Grammar) Parse(ctx context.Context, scan *sourcemap.Scan, options Options) (*Tree, error) {
	w := g.newSkeletonWriter(scan.Text, options.BuiltIn)
	defer w.grammar.close()
	if limit := w.matchBrackets(); limit != nil {
		scan.Keep([]sourcemap.Range{{Start: limit.Token, End: limit.Token + 1}}, false)
		limit.Token = 0
		return w.Tree, limit
	}
	w.scan = scan
	ranges := w.choose(&options)
	w.keep(ranges, options.KeepText)
	w.Nodes = slices.Grow(w.Nodes, len(w.Tokens)*9/8)
	start := int32(0)
	for _, kept := range ranges {
		end := start + kept.End - kept.Start
		for start < end && w.err == nil {
			var node Node
			node, start = w.declaration(start, end)
			w.TopLevel = append(w.TopLevel, w.add(node))
		}
		if w.err == nil {
			w.err = ctx.Err()
		}
	}
	return w.Tree, w.err
}

// choose returns the tokens that are to be parsed.
func (w *skeletonWriter) choose(options *Options) []sourcemap.Range {
	x := newIndex(w.Tree, w.scan, w.outline())
	needed := x.selectNeeded(options)
	if options.Digest {
		w.Digest = needed.digest()
	}
	if options.Share != nil && x.markTaken(options.Share(needed.offer(options))) {
		needed = x.selectNeeded(options)
	}
	w.Shared, w.Tags = needed.shared(), needed.tagsLeftOut()
	for word, seen := range needed.namesSeen {
		if seen && w.meanings[word] != undeclared {
			w.scope.names[w.scan.Words.First[word].In(w.Text.Text)] = w.meanings[word]
		}
	}
	return needed.ranges()
}

// ParseExpression reads a text that is one expression.
func (g *Grammar) ParseExpression(text *sourcemap.Text, names Names) (*Tree, ID, error) {
	w := g.newSkeletonWriter(text, names)
	defer w.grammar.close()
	if limit := w.matchBrackets(); limit != nil {
		return nil, 0, limit
	}
	root := w.add(w.fullExpression(0, int32(len(w.Tokens))))
	return w.Tree, root, w.err
}

func (g *Grammar) newSkeletonWriter(text *sourcemap.Text, outer Names) *skeletonWriter {
	return &skeletonWriter{
		Tree:    &Tree{Text: text, Nodes: make([]Node, 1), Nested: map[int32]ID{}},
		grammar: skeletonParser{Grammar: g},
		scope:   scope{names: map[string]meaning{}, outer: outer},
	}
}

// keep drops all tokens but those in ranges, and renumbers the rest.
func (w *skeletonWriter) keep(ranges []sourcemap.Range, keepText bool) {
	var unclosed []int32
	match := w.Match[:0] // never ahead of what is being read
	for _, r := range ranges {
		shift := int32(len(match)) - r.Start
		for _, closer := range w.Match[r.Start:r.End] {
			if r.Start < closer && closer < r.End {
				match = append(match, closer+shift)
			} else {
				match = append(match, -1)
			}
		}
		for _, open := range w.Unclosed {
			if r.Start <= open && open < r.End {
				unclosed = append(unclosed, open+shift)
			}
		}
	}
	w.Match, w.Unclosed, w.broken = slices.Clone(match), unclosed, false
	w.scan.Keep(ranges, keepText)
}
