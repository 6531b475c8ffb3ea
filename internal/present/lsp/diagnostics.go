package lsp

import (
	"maps"
	"path/filepath"
	"reflect"
	"slices"
	"sync"

	protocol "github.com/tliron/glsp/protocol_3_16"

	"github.com/ptsannotate/ptsannotate/internal/check/finding"
	"github.com/ptsannotate/ptsannotate/internal/project"
	"github.com/ptsannotate/ptsannotate/syntax"
)

// published is what the editor was last told of each file.
type published struct {
	mutex sync.Mutex
	files map[protocol.DocumentUri]*protocol.PublishDiagnosticsParams
}

// publish sends the diagnostics of each file for which they have changed.
func (s *server) publish() {
	s.published.mutex.Lock()
	defer s.published.mutex.Unlock()
	now := s.view().diagnostics()
	for uri := range s.published.files {
		if now[uri] == nil {
			s.notify(protocol.ServerTextDocumentPublishDiagnostics, protocol.PublishDiagnosticsParams{URI: uri, Diagnostics: []protocol.Diagnostic{}})
		}
	}
	for _, uri := range slices.Sorted(maps.Keys(now)) {
		if !reflect.DeepEqual(now[uri], s.published.files[uri]) {
			s.notify(protocol.ServerTextDocumentPublishDiagnostics, now[uri])
		}
	}
	s.published.files = now
}

// diagnostics lets one tree speak for each file: an open document's own, or else the first.
func (v *view) diagnostics() map[protocol.DocumentUri]*protocol.PublishDiagnosticsParams {
	files, speakers := map[protocol.DocumentUri]*protocol.PublishDiagnosticsParams{}, maps.Clone(v.stateOf)
	for uri, state := range v.stateOf {
		if state.checked {
			files[uri] = &protocol.PublishDiagnosticsParams{URI: uri, Version: pointerTo(protocol.UInteger(v.documents[uri].version)), Diagnostics: []protocol.Diagnostic{}}
		}
	}
	for _, state := range v.trees {
		if !state.checked {
			continue
		}
		add := func(uri protocol.DocumentUri, d protocol.Diagnostic, applies bool) {
			if speakers[uri] == nil {
				speakers[uri], files[uri] = state, &protocol.PublishDiagnosticsParams{URI: uri, Diagnostics: []protocol.Diagnostic{}}
			}
			if applies && speakers[uri] == state {
				files[uri].Diagnostics = append(files[uri].Diagnostics, d)
			}
		}
		for _, f := range state.findings {
			add(v.diagnosticOf(f))
		}
		for _, cause := range state.whole.warnings[:min(len(state.whole.warnings), mostWarnings)] {
			add(v.diagnosticOfWarning(state.whole, cause))
		}
	}
	return files
}

// diagnosticOf is false for a finding whose line has been edited since.
func (v *view) diagnosticOf(f finding.Finding) (protocol.DocumentUri, protocol.Diagnostic, bool) {
	at, kept := v.locate(f.Span)
	d := protocol.Diagnostic{
		Range: at.Range, Severity: pointerTo(protocol.DiagnosticSeverityWarning), Source: pointerTo(sourceName),
		Code: &protocol.IntegerOrString{Value: string(f.Rule)}, Message: f.Message,
	}
	if f.Rule == finding.UnusedIgnore {
		d.Tags = []protocol.DiagnosticTag{protocol.DiagnosticTagUnnecessary}
	}
	for _, step := range f.Trace {
		if step.Span.File != nil {
			place, _ := v.locate(step.Span)
			d.RelatedInformation = append(d.RelatedInformation, protocol.DiagnosticRelatedInformation{Location: place, Message: step.Message})
		}
	}
	return at.URI, d, kept
}

// diagnosticOfWarning tells of code that could not be read, around which the answers are poor.
func (v *view) diagnosticOfWarning(s *snapshot, cause project.Cause) (protocol.DocumentUri, protocol.Diagnostic, bool) {
	d := protocol.Diagnostic{Severity: pointerTo(protocol.DiagnosticSeverityInformation), Source: pointerTo(sourceName), Message: cause.Message}
	start := protocol.Position{Line: protocol.UInteger(max(cause.Position.Line, 1) - 1)}
	i := slices.IndexFunc(s.program().Files, func(f *syntax.File) bool { return f.Path == cause.Position.Path && !f.System })
	if i < 0 {
		path, err := filepath.Abs(cause.Position.Path)
		d.Range = protocol.Range{Start: start, End: start}
		return uriOf(path), d, err == nil
	}
	file := v.file(s.program().Files[i])
	offset := file.then.offset(start) + cause.Position.Column - 1
	place, kept := file.rangeNow(offset, offset)
	d.Range = place
	return file.uri, d, kept
}
