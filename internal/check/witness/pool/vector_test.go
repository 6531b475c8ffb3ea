package pool

import "testing"

func TestVectorCopiesAreIndependent(t *testing.T) {
	var original Vector[int]
	memory := &Chunks[int]{}
	*original.At(memory, 1, 3), *original.At(memory, 1, 20) = 30, 200
	twin := original.Clone(memory)
	*original.At(memory, 2, 3), *twin.At(memory, 3, 4) = 31, 40
	twin.Truncate(ChunkSize)
	got := [...]int{original.Get(3), original.Get(4), original.Get(20), twin.Get(3), twin.Get(4), twin.Get(20)}
	if want := [...]int{31, 0, 200, 30, 40, 0}; got != want {
		t.Errorf("got %v, want %v", got, want)
	}
}
