package lsp

import (
	"bytes"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"time"

	protocol "github.com/tliron/glsp/protocol_3_16"

	"github.com/ptsannotate/ptsannotate/internal/front/preprocess"
	"github.com/ptsannotate/ptsannotate/internal/project"
	"github.com/ptsannotate/ptsannotate/syntax"
)

// watch finds each document's tree, and restarts those whose files change on
// disk. It polls, since many editors watch no files for a server.
func (s *server) watch() {
	told := map[string]bool{} // the faults that the last look found
	for pause := shortestPoll; ; {
		select {
		case <-s.ctx.Done():
			return
		case <-s.lookAround:
		case <-time.After(pause):
		}
		start, faults := time.Now(), map[string]bool{}
		if err := s.recovering(func() error { s.placeDocuments(faults); s.restartOutdated(); return nil }); err != nil {
			faults[err.Error()] = true
		}
		for fault := range faults {
			if !told[fault] {
				s.tell(protocol.ServerWindowShowMessage, protocol.MessageTypeError, fault)
			}
		}
		told, pause = faults, max(shortestPoll, pollShare*time.Since(start))
	}
}

// placeDocuments gives each document its tree, and notes the faults in settings.
func (s *server) placeDocuments(faults map[string]bool) {
	s.mutex.Lock()
	documents, strays := maps.Clone(s.documents), maps.Clone(s.strays)
	s.mutex.Unlock()
	changed := false
	for uri, d := range documents {
		at, err := s.options.locate(d.path, strays[uri])
		if err != nil {
			faults[err.Error()] = true
		}
		s.mutex.Lock()
		// While the settings cannot be read, a document keeps the tree that it has.
		if s.documents[uri] != nil && (err == nil || s.treeOf[uri] == nil) {
			found := s.treeAt(at)
			if s.treeOf[uri] != found {
				s.treeOf[uri], changed = found, true
				found.wake.send()
			}
		}
		s.mutex.Unlock()
	}
	if s.dropUnusedTrees() || changed {
		s.noteStrays()
		s.publish()
	}
}

// dropUnusedTrees keeps the last whole project when no file is open, since the next is likely to be in it.
func (s *server) dropUnusedTrees() (dropped bool) {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	for key, t := range s.trees {
		worthKeeping := len(s.documents) == 0 && t.input.Database != "" && len(t.input.Paths) == 0
		if !s.isHome(t) && !worthKeeping {
			t.close()
			delete(s.trees, key)
			dropped = true
		}
	}
	return dropped
}

func (w *workspace) isHome(t *tree) bool {
	return slices.Contains(slices.Collect(maps.Values(w.treeOf)), t)
}

// noteStrays finds the documents that their tree turned out not to read.
func (s *server) noteStrays() {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	for uri, t := range s.treeOf {
		if d := s.documents[uri]; !t.mayRead(d) && !t.isAlone(d.path) && !s.strays[uri] {
			s.strays[uri] = true
			s.lookAround.send()
		}
	}
}

func (s *server) restartOutdated() {
	s.mutex.Lock()
	watched := map[*tree]*diskState{}
	for _, t := range s.trees {
		if t.disk != nil && s.isHome(t) {
			watched[t] = t.disk
		}
	}
	open := map[string]bool{}
	for _, d := range s.documents {
		open[d.identity] = true
	}
	s.mutex.Unlock()
	for t, disk := range watched {
		if disk.hasChanged(t.location, open) {
			s.mutex.Lock()
			if t.disk == disk {
				t.disk = nil
				t.restart()
			}
			s.mutex.Unlock()
		}
	}
}

// A stamp changes when a file does. It is zero if there is no file.
type stamp struct{ size, modified int64 }

func stampOf(path string) stamp {
	info, err := os.Stat(path)
	if err != nil {
		return stamp{}
	}
	return stamp{info.Size(), info.ModTime().UnixNano()}
}

// A diskState is what one analysis read. Once a tree has it, only the watcher uses it.
type diskState struct {
	plan    string           // identifies the list of files
	stamps  map[string]stamp // of the database, the settings and the like, taken before they were read
	sources map[string]*watchedSource
}

type watchedSource struct {
	content  []byte
	verified *stamp // at which the disk was seen to hold the content
}

func newDiskState(at location) *diskState {
	d := &diskState{plan: project.Fingerprint(at.input, at.directory), stamps: map[string]stamp{}, sources: map[string]*watchedSource{}}
	d.add(at.settings)
	if database := at.input.Database; database != "" {
		if info, err := os.Stat(database); err == nil && info.IsDir() {
			database = filepath.Join(database, preprocess.DatabaseName)
		}
		d.add(database)
	}
	return d
}

func (d *diskState) add(path string) {
	if path != "" {
		d.stamps[path] = stampOf(path)
	}
}

func (d *diskState) addSources(program *syntax.Program) {
	for identity, file := range filesByIdentity(program) {
		d.sources[identity] = &watchedSource{content: file.Content}
	}
	for _, unit := range program.Units {
		for _, warning := range program.DiagnosticsOf(unit) {
			if header := preprocess.MissingHeader(warning.Message); header != "" {
				d.addPlacesFor(header, unit)
			}
		}
	}
}

// addPlacesFor watches for a header that the build has yet to make.
func (d *diskState) addPlacesFor(header string, unit *syntax.Unit) {
	d.add(filepath.Join(filepath.Dir(unit.File.Abs), header))
	for _, flag := range unit.Flags {
		if directory := strings.TrimPrefix(flag, "-I"); filepath.IsAbs(directory) {
			d.add(filepath.Join(directory, header))
		}
	}
}

// hasChanged passes over the open files, for which the editor speaks.
func (d *diskState) hasChanged(at location, open map[string]bool) bool {
	for path, was := range d.stamps {
		if stampOf(path) != was {
			return true
		}
	}
	for path, source := range d.sources {
		now := stampOf(path)
		if open[path] || source.verified != nil && *source.verified == now {
			continue
		}
		if content, _ := os.ReadFile(path); !bytes.Equal(content, source.content) {
			return true
		}
		source.verified = &now
	}
	return project.Fingerprint(at.input, at.directory) != d.plan
}
