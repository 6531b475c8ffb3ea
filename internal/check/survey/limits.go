package survey

// This file holds every tuning constant of the survey.
const (
	// nameCount is how many names memory is hashed to. A set of them fits eight cache lines.
	nameCount = 4096
	// maxChoices bounds the arrays whose elements are tried one by one, since each takes a path.
	maxChoices = 8
	// maxChain bounds the functions that are followed to see one effect of a summary.
	maxChain = 8
	// maxChainSearch bounds those that are looked at to find the ones that free a member.
	maxChainSearch = 64
	// maxSummarisedTargets bounds the targets of a call through a pointer that a summary takes in.
	maxSummarisedTargets = 32
	// releaseDepth is how many calls up a freed member is still named. Further up, every function frees everything.
	releaseDepth = 3
	// leftoverDepth is the same for one that is freed and left set, or moved. Few are, so they are named further up.
	leftoverDepth = 6
	// maxLeftovers bounds those of one function. The top of a program's teardown leaves everything freed.
	maxLeftovers = 48
	// maxResultCopies bounds the locals that a result is followed back through.
	maxResultCopies = 3
	// testedPerUntested is how many calls must test a result for each that does not, if the untested one is to stand out.
	testedPerUntested = 4
	// maxUntested bounds those calls in all. More are a habit, which some invariant allows.
	maxUntested = 2
)
