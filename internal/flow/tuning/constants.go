package tuning

// Work is counted in steps, not in time, so that a result never depends on the
// machine. Options.Budget multiplies the budgets of the first three groups.

// The attempt to walk the whole program in context. It is wasted if it runs out, so
// it gets less the less likely it is to succeed.
const (
	// BaseWork is what the attempt starts with. Past SmallProgram expressions it
	// starts with less, down to LeastWork.
	BaseWork     = 30_000_000
	LeastWork    = 15_000_000
	SmallProgram = 60_000
	// WorkPerExpr is earned for each expression reached, so that a walk that makes progress goes on.
	WorkPerExpr = 200
	// From ManyReached expressions in the functions that the entries reach, to
	// MostReached, the start falls to nothing.
	ManyReached = 40_000
	MostReached = 50_000
)

// Calling contexts in the whole walk, whose number can grow exponentially.
const (
	// A function gets a walk for each input until it has had FreeContexts and they
	// have cost ContextWork, or it has had MaxContexts. Then calls with equal arguments are joined.
	FreeContexts = 8
	ContextWork  = 600_000
	MaxContexts  = 2000
	// CycleWork is the same for a recursive function, where each context is a fixed point.
	CycleWork = 500_000
	// At ArgumentsFactor times those budgets, all calls are joined.
	ArgumentsFactor = 4
	// CostlyWork is the cost of a walk that is not repeated for a caller that never runs.
	CostlyWork = 150_000
)

// The staged walk, whose cost must stay in step with the size of the program.
const (
	// FunctionWork is what a function's walks in context may cost, not counting its callees.
	FunctionWork = 20_000
	// MaxDepth bounds the frames in context. Each adds locals that an unfollowed write must consider.
	MaxDepth = 12
	// MaxFollowed bounds the objects in the table, since each unfollowed call looks at them all.
	MaxFollowed = 256
)

// Sizes past which more detail costs more than it tells.
const (
	// SmallCycle is the most expressions in a recursion that a staged walk solves in context.
	SmallCycle = 600
	// MaxFollowedCallees is the most targets of one indirect call that a staged walk follows.
	MaxFollowedCallees = 4
	// WideSet is the size from which a staged walk takes a set from the
	// pre-analysis, and does not move or compare it place by place.
	WideSet = 24
	// MaxStatementsApart is how many statements are walked once for each sign of a
	// status before it is tested or returned. It is enough to release what a function holds.
	MaxStatementsApart = 6
	// MaxKnownPaths bounds the access paths that a state knows, since each store looks at them all.
	MaxKnownPaths = 24
	// MaxCopyWords and MaxUnionWords are the sizes up to which bytes of no known
	// type, and unions, are copied word by word. Each word is a cell.
	MaxCopyWords  = 64
	MaxUnionWords = 32
	// MaxEventsSearched bounds the memory of the search for one target's reasons.
	MaxEventsSearched = 2_000_000
	// MaxIndexedTargets bounds the targets of one answer that get a search of the whole program.
	MaxIndexedTargets = 24
	// MaxCallChains bounds the chains of callers under which that search enters one call, which recursion would make endless.
	MaxCallChains = 4
	// LeastReasonWork is how many nodes and stores it looks at even after its deadline,
	// so that a short way is found however busy the machine is.
	LeastReasonWork = 256
	// PollInterval is the work between two looks at the context and at free memory, which are slow.
	PollInterval = 1 << 18
)

// What a reader can take in.
const (
	SharpSet       = 5  // objects in a set
	MaxUpdates     = 4  // variables, or pointers in one, listed after a statement
	MaxReasonSteps = 40 // steps in the reason for one target
	MaxLiteral     = 24 // runes of a string literal in its name
)
