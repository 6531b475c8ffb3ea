// Package pool holds the memory of a search: slabs that the next task writes over, and vectors that are copied on write.
package pool

const (
	blockLength = 512
	// maxBlocks bounds what a slab keeps, since it cannot let go of the states that a long task drops.
	maxBlocks = 48
)

// A Slab hands out items from blocks that it uses again after a reset.
type Slab[T any] struct {
	blocks []*[blockLength]T
	used   int // of the blocks
	free   []T // in the last of those
}

func (s *Slab[T]) Reset() { s.used, s.free = 0, nil }

// take returns n items, which may still hold what an earlier task left in them.
func (s *Slab[T]) take(n int) []T {
	if n > len(s.free) {
		if n > blockLength || s.used == maxBlocks {
			return make([]T, n)
		}
		if s.used == len(s.blocks) {
			s.blocks = append(s.blocks, new([blockLength]T))
		}
		s.free = s.blocks[s.used][:]
		s.used++
	}
	items := s.free[:n:n]
	s.free = s.free[n:]
	return items
}

// Put returns a pointer to a copy of item.
func (s *Slab[T]) Put(item T) *T {
	p := &s.take(1)[0]
	*p = item
	return p
}

// Room returns an empty list with room for n items.
func (s *Slab[T]) Room(n int) []T { return s.take(n)[:0] }

// Clone returns a copy of items, with room for spare more.
func (s *Slab[T]) Clone(items []T, spare int) []T {
	room := s.take(len(items) + spare)
	return room[:copy(room, items)]
}
