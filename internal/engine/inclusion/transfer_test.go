package inclusion

import (
	"math/rand/v2"
	"testing"

	"github.com/ptsannotate/ptsannotate/internal/engine/assign"
	"github.com/ptsannotate/ptsannotate/signatures"
)

// Whatever byte a real copy moves, the region that it lands in must hold that byte.
func TestCopiesLoseNoByte(t *testing.T) {
	random := rand.New(rand.NewPCG(3, 4))
	draw := func() (place signatures.Place, one int64) {
		place.Offset = 4 * random.Int64N(8)
		if random.IntN(2) == 0 {
			return place, place.Offset
		}
		stride, count := 4*(1+random.Int64N(6)), 1+random.Int64N(6)
		extent := []int64{stride * count, signatures.Unbounded}[random.IntN(2)]
		place = place.Elements(stride, extent).Member(4 * random.Int64N(stride/4))
		return place, place.Offset + stride*random.Int64N(count)
	}
	fits := func(p signatures.Place, at, size int64) bool { return p.IsExact() || at+size <= p.End }
	moved := 0
	for range 200_000 {
		written, byteAt := draw()
		from, source := draw()
		to, destination := draw()
		length := 4 * (1 + random.Int64N(12))
		access := assign.Access{Size: []int64{length, signatures.Unbounded}[random.IntN(2)]}
		if byteAt < source || byteAt >= source+length || !fits(from, source, length) || !fits(to, destination, length) {
			continue
		}
		moved++
		in := transfer{cell{sharedSpan: &sharedSpan{span: span{region: written.Region(4)}}}, blockCopy{at: blockAt(from, access), size: access.Size}}
		relative, gathered := in.gather()
		out := transfer{cell{sharedSpan: &sharedSpan{span: span{region: relative}}}, blockCopy{at: blockAt(to, access), size: access.Size}}
		landed, spread := out.spread()
		if want := (signatures.Place{Offset: destination + byteAt - source}).Region(1); !gathered || !spread || !landed.Overlaps(want) {
			t.Fatalf("%d bytes (%d) from %d of %v to %d of %v: byte %d of %v lands in %v", length, access.Size, source, from, destination, to, byteAt, written, landed)
		}
	}
	if moved < 1000 {
		t.Errorf("only %d copies were tried", moved)
	}
}
