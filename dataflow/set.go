package dataflow

import (
	"slices"

	"github.com/ptsannotate/ptsannotate/signatures"
)

// A Set is an interned set of targets: equal sets are equal numbers. The value
// of a struct is a tuple of sets, which acts as their union where one set is wanted.
type Set uint32

// The empty set, and the sets of one location that is not memory.
const (
	Empty Set = iota
	Null
	Uninitialized
	Unknown
	UnknownNotNull
	Number
	Mark // a sentinel, such as (void *)-1
	NearNull
)

// maxPlaces is how many places in one object a set tells apart.
const maxPlaces = 12

type setInfo struct {
	locations  []signatures.Location // sorted by object, so those that are not memory come first
	parts      []Set                 // of a tuple
	mentions   filter
	special    uint8 // a bit for each location that is not memory
	transients Set   // once asked for
	next       Set   // with the same hash
}

// Locations lists the members of s by object. The caller must not change the list.
func (d *Domain) Locations(s Set) []signatures.Location { return d.sets[s].locations }

// Memory lists the members of s that lie in objects.
func (d *Domain) Memory(s Set) []signatures.Location {
	locations := d.sets[s].locations
	for len(locations) > 0 && !locations[0].IsMemory() {
		locations = locations[1:]
	}
	return locations
}

// Has reports whether s includes one of the predefined sets Null to NearNull.
func (d *Domain) Has(s, predefined Set) bool {
	return d.sets[s].special&d.sets[predefined].special != 0
}

// Mentions reports whether s has a location in o.
func (d *Domain) Mentions(s Set, o signatures.Object) bool {
	_, found := slices.BinarySearchFunc(d.sets[s].locations, o, func(l signatures.Location, o signatures.Object) int {
		return d.CompareObjects(d.space.Object(l), o)
	})
	return found
}

// HasTransient reports whether s has a location in a transient object.
func (d *Domain) HasTransient(s Set) bool { return d.sets[s].mentions != 0 }

// Transients returns the starts of the transient objects of s.
func (d *Domain) Transients(s Set) Set {
	if !d.HasTransient(s) {
		return Empty
	}
	if d.sets[s].transients == Empty {
		transients := d.Map(d.Flatten(s), func(l signatures.Location, out []signatures.Location) []signatures.Location {
			if o := d.space.Object(l); d.space.IsTransient(o) {
				return append(out, d.space.Start(o))
			}
			return out
		})
		d.sets[s].transients = transients
	}
	return d.sets[s].transients
}

// Single returns the set of one location.
func (d *Domain) Single(l signatures.Location) Set {
	if missing := int(l) + 1 - len(d.singles); missing > 0 {
		d.singles = append(d.singles, make([]Set, missing)...)
	}
	if d.singles[l] == Empty {
		d.singles[l] = d.intern([]signatures.Location{l}, nil)
	}
	return d.singles[l]
}

// Of returns the set of some locations. It may reorder and overwrite the list.
func (d *Domain) Of(locations []signatures.Location) Set {
	if len(locations) == 1 {
		return d.Single(locations[0])
	}
	slices.SortFunc(locations, d.compare)
	return d.intern(d.simplify(slices.Compact(locations)), nil)
}

// Union returns a ∪ b.
func (d *Domain) Union(a, b Set) Set {
	if a > b {
		a, b = b, a
	}
	if a == b || a == Empty {
		return b
	}
	d.work++
	union, ok := d.unions.get(uint32(a), uint32(b))
	if !ok {
		if n := max(len(d.sets[a].parts), len(d.sets[b].parts)); n > 0 {
			union = d.unionParts(a, b, n)
		} else {
			union = d.unionLocations(d.sets[a].locations, d.sets[b].locations)
		}
		d.unions.put(uint32(a), uint32(b), union)
	}
	return union
}

