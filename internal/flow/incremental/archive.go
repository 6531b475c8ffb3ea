package incremental

import (
	"github.com/ptsannotate/ptsannotate/internal/flow/hazard"
	"github.com/ptsannotate/ptsannotate/internal/flow/record"
	"github.com/ptsannotate/ptsannotate/internal/flow/staged"
	"github.com/ptsannotate/ptsannotate/internal/model/stable"
	"github.com/ptsannotate/ptsannotate/internal/support/cache"
	"github.com/ptsannotate/ptsannotate/signatures"
)

// An archive is some walks as the cache holds them. Entries refer to its tables
// by index, and in each table the index zero stands for none.
type archive struct {
	names     []stable.Digest // of functions, variables and sites
	texts     []string
	objects   []object
	locations []location
	regions   []signatures.Region
	sets      [][]int32
	entries   []entry
}

type object struct {
	kind       signatures.Kind
	age        signatures.Age
	node, text int32
}

type location struct {
	object int32
	place  signatures.Place
}

// A site is an expression, by its function and its number there.
type site struct{ function, offset int32 }

// An entry is a staged.Walk, field by field.
type entry struct {
	head
	visited, statics []int32
	requests         []request
	wideRequests     []wideRequest
	writes           []writesAsked
	questions        []question // of all the writes, in order
	values           []value
	updates          []update
	calls            []call
	losses           []loss
	hazards          []found
	harmless         []site
	wrappings        []wrapping
}

type head struct {
	root     int32
	outcome  staged.Outcome
	nullable staged.Params
	steps    int64
	inputs   stable.Digest
}

type request struct {
	nullable staged.Params
	callee   int32
	reads    bool
	assumed  staged.Outcome
}

type wideRequest struct {
	at       site
	nullable staged.Params
}

type writesAsked struct {
	callee, questions int32
	at                site
	answers           stable.Digest
}

type question struct {
	kind                     staged.QuestionKind
	object, region, function int32
}

type value struct {
	at   site
	set  int32
	role record.Role
}

type update struct {
	at                       site
	statement, location, set int32 // statements count from 1 in their function
	changed                  bool
}

type call struct {
	at             site
	caller, callee int32
}

type loss struct {
	at               site
	function, reason int32
	budget           bool
}

type found struct {
	at               site
	function, target int32
	verdict          hazard.Verdict
}

type wrapping struct {
	at    site
	inner int32
}

func (a *archive) carry(c *cache.Codec) {
	cache.Flat(c, &a.names)
	c.Strings(&a.texts)
	cache.Flat(c, &a.objects)
	cache.Flat(c, &a.locations)
	cache.Flat(c, &a.regions)
	cache.List(c, &a.sets, func(set *[]int32) { cache.Flat(c, set) })
	cache.List(c, &a.entries, func(e *entry) {
		cache.Value(c, &e.head)
		cache.Flat(c, &e.visited)
		cache.Flat(c, &e.statics)
		cache.Flat(c, &e.requests)
		cache.Flat(c, &e.wideRequests)
		cache.Flat(c, &e.writes)
		cache.Flat(c, &e.questions)
		cache.Flat(c, &e.values)
		cache.Flat(c, &e.updates)
		cache.Flat(c, &e.calls)
		cache.Flat(c, &e.losses)
		cache.Flat(c, &e.hazards)
		cache.Flat(c, &e.harmless)
		cache.Flat(c, &e.wrappings)
	})
}

// convert maps a list.
func convert[From, To any](list []From, each func(From) To) []To {
	if len(list) == 0 {
		return nil
	}
	out := make([]To, len(list))
	for i, item := range list {
		out[i] = each(item)
	}
	return out
}
