package memory

import (
	"os"
	"runtime"
	"runtime/debug"
	"sync"
)

// Left alone, the collector runs whenever the heap has doubled, and marks the
// same tree again and again on the way up to a size that the run reaches anyway.

const (
	// Past its floor, the heap grows by usualGrowth percent between collections,
	// and from largeHeap, where memory matters more than the collector's time, by largeGrowth.
	usualGrowth = 100
	largeGrowth = 60
	largeHeap   = 256 << 20
	// leastHeap is what the runtime takes the live heap to be at least.
	leastHeap = 4 << 20
)

// What the heap comes near in any case, for each file that is read and each expression that is analysed.
const (
	perFile    = 4 << 20
	perExpr    = 2800
	leastFloor = 48 << 20
	mostFloor  = 768 << 20
)

// ToRead is a floor for reading some files.
func ToRead(files int) Size { return min(Size(files)*perFile, mostFloor) }

// ToAnalyse is a floor for reading and analysing a program of some expressions.
func ToAnalyse(expressions int) Size { return min(Size(expressions)*perExpr, mostFloor) }

var pacer struct {
	sync.Mutex
	floor   Size
	started bool
}

// CollectFrom lets the heap of the process grow to floor before each collection,
// unless a limit comes first. It does nothing if the user has set GOGC.
func CollectFrom(floor Size) {
	if os.Getenv("GOGC") != "" {
		return
	}
	pacer.Lock()
	defer pacer.Unlock()
	if pacer.floor = max(floor, leastFloor); !pacer.started {
		pacer.started = true
		paceAfterCollection()
	}
	pace()
}

func paceAfterCollection() {
	// The block is garbage at once, so this runs after the next collection.
	runtime.AddCleanup(new([64]byte), func(struct{}) {
		pacer.Lock()
		defer pacer.Unlock()
		pace()
		paceAfterCollection()
	}, struct{}{})
}

func pace() { debug.SetGCPercent(growth(Live(), pacer.floor)) }

// growth is by how many percent a live heap may grow before the next collection.
func growth(live, floor Size) int {
	usual := usualGrowth
	if live > largeHeap {
		usual = largeGrowth
	}
	if live < leastHeap {
		return max(int(100*floor/leastHeap), usual)
	}
	return max(int(100*floor/live)-100, usual)
}

// Live is the size of the heap that the last collection found in use.
func Live() Size { return metric("/gc/heap/live:bytes") }