func (d *Domain) unionLocations(a, b []signatures.Location) Set {
	out := d.locationBuffer[:0]
	for len(a) > 0 && len(b) > 0 {
		switch {
		case a[0] == b[0]:
			out, a, b = append(out, a[0]), a[1:], b[1:]
		case d.compare(a[0], b[0]) < 0:
			out, a = append(out, a[0]), a[1:]
		default:
			out, b = append(out, b[0]), b[1:]
		}
	}
	d.locationBuffer = append(append(out, a...), b...)
	return d.intern(d.simplify(d.locationBuffer), nil)
}

// simplify drops from a sorted list the places that others contain.
func (d *Domain) simplify(locations []signatures.Location) []signatures.Location {
	out := locations[:0]
	for len(locations) > 0 {
		o, n := d.space.Object(locations[0]), 1
		for n < len(locations) && d.space.Object(locations[n]) == o {
			n++
		}
		if n == 1 {
			out = append(out, locations[0])
		} else {
			out = append(out, d.outermost(o, locations[:n])...)
		}
		locations = locations[n:]
	}
	return out
}

func (d *Domain) outermost(o signatures.Object, group []signatures.Location) []signatures.Location {
	kept := make([]signatures.Location, 0, maxPlaces)
	for _, l := range group {
		contains := func(other signatures.Location) bool {
			return other != l && d.space.Place(other).Contains(d.space.Place(l))
		}
		if slices.ContainsFunc(group, contains) {
			continue
		}
		if len(kept) == maxPlaces {
			return append(kept[:0], d.space.At(o, signatures.Anywhere))
		}
		kept = append(kept, l)
	}
	return kept
}

// Map returns the set of the locations that change appends for each member of s.
func (d *Domain) Map(s Set, change func(l signatures.Location, out []signatures.Location) []signatures.Location) Set {
	if parts := d.sets[s].parts; parts != nil {
		changed := make([]Set, len(parts))
		for i, part := range parts {
			changed[i] = d.Map(part, change)
		}
		return d.Tuple(changed)
	}
	locations := d.sets[s].locations
	d.work += int64(len(locations))
	out := make([]signatures.Location, 0, len(locations)+2)
	for _, l := range locations {
		out = change(l, out)
	}
	if slices.Equal(out, locations) {
		return s
	}
	return d.Of(out)
}

// Filter returns the members of s that keep accepts.
func (d *Domain) Filter(s Set, keep func(signatures.Location) bool) Set {
	return d.Map(s, func(l signatures.Location, out []signatures.Location) []signatures.Location {
		if keep(l) {
			return append(out, l)
		}
		return out
	})
}

// Replace returns s with the members of with in place of those of old. Both
// hold only locations that are not memory.
func (d *Domain) Replace(s, old, with Set) Set {
	if !d.Has(s, old) {
		return s
	}
	key := uint32(d.sets[with].special)<<8 | uint32(d.sets[old].special)
	replaced, ok := d.replacements.get(uint32(s), key)
	if !ok {
		replaced = d.Map(s, func(l signatures.Location, out []signatures.Location) []signatures.Location {
			if !l.IsMemory() && d.Has(old, d.Single(l)) {
				return append(out, d.sets[with].locations...)
			}
			return append(out, l)
		})
		d.replacements.put(uint32(s), key, replaced)
	}
	return replaced
}

func (d *Domain) intern(locations []signatures.Location, parts []Set) Set {
	if len(locations) == 0 {
		return Empty
	}
	d.work += int64(len(locations))
	var hash uint64
	for _, l := range locations {
		hash = mix(hash, uint64(l)+1)
	}
	for _, part := range parts {
		hash = mix(hash, uint64(part))
	}
	first := d.setsByHash[hash]
	for s := first; s != Empty; s = d.sets[s].next {
		if slices.Equal(d.sets[s].locations, locations) && slices.Equal(d.sets[s].parts, parts) {
			return s
		}
	}
	info := setInfo{locations: slices.Clone(locations), parts: slices.Clone(parts), next: first}
	for _, l := range locations {
		if l.IsMemory() {
			info.mentions |= d.filterOf(d.space.Object(l))
		} else {
			info.special |= 1 << l
		}
	}
	d.sets = append(d.sets, info)
	d.setsByHash[hash] = Set(len(d.sets) - 1)
	return Set(len(d.sets) - 1)
}
