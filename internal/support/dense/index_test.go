package dense

import (
	"math/rand/v2"
	"testing"
)

func TestIndexAgreesWithAMap(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	var index Index
	for range 2 {
		var items []uint64
		numbers := map[uint64]uint32{}
		for range 5000 {
			item := random.Uint64N(3000)
			hash := Mix(0, item/4) // so that some collide
			number, found := index.Find(hash, func(n uint32) bool { return items[n] == item })
			if want, known := numbers[item]; found != known || number != want {
				t.Fatalf("Find(%d) = %d, %v, want %d, %v", item, number, found, want, known)
			}
			if !found {
				numbers[item] = uint32(len(items))
				index.Add(hash, numbers[item])
				items = Append(items, item)
			}
		}
		index.Clear()
	}
}
