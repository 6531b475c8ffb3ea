package lsp

import (
	"bytes"
	"context"
	"maps"
	"regexp"
	"slices"
	"strings"

	"github.com/ptsannotate/ptsannotate/syntax"
)

const (
	draftMark = " …"
	draftNote = "From this file alone; the whole program is being analysed."
)

func (s *server) refreshHints() {
	if s.client.Workspace.InlayHint.RefreshSupport {
		s.start(func() { _ = s.call(methodInlayHintRefresh, nil) }) // the editor asks again after the next edit anyway
	}
}

func (v *view) inlayHints(_ context.Context, params *inlayHintParams) ([]inlayHint, error) {
	hints := []inlayHint{}
	d, state := v.documents[params.TextDocument.URI], v.stateOf[params.TextDocument.URI]
	if state == nil {
		return hints, nil
	}
	byLine, err := v.hintsByLine(d, state)
	for _, line := range slices.Sorted(maps.Keys(byLine)) {
		if hint := byLine[line]; int(params.Range.Start.Line) <= line && line <= int(params.Range.End.Line) {
			hint.Position, hint.PaddingLeft = d.text.endOfLine(line), true
			hints = append(hints, hint)
		}
	}
	return hints, err
}

// hintsByLine takes the draft's word where the whole's is missing or has been outdated.
func (v *view) hintsByLine(d *document, state *treeState) (map[int]inlayHint, error) {
	hints, file := map[int]inlayHint{}, state.whole.files[d.identity]
	comments, err := state.whole.comments(file)
	for line, comment := range comments {
		if now, kept := v.file(file).lineNow(line); kept {
			hints[now] = inlayHint{Label: comment}
		}
	}
	if err != nil || state.draft == nil || state.draft.files[d.identity] == nil {
		return hints, err
	}
	drafted := state.draft.files[d.identity]
	comments, err = state.draft.comments(drafted)
	sinceWhole := align(v.file(file).then, v.file(drafted).then)
	settled := settledLines(state.draft, drafted, sinceWhole)
	for _, pair := range v.file(drafted).pairs {
		line, now := pair[0], pair[1]
		if _, old := sinceWhole.lineThen(line); old && (!settled[line] || hints[now].Label == comments[line]) {
			continue
		}
		if delete(hints, now); comments[line] != "" {
			hints[now] = inlayHint{Label: comments[line] + draftMark, Tooltip: draftNote}
		}
	}
	return hints, err
}

var annotation = regexp.MustCompile(`/\* pts: (.*?) \*/`)

// comments returns what annotate would add to each line of a file, counted from 0.
func (s *snapshot) comments(file *syntax.File) (map[int]string, error) {
	change, err := s.annotations[file]()
	if err != nil {
		return nil, err
	}
	comments, before, after := map[int]string{}, newText(change.Before), newText(change.After)
	for n := range min(len(before.lineStarts), len(after.lineStarts)) { // annotate keeps line numbers
		if bytes.Equal(before.line(n), after.line(n)) {
			continue
		}
		var added []string
		for _, match := range annotation.FindAllSubmatch(after.line(n), -1) {
			if !bytes.Contains(before.line(n), match[0]) {
				added = append(added, string(match[1]))
			}
		}
		if len(added) > 0 {
			comments[n] = strings.Join(added, "; ")
		}
	}
	return comments, nil
}
