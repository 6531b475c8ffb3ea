package lsp

import (
	"context"
	"iter"
	"slices"

	protocol "github.com/tliron/glsp/protocol_3_16"

	"github.com/ptsannotate/ptsannotate/syntax"
	"github.com/ptsannotate/ptsannotate/treewalk"
)

// functionsAt returns the function that is named under the cursor, or those that a pointer there may call.
func (v *view) functionsAt(_ context.Context, params *protocol.TextDocumentPositionParams) ([]protocol.CallHierarchyItem, error) {
	var items []protocol.CallHierarchyItem
	for _, f := range v.cursorAt(params).functions() {
		if f.Span.File != nil {
			items = append(items, v.item(f))
		}
	}
	return items, nil
}

func (c *cursor) functions() (found []*syntax.Function) {
	if c == nil {
		return nil
	}
	if i := slices.IndexFunc(c.program().Functions, func(f *syntax.Function) bool { return c.isOn(f.Span) }); i >= 0 {
		return c.program().Functions[i : i+1]
	}
	if name := c.name(); name != nil && name.Func != nil {
		if len(name.Func.Candidates) > 0 {
			return name.Func.Candidates
		}
		return []*syntax.Function{name.Func}
	}
	if pointer := c.pointer(); pointer != nil {
		for _, target := range pointer.Targets {
			if target.Func != nil {
				found = append(found, target.Func)
			}
		}
	}
	return found
}

func (v *view) item(f *syntax.Function) protocol.CallHierarchyItem {
	name, _ := v.locate(f.Span)
	item := protocol.CallHierarchyItem{Name: f.Name, Kind: protocol.SymbolKindFunction, URI: name.URI, Range: name.Range, SelectionRange: name.Range}
	if f.Body != nil && f.Body.Span.File == f.Span.File {
		body := f.Body.Span
		body.Start = body.End
		if end, _ := v.locate(body); end.Range.End.Line > name.Range.End.Line {
			item.Range.End = end.Range.End
		}
	}
	return item
}

func (v *view) incomingCalls(_ context.Context, params *protocol.CallHierarchyIncomingCallsParams) ([]protocol.CallHierarchyIncomingCall, error) {
	calls := []protocol.CallHierarchyIncomingCall{}
	for _, link := range v.callsOf(params.Item, func(e treewalk.CallEdge) (own, other *syntax.Function) { return e.Callee, e.Caller }) {
		calls = append(calls, protocol.CallHierarchyIncomingCall{From: link.item, FromRanges: link.sites})
	}
	return calls, nil
}

func (v *view) outgoingCalls(_ context.Context, params *protocol.CallHierarchyOutgoingCallsParams) ([]protocol.CallHierarchyOutgoingCall, error) {
	calls := []protocol.CallHierarchyOutgoingCall{}
	for _, link := range v.callsOf(params.Item, func(e treewalk.CallEdge) (own, other *syntax.Function) { return e.Caller, e.Callee }) {
		calls = append(calls, protocol.CallHierarchyOutgoingCall{To: link.item, FromRanges: link.sites})
	}
	return calls, nil
}

// A callLink is the calls between an item's function and another.
type callLink struct {
	item  protocol.CallHierarchyItem
	sites []protocol.Range
}

// callsOf finds an item's function by its name and file, which outlast edits.
func (v *view) callsOf(item protocol.CallHierarchyItem, ends func(treewalk.CallEdge) (own, other *syntax.Function)) []*callLink {
	type function struct {
		name string
		span syntax.Span
	}
	var links []*callLink
	byFunction := map[function]*callLink{}
	for edge := range v.edgesAround(item) {
		own, other := ends(edge)
		if other.Span.File == nil || !v.isItem(own, item) {
			continue
		}
		key := function{other.Name, other.Span}
		if byFunction[key] == nil {
			byFunction[key] = &callLink{item: v.item(other), sites: []protocol.Range{}}
			links = append(links, byFunction[key])
		}
		link := byFunction[key]
		if callee := edge.Site.Callee(); callee == nil || callee.Name != edge.Callee.Name {
			link.item.Detail = pointerTo("through a pointer")
		}
		if edge.Site.Span.File != edge.Caller.Span.File { // ranges are in the caller's file
			continue
		}
		if site, _ := v.locate(edge.Site.Span); !slices.Contains(link.sites, site.Range) {
			link.sites = append(link.sites, site.Range)
		}
	}
	return links
}

// edgesAround returns the call graph of the item's own tree if it is open, or else of the first that has it.
func (v *view) edgesAround(item protocol.CallHierarchyItem) iter.Seq[treewalk.CallEdge] {
	for _, state := range append([]*treeState{v.stateOf[item.URI]}, v.trees...) {
		if state != nil && state.whole != nil && slices.ContainsFunc(state.whole.program().Functions, func(f *syntax.Function) bool { return v.isItem(f, item) }) {
			return state.whole.index.Result.AllCalls
		}
	}
	return new(treewalk.Result).AllCalls
}

func (v *view) isItem(f *syntax.Function, item protocol.CallHierarchyItem) bool {
	if f.Name != item.Name || f.Span.File == nil {
		return false
	}
	path, ok := pathOf(item.URI)
	return ok && (path == f.Span.File.Abs || identityOf(path) == identityOf(f.Span.File.Abs))
}
