package dataflow

import (
	"cmp"
	"slices"

	"github.com/ptsannotate/ptsannotate/signatures"
)

// A Slice is the part of a table that lies in a footprint.
type Slice struct {
	pieces []piece // sorted by object
}

type piece struct {
	object signatures.Object
	record record
	words  mask
}

// Used returns the part of t that f read or wrote.
func (d *Domain) Used(t Table, f *Footprint) Slice {
	return d.slice(t, f, func(t touch) (mask, bool) { return t.used, true })
}

// Written returns the part of t that f wrote.
func (d *Domain) Written(t Table, f *Footprint) Slice {
	return d.slice(t, f, func(t touch) (mask, bool) { return t.written, t.written != 0 })
}

func (d *Domain) slice(t Table, f *Footprint, choose func(touch) (mask, bool)) Slice {
	d.work += int64(2 * len(f.touches))
	var pieces []piece
	for _, touched := range f.touches {
		if words, ok := choose(touched); ok {
			pieces = append(pieces, piece{touched.object, t.record(touched.object), words})
		}
	}
	slices.SortFunc(pieces, func(a, b piece) int { return cmp.Compare(a.object, b.object) })
	return Slice{pieces}
}

// Agrees reports whether t has just what s has, as far as s goes.
func (d *Domain) Agrees(t Table, s Slice) bool {
	for _, p := range s.pieces {
		d.work++
		if !d.sameWords(t.record(p.object), p.record, p.words) {
			return false
		}
	}
	return true
}

// Subsumes reports whether s has every triple that t has, as far as s goes.
func (d *Domain) Subsumes(s Slice, t Table) bool {
	for _, p := range s.pieces {
		d.work++
		if !d.sameWords(d.join(t.record(p.object), p.record), p.record, p.words) {
			return false
		}
	}
	return true
}

func (d *Domain) sameWords(a, b record, words mask) bool {
	if a == b || a == 0 || b == 0 {
		return a == b
	}
	left, right := d.records[a], d.records[b]
	if words&lifeBit != 0 && left.life != right.life {
		return false
	}
	d.work += int64(len(left.cells) / 4)
	for x, y := left.cells, right.cells; ; x, y = x[1:], y[1:] {
		x, y = d.skipOutside(x, words), d.skipOutside(y, words)
		if len(x) == 0 || len(y) == 0 {
			return len(x) == len(y)
		}
		if x[0] != y[0] {
			return false
		}
	}
}

func (d *Domain) skipOutside(cells []cell, words mask) []cell {
	for len(cells) > 0 && d.regions[cells[0].region].words&words == 0 {
		cells = cells[1:]
	}
	return cells
}

// Widen adds the triples of s to t.
func (d *Domain) Widen(t *Table, s Slice) {
	for _, p := range s.pieces {
		d.setRecord(t, p.object, d.join(t.record(p.object), p.record))
	}
}

// JoinSlices returns a slice that has all of a and b, and whether that is more than a.
func (d *Domain) JoinSlices(a, b Slice) (joined Slice, grew bool) {
	left, right := a.pieces, b.pieces
	d.work += int64(len(left) + len(right))
	for len(left) > 0 || len(right) > 0 {
		var p piece
		switch {
		case len(right) == 0 || len(left) > 0 && left[0].object < right[0].object:
			p, left = left[0], left[1:]
		case len(left) == 0 || right[0].object < left[0].object:
			p, right, grew = right[0], right[1:], true
		default:
			p = piece{left[0].object, d.join(left[0].record, right[0].record), left[0].words | right[0].words}
			grew = grew || p.words != left[0].words || !d.sameWords(p.record, left[0].record, p.words)
			left, right = left[1:], right[1:]
		}
		joined.pieces = append(joined.pieces, p)
	}
	return joined, grew
}

// SameWords reports whether two slices lie in the same footprint.
func (s Slice) SameWords(other Slice) bool {
	return slices.EqualFunc(s.pieces, other.pieces, func(a, b piece) bool { return a.object == b.object && a.words == b.words })
}

func (s Slice) find(o signatures.Object) piece {
	i, found := slices.BinarySearchFunc(s.pieces, o, func(p piece, o signatures.Object) int { return cmp.Compare(p.object, o) })
	if !found {
		return piece{}
	}
	return s.pieces[i]
}

