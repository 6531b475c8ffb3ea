package inclusion

// The budget, in steps of work.
const (
	// Few programs that stay sharp need more than half of it.
	baseSteps, stepsPerNode = 5 << 20, 60
	// None of those has had two thirds of so many edges, which show early that a solver will not finish.
	baseEdges, edgesPerNode = 1 << 19, 3
	// restSteps is the least that the unreached functions get. Code that never runs is not worth much more.
	restSteps = 6 << 20
	// fewSteps is the work after which the made-up arguments of unreached functions are one
	// object, which stands for whatever is stored in it. Named ones would spread through all the rest.
	fewSteps = 100_000
	// joinSteps is the work after which more than maxAlike objects of one type in a set share their cells.
	joinSteps = 1 << 20
	maxAlike  = 12
	// cellSteps is what a new cell counts for.
	cellSteps = 8
)

// Sizes past which more detail costs more than it tells.
const (
	// maxSet is the cap past the budget. A wider set would tell a reader no more than unknown.
	maxSet = 48
	// maxPlaces bounds the locations that arithmetic makes in one object.
	maxPlaces = 128
	// maxCells are told apart in one object, among reads and among writes.
	maxCells = 256
	// maxCopied is how many cells at unknown offsets one object keeps to itself.
	maxCopied = 24
	// maxExternals bounds the objects of an entry's caller that get names of their own.
	maxExternals = 600
	// maxRepeatedOps bounds the operations of all wrappers at all calls.
	maxRepeatedOps = 1 << 19
)

// What the size of a set says about its pointer.
const (
	// manyTargets is more than one buffer pointer has, unless it also serves for text.
	manyTargets = 32
	// maxMisfits is how many locations a conversion that fits none of them lets
	// through. From more, it is likely to be for a type that this program never makes.
	maxMisfits = 8
)

// These are for speed.
const (
	// Past manyCells targets, operations with the same ones share their edges.
	manyCells = 4
	// sweepsPerRound lets sets travel along moves, which the order of the nodes ignores, before memory is touched.
	sweepsPerRound = 4
	// leastTidied is the words of new sets below which letting go of old ones is not worth a pass.
	leastTidied = 1 << 21
	// unionsAsked is about how many sets the answers of a State need beside the solver's.
	unionsAsked = 1 << 10
)
