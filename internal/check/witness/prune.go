package witness

import (
	"math/bits"
	"slices"

	"github.com/ptsannotate/ptsannotate/internal/check/witness/trace"
	"github.com/ptsannotate/ptsannotate/syntax"
)

// features is a small set of hashed facts about a state.
type features [4]uint64

func (f *features) position(fact uint64) (word *uint64, bit uint64) {
	h := fact * 0x9E3779B97F4A7C15 >> 56
	return &f[h/64], 1 << (h % 64)
}

func (f *features) assign(fact uint64, holds bool) {
	word, bit := f.position(fact)
	if *word &^= bit; holds {
		*word |= bit
	}
}

func (f *features) add(fact uint64) {
	word, bit := f.position(fact)
	*word |= bit
}

// A pruner chooses the states that go on where there are too many.
type pruner struct {
	*recorder
	fingerprints []fingerprint
}

// join returns both lists of states, or as many as the search carries.
func (r *pruner) join(a, b []*state) []*state {
	if len(a) == 0 {
		a, b = b, nil
	}
	return r.keepOfBoth(append(a, b...), len(a), r.width())
}

// keep drops states until at most width are left. It prefers those that differ
// in what matters for a defect, so that a null and a real pointer both go on.
func (r *pruner) keep(states []*state, width int) []*state { return r.keepOfBoth(states, 0, width) }

// keepOfBoth is keep for two branches, of which the second starts at an index. Each keeps a state, since the other's may all be about to leave.
func (r *pruner) keepOfBoth(states []*state, second, width int) []*state {
	if len(states) <= width {
		return states
	}
	r.incomplete = true
	r.dropped++
	fingerprints := r.fingerprints[:0]
	for i, st := range states {
		fingerprints = append(fingerprints, fingerprint{pointers: st.marks, branch: 1})
		if r.noteValues(&fingerprints[i], st); i >= second {
			fingerprints[i].branch = 2
		}
	}
	r.fingerprints = fingerprints
	// Each pick goes to the front, and is the state that adds most to those before
	// it. The first, and any among equals, is the one with the least handicap.
	var present, absent fingerprint
	for picked := range width {
		best, bestGain := picked, -1
		for i := picked; i < len(states); i++ {
			if gain := fingerprints[i].gain(&present, &absent) * min(picked, 1); gain > bestGain || gain == bestGain && states[i].handicap < states[best].handicap {
				best, bestGain = i, gain
			}
		}
		if bestGain == 0 && picked > 0 && picked >= r.limits.fewest {
			width = picked
			break
		}
		states[picked], states[best] = states[best], states[picked]
		fingerprints[picked], fingerprints[best] = fingerprints[best], fingerprints[picked]
		fingerprints[picked].addTo(&present, &absent)
	}
	r.work += len(states) * (1 + width/4)
	return slices.Clip(states[:width])
}

// A fingerprint is what tells a state from others.
type fingerprint struct {
	pointers, flags features
	branch          uint8 // a bit for the one that it comes from
}

// gain counts the facts that p has, or lacks, unlike all the states picked so far.
func (p *fingerprint) gain(present, absent *fingerprint) int {
	gain := branchWeight * bits.OnesCount8(p.branch&^present.branch)
	for i := range p.pointers {
		gain += pointerWeight * bits.OnesCount64(p.pointers[i]&^present.pointers[i]|^p.pointers[i]&^absent.pointers[i])
		gain += bits.OnesCount64(p.flags[i] &^ present.flags[i])
	}
	return gain
}

func (p *fingerprint) addTo(present, absent *fingerprint) {
	present.branch |= p.branch
	for i := range p.pointers {
		present.pointers[i] |= p.pointers[i]
		absent.pointers[i] |= ^p.pointers[i]
		present.flags[i] |= p.flags[i]
	}
}

func (r *pruner) noteValues(p *fingerprint, st *state) {
	slots := r.active.base + r.frame.Function.Slots
	r.work += slots / 8
	for i := range slots {
		p.note(st, uint64(i+1)<<40, st.slots.Get(i))
	}
	for i, waiting := range st.results {
		p.note(st, uint64(i+1)<<52, waiting.value)
		if v := waiting.value; v.isConstant() {
			// A status often says whether a pointer was set.
			p.pointers.add(uint64(i+1)<<52 + uint64(min(max(v.offset, -1), 1)+8))
		}
	}
}

func (p *fingerprint) note(st *state, where uint64, v value) {
	switch {
	case v.history != nil && !v.isSymbolic():
		p.pointers.add(where + uint64(v.base))
	case v.history != nil:
		if o := st.object(v.base); o != nil {
			p.pointers.add(where + 2 + uint64(o.kind) + o.trait(v)<<8)
		}
	case v.isConstant():
		p.flags.add(where + uint64(min(max(v.offset, -1), 2)+1))
	case v.isSymbolic() && st.isUntouched(v):
		p.pointers.add(where + 9)
	default:
		p.flags.add(where + 8)
	}
}

// trait tells apart pointers to objects of one kind: to one that has ended, past the start of a block, or to the locals of each block.
func (o *object) trait(v value) uint64 {
	switch {
	case o.end != nil:
		return 1
	case o.kind == trace.Heap && v.offset != 0:
		return 2
	case o.kind == trace.Stack && o.variable != nil:
		return 3 + uint64(o.variable.Scope)
	default:
		return 0
	}
}

// isUntouched reports whether v points to a local that can hold a pointer, and that nothing was stored in yet.
func (st *state) isUntouched(v value) bool {
	o := st.object(v.base)
	return o != nil && o.variable != nil && len(o.cells) == 1 && o.cells[0].kind == unsetBytes && o.variable.Type.Kind != syntax.ArrayType && o.variable.Type.Kind != syntax.IntegerType
}
