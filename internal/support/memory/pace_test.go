package memory

import "testing"

func TestTheHeapGrowsToItsFloorAndThenAsUsual(t *testing.T) {
	const mb = 1 << 20
	for _, c := range []struct {
		live, floor Size
		want        int
	}{
		{0, 48 * mb, 1200},
		{100 * mb, 400 * mb, 300},
		{100 * mb, 48 * mb, usualGrowth},
		{400 * mb, 800 * mb, 100},
		{2000 * mb, 800 * mb, largeGrowth},
	} {
		if got := growth(c.live, c.floor); got != c.want {
			t.Errorf("with %s live and a floor of %s, the growth is %d%%, want %d%%", c.live, c.floor, got, c.want)
		}
	}
}
