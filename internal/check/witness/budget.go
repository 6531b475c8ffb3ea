package witness

// limits bound one run. Work counts expression nodes evaluated in one state.
type limits struct {
	work       int  // beyond this the run carries two states and follows no call, and at twice this it stops
	width      int  // states carried past a join
	fewest     int  // states carried even if they look alike
	depth      int  // of calls
	recursion  int  // frames of one function
	iterations int  // of a loop, taken on a guess
	loopWork   int  // spent on the turns of a loop that need no guess
	callWork   int  // spent on a call that has no priority
	exhaustive bool // every call is followed
	// allocations is set if an allocation that is used untested is a defect.
	allocations bool
}

// A budget counts what a run has spent, and what it has given up.
type budget struct {
	limits       limits
	work         int
	calleeWork   int  // spent in the root's calls
	callDeadline int  // the work at which the root's current call stops following others
	forcedCalls  int  // calls followed whatever they cost
	dropped      int  // how often states were
	incomplete   bool // states were dropped
}

func (b *budget) overBudget() bool { return b.work > b.limits.work }

func (b *budget) width() int {
	if b.overBudget() {
		return 2
	}
	return b.limits.width
}