// Replaces reports whether s has all of o, as it does if o was made anew.
func (s Slice) Replaces(o signatures.Object) bool { return s.find(o).words == allBits }

// Touches reports whether s may hold a byte of source.
func (d *Domain) Touches(s Slice, source Source) bool {
	words := s.find(source.Object).words
	return words != 0 && words&d.regions[d.region(source.Region)].words != 0
}

// Targets returns the transient objects that the words of s point to.
func (d *Domain) Targets(s Slice) Set {
	targets := Empty
	for _, p := range s.pieces {
		for _, c := range d.records[p.record].cells {
			if d.HasTransient(c.value) && d.regions[c.region].words&p.words != 0 {
				targets = d.Union(targets, d.Transients(c.value))
			}
		}
	}
	return targets
}

// Reslice returns the part of t that lies in the same footprint as s.
func (d *Domain) Reslice(t Table, s Slice) Slice {
	pieces := slices.Clone(s.pieces)
	for i := range pieces {
		pieces[i].record = t.record(pieces[i].object)
	}
	return Slice{pieces}
}

// DependAs notes that the words that s has of one object were read of another.
func (m Memory) DependAs(s Slice, in, of signatures.Object) {
	m.Footprint.note(of, s.find(in).words, 0)
}

// Depend notes that the words of s were read.
func (m Memory) Depend(s Slice) {
	m.Domain.work += int64(len(s.pieces))
	for _, p := range s.pieces {
		m.Footprint.note(p.object, p.words, 0)
	}
}

// A Translation adapts what a callee wrote to the caller's table.
type Translation interface {
	// Destinations names the objects that take what was written to o. If there
	// are several, each may also keep what it had.
	Destinations(o signatures.Object) []signatures.Object
	// Value adapts a set that has transient objects.
	Value(s Set) Set
}

// Paste overwrites the words of s. The translation may be nil.
func (m Memory) Paste(s Slice, translation Translation) {
	d := m.Domain
	for _, p := range s.pieces {
		if translation == nil {
			m.paste(p, true)
			continue
		}
		if d.records[p.record].mentions != 0 {
			p.record = d.mapRecord(p.record, func(s Set) Set {
				if d.HasTransient(s) {
					return translation.Value(s)
				}
				return s
			})
		}
		destinations := translation.Destinations(p.object)
		for _, p.object = range destinations {
			m.paste(p, len(destinations) == 1)
		}
	}
}

func (m Memory) paste(p piece, certain bool) {
	d := m.Domain
	m.Footprint.note(p.object, 0, p.words)
	old := m.Table.record(p.object)
	r := d.overlay(old, p.record, p.words)
	if !certain {
		r = d.join(old, r)
	}
	if r != old {
		d.setRecord(m.Table, p.object, r)
	}
}

// overlay returns old with some words taken from fresh.
func (d *Domain) overlay(old, fresh record, words mask) record {
	if old == fresh || old == 0 || fresh == 0 || words == allBits {
		return fresh
	}
	life := d.records[old].life
	if words&lifeBit != 0 {
		life = d.records[fresh].life
	}
	cells := d.cellBuffer[:0]
	kept, taken := d.records[old].cells, d.records[fresh].cells
	for len(kept) > 0 || len(taken) > 0 {
		if len(taken) == 0 || len(kept) > 0 && d.compareRegions(kept[0].region, taken[0].region) < 0 {
			if d.regions[kept[0].region].words&words == 0 {
				cells = append(cells, kept[0])
			}
			kept = kept[1:]
		} else {
			if d.regions[taken[0].region].words&words != 0 {
				cells = append(cells, taken[0])
			}
			taken = taken[1:]
		}
	}
	d.cellBuffer = cells
	return d.internRecord(cells, life)
}

// IsEmpty reports whether s has no part of any object.
func (s Slice) IsEmpty() bool { return len(s.pieces) == 0 }

// Objects lists the objects that s has a part of, or whose absence it notes.
func (s Slice) Objects() []signatures.Object {
	objects := make([]signatures.Object, len(s.pieces))
	for i, p := range s.pieces {
		objects[i] = p.object
	}
	return objects
}
