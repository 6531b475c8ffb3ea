package lsp

import (
	"bytes"
	"context"
	"fmt"
	"slices"
	"strings"

	protocol "github.com/tliron/glsp/protocol_3_16"

	"github.com/ptsannotate/ptsannotate/internal/check/finding"
	"github.com/ptsannotate/ptsannotate/rewrite"
	"github.com/ptsannotate/ptsannotate/syntax"
)

// codeActions is asked at each move of the cursor, so what takes time is offered as a command.
func (v *view) codeActions(_ context.Context, params *protocol.CodeActionParams) ([]protocol.CodeAction, error) {
	actions := []protocol.CodeAction{}
	d := v.documents[params.TextDocument.URI]
	if d == nil {
		return actions, nil
	}
	s, file := v.current(d)
	if s != nil {
		actions = append(actions, nullCheckActions(d, s, file, params.Range)...)
	}
	if state := v.stateOf[d.uri]; state != nil {
		actions = append(actions, v.silenceActions(d, state.findings, params.Range)...)
	}
	if s != nil {
		if change, err := s.annotations[file](); err == nil && change.Changed() {
			actions = append(actions, commandAction("Annotate this file with points-to comments", protocol.CodeActionKindSource, commandAnnotate, commandTarget{URI: d.uri, Version: d.version}))
		}
	}
	if change, err := rewrite.Strip(d.path, d.text.bytes); err == nil && change.Changed() {
		actions = append(actions, protocol.CodeAction{
			Title: "Strip points-to comments and null checks from this file", Kind: pointerTo(protocol.CodeActionKindSource),
			Edit: v.workspaceEdit(fileEdits{d.uri, align(d.text, newText(change.After)).edits()}),
		})
	}
	return slices.DeleteFunc(actions, func(a protocol.CodeAction) bool { return !isWanted(*a.Kind, params.Context.Only) }), nil
}

func isWanted(kind protocol.CodeActionKind, only []protocol.CodeActionKind) bool {
	return len(only) == 0 || slices.ContainsFunc(only, func(wanted protocol.CodeActionKind) bool { return strings.HasPrefix(kind+".", wanted+".") })
}

// current returns the snapshot that has a document just as it is, or nil.
func (v *view) current(d *document) (*snapshot, *syntax.File) {
	state := v.stateOf[d.uri]
	if state == nil || !bytes.Equal(state.whole.files[d.identity].Content, d.text.bytes) {
		return nil, nil
	}
	return state.whole, state.whole.files[d.identity]
}

func commandAction(title string, kind protocol.CodeActionKind, command string, target commandTarget) protocol.CodeAction {
	return protocol.CodeAction{Title: title, Kind: &kind, Command: &protocol.Command{Title: title, Command: command, Arguments: []any{target}}}
}

// nullCheckActions offers a check for each pointer on the selected lines that nullcheck would guard or list.
func nullCheckActions(d *document, s *snapshot, file *syntax.File, selection protocol.Range) []protocol.CodeAction {
	const most = 8
	start, end := d.text.extent(int(selection.Start.Line), int(selection.End.Line)+1)
	var actions []protocol.CodeAction
	offered := map[syntax.Span]bool{}
	for _, fact := range rewrite.NeedingChecks(s.index.Result, syntax.Span{File: file, Start: int32(start), End: int32(end)}) {
		if offered[fact.Span] || len(actions) == most {
			continue
		}
		offered[fact.Span] = true
		target := commandTarget{d.uri, d.version, fact.Span.Start, fact.Span.End}
		actions = append(actions, commandAction("Insert a null check for "+finding.Quote(fact.Expr()), protocol.CodeActionKindQuickFix, commandNullCheck, target))
	}
	return actions
}

func (v *view) silenceActions(d *document, findings []finding.Finding, selection protocol.Range) []protocol.CodeAction {
	var actions []protocol.CodeAction
	for _, f := range findings {
		if f.Rule == finding.UnusedIgnore || v.openDocument(f.Span.File) != d {
			continue
		}
		_, diagnostic, applies := v.diagnosticOf(f)
		if !applies || diagnostic.Range.End.Line < selection.Start.Line || diagnostic.Range.Start.Line > selection.End.Line {
			continue
		}
		actions = append(actions, protocol.CodeAction{
			Title: fmt.Sprintf("Silence this %s finding", f.Rule), Kind: pointerTo(protocol.CodeActionKindQuickFix),
			Diagnostics: []protocol.Diagnostic{diagnostic},
			Edit:        v.workspaceEdit(fileEdits{d.uri, []protocol.TextEdit{ignoreComment(d.text, diagnostic.Range.Start, f.Rule)}}),
		})
	}
	return actions
}

// ignoreComment goes on a line of its own above a finding, or just before it
// if its line continues a comment or the line above.
func ignoreComment(t *text, at protocol.Position, rule finding.Rule) protocol.TextEdit {
	comment := fmt.Sprintf("/* pts:ignore %s TODO: say why */", rule)
	n := int(at.Line)
	before := t.bytes[t.lineStarts[n]:t.offset(at)]
	if bytes.Contains(before, []byte("*/")) || n > 0 && bytes.HasSuffix(bytes.TrimSpace(t.line(n-1)), []byte(`\`)) {
		return protocol.TextEdit{Range: protocol.Range{Start: at, End: at}, NewText: " " + comment + " "}
	}
	indentation := before[:len(before)-len(bytes.TrimLeft(before, " \t"))]
	start := protocol.Position{Line: at.Line}
	return protocol.TextEdit{Range: protocol.Range{Start: start, End: start}, NewText: string(indentation) + comment + t.lineEnd()}
}

type fileEdits struct {
	uri   protocol.DocumentUri
	edits []protocol.TextEdit
}

// workspaceEdit names the versions that it is for, if the editor can check them.
func (v *view) workspaceEdit(files ...fileEdits) *protocol.WorkspaceEdit {
	edit := &protocol.WorkspaceEdit{Changes: map[protocol.DocumentUri][]protocol.TextEdit{}}
	for _, file := range files {
		if !v.server.client.Workspace.WorkspaceEdit.DocumentChanges {
			edit.Changes[file.uri] = file.edits
			continue
		}
		var change protocol.TextDocumentEdit
		change.TextDocument.URI = file.uri
		if d := v.documents[file.uri]; d != nil {
			change.TextDocument.Version = &d.version
		}
		for _, e := range file.edits {
			change.Edits = append(change.Edits, e)
		}
		edit.DocumentChanges = append(edit.DocumentChanges, change)
	}
	return edit
}
