package dataflow

import "slices"

// Life says whether an object has been freed on the paths to a point.
type Life uint8

// The states of an object that exists.
const (
	Live       Life = 1
	Freed      Life = 2
	MaybeFreed      = Live | Freed
)

// A record is the interned contents of one object; zero if it does not exist.
//
// Its cells may overlap, and the first covers everything. Some bytes hold the
// value of the smallest cell that covers them, or that of a cell that only
// overlaps them.
type record uint32

type cell struct {
	region regionID
	value  Set
}

type recordInfo struct {
	cells    []cell // sorted by region
	mentions filter
	life     Life
	next     record // with the same hash
}

func (d *Domain) internRecord(cells []cell, life Life) record {
	d.work += int64(len(cells))
	hash := uint64(life)
	for _, c := range cells {
		hash = mix(hash, uint64(c.region)<<32|uint64(c.value))
	}
	first := d.recordsByHash[hash]
	for r := first; r != 0; r = d.records[r].next {
		if d.records[r].life == life && slices.Equal(d.records[r].cells, cells) {
			return r
		}
	}
	info := recordInfo{cells: slices.Clone(cells), life: life, next: first}
	for _, c := range cells {
		info.mentions |= d.sets[c.value].mentions
	}
	d.records = append(d.records, info)
	d.recordsByHash[hash] = record(len(d.records) - 1)
	return record(len(d.records) - 1)
}

func (d *Domain) read(r record, id regionID) Set {
	cells := d.records[r].cells
	if len(cells) == 0 {
		return Empty
	}
	d.work += int64(1 + len(cells)/4)
	wanted, cover, value := &d.regions[id], cells[0], Empty
	for _, c := range cells[1:] {
		switch region := &d.regions[c.region]; {
		case region.words&wanted.words == 0:
		case c.region == id:
			cover = c
		case region.Covers(wanted.Region):
			if cover.region != id && d.regions[cover.region].Covers(region.Region) {
				cover = c
			}
		case region.Overlaps(wanted.Region):
			value = d.Union(value, c.value)
		}
	}
	return d.Union(value, cover.value)
}

// write returns r after a store. A strong store replaces the bytes; a weak one
// may also leave any of them as they were.
func (d *Domain) write(r record, id regionID, value Set, strong bool) record {
	info, written := d.records[r], &d.regions[id]
	own := value
	if !strong {
		own = d.Union(value, d.ownValue(r, id))
	}
	cells := d.cellBuffer[:0]
	for _, c := range info.cells {
		switch region := &d.regions[c.region]; {
		case region.words&written.words == 0:
		case c.region == id, strong && written.Covers(region.Region):
			continue
		case region.Covers(written.Region) && !written.Covers(region.Region):
		case region.Overlaps(written.Region):
			c.value = d.Union(c.value, value)
		}
		cells = append(cells, c)
	}
	at, _ := d.findCell(cells, id)
	d.cellBuffer = slices.Insert(cells, at, cell{id, own})
	if slices.Equal(d.cellBuffer, info.cells) {
		return r
	}
	return d.internRecord(d.cellBuffer, info.life)
}

// ownValue is what a cell for a region holds, or would have to hold if it were
// added. Cells inside the region are left out: they still speak for themselves.
func (d *Domain) ownValue(r record, id regionID) Set {
	cells := d.records[r].cells
	if at, found := d.findCell(cells, id); found {
		return cells[at].value
	}
	wanted, cover, value := &d.regions[id], cells[0], Empty
	for _, c := range cells[1:] {
		switch region := &d.regions[c.region]; {
		case region.words&wanted.words == 0:
		case region.Covers(wanted.Region):
			if d.regions[cover.region].Covers(region.Region) {
				cover = c
			}
		case region.Overlaps(wanted.Region) && !wanted.Covers(region.Region):
			value = d.Union(value, c.value)
		}
	}
	return d.Union(value, cover.value)
}

func (d *Domain) findCell(cells []cell, id regionID) (int, bool) {
	return slices.BinarySearchFunc(cells, id, func(c cell, id regionID) int { return d.compareRegions(c.region, id) })
}

// join returns the contents that an object has after either a or b.
func (d *Domain) join(a, b record) record {
	if a > b {
		a, b = b, a
	}
	if a == b || a == 0 {
		return b
	}
	d.work++
	joined, ok := d.joins.get(uint32(a), uint32(b))
	if !ok {
		joined = d.internRecord(d.joinCells(a, b), d.records[a].life|d.records[b].life)
		d.joins.put(uint32(a), uint32(b), joined)
	}
	return joined
}

func (d *Domain) joinCells(a, b record) []cell {
	left, right := d.records[a].cells, d.records[b].cells
	cells := make([]cell, 0, max(len(left), len(right))+2)
	for len(left) > 0 || len(right) > 0 {
		var c cell
		switch {
		case len(right) == 0 || len(left) > 0 && d.compareRegions(left[0].region, right[0].region) < 0:
			c, left = left[0], left[1:]
			c.value = d.Union(c.value, d.ownValue(b, c.region))
		case len(left) == 0 || right[0].region != left[0].region:
			c, right = right[0], right[1:]
			c.value = d.Union(c.value, d.ownValue(a, c.region))
		default:
			c = cell{left[0].region, d.Union(left[0].value, right[0].value)}
			left, right = left[1:], right[1:]
		}
		cells = append(cells, c)
	}
	return cells
}

// mapRecord applies change to the value of every cell.
func (d *Domain) mapRecord(r record, change func(Set) Set) record {
	info := d.records[r]
	var cells []cell
	for i, c := range info.cells {
		if value := change(c.value); value != c.value {
			if cells == nil {
				cells = slices.Clone(info.cells)
			}
			cells[i].value = value
		}
	}
	if cells == nil {
		return r
	}
	return d.internRecord(cells, info.life)
}
