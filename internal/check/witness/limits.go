package witness

// This file holds every tuning constant of the search. None affects a fact:
// a smaller one only makes the search miss more.

// The budget of a run. Work counts the expression nodes evaluated, in one state each.
const (
	// workPerNode is a function's budget for each node of its body: a handful of
	// states, a few turns of each loop, and as much again for its callees.
	workPerNode = 60
	// refinedWorkPerNode is what a callee that a hint is about adds to that: its own callees are mostly skipped.
	refinedWorkPerNode = 20
	// splitCost is the work of copying a state, in proportion to the time that it takes.
	splitCost = 8
	// smallProgram is the size in nodes up to which an exhaustive run of every entry takes less time than the compiler.
	smallProgram = 4000
	// largeProgram is the size beyond which too many functions have a hazard to give each a double budget.
	largeProgram = 200_000
	// exhaustiveWork is shared by the exhaustive runs, and takes some 50 ms.
	exhaustiveWork = 400_000
)

// Which calls are followed.
const (
	// tinyFunction is the size of an accessor, which costs no more to follow than to skip.
	tinyFunction = 24
	// callBudgets is how many times limits.callWork one call of the root may cost, so that one call cannot starve the rest.
	callBudgets = 16
	// calleeShare is the part of a run's budget, as a divisor, after which its calls are left to their summaries.
	calleeShare = 3
	// maxForcedCalls bounds the calls of one run that are followed whatever they cost.
	maxForcedCalls = 2
	// maxTargets bounds the functions tried at a call through a pointer. With more, most are not really targets.
	maxTargets = 3
)

// Second looks, which only the few functions with a candidate get.
const (
	// recheckScale is how many times the usual budget a second run gets.
	recheckScale = 4
	// maxConfirmed bounds the candidates of one run that more work is spent on.
	maxConfirmed = 32
	// hugeFunction is the size of an interpreter's loop. It may do anything with its arguments, and each of its many callers would follow it, so only a free in a direct call is worth that.
	hugeFunction = 10_000
	// maxHints bounds the skipped calls of one function that a second run follows.
	maxHints = 6
	// maxHintTargets bounds the targets of a call through a pointer whose summaries are looked at.
	maxHintTargets = 32
	// memberDepth is how many pointers from an argument a skipped callee is taken to reach.
	memberDepth = 2
	// maxCallerRuns and maxCallerDepth bound the runs from callers that may refute one candidate.
	maxCallerRuns, maxCallerDepth = 12, 6
)

// How many paths are carried.
const (
	// pointerWeight is how many flags one fact about a pointer is worth, when states are dropped.
	pointerWeight = 8
	// branchWeight is what the first state of a branch is worth: more than any few facts.
	branchWeight = 4 * pointerWeight
	// strayHandicap is for a path that leaves the route or takes back a guess: more than its ordinary guesses add up to.
	strayHandicap = 24
	// manyCases is the size of a switch beyond which fewer states enter it, since each enters every case.
	manyCases = 8
	// maxComputedJumps keeps an interpreter's handlers from each leading to all the others.
	maxComputedJumps = 64
)

// What a state remembers. Each of these bounds a list that is searched from end to end.
const (
	maxCells       = 64           // of one object
	maxInitItems   = maxCells / 2 // of an initialiser, which leaves room for later stores
	maxInitScan    = 256          // items of a static initialiser
	maxMembers     = 24           // read to copy a struct
	maxCopiedText  = 24           // characters of a literal that initialises an array
	maxExcluded    = 24           // values that a number is known not to have
	maxDerivations = 128          // operations on one symbol
	maxReleases    = 16           // skipped calls that may have freed members
	maxHavocs      = 512          // looked through to see whether a cell still holds
)

// What is judged and shown.
const (
	// maxCandidates bounds the paths kept for one site. The first are seldom the most credible.
	maxCandidates = 24
	// minGroup is how many findings must have one cause to be shown as one. Two may well be two mistakes.
	minGroup = 3
	// manyCandidates is how many a run keeps before it takes only one for each new site.
	manyCandidates = 1000
)
