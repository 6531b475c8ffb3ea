package cfl

const (
	// DefaultSteps is the usual budget of one question.
	DefaultSteps  = 30_000
	scansPerStep  = 16 // candidate stores that cost as much to look over as one step
	maxFailures   = 8  // after which no more searches are started
	maxCalls      = 4  // open calls that a path remembers
	maxStoreCalls = 8  // calling contexts in which one store is tried
	// maxHooks bounds the wrappers that are repeated at one call through a pointer.
	maxHooks = 4
)
