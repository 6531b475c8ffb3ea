package symbolic

const (
	// DefaultDepth is the k of k-limiting.
	DefaultDepth = 3
	maxTerms     = 8  // of one node
	maxRounds    = 16 // after which whatever still changes gets a name
	maxRestarts  = 3
	// maxMatches bounds the assignments that are tried against a fetch when the
	// solver of the whole program would match them anyway.
	maxMatches = 32
	// maxSummary bounds the operations that one call is replaced by, so that
	// summaries cannot double at each level of the call graph.
	maxSummary = 128
)
