package witness

import (
	"github.com/ptsannotate/ptsannotate/internal/check/survey"
	"github.com/ptsannotate/ptsannotate/internal/check/witness/trace"
	"github.com/ptsannotate/ptsannotate/syntax"
)

// This file finds the hints about blocks that a skipped call reaches through members and static variables.

func (l hint) about(kind hintKind, name survey.Name) *hint {
	l.kind, l.name = kind, name
	return &l
}

// applyToMembers looks at what the skipped call of l may free or read, beyond its arguments themselves.
func (k *checker) applyToMembers(l hint, call invocation, isOnlyTarget bool) {
	st, callee := call.st, l.callee
	if callee.Released == (survey.Names{}) && st.badPointers[0] == 0 {
		return
	}
	for i := range len(k.memory.staticIndex) {
		k.visitMembers(st, st.object(st.statics.Get(i)), l, memberDepth)
	}
	if !isOnlyTarget {
		return
	}
	isGiven := false
	for i, v := range call.args {
		if t := l.call.Args[i].Type; t.IsPointer() && v.isSymbolic() {
			if name, ok := k.unsetMember(st, v, t.Elem, &callee.Released); ok {
				k.keepHint(st, l.about(mayFreeMember, name), st.object(v.base).frame)
			}
			k.visitMembers(st, st.object(v.base), l, memberDepth)
			k.noteRelease(st, l, v.base, callee.May(survey.Frees, i))
			isGiven = true
		}
	}
	if !isGiven {
		k.noteRelease(st, l, unset, false)
	}
}

// visitMembers marks the blocks that o leads to through members that the callee may free, and keeps
// the hints about those that are, or may be, freed already.
func (k *checker) visitMembers(st *state, o *object, l hint, depth int) {
	if o == nil || depth == 0 {
		return
	}
	for _, c := range o.cells {
		if !c.isScalar() || !c.value.isSymbolic() {
			continue
		}
		block, frees := st.object(c.value.base), l.callee.Released.Has(c.key.Name)
		switch {
		case block == nil || block.kind == trace.Stack:
		case block.end != nil && frees && !st.isOverwritten(o, c):
			k.keepHint(st, l.about(mayFreeMember, c.key.Name), block.end.Frame)
		case block.end != nil && l.callee.Reads.Has(c.key.Name) && !st.isOverwritten(o, c):
			k.keepHint(st, l.about(mayReadMember, c.key.Name), block.end.Frame)
		case block.end == nil && frees && block.mayEnd != nil && block.mayEnd.call != l.call && !st.isOverwritten(o, c):
			k.keepBoth(st, block.mayEnd, l.about(mayFreeMember, c.key.Name))
		}
		if frees {
			st.edit(c.value.base).mayEnd = l.about(mayFreeMember, c.key.Name)
		}
		k.visitMembers(st, block, l, depth-1)
	}
}

// keepBoth keeps the hints about two calls that may each be one end of a defect.
func (k *checker) keepBoth(st *state, first, second *hint) {
	k.keepHint(st, first, second.frame)
	k.keepHint(st, second, first.frame)
}

// noteRelease remembers that the call may free members of the given object. If it looks like
// a destructor, it is paired with an earlier call that may have left them freed.
func (k *checker) noteRelease(st *state, l hint, given symbol, freesGiven bool) {
	if l.callee.Released == (survey.Names{}) {
		return
	}
	isDestructor := freesGiven || l.call.Type.Kind == syntax.VoidType && l.callee.FreeDistance <= 2
	for earlier := range st.recentReleases {
		if !isDestructor || earlier.given != given || earlier.callee == l.callee {
			continue
		}
		if name := earlier.callee.LeavesFreed.Shared(&l.callee.Released); name != 0 {
			k.keepBoth(st, earlier.about(mayFreeMember, name), l.about(mayFreeMember, name))
		}
	}
	l.given, l.prev = given, st.releases
	st.releases = l.about(mayFreeMember, 0)
}

func (st *state) recentReleases(yield func(*hint) bool) {
	for l, n := st.releases, 0; l != nil && n < maxReleases && yield(l); n++ {
		l = l.prev
	}
}

// hintFor returns the hint for a pointer that is read from an object, if a skipped callee may have left it freed.
func (m *memory) hintFor(st *state, address value, t *syntax.Type, key survey.Key) *hint {
	if !t.IsPointer() || !m.program.IsOwner(key) {
		return nil
	}
	holder, name, o := address.base, key.Name, st.object(address.base)
	for l := range st.recentReleases {
		if (l.given == holder || o != nil && o.kind == trace.Static) && l.callee.MayLeaveFreed(name) {
			return l.about(mayFreeMember, name)
		}
	}
	return nil
}

// unsetMember finds, among the names, a pointer that was never set in the new object of type t that v points to.
func (k *checker) unsetMember(st *state, v value, t *syntax.Type, among *survey.Names) (survey.Name, bool) {
	if o := st.object(v.base); o == nil || len(o.cells) == 0 || o.cells[0].kind != unsetBytes {
		return 0, false
	}
	for _, f := range t.Fields {
		if key := k.program.FieldKey(f); f.Type.IsPointer() && among.Has(key.Name) {
			if held, _, known := k.memory.recall(st, v.plus(f.Offset), f.Type, key); known && held.base == unset {
				return key.Name, true
			}
		}
	}
	return 0, false
}
