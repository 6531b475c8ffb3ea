package lsp

import (
	"fmt"
	"sync"

	protocol "github.com/tliron/glsp/protocol_3_16"
)

// A workspace is the open documents and the trees that they are in.
type workspace struct {
	mutex     sync.Mutex // guards these, and the state of each tree
	documents map[protocol.DocumentUri]*document
	treeOf    map[protocol.DocumentUri]*tree // missing until the document's tree is found
	strays    map[protocol.DocumentUri]bool  // no part of the tree that they lie in, so analysed alone
	trees     map[string]*tree               // by the key of their location

	lookAround signal // wakes the watcher of the disk
}

func newWorkspace() workspace {
	return workspace{
		documents: map[protocol.DocumentUri]*document{}, treeOf: map[protocol.DocumentUri]*tree{},
		strays: map[protocol.DocumentUri]bool{}, trees: map[string]*tree{}, lookAround: newSignal(),
	}
}

// A signal wakes a goroutine once, however often it is sent meanwhile.
type signal chan struct{}

func newSignal() signal { return make(signal, 1) }

func (s signal) send() {
	select {
	case s <- struct{}{}:
	default:
	}
}

func (s *server) didOpen(params *protocol.DidOpenTextDocumentParams) error {
	item := params.TextDocument
	path, ok := pathOf(item.URI)
	if !ok {
		return fmt.Errorf("%s is not a file, so it is not analysed", item.URI)
	}
	d := &document{uri: item.URI, path: path, identity: identityOf(path), version: item.Version, text: newText([]byte(item.Text))}
	s.mutex.Lock()
	defer s.mutex.Unlock()
	s.documents[d.uri] = d
	for _, t := range s.trees {
		if t.isOutdatedBy(d) {
			t.restart()
		}
	}
	s.lookAround.send()
	return nil
}

func (s *server) didChange(params *protocol.DidChangeTextDocumentParams) error {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	d := s.documents[params.TextDocument.URI]
	if d == nil {
		return fmt.Errorf("%s is not open", params.TextDocument.URI)
	}
	d, err := d.changed(params)
	if err != nil {
		return err
	}
	s.documents[d.uri] = d
	for _, t := range s.trees {
		if s.treeOf[d.uri] == t || t.mayRead(d) {
			t.lastEdited = d.uri
			t.restart()
		}
	}
	return nil
}

func (s *server) didSave(params *protocol.DidSaveTextDocumentParams) error {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	if d := s.documents[params.TextDocument.URI]; d != nil {
		saved := *d
		saved.edited = false
		s.documents[d.uri] = &saved
		delete(s.strays, d.uri)
		for _, t := range s.trees {
			// What is saved is no longer half typed. A new header may be one that was missing.
			if t.state.halfTyped || t.state.lacksCode() && !t.mayRead(d) {
				t.restart()
			}
		}
	}
	s.lookAround.send()
	return nil
}

func (s *server) didClose(params *protocol.DidCloseTextDocumentParams) error {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	uri := params.TextDocument.URI
	for _, t := range s.trees {
		if d := s.documents[uri]; d != nil && d.edited && t.mayRead(d) {
			t.restart()
		}
	}
	delete(s.documents, uri)
	delete(s.treeOf, uri)
	delete(s.strays, uri)
	s.lookAround.send()
	return nil
}

func (s *server) didChangeWatchedFiles(*protocol.DidChangeWatchedFilesParams) error {
	s.lookAround.send()
	return nil
}
