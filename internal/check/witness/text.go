package witness

import (
	"strings"

	"github.com/ptsannotate/ptsannotate/internal/check/witness/trace"
	"github.com/ptsannotate/ptsannotate/internal/model/libc"
	"github.com/ptsannotate/ptsannotate/internal/model/semantics"
	"github.com/ptsannotate/ptsannotate/syntax"
)

// literalText returns the characters of a string literal, unless they are wide.
func literalText(e *syntax.Expr) (string, bool) {
	text := e.StringValue()
	return text, int64(len(text))+1 == e.Type.Size
}

// literalByte reads a character of a string literal as type t.
func literalByte(e *syntax.Expr, offset int64, t *syntax.Type) (value, bool) {
	if t.Size != 1 {
		return value{}, false
	}
	text, ok := literalText(e)
	if !ok || offset < 0 || offset >= int64(len(text)) {
		return constant(0), ok && offset == int64(len(text))
	}
	return constant(semantics.Wrap(int64(text[offset]), t)), true
}

// copyText sets the size bytes at address from a string literal.
func (m *memory) copyText(st *state, address value, e *syntax.Expr, size int64) {
	m.setUnknown(st, address, size, trace.FromUnmodelled)
	if text, ok := literalText(e); ok && len(text) <= maxCopiedText && m.limits.exhaustive {
		for i, char := range []byte(text + "\x00") {
			m.put(st, address.plus(int64(i)), cell{size: 1, value: constant(int64(char))})
		}
	}
}

// textAt returns the string that v points to, if it lies in a literal.
func (st *state) textAt(v value) (string, bool) {
	o := st.object(v.base)
	if o == nil || o.kind != trace.Literal || v.index != 0 {
		return "", false
	}
	text, ok := literalText(o.expr)
	if !ok || v.offset < 0 || v.offset > int64(len(text)) {
		return "", false
	}
	text, _, _ = strings.Cut(text[v.offset:], "\x00")
	return text, true
}

// formats remembers which arguments each printf format reads or writes through.
type formats map[*syntax.Expr]map[libc.Arg]libc.Arg

func (f formats) followed(format *syntax.Expr) map[libc.Arg]libc.Arg {
	if f[format] == nil {
		f[format] = libc.FollowedByPrintf(format.StringValue())
	}
	return f[format]
}
