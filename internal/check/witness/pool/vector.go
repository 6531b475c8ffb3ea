package pool

// An Owner marks the data that one state may change in place. Both halves of a
// split get a new one, so whatever they share is copied before it is written.
type Owner uint32

const ChunkSize = 8

type chunk[T comparable] struct {
	owner Owner
	items [ChunkSize]T
}

// Chunks is the memory of one kind of vector.
type Chunks[T comparable] struct {
	items Slab[chunk[T]]
	lists Slab[*chunk[T]]
}

func (c *Chunks[T]) Reset() {
	c.items.Reset()
	c.lists.Reset()
}

// A Vector is an array that is cheap to copy. Items never set are zero.
type Vector[T comparable] struct {
	chunks []*chunk[T]
}

func (v *Vector[T]) Get(i int) (item T) {
	if n := uint(i) / ChunkSize; n < uint(len(v.chunks)) && v.chunks[n] != nil {
		return v.chunks[n].items[uint(i)%ChunkSize]
	}
	return item
}

// At returns item i for writing.
func (v *Vector[T]) At(memory *Chunks[T], by Owner, i int) *T {
	n := i / ChunkSize
	if n >= cap(v.chunks) {
		v.chunks = memory.lists.Clone(v.chunks, n+1)
	}
	for n >= len(v.chunks) {
		v.chunks = append(v.chunks, nil)
	}
	c := v.chunks[n]
	switch {
	case c == nil:
		c = memory.items.Put(chunk[T]{owner: by})
		v.chunks[n] = c
	case c.owner != by:
		c = memory.items.Put(*c)
		c.owner, v.chunks[n] = by, c
	}
	return &c.items[i%ChunkSize]
}

// Truncate clears the items from length on, which is a multiple of chunkSize.
func (v *Vector[T]) Truncate(length int) {
	v.chunks = v.chunks[:min(len(v.chunks), length/ChunkSize)]
}

func (v *Vector[T]) Clone(memory *Chunks[T]) Vector[T] {
	return Vector[T]{memory.lists.Clone(v.chunks, 1)}
}

// Length is a bound on the indexes that were set.
func (v *Vector[T]) Length() int { return len(v.chunks) * ChunkSize }
