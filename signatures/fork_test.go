package signatures

import (
	"sync"
	"testing"
)

func TestForksAgreeOnTheirNumbers(t *testing.T) {
	const count = 2 * maxPlaces
	space := NewSpace()
	old := space.Intern(Signature{Kind: Heap}, -1)
	var found [4][2 * count]Location
	var forks sync.WaitGroup
	for n := range found {
		fork := space.Fork()
		forks.Add(1)
		go func() {
			defer forks.Done()
			for step := range count {
				i := (step + n*count/len(found)) % count
				found[n][i] = fork.At(old, Place{Offset: int64(i)})
				found[n][count+i] = fork.Start(fork.Aged(fork.Intern(Signature{Kind: Heap, Node: int32(i)}, -1), Older))
			}
		}()
	}
	forks.Wait()
	space.Sync()
	for n := range found {
		if found[n] != found[0] {
			t.Errorf("fork %d has other numbers than the first", n)
		}
	}
	for i := range count {
		if got := space.Place(found[0][i]); got != (Place{Offset: int64(i)}) {
			t.Fatalf("offset %d became %+v", i, got)
		}
		if got := space.Signature(space.Object(found[0][count+i])); got != (Signature{Kind: Heap, Age: Older, Node: int32(i)}) {
			t.Fatalf("block %d became %+v", i, got)
		}
	}
}
