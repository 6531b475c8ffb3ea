package incremental

import (
	"github.com/ptsannotate/ptsannotate/internal/flow/facts"
	"github.com/ptsannotate/ptsannotate/internal/flow/hazard"
	"github.com/ptsannotate/ptsannotate/internal/flow/record"
	"github.com/ptsannotate/ptsannotate/internal/flow/staged"
	"github.com/ptsannotate/ptsannotate/internal/model/objects"
	"github.com/ptsannotate/ptsannotate/internal/model/stable"
	"github.com/ptsannotate/ptsannotate/signatures"
	"github.com/ptsannotate/ptsannotate/syntax"
)

// A decoder finds what an archive names in the program as it is now.
type decoder struct {
	*archive
	to     *objects.Names
	stable *stable.Names

	nodes      []node                              // by the index of their names
	others     map[stable.Digest]signatures.Object // that no variable, function or site of their own makes
	objects    []signatures.Object                 // as these three have been found
	locations  []signatures.Location
	sets       []record.Targets
	statements map[*syntax.Function][]*syntax.Stmt
	failed     bool // the entry in hand names something that is gone
}

// A node is one of these, or none.
type node struct {
	function *syntax.Function
	variable *syntax.Variable
	expr     *syntax.Expr
}

func newDecoder(a *archive, to *objects.Names, names *stable.Names) *decoder {
	c := &decoder{
		archive: a, to: to, stable: names, nodes: make([]node, len(a.names)), others: map[stable.Digest]signatures.Object{},
		objects: make([]signatures.Object, len(a.objects)), locations: make([]signatures.Location, len(a.locations)),
		sets: make([]record.Targets, len(a.sets)), statements: map[*syntax.Function][]*syntax.Stmt{},
	}
	index := make(map[stable.Digest]int32, len(a.names))
	for i, name := range a.names {
		index[name] = int32(i)
	}
	// What the archive does not name lands on index zero.
	for _, f := range to.Program.Functions {
		c.nodes[index[names.Function(f)]].function = f
	}
	for _, v := range to.Program.Variables {
		c.nodes[index[names.Variable(v)]].variable = v
	}
	for name, e := range names.Sites {
		c.nodes[index[name]].expr = e
	}
	c.nodes[0] = node{}
	for o := range signatures.Object(to.Space.Len()) {
		if kind := to.Space.Kind(o); kind < signatures.Variable || kind == signatures.External || kind == signatures.Hidden {
			s := to.Space.Signature(o)
			s.Age = signatures.Newest
			c.others[names.Object(s)] = o
		}
	}
	return c
}

func (c *decoder) function(i int32) *syntax.Function {
	c.failed = c.failed || i != 0 && c.nodes[i].function == nil
	return c.nodes[i].function
}

// expr takes a site in a function that is known to be unchanged.
func (c *decoder) expr(at site) *syntax.Expr {
	if at.function == 0 {
		return nil
	}
	return c.stable.ExprAt(c.nodes[at.function].function, at.offset)
}

func (c *decoder) object(i int32) signatures.Object {
	if i == 0 || c.objects[i] != 0 {
		return c.objects[i]
	}
	var o signatures.Object
	old := c.archive.objects[i]
	switch at, text := c.nodes[old.node], c.texts[old.text]; {
	case old.kind == signatures.Variable && at.variable != nil:
		o = c.to.Variable(at.variable)
	case old.kind == signatures.Function && at.function != nil:
		o = c.to.Function(at.function)
	case old.kind == signatures.Heap && at.expr != nil:
		o = c.to.Heap(at.expr)
	case old.kind == signatures.Stack && at.expr != nil:
		o = c.to.Stack(at.expr)
	case old.kind == signatures.String && at.expr != nil:
		o = c.to.String(at.expr)
	case old.kind == signatures.Library:
		o = c.to.Library(text)
	default:
		o = c.others[stable.ObjectName(c.names[old.node], signatures.Signature{Kind: old.kind, Identifier: text})]
	}
	if o == 0 {
		c.failed = true
		return 0
	}
	c.objects[i] = c.to.Space.Aged(o, old.age)
	return c.objects[i]
}

