package dataflow

import (
	"maps"
	"slices"

	"github.com/ptsannotate/ptsannotate/signatures"
)

// A Domain interns the sets and records that tables are made of, and caches
// operations on them. It is not safe for concurrent use.
type Domain struct {
	space *signatures.Space
	word  int64 // the size of a pointer
	work  int64
	rank  func(signatures.Signature) uint64 // nil unless it is ranked
	ranks []uint64                          // by object

	sets         []setInfo
	setsByHash   map[uint64]Set
	singles      []Set // by location
	unions       pairMap[Set]
	replacements pairMap[Set]
	renamings    map[renaming]Set

	regions       []regionInfo
	regionIDs     map[signatures.Region]regionID
	recentRegions [1024]regionID // by hash, in front of the map

	records       []recordInfo
	recordsByHash map[uint64]record
	joins         pairMap[record]

	locationBuffer []signatures.Location
	cellBuffer     []cell
}

// NewDomain returns a Domain for the locations of space, on a machine whose
// pointers take pointerSize bytes.
func NewDomain(space *signatures.Space, pointerSize int64) *Domain {
	d := &Domain{
		space:         space,
		word:          pointerSize,
		sets:          make([]setInfo, 1),
		setsByHash:    map[uint64]Set{},
		renamings:     map[renaming]Set{},
		regions:       []regionInfo{{signatures.Everything, allWords}},
		regionIDs:     map[signatures.Region]regionID{signatures.Everything: everything},
		records:       make([]recordInfo, 1),
		recordsByHash: map[uint64]record{},
	}
	for l := signatures.NullLocation; !l.IsMemory(); l++ {
		d.Single(l)
	}
	return d
}

// Fork returns a copy of d for another goroutine, which uses a fork of d's
// space. The sets that d has made so far are valid in both, as are copies of its tables.
func (d *Domain) Fork(space *signatures.Space) *Domain {
	return &Domain{
		space: space, word: d.word, rank: d.rank, ranks: slices.Clone(d.ranks),
		sets: slices.Clone(d.sets), setsByHash: maps.Clone(d.setsByHash), singles: slices.Clone(d.singles), renamings: map[renaming]Set{},
		regions: slices.Clone(d.regions), regionIDs: maps.Clone(d.regionIDs),
		records: slices.Clone(d.records), recordsByHash: maps.Clone(d.recordsByHash),
	}
}

// Work counts the elementary steps taken so far. It is the same on every run.
func (d *Domain) Work() int64 { return d.work }

// A filter is a Bloom filter of objects. Only objects that can be renamed are
// entered, so that most of a table is skipped when one is.
type filter uint64

func (d *Domain) filterOf(o signatures.Object) filter {
	if !d.space.IsTransient(o) {
		return 0
	}
	return 1 << (o % 64)
}

func mix(hash, value uint64) uint64 {
	hash = (hash ^ value) * 0x9e3779b97f4a7c15
	return hash ^ hash>>29
}
