package dense

// An Index finds the items of a list by their hash. Unlike a map it holds no copy of a
// key and no pointer, so it is small, and the collector passes over it.
type Index struct {
	slots []slot // a power of two, at most half of them in use
	count int
}

type slot struct {
	hash   uint32
	number uint32 // plus one, or 0
}

// Mix adds a word to a hash.
func Mix(hash, word uint64) uint64 {
	hash = (hash ^ word) * 0x9E3779B97F4A7C15
	return hash ^ hash>>32
}

// Find returns the number of the item that has the hash and is the one wanted.
func (x *Index) Find(hash uint64, isWanted func(number uint32) bool) (number uint32, found bool) {
	mask := uint32(len(x.slots) - 1)
	for at := uint32(hash); x.count > 0 && x.slots[at&mask].number != 0; at++ {
		if s := x.slots[at&mask]; s.hash == uint32(hash) && isWanted(s.number-1) {
			return s.number - 1, true
		}
	}
	return 0, false
}

// Add notes an item that Find does not know.
func (x *Index) Add(hash uint64, number uint32) {
	if x.count++; 2*x.count > len(x.slots) {
		old := x.slots
		x.slots = make([]slot, max(2*len(old), 8))
		for _, s := range old {
			if s.number != 0 {
				x.place(s)
			}
		}
	}
	x.place(slot{uint32(hash), number + 1})
}

func (x *Index) place(s slot) {
	mask, at := uint32(len(x.slots)-1), s.hash
	for x.slots[at&mask].number != 0 {
		at++
	}
	x.slots[at&mask] = s
}

// Clear forgets every item.
func (x *Index) Clear() {
	clear(x.slots)
	x.count = 0
}
