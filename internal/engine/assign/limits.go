package assign

// Allocation wrappers, which are repeated at each call.
const (
	maxWrapperOps = 48 // in the part that is repeated
	// An allocator that is not repeated gives all its callers one untyped block, so it may be larger.
	maxAllocatorOps = 256
	maxWrapperIn    = 400 // in a body that is looked at
	// MaxWrapperDepth bounds the calls through pointers in a chain of repeated wrappers.
	MaxWrapperDepth = 3
)

// What shows an idiom.
const (
	// minMeasured is how many types callers must ask a function for, to show that it is an allocator.
	minMeasured = 3
	// maxLinkWords is the size of the largest struct that only links others, such as the node of a tree.
	maxLinkWords = 4
)

// These keep the work on one body in step with its size.
const (
	// maxVersions bounds the product of a function's joins and reassigned locals. Past it, each local has one node.
	maxVersions = 1 << 21
	// maxTried is how many earlier uses of an operand a reduction looks through for a like one.
	maxTried = 64
)