func (c *decoder) location(i int32) signatures.Location {
	if i != 0 && c.locations[i] == 0 {
		c.locations[i] = c.to.Space.At(c.object(c.archive.locations[i].object), c.archive.locations[i].place)
	}
	return c.locations[i]
}

func (c *decoder) set(i int32) record.Targets {
	if c.sets[i] != nil {
		return c.sets[i]
	}
	targets := convert(c.archive.sets[i], c.location)
	if !c.failed {
		c.sets[i] = targets
	}
	return targets
}

// assumptions returns a walk that has only what says whether it serves, or nil.
func (c *decoder) assumptions(e *entry) *staged.Walk {
	c.failed = false
	w := &staged.Walk{
		Root: c.function(e.root), Nullable: e.nullable, Outcome: e.outcome, Steps: e.steps,
		Log: record.Excerpt{Visited: convert(e.visited, func(i int32) *syntax.Function {
			c.failed = c.failed || c.function(i) == nil || c.function(i).Body == nil
			return c.function(i)
		})},
		Statics: convert(e.statics, func(i int32) *syntax.Variable {
			c.failed = c.failed || c.nodes[i].variable == nil
			return c.nodes[i].variable
		}),
		Requests: convert(e.requests, func(q request) staged.Request {
			return staged.Request{Callee: c.function(q.callee), Nullable: q.nullable, Reads: q.reads, Assumed: q.assumed}
		}),
	}
	if c.failed {
		return nil
	}
	return w
}

// findings fills in the rest of a walk whose functions are unchanged, and reports whether it could.
func (c *decoder) findings(e *entry, w *staged.Walk) bool {
	c.failed = false
	w.WideRequests = convert(e.wideRequests, func(q wideRequest) staged.WideRequest {
		return staged.WideRequest{Site: c.expr(q.at), Nullable: q.nullable}
	})
	questions := convert(e.questions, func(q question) staged.Question {
		return staged.Question{Kind: q.kind, Object: c.object(q.object), Region: c.regions[q.region], Function: c.function(q.function)}
	})
	w.Writes = convert(e.writes, func(asked writesAsked) staged.WritesAsked {
		own := questions[:asked.questions]
		questions = questions[asked.questions:]
		return staged.WritesAsked{Callee: c.function(asked.callee), Site: c.expr(asked.at), Questions: own, Answers: asked.answers}
	})
	w.Log.Values = convert(e.values, func(v value) record.Value {
		return record.Value{Expr: c.expr(v.at).ID, Role: v.role, Targets: c.set(v.set)}
	})
	w.Log.Updates = convert(e.updates, c.update)
	w.Log.Calls = convert(e.calls, func(edge call) facts.CallEdge {
		return facts.CallEdge{Caller: c.function(edge.caller), Callee: c.function(edge.callee), Site: c.expr(edge.at)}
	})
	w.Log.Losses = convert(e.losses, func(l loss) record.Loss {
		return record.Loss{Site: c.expr(l.at), Function: c.function(l.function), Budget: l.budget, Reason: c.texts[l.reason]}
	})
	w.Hazards.Found = convert(e.hazards, func(h found) hazard.Found {
		return hazard.Found{Pointer: c.expr(h.at), Function: c.function(h.function), Target: c.location(h.target), Verdict: h.verdict}
	})
	w.Hazards.Harmless = convert(e.harmless, func(at site) int32 { return c.expr(at).ID })
	w.Wrappings = convert(e.wrappings, func(x wrapping) objects.Wrapping {
		return objects.Wrapping{Call: c.expr(x.at), Inner: c.object(x.inner)}
	})
	return !c.failed
}

func (c *decoder) update(u update) record.Update {
	f := c.function(u.at.function)
	if c.statements[f] == nil {
		c.statements[f] = statementsOf(f)
	}
	return record.Update{
		Site: c.expr(u.at), Stmt: c.statements[f][u.statement], Function: f, Location: c.location(u.location), Changed: u.changed, Targets: c.set(u.set),
	}
}
