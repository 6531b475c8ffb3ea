package lsp

import (
	"context"
	"fmt"
	"path/filepath"
	"slices"
	"strings"
	"time"

	protocol "github.com/tliron/glsp/protocol_3_16"

	"github.com/ptsannotate/ptsannotate/syntax"
	"github.com/ptsannotate/ptsannotate/treewalk"
)

const staleNote = "As analysed before the last edits."

func (v *view) hover(ctx context.Context, params *protocol.TextDocumentPositionParams) (*protocol.Hover, error) {
	at := v.cursorAt(params)
	pointer := at.pointer()
	if pointer == nil || len(pointer.Targets) == 0 {
		return nil, nil
	}
	place, kept := v.locate(pointer.Span)
	if !kept {
		return nil, nil
	}
	formats := v.server.client.TextDocument.Hover.ContentFormat
	h := &hoverText{view: v, index: at.index, pointer: pointer, markup: markup(len(formats) == 0 || slices.Contains(formats, protocol.MarkupKindMarkdown))}
	h.heading()
	h.targets(ctx)
	if at.isDraft {
		h.printf("\n%s\n", draftNote)
	} else if !v.file(at.file).isUnchanged() {
		h.printf("\n%s\n", staleNote)
	}
	content := protocol.MarkupContent{Kind: protocol.MarkupKindPlainText, Value: h.text.String()}
	if h.markup {
		content.Kind = protocol.MarkupKindMarkdown
	}
	return &protocol.Hover{Contents: content, Range: &place.Range}, nil
}

// pointer returns nil if there is no cursor, or no pointer under it. A cursor just after a name is on it.
func (c *cursor) pointer() *treewalk.Pointer {
	if c == nil {
		return nil
	}
	pointer := c.index.PointerAt(c.file, c.offset)
	if pointer == nil && c.offset > 0 && isNameByte(c.file.Content[c.offset-1]) {
		return c.index.PointerAt(c.file, c.offset-1)
	}
	return pointer
}

func isNameByte(b byte) bool {
	return b == '_' || b >= '0' && b <= '9' || b|0x20 >= 'a' && b|0x20 <= 'z'
}

type hoverText struct {
	markup
	view    *view
	index   *treewalk.Index
	pointer *treewalk.Pointer
	text    strings.Builder
}

func (h *hoverText) printf(format string, args ...any) { _, _ = fmt.Fprintf(&h.text, format, args...) }

func (h *hoverText) heading() {
	const longest = 80
	p, when := h.pointer, ""
	if p.Kind == treewalk.Assign {
		when = ", once it is set here,"
	} else if p.Variable != nil {
		when = ", wherever it is read,"
	}
	name := []rune(p.Expr())
	if len(name) > longest {
		name = append(name[:longest], '…')
	}
	h.printf("%s%s %s point to:\n\n", h.code(string(name)), when, h.strong(string(p.Qualifier)))
}

// targets never cuts null, uninitialized or unknown, which come last and matter most.
func (h *hoverText) targets(ctx context.Context) {
	objects := h.pointer.Targets
	end := slices.IndexFunc(objects, func(t *treewalk.Target) bool {
		return !t.Kind.IsObject()
	})
	if end < 0 {
		end = len(objects)
	}
	objects, others := objects[:end], objects[end:]
	explained := objects[:min(len(objects), max(mostExplained-len(others), 0))]
	deadline, left := time.Now().Add(reasonTime), len(explained)+len(others)
	explain := func(targets []*treewalk.Target) {
		for _, target := range targets {
			share, cancel := context.WithTimeout(ctx, time.Until(deadline)/time.Duration(left))
			h.target(target, h.index.Reasons(share, h.pointer, target))
			cancel()
			left--
		}
	}
	explain(explained)
	for _, target := range objects[len(explained):min(len(objects), mostListed)] {
		h.target(target, nil)
	}
	if more := len(objects) - mostListed; more > 0 {
		h.printf("- and %d more, which \"go to implementation\" lists\n", more)
	}
	explain(others)
}

func (h *hoverText) target(target *treewalk.Target, steps []treewalk.Step) {
	h.printf("- %s", h.code(target.Label(h.pointer.Function, h.pointer.Stmt)))
	if target.Dangling {
		h.printf(", whose life has ended")
	}
	if target.Span.File != nil {
		h.printf(" (%s)", h.linkTo(target.Span))
	}
	h.printf("\n")
	for i, step := range steps {
		switch skipped := len(steps) - mostSteps; {
		case skipped <= 1 || i < mostSteps/2 || i >= mostSteps/2+skipped:
			h.printf("  - %s: %s\n", h.linkTo(step.Span), h.prose(step.Message))
		case i == mostSteps/2:
			h.printf("  - %d more steps\n", skipped)
		}
	}
}

func (h *hoverText) linkTo(span syntax.Span) string {
	line := span.Position().Line
	if h.view.openDocument(span.File) != nil {
		at, _ := h.view.locate(span)
		line = int(at.Range.Start.Line) + 1
	}
	return h.link(fmt.Sprintf("%s:%d", filepath.Base(span.File.Abs), line), fmt.Sprintf("%s#L%d", uriOf(span.File.Abs), line))
}
