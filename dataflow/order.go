package dataflow

import (
	"cmp"
	"slices"

	"github.com/ptsannotate/ptsannotate/signatures"
)

// Some results depend on the order of a set's members or of a record's cells.
// By default that is the order in which they were interned, and so depends on
// all that was done before. A ranked Domain orders them by what they are.

// NewRankedDomain is NewDomain for a Domain whose results do not depend on how
// objects and locations are numbered, nor on what it was asked earlier. Rank
// orders the objects that are memory, and must give each a number of its own.
func NewRankedDomain(space *signatures.Space, pointerSize int64, rank func(signatures.Signature) uint64) *Domain {
	d := NewDomain(space, pointerSize)
	d.rank = rank
	return d
}

// CompareObjects gives the order in which sets list objects.
func (d *Domain) CompareObjects(a, b signatures.Object) int {
	if a == b || d.rank == nil {
		return cmp.Compare(a, b)
	}
	if int(max(a, b)) >= len(d.ranks) {
		d.rankNewObjects()
	}
	if x, y := d.ranks[a], d.ranks[b]; x != y {
		return cmp.Compare(x, y)
	}
	return cmp.Compare(a, b)
}

func (d *Domain) rankNewObjects() {
	for o := signatures.Object(len(d.ranks)); int(o) < d.space.Len(); o++ {
		rank := uint64(0)
		if d.space.Start(o).IsMemory() {
			rank = d.rank(d.space.Signature(o))
		}
		d.ranks = append(d.ranks, rank)
	}
}

func (d *Domain) compare(a, b signatures.Location) int {
	if x, y := d.space.Object(a), d.space.Object(b); x != y {
		return d.CompareObjects(x, y)
	}
	if a == b || d.rank == nil {
		return cmp.Compare(a, b)
	}
	p, q := d.space.Place(a), d.space.Place(b)
	return slices.Compare([]int64{p.Offset, p.Stride, p.Start, p.End, p.Width}, []int64{q.Offset, q.Stride, q.Start, q.End, q.Width})
}

// compareRegions puts everything first.
func (d *Domain) compareRegions(a, b regionID) int {
	if a == b || a == everything || b == everything || d.rank == nil {
		return cmp.Compare(a, b)
	}
	r, s := &d.regions[a], &d.regions[b]
	if r.First != s.First {
		return cmp.Compare(r.First, s.First)
	}
	return cmp.Or(cmp.Compare(r.Last, s.Last), cmp.Compare(r.Stride, s.Stride), cmp.Compare(r.Size, s.Size))
}
