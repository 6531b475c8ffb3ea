package incremental

import (
	"slices"

	"github.com/ptsannotate/ptsannotate/internal/flow/facts"
	"github.com/ptsannotate/ptsannotate/internal/flow/hazard"
	"github.com/ptsannotate/ptsannotate/internal/flow/record"
	"github.com/ptsannotate/ptsannotate/internal/flow/staged"
	"github.com/ptsannotate/ptsannotate/internal/model/objects"
	"github.com/ptsannotate/ptsannotate/internal/model/stable"
	"github.com/ptsannotate/ptsannotate/signatures"
	"github.com/ptsannotate/ptsannotate/syntax"
)

// An encoder fills an archive.
type encoder struct {
	archive
	space  *signatures.Space
	stable *stable.Names

	nameIndex      map[stable.Digest]int32
	textIndex      map[string]int32
	objectIndex    map[signatures.Object]int32
	locationIndex  []int32
	regionIndex    map[signatures.Region]int32
	setIndex       map[*signatures.Location]int32 // by their arrays, and failing that
	setsByContents map[stable.Digest]int32
	statements     map[*syntax.Function]map[*syntax.Stmt]int32
	failed         bool // the walk in hand has something that has no name
}

func newEncoder(space *signatures.Space, names *stable.Names) *encoder {
	return &encoder{
		archive: archive{
			names: make([]stable.Digest, 1), texts: make([]string, 1), objects: make([]object, 1), locations: make([]location, 1),
			regions: make([]signatures.Region, 1), sets: make([][]int32, 1),
		},
		space: space, stable: names, nameIndex: map[stable.Digest]int32{0: 0}, textIndex: map[string]int32{"": 0},
		objectIndex: map[signatures.Object]int32{0: 0}, regionIndex: map[signatures.Region]int32{{}: 0},
		setIndex: map[*signatures.Location]int32{}, setsByContents: map[stable.Digest]int32{}, statements: map[*syntax.Function]map[*syntax.Stmt]int32{},
	}
}

// indexIn returns the index for a key in a table, to which it adds an item if the key is new.
func indexIn[K comparable, T any](table *[]T, index map[K]int32, key K, item func() T) int32 {
	i, known := index[key]
	if !known {
		*table = append(*table, item())
		i = int32(len(*table) - 1)
		index[key] = i
	}
	return i
}

func (c *encoder) name(name stable.Digest) int32 {
	return indexIn(&c.names, c.nameIndex, name, func() stable.Digest { return name })
}

func (c *encoder) text(text string) int32 {
	return indexIn(&c.texts, c.textIndex, text, func() string { return text })
}

func (c *encoder) function(f *syntax.Function) int32 {
	if f == nil {
		return 0
	}
	return c.name(c.stable.Function(f))
}

func (c *encoder) site(id int32) site {
	f, offset := c.stable.Place(id)
	c.failed = c.failed || f == nil
	return site{c.function(f), offset}
}

func (c *encoder) expr(e *syntax.Expr) site {
	if e == nil {
		return site{}
	}
	c.failed = c.failed || !c.stable.Has(e)
	return c.site(e.ID)
}

func (c *encoder) statement(f *syntax.Function, s *syntax.Stmt) int32 {
	if c.statements[f] == nil {
		c.statements[f] = map[*syntax.Stmt]int32{}
		for i, each := range statementsOf(f) {
			c.statements[f][each] = int32(i)
		}
	}
	i, known := c.statements[f][s]
	c.failed = c.failed || !known
	return i
}

// statementsOf lists nil, and then the statements of f.
func statementsOf(f *syntax.Function) []*syntax.Stmt {
	list := []*syntax.Stmt{nil}
	syntax.Visitor{Stmt: func(s *syntax.Stmt) bool { list = append(list, s); return true }}.WalkStmt(f.Body)
	return list
}

func (c *encoder) object(o signatures.Object) int32 {
	return indexIn(&c.objects, c.objectIndex, o, func() object {
		s := c.space.Signature(o)
		return object{s.Kind, s.Age, c.name(c.stable.Node(s)), c.text(s.Identifier)}
	})
}

func (c *encoder) location(l signatures.Location) int32 {
	if missing := int(l) + 1 - len(c.locationIndex); missing > 0 {
		c.locationIndex = append(c.locationIndex, make([]int32, missing)...)
	}
	if c.locationIndex[l] == 0 && l != signatures.NullLocation {
		c.locations = append(c.locations, location{c.object(c.space.Object(l)), c.space.Place(l)})
		c.locationIndex[l] = int32(len(c.locations) - 1)
	}
	return c.locationIndex[l]
}

func (c *encoder) set(targets record.Targets) int32 {
	if len(targets) == 0 {
		return 0
	}
	i, known := c.setIndex[&targets[0]]
	if known {
		return i
	}
	var contents stable.Digest
	members := convert(targets, c.location)
	for _, member := range members {
		contents = contents*0x9e3779b97f4a7c15 + stable.Digest(member) + 1
	}
	if i, known = c.setsByContents[contents]; !known || !slices.Equal(c.sets[i], members) {
		i, c.sets = int32(len(c.sets)), append(c.sets, members)
	}
	c.setIndex[&targets[0]], c.setsByContents[contents] = i, i
	return i
}

func (c *encoder) add(w *staged.Walk, inputs stable.Digest) {
	c.failed = false
	e := entry{
		head:    head{c.function(w.Root), w.Outcome, w.Nullable, w.Steps, inputs},
		visited: convert(w.Log.Visited, c.function),
		statics: convert(w.Statics, func(v *syntax.Variable) int32 { return c.name(c.stable.Variable(v)) }),
		requests: convert(w.Requests, func(q staged.Request) request {
			return request{q.Nullable, c.function(q.Callee), q.Reads, q.Assumed}
		}),
		wideRequests: convert(w.WideRequests, func(q staged.WideRequest) wideRequest { return wideRequest{c.expr(q.Site), q.Nullable} }),
		values:       convert(w.Log.Values, func(v record.Value) value { return value{c.site(v.Expr), c.set(v.Targets), v.Role} }),
		updates: convert(w.Log.Updates, func(u record.Update) update {
			return update{c.expr(u.Site), c.statement(u.Function, u.Stmt), c.location(u.Location), c.set(u.Targets), u.Changed}
		}),
		calls: convert(w.Log.Calls, func(edge facts.CallEdge) call {
			return call{c.expr(edge.Site), c.function(edge.Caller), c.function(edge.Callee)}
		}),
		losses: convert(w.Log.Losses, func(l record.Loss) loss {
			return loss{c.expr(l.Site), c.function(l.Function), c.text(l.Reason), l.Budget}
		}),
		hazards: convert(w.Hazards.Found, func(h hazard.Found) found {
			return found{c.expr(h.Pointer), c.function(h.Function), c.location(h.Target), h.Verdict}
		}),
		harmless:  convert(w.Hazards.Harmless, c.site),
		wrappings: convert(w.Wrappings, func(x objects.Wrapping) wrapping { return wrapping{c.expr(x.Call), c.object(x.Inner)} }),
	}
	for _, asked := range w.Writes {
		e.writes = append(e.writes, writesAsked{c.function(asked.Callee), int32(len(asked.Questions)), c.expr(asked.Site), asked.Answers})
		for _, q := range asked.Questions {
			region := indexIn(&c.regions, c.regionIndex, q.Region, func() signatures.Region { return q.Region })
			e.questions = append(e.questions, question{q.Kind, c.object(q.Object), region, c.function(q.Function)})
		}
	}
	if !c.failed {
		c.entries = append(c.entries, e)
	}
}
