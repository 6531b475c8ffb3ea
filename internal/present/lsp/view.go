package lsp

import (
	"maps"
	"slices"

	protocol "github.com/tliron/glsp/protocol_3_16"

	"github.com/ptsannotate/ptsannotate/syntax"
)

// A view is the workspace at one moment, for one goroutine.
type view struct {
	server    *server
	documents map[protocol.DocumentUri]*document
	stateOf   map[protocol.DocumentUri]*treeState
	trees     []*treeState
	files     map[*syntax.File]*viewedFile
	open      map[*syntax.File]*document
}

// A viewedFile is a file that was analysed, beside its text now.
type viewedFile struct {
	*alignment
	uri      protocol.DocumentUri
	document *document // nil unless it is open
}

func (s *server) view() *view {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	v := &view{
		server: s, documents: maps.Clone(s.documents), stateOf: map[protocol.DocumentUri]*treeState{},
		files: map[*syntax.File]*viewedFile{}, open: map[*syntax.File]*document{},
	}
	for _, key := range slices.Sorted(maps.Keys(s.trees)) {
		t := s.trees[key]
		state := pointerTo(t.state)
		v.trees = append(v.trees, state)
		for uri, d := range s.documents {
			// Until a document's own tree has it, any other that reads it may answer.
			if state.whole != nil && state.whole.files[d.identity] != nil && (s.treeOf[uri] == t || v.stateOf[uri] == nil) {
				v.stateOf[uri] = state
			}
		}
	}
	return v
}

func (v *view) file(file *syntax.File) *viewedFile {
	if v.files[file] != nil {
		return v.files[file]
	}
	viewed, then := &viewedFile{uri: uriOf(file.Abs)}, newFileText(file.Content)
	now := then
	if d := v.openDocument(file); d != nil {
		viewed.uri, viewed.document, now = d.uri, d, d.text
		if d.hasByteOrderMark() {
			then = newText(file.Content)
		}
	}
	viewed.alignment = align(then, now)
	v.files[file] = viewed
	return viewed
}

// openDocument returns nil if the file is not open.
func (v *view) openDocument(file *syntax.File) *document {
	d, known := v.open[file]
	if !known {
		identity := identityOf(file.Abs)
		for _, candidate := range v.documents {
			if candidate.identity == identity {
				d = candidate
			}
		}
		v.open[file] = d
	}
	return d
}

// locate returns where a span is now. It is false if an edit has touched its first or last line.
func (v *view) locate(span syntax.Span) (protocol.Location, bool) {
	if span.File.System { // a system header, of which only lines are known
		at := protocol.Position{Line: protocol.UInteger(span.Position().Line - 1)}
		return protocol.Location{URI: uriOf(span.File.Abs), Range: protocol.Range{Start: at, End: at}}, true
	}
	file := v.file(span.File)
	place, kept := file.rangeNow(int(span.Start), int(span.End))
	return protocol.Location{URI: file.uri, Range: place}, kept
}

// locations returns each place once.
func (v *view) locations(spans []syntax.Span) []protocol.Location {
	found, seen := []protocol.Location{}, map[syntax.Span]bool{}
	for _, span := range spans {
		if span.File != nil && !seen[span] {
			at, _ := v.locate(span)
			seen[span], found = true, append(found, at)
		}
	}
	return found
}

// A cursor is a place in an open document, as some snapshot knows it.
type cursor struct {
	*snapshot
	file    *syntax.File
	offset  int
	isDraft bool
}

// cursorAt returns nil if no analysis has seen the line as it is now.
func (v *view) cursorAt(at *protocol.TextDocumentPositionParams) *cursor {
	d, state := v.documents[at.TextDocument.URI], v.stateOf[at.TextDocument.URI]
	if state == nil {
		return nil
	}
	for _, s := range []*snapshot{state.whole, state.draft} {
		if s == nil || s.files[d.identity] == nil {
			continue
		}
		file := s.files[d.identity]
		if offset, kept := v.file(file).offsetThen(at.Position); kept {
			return &cursor{s, file, offset, s == state.draft}
		}
	}
	return nil
}
