package witness

import (
	"hash/crc32"
	"slices"

	"github.com/ptsannotate/ptsannotate/internal/check/interval"
	"github.com/ptsannotate/ptsannotate/internal/check/witness/trace"
	"github.com/ptsannotate/ptsannotate/internal/model/libc"
	"github.com/ptsannotate/ptsannotate/syntax"
)

// isPure reports whether the function's result depends only on its arguments and the memory that it reads.
func (c *libraryCall) isPure() bool {
	switch {
	case c.model.ReturnsSetting():
		return true
	case len(c.args) == 0, len(c.model.Result) > 0, c.model.Format != 0, !c.model.Computes:
		return false
	}
	for i := range c.args {
		if c.callee.Overwrites(c.expr, i) {
			return false
		}
	}
	return true
}

// answer returns the result of a pure function. The same question about the
// same memory gets the same symbol.
func (c *libraryCall) answer() value {
	if n, ok := c.computed(); ok {
		return constant(int64(n))
	}
	st, question := c.st, int64(c.memory.indexOf(c.callee.Function))
	for _, v := range c.args {
		fact := int64(v.base)<<32 + int64(v.index)<<48 + v.offset
		if o := st.object(v.base); o != nil && o.kind == trace.Literal {
			fact = int64(crc32.ChecksumIEEE([]byte(o.expr.StringValue()))) + v.offset
		} else if o != nil && o.kind != trace.External {
			fact += int64(o.version)<<16 + int64(st.havocs.count())<<24
		}
		question = question*1000003 + fact
	}
	return st.derive(syntax.Plus, value{base: pureCalls}, constant(question), number{Span: interval.OfType(c.expr.Type), source: c.derivedSource()})
}

// contentSource is the source of an answer that depends on all of o's bytes.
func (o *object) contentSource() trace.Source {
	for _, c := range slices.Backward(o.cells) {
		if c.kind == unknownBytes {
			return c.source
		}
	}
	if o.kind == trace.External {
		return trace.FromInput
	}
	return trace.FromSkipped
}

// computed returns what a string function gives for literals.
func (c *libraryCall) computed() (int, bool) {
	if c.model.Text == libc.NoTextRule || len(c.args) == 0 {
		return 0, false
	}
	first, known := c.st.textAt(c.args[0])
	if !known {
		return 0, false
	}
	second, limit := "", int64(whole)
	if len(c.args) > 1 {
		second, known = c.st.textAt(c.args[1])
	}
	if known && len(c.model.Counts) > 0 {
		limit, known = c.size(c.model.Counts[0])
	}
	return c.model.Text.Apply(first, second, limit), known
}
