package witness

import (
	"slices"

	"github.com/ptsannotate/ptsannotate/internal/check/interval"
	"github.com/ptsannotate/ptsannotate/internal/check/survey"
	"github.com/ptsannotate/ptsannotate/internal/check/witness/pool"
	"github.com/ptsannotate/ptsannotate/internal/check/witness/trace"
	"github.com/ptsannotate/ptsannotate/syntax"
)

// A state is everything that is known at the end of one path.
type state struct {
	owner   pool.Owner
	arena   *arena
	slots   pool.Vector[value]  // the locals of every frame; one in memory holds its address
	symbols pool.Vector[entry]  // by symbol
	statics pool.Vector[symbol] // the objects of static variables, by run.staticIndex
	next    symbol
	results []result // values of split expressions, waiting to be used

	path           *trace.Decision
	jumps          *trace.Step // its gotos
	havocs         *havoc
	widenedAt      int32 // the last havoc that could reach objects that have not escaped
	escapingStores *escapingStore
	allocas        *stackBlock
	releases       *hint // the skipped calls that may have freed members
	loans          *loan
	owners         *ownerUse
	transfers      *transfer
	retained       *retention
	exitHandlers   *exitHandler
	threads        *thread
	crashes        *crash

	marks          features       // what has happened in memory, to tell states apart
	badPointers    [4]survey.Name // where null and freed pointers were last put
	calls          int32          // that it has begun
	handicap       int32          // counts the guesses that tend to shut off later code: that leave a symbol one value, or leave the route
	consistentFrom int32          // the path may contradict what it did before this clock
	unaskedStatus  symbol         // of an allocation that failed. The path counts only once the program has tested it
	threaded       bool
	inThread       bool // the path is a thread's, which other code may have run before
	blockEnded     bool // the life of some local has ended with its block
	dead           bool
}

type entry struct {
	number *number
	object *object
}

type result struct {
	expr  *syntax.Expr
	value value
}

// A stackBlock is memory from alloca.
type stackBlock struct {
	object symbol
	frame  *trace.Frame
	prev   *stackBlock
}

// split returns a copy of st. The two can then be changed independently.
func (m *memory) split(st *state) *state {
	m.work += splitCost + st.symbols.Length()/64
	a := st.arena
	twin := a.states.Put(*st)
	twin.slots, twin.symbols, twin.statics = st.slots.Clone(&a.slots), st.symbols.Clone(&a.symbols), st.statics.Clone(&a.statics)
	twin.results = a.results.Clone(st.results, 1)
	st.owner, twin.owner = m.owners+1, m.owners+2
	m.owners += 2
	return twin
}

func (st *state) push(e *syntax.Expr, v value) { st.results = append(st.results, result{e, v}) }

// take removes and returns the value that was pushed for e.
func (st *state) take(e *syntax.Expr) (value, bool) {
	for i, waiting := range slices.Backward(st.results) {
		if waiting.expr == e {
			st.results = slices.Delete(st.results, i, i+1)
			return waiting.value, true
		}
	}
	return value{}, false
}

// slot returns a local for writing.
func (st *state) slot(i int) *value { return st.slots.At(&st.arena.slots, st.owner, i) }

// entry returns what is known of s for writing.
func (st *state) entry(s symbol) *entry { return st.symbols.At(&st.arena.symbols, st.owner, int(s)) }

func (st *state) number(s symbol) *number { return st.symbols.Get(int(s)).number }

func (st *state) setNumber(s symbol, x number) { st.entry(s).number = st.arena.numbers.Put(x) }

func (st *state) newSymbol(x *number) value {
	s := st.next
	st.next++
	st.entry(s).number = x
	return value{base: s}
}

type numberKind struct {
	interval.Span
	source trace.Source
}

// unknown returns a new symbol of which only the range and the source are known.
func (m *memory) unknown(st *state, within interval.Span, from trace.Source) value {
	kind := numberKind{within, from}
	x := m.plainNumbers[kind]
	if x == nil {
		x = &number{Span: within, source: from}
		m.plainNumbers[kind] = x
	}
	return st.newSymbol(x)
}

// unknownOf returns an unknown value of type t.
func (m *memory) unknownOf(st *state, t *syntax.Type, from trace.Source) value {
	return m.unknown(st, interval.OfType(t), from)
}

// sourceOf returns the least reliable source that v depends on.
func (st *state) sourceOf(v value) trace.Source {
	switch {
	case v.base == unset:
		return trace.FromUnmodelled
	case !v.isSymbolic():
		return trace.FromInput
	case v.index > 0:
		return max(st.number(v.base).source, st.number(v.index).source)
	default:
		return st.number(v.base).source
	}
}

// numberSource is sourceOf for a value that is used as a number. Where an object lies is no input.
func (st *state) numberSource(v value) trace.Source {
	if o := st.object(v.base); o != nil && o.kind != trace.External {
		return trace.FromUnmodelled
	}
	return st.sourceOf(v)
}

// contentSource returns the source of the memory at an address that the path has not touched.
func (st *state) contentSource(address value) trace.Source {
	if from := st.sourceOf(address); from != trace.FromOutside {
		return from
	}
	// A struct that other code made has invariants of its own.
	return trace.FromEntry
}

// bounds returns the range of an integer.
func (st *state) bounds(v value) interval.Span {
	switch {
	case v.isConstant():
		return interval.Of(interval.Clamp(v.offset), interval.Clamp(v.offset))
	case v.isSymbolic() && v.index == 0:
		return st.number(v.base).Shift(v.offset)
	default:
		return interval.AnyInteger
	}
}

// asConstant returns the integer v as a constant if it has only one possible value.
func (st *state) asConstant(v value) value {
	if v.isSymbolic() && v.index == 0 {
		if x := st.number(v.base); x.Low == x.High && x.Low > -interval.Limit/2 && x.Low < interval.Limit/2 {
			return constant(x.Low + v.offset)
		}
	}
	return v
}

// noteBadPointer notes that memory of this name holds a pointer that must not be used.
func (st *state) noteBadPointer(name survey.Name) {
	if !slices.Contains(st.badPointers[:], name) {
		copy(st.badPointers[1:], st.badPointers[:])
		st.badPointers[0] = name
	}
}

// living removes the states whose path has ended.
func living(states []*state) []*state {
	return slices.DeleteFunc(states, func(st *state) bool { return st.dead })
}
