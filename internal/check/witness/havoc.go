package witness

import (
	"slices"

	"github.com/ptsannotate/ptsannotate/internal/check/survey"
	"github.com/ptsannotate/ptsannotate/internal/check/witness/trace"
	"github.com/ptsannotate/ptsannotate/syntax"
)

// A havoc is code that ran without the search following it.
type havoc struct {
	writes *survey.Names
	// alias, in place of writes, is a store through an unknown pointer. It may
	// have changed what the path read through another.
	alias survey.Key
	// linkType is the type of the pointer that it stored, if it went through a pointer to that.
	linkType *syntax.Type
	// everywhere is set when the code could also reach objects that have not escaped.
	everywhere bool
	depth      int     // of the frame that it ran in, if everywhere is set
	args       []value // of the call, if it was one
	number     int32
	prev       *havoc
}

func (l *havoc) count() int32 {
	if l == nil {
		return 0
	}
	return l.number
}

// forget notes that memory with these names may have changed. It costs nothing
// until that memory is read.
func (st *state) forget(writes *survey.Names, everywhere bool) {
	st.havocs = st.arena.havocs.Put(havoc{writes: writes, everywhere: everywhere, number: st.havocs.count() + 1, prev: st.havocs})
	if everywhere {
		st.widenedAt = st.havocs.number
	}
}

// give marks the objects that v leads to, as an argument of the call whose havoc comes next.
func (st *state) give(v value, depth int) {
	if o := st.object(v.base); o != nil && len(o.cells) > 0 && depth > 0 && o.givenAt <= st.havocs.count() {
		st.edit(v.base).givenAt = st.havocs.count() + 1
		for _, c := range o.cells {
			st.give(c.value, depth-1)
		}
	}
}

// isChanged reports whether a havoc may have written the cell. Code that is not given is
// taken to leave a member that is not null as it is, unless its arguments lead there.
func (st *state) isChanged(o *object, c *cell, t *syntax.Type, key survey.Key) bool {
	if c.isScalar() && key.IsNamed() && st.hasEnded(c.value) && st.isOutOfReach(o, c) {
		return st.isWrittenByName(*c, false)
	}
	isLink := t.IsPointer() && c.isScalar() && c.value.isSymbolic() && st.number(c.value.base).High != 0 && key.IsNamed()
	if isLink && o.givenAt <= c.havoc && (o.kind == trace.External || o.kind == trace.Heap) && !st.isStack(c.value) {
		return st.writtenSince(o, c.havoc, key, false)
	}
	return st.changedSince(o, c.havoc, key)
}

// changedSince reports whether a havoc after the one numbered since may have
// written the part of o that key describes. A key without a name is any part.
func (st *state) changedSince(o *object, since int32, key survey.Key) bool {
	hidden := o.kind == trace.Static && !o.variable.Exported && !o.variable.Addressed
	return st.writtenSince(o, since, key, o.escaped && !hidden)
}

// writtenSince is changedSince, where byOutside says whether code that is not given counts.
func (st *state) writtenSince(o *object, since int32, key survey.Key, byOutside bool) bool {
	if !o.escaped && st.widenedAt <= since {
		return false
	}
	if st.havocs.count()-since > maxHavocs {
		return true
	}
	for l := st.havocs; l.count() > since; l = l.prev {
		// A loop in a callee cannot reach a caller's local that was never passed down.
		reaches := l.everywhere && (o.kind != trace.Stack || o.passedDown || o.frame.Depth >= l.depth)
		if l.writes == nil || !reaches && (!o.escaped || l.number <= o.escapedAt) {
			continue
		}
		if key.Name == 0 || l.writes.Touches(key) || byOutside && l.writes.Has(survey.Outside) {
			return true
		}
	}
	return false
}

// mayBeAliased reports whether a store through another pointer should cast
// doubt on the cell. A null or a local's address that the path stored stands.
func (st *state) mayBeAliased(o *object, c *cell) bool {
	if c.kind != written {
		return c.kind == seen
	}
	target := st.object(c.value.base)
	return o.escaped && o.kind != trace.Stack && (o.variable == nil || o.variable.Type.IsAggregate()) && c.value.isSymbolic() && (target == nil || target.kind != trace.Stack)
}

// aliasedSince reports whether a store through an unknown pointer, after the
// havoc numbered since, may have been to the memory that key describes.
func (st *state) aliasedSince(since int32, key survey.Key, t *syntax.Type) bool {
	for l := st.havocs; l.count() > since; l = l.prev {
		if l.writes == nil && (l.alias.MayAlias(key) || l.linkType != nil && l.linkType.Elem.Name == t.Elem.Name) {
			return true
		}
	}
	return false
}

// isOverwritten reports whether code that names the cell's memory may have run since it was written.
func (st *state) isOverwritten(o *object, c cell) bool {
	return st.isWrittenByName(c, o.escaped && st.havocs.count() > c.havoc && !st.isOutOfReach(o, &c))
}

// isWrittenByName is isOverwritten, where byCalls says whether skipped calls count, or only loops.
func (st *state) isWrittenByName(c cell, byCalls bool) bool {
	for h := st.havocs; h.count() > c.havoc; h = h.prev {
		if h.writes != nil && (byCalls || h.everywhere) && h.writes.Has(c.key.Name) {
			return true
		}
	}
	return false
}

// isOutOfReach reports whether the cell is in a caller's object to which no call has been given a way since it was made.
// In a large program, most calls may write a member of that name somewhere. They are taken not to write this one.
func (st *state) isOutOfReach(o *object, c *cell) bool {
	if o.kind != trace.External || o.givenAt > c.havoc {
		return false
	}
	for h := st.havocs; h.count() > c.havoc; h = h.prev {
		// A node leads back to its list.
		if slices.ContainsFunc(h.args, func(v value) bool { return v.base == c.value.base }) {
			return false
		}
	}
	for i := range st.statics.Length() {
		if st.leadsTo(st.object(st.statics.Get(i)), o, memberDepth+1) {
			return false
		}
	}
	return true
}

// leadsTo reports whether the path knows of a way from one object to another.
func (st *state) leadsTo(from, to *object, depth int) bool {
	if from == nil || from == to || depth == 0 {
		return from == to
	}
	return slices.ContainsFunc(from.cells, func(c cell) bool { return st.leadsTo(st.object(c.value.base), to, depth-1) })
}
