package witness

import (
	"slices"

	"github.com/ptsannotate/ptsannotate/internal/check/finding"
	"github.com/ptsannotate/ptsannotate/internal/check/survey"
	"github.com/ptsannotate/ptsannotate/internal/check/witness/trace"
	"github.com/ptsannotate/ptsannotate/internal/support/cache"
	"github.com/ptsannotate/ptsannotate/syntax"
)

// A keptDefect is a defect in terms that outlast an edit. Functions go by
// their number among those that the task met, from 1, and places by their distance from one.
type keptDefect struct {
	texts []string // the two rules, the certainty, the function and the message, then that of each step
	steps []keptSpan
	keptScalars
}

type keptScalars struct {
	span, origin, identityOrigin     keptSpan
	doubt                            finding.Doubt
	passedOn, doubtful               bool
	local                            keptVariable
	identityFunction, callee, caller int32
	identityCall                     int32 // from the first expression of its function, plus one; or 0
	identityOffset                   int64
}

// A keptSpan lies in the body of a function, or is that of a variable, or is empty.
type keptSpan struct {
	function   int32
	start, end int32
	origin     syntax.Origin
	variable   keptVariable
}

// A keptVariable is a slot of a function, or else a static variable that the task met. Both count from 1.
type keptVariable struct{ function, number int32 }

func (d *keptDefect) carry(c *cache.Codec) {
	c.Strings(&d.texts)
	cache.Flat(c, &d.steps)
	cache.Value(c, &d.keptScalars)
}

// A keeper restates one defect, and adds what that names to what its task met.
type keeper struct {
	met     *met
	program *survey.Program
	digests *survey.Digests
	failed  bool
}

// restate fails if the defect has a place that no digest holds still.
func (k *keeper) restate(d *defect) (keptDefect, bool) {
	id := d.identity
	kept := keptDefect{texts: []string{string(d.Rule), string(id.Rule), string(d.Certainty), d.Function, d.Message}}
	kept.keptScalars = keptScalars{
		span: k.span(d.Span), origin: k.span(d.Origin), identityOrigin: k.span(id.Origin), doubt: d.Doubt, passedOn: d.passedOn, doubtful: d.doubtful,
		local: k.variable(d.local), identityFunction: k.function(id.Function), callee: k.function(d.cause.callee), caller: k.function(d.cause.caller),
		identityOffset: id.Offset,
	}
	if id.Call != 0 {
		kept.identityCall = id.Call - k.digests.FirstExpr[id.Function.ID]
		k.failed = k.failed || k.digests.Owner[id.Call-1] != id.Function.ID
	}
	for _, step := range d.Trace {
		kept.texts, kept.steps = append(kept.texts, step.Message), append(kept.steps, k.span(step.Span))
	}
	return kept, !k.failed
}

func (k *keeper) function(f *survey.Function) int32 {
	number, _ := k.met.functions.Of(f)
	return number
}

func (k *keeper) variable(v *syntax.Variable) keptVariable {
	switch {
	case v == nil:
		return keptVariable{}
	case v.Storage == syntax.Static:
		number, _ := k.met.variables.Of(v)
		return keptVariable{0, number}
	default:
		return keptVariable{k.function(k.program.Function(v.Function)), int32(k.program.Slot(v)) + 1}
	}
}

func (k *keeper) span(s syntax.Span) keptSpan {
	if s == (syntax.Span{}) {
		return keptSpan{}
	}
	isThere := func(v *syntax.Variable) bool { return v.Span == s }
	for _, f := range k.met.functions.Keys {
		if !f.HasCode() || !f.Body.Span.InProject() || f.Body.Span.Origin != syntax.Written {
			continue
		}
		if body := f.Body.Span; body.File == s.File && body.Start <= s.Start && s.End <= body.End {
			return keptSpan{function: k.function(f), start: s.Start - body.Start, end: s.End - body.Start, origin: s.Origin}
		}
		if i := slices.IndexFunc(f.Params, isThere); i >= 0 && s.Origin == syntax.Written {
			return keptSpan{variable: k.variable(f.Params[i])}
		}
	}
	if i := slices.IndexFunc(k.met.variables.Keys, isThere); i >= 0 && s.Origin == syntax.Written {
		return keptSpan{variable: k.variable(k.met.variables.Keys[i])}
	}
	k.failed = true
	return keptSpan{}
}

// anchors are the functions and variables of an answer, as the program now has them.
type anchors struct {
	digests   *survey.Digests
	functions []*survey.Function
	variables []*syntax.Variable
}

func (a anchors) restore(kept *keptDefect) defect {
	texts := kept.texts
	d := defect{
		Finding: finding.Finding{
			Rule: finding.Rule(texts[0]), Certainty: finding.Certainty(texts[2]), Function: texts[3], Message: texts[4],
			Span: a.span(kept.span), Origin: a.span(kept.origin), Doubt: kept.doubt,
		},
		identity: trace.Identity{Rule: finding.Rule(texts[1]), Origin: a.span(kept.identityOrigin), Offset: kept.identityOffset, Function: a.function(kept.identityFunction)},
		local:    a.variable(kept.local), passedOn: kept.passedOn, doubtful: kept.doubtful, cause: cause{a.function(kept.callee), a.function(kept.caller)},
	}
	if kept.identityCall != 0 {
		d.identity.Call = kept.identityCall + a.digests.FirstExpr[d.identity.Function.ID]
	}
	for i, message := range texts[len(texts)-len(kept.steps):] {
		d.Trace = append(d.Trace, finding.Step{Span: a.span(kept.steps[i]), Message: message})
	}
	return d
}

func (a anchors) function(number int32) *survey.Function {
	if number == 0 {
		return nil
	}
	return a.functions[number-1]
}

func (a anchors) variable(v keptVariable) *syntax.Variable {
	switch f := a.function(v.function); {
	case v.number == 0:
		return nil
	case f == nil:
		return a.variables[v.number-1]
	default:
		return slices.Concat(f.Params, f.Locals)[v.number-1]
	}
}

func (a anchors) span(s keptSpan) syntax.Span {
	if f := a.function(s.function); f != nil {
		body := f.Body.Span
		return syntax.Span{File: body.File, Start: body.Start + s.start, End: body.Start + s.end, Origin: s.origin}
	}
	if v := a.variable(s.variable); v != nil {
		return v.Span
	}
	return syntax.Span{}
}
