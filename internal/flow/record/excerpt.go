package record

import (
	"slices"

	"github.com/ptsannotate/ptsannotate/dataflow"
	"github.com/ptsannotate/ptsannotate/internal/flow/facts"
	"github.com/ptsannotate/ptsannotate/internal/support/ordered"
	"github.com/ptsannotate/ptsannotate/signatures"
	"github.com/ptsannotate/ptsannotate/syntax"
)

// An Excerpt is a part of a log in a form that belongs to no walk, so that another's log can take it in.
type Excerpt struct {
	Visited []*syntax.Function
	Values  []Value
	Updates []Update
	Calls   []facts.CallEdge
	Losses  []Loss
}

// Targets is a set that is not empty. Equal sets often share one array, which never changes.
type Targets []signatures.Location

// A Role says which value of an expression is meant.
type Role uint8

// The roles, as the lists of a Log have them.
const (
	DereferencedValue Role = iota
	StoredValue
	LoadedValue
	ResultValue
)

// A Value is what an expression was seen to have.
type Value struct {
	Expr    int32 // its ID
	Role    Role
	Targets Targets
}

// An Update is what a location held after a store or a call.
type Update struct {
	Site     *syntax.Expr
	Stmt     *syntax.Stmt
	Function *syntax.Function
	Location signatures.Location
	Changed  bool
	Targets  Targets // or nil
}

func (log *Log) byRole() [ResultValue][]dataflow.Set {
	return [...][]dataflow.Set{log.Dereferenced, log.Stored, log.Loaded}
}

// Take returns all that the log holds, and empties it.
func (log *Log) Take() Excerpt {
	excerpt := Excerpt{Visited: log.visits, Calls: log.Calls.Keys, Losses: log.Losses.Keys}
	for _, f := range log.visits {
		log.Visited[f.ID] = false
	}
	excerpt.Values = make([]Value, 0, len(log.observed)+len(log.results.Keys))
	for _, id := range log.observed {
		for role, values := range log.byRole() {
			if values[id] != dataflow.Empty {
				excerpt.Values = append(excerpt.Values, Value{id, Role(role), log.Sets.Locations(values[id])})
				values[id] = dataflow.Empty
			}
		}
	}
	for _, id := range log.results.Keys {
		excerpt.Values = append(excerpt.Values, Value{id, ResultValue, log.Sets.Locations(*log.results.At(id))})
	}
	for _, key := range log.Updates.Keys {
		if seen := log.Updates.At(key); !log.noFacts {
			excerpt.Updates = append(excerpt.Updates, Update{key.Site, seen.Stmt, seen.Function, key.Location, seen.Changed, log.Sets.Locations(seen.Value)})
		}
	}
	log.visits, log.observed = nil, log.observed[:0]
	log.results, log.Updates = ordered.Map[int32, dataflow.Set]{}, ordered.Map[updateKey, updateSeen]{}
	log.Calls, log.Losses = ordered.Map[facts.CallEdge, struct{}]{}, ordered.Map[Loss, struct{}]{}
	return excerpt
}

// Add joins an excerpt to a log that will not be taken.
func (log *Log) Add(excerpt *Excerpt) {
	for _, f := range excerpt.Visited {
		log.NoteVisit(f)
	}
	for _, v := range excerpt.Values {
		if v.Role == ResultValue {
			log.join(log.results.At(v.Expr), v.Targets)
			continue
		}
		log.join(&log.byRole()[v.Role][v.Expr], v.Targets)
	}
	for _, u := range excerpt.Updates {
		seen := log.Updates.At(updateKey{u.Site, u.Location})
		seen.Stmt, seen.Function, seen.Changed = u.Stmt, u.Function, seen.Changed || u.Changed
		log.join(&seen.Value, u.Targets)
	}
	for _, edge := range excerpt.Calls {
		log.Calls.At(edge)
	}
	for _, loss := range excerpt.Losses {
		log.Losses.At(loss)
	}
}

func (log *Log) join(to *dataflow.Set, targets Targets) {
	if len(targets) == 0 {
		return
	}
	set, known := log.imported[&targets[0]]
	if !known {
		set = log.Sets.Of(slices.Clone(targets))
		ordered.Put(&log.imported, &targets[0], set)
	}
	*to = log.Sets.Union(*to, set)
}
