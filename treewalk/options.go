package treewalk

// ForIndex returns the options changed so that Result.Reads covers every
// pointer expression, and not only the loads.
func (o Options) ForIndex() Options {
	o.Reads, o.values, o.NoFacts = true, true, false
	return o
}

// Options steer an analysis. The zero value is the default.
type Options struct {
	Entries []string // functions entered with unknown arguments, in place of main
	Engine  Engine   // Flow by default
	Reads   bool     // fill in Result.Reads
	NoFacts bool     // leave Facts, Reads, Unreachable and Updates empty, which is quicker
	Budget  int      // multiplies every budget; 0 means 1

	// IgnoreTypes drops the assumption that a pointer to a struct points to an
	// object of that struct. Raw drops it for the named types, such as "struct cell",
	// and for the blocks of the named allocators.
	IgnoreTypes bool
	Raw         []string

	// Cache, if set, is a directory in which the analysis of a large program keeps what it found
	// in each function. A later one walks again only what an edit has touched, and gives the same result.
	Cache string

	// Progress, if set, is called now and then with the functions visited so far.
	Progress func(done, total int)

	values bool // Result.Reads covers every pointer expression, not only loads
}
