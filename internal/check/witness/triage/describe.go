package triage

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/ptsannotate/ptsannotate/internal/check/finding"
	"github.com/ptsannotate/ptsannotate/internal/check/survey"
	"github.com/ptsannotate/ptsannotate/internal/check/witness/trace"
	"github.com/ptsannotate/ptsannotate/syntax"
)

// Finding puts a candidate into words.
func (j *Judgement) Finding() finding.Finding {
	f := finding.Finding{Rule: j.Rule, Certainty: j.certainty(), Span: j.Pointer.Span, Message: j.message(), Trace: j.notes()}
	in := j.Frame
	if j.Rule == finding.DanglingEscape {
		in = j.Origin.Frame
	}
	// A defect in a system header's inline function is the caller's.
	for ; !f.Span.InProject() && in.Parent != nil; in = in.Parent {
		f.Span = in.Call.Span
	}
	f.Function = in.Function.Name
	return f
}

func quote(e *syntax.Expr) string { return finding.Quote(e.WithoutCasts().Source()) }

func (j *Judgement) message() string {
	pointer, is := quote(j.Pointer), "is"
	if j.certainty() == finding.May {
		is = "may be"
	}
	if j.How == trace.LeftToDestructor {
		return fmt.Sprintf("%s %s left pointing to %s, but %s frees it", pointer, is, j.leftover(), j.calleeName())
	}
	switch j.Rule {
	case finding.NullDeref, finding.UncheckedAlloc:
		return fmt.Sprintf("%s %s null when it is %s", pointer, is, j.action())
	case finding.UninitPointer:
		return fmt.Sprintf("%s %s uninitialized when it is %s", pointer, is, j.action())
	case finding.UseAfterFree:
		if j.How == trace.LeftBehind {
			return fmt.Sprintf("%s %s left pointing into a freed block when %s", pointer, is, j.exit())
		}
		if j.Origin.Kind == trace.Closed {
			return fmt.Sprintf("%s %s %s after %s released what it points to", pointer, is, j.action(), finding.Quote(j.Origin.Callee.Name))
		}
		return fmt.Sprintf("%s %s %s after its block was freed", pointer, is, j.action())
	case finding.DanglingUse:
		if j.How == trace.HandedInside {
			return fmt.Sprintf("%s %s passed to %s while it holds the address of %s, whose life has ended", pointer, is, j.calleeName(), j.targetName())
		}
		return fmt.Sprintf("%s %s %s after the life of %s ended", pointer, is, j.action(), j.targetName())
	case finding.DoubleFree:
		if j.How == trace.LeftBehind && j.Origin.Kind == trace.Resized {
			return fmt.Sprintf("%s is reallocated but %s left with the old block, which is freed elsewhere", pointer, is)
		}
		if j.How == trace.LeftBehind && j.History.Kind == trace.ReadOut {
			return fmt.Sprintf("%s is freed but %s left pointing to the block when %s", pointer, is, j.exit())
		}
		if j.How == trace.LeftBehind && !j.program.IsOwner(j.program.Key(j.History.Expr.X)) {
			return fmt.Sprintf("%s is freed but %s still stored in %s, which owns it on other paths", pointer, is, destination(j.History))
		}
		if j.How == trace.LeftBehind {
			return fmt.Sprintf("%s is freed but %s still stored in %s, which is freed elsewhere", pointer, is, destination(j.History))
		}
		if j.Origin.Kind == trace.Closed {
			return fmt.Sprintf("%s %s released a second time", pointer, is)
		}
		return fmt.Sprintf("%s %s freed a second time", pointer, is)
	case finding.InvalidFree:
		return fmt.Sprintf("%s is freed but %s a pointer to %s", pointer, is, j.targetName())
	case finding.DanglingEscape:
		if j.Callee != nil {
			return fmt.Sprintf("the address of %s %s still kept by '%s' when %s", j.targetName(), is, j.Callee.Name, j.exit())
		}
		return fmt.Sprintf("the address of %s %s still stored here when %s", j.targetName(), is, j.exit())
	}
	if j.How == trace.ReturnedInside {
		return fmt.Sprintf("the address of %s %s returned inside %s", j.targetName(), is, pointer)
	}
	return fmt.Sprintf("the address of %s %s returned", j.targetName(), is)
}

// exit says what ends at the candidate's Exit.
func (j *Judgement) exit() string {
	if j.Exit.Kind != syntax.Return && j.Exit != j.Frame.Function.Body {
		return "its block ends"
	}
	return fmt.Sprintf("'%s' returns", j.Frame.Function.Name)
}

func (j *Judgement) action() string {
	switch j.How {
	case trace.Dereferenced:
		return "dereferenced"
	case trace.Called:
		return "called"
	case trace.ReturnedOut:
		return "returned"
	case trace.Stored:
		return "stored"
	case trace.Compared:
		return "tested"
	default:
		return "passed to " + j.calleeName()
	}
}

func (j *Judgement) calleeName() string {
	if j.Callee == nil {
		return "a function"
	}
	return "'" + j.Callee.Name + "'"
}

func (j *Judgement) targetName() string {
	switch o := j.Target; {
	case o.Storage == trace.Code:
		return "a function"
	case j.History != nil && j.History.First().Kind == trace.Borrowed:
		return "the library's own memory"
	case o.Storage == trace.Literal:
		return "a string literal"
	case o.Storage == trace.Stack, o.Storage == trace.Static:
		return objectName(o.Variable)
	default:
		return "the middle of a block"
	}
}

// objectName describes a variable, or for nil a block from alloca.
func objectName(v *syntax.Variable) string {
	switch {
	case v == nil:
		return "a block from alloca"
	case v.Name == "":
		return "a compound literal"
	case v.Storage == syntax.Parameter:
		return "parameter '" + v.Name + "'"
	case v.Storage == syntax.Automatic:
		return "local '" + v.Name + "'"
	case v.Function != nil:
		return "static '" + v.Name + "'"
	default:
		return "global '" + v.Name + "'"
	}
}

// A note is a step of a trace, with its time.
type note struct {
	finding.Step
	clock int32
}

func (j *Judgement) notes() []finding.Step {
	var notes []note
	add := func(clock int32, span syntax.Span, message string) {
		if message != "" && span.InProject() {
			notes = append(notes, note{finding.Step{Span: span, Message: message}, clock})
		}
	}
	told := false
	for s := j.History; s != nil; s = s.Prev {
		if s.Kind == trace.MayBeNull && s != j.Origin {
			add(s.Clock, s.Span, fmt.Sprintf("it comes from '%s'", s.Callee.Name))
			continue
		}
		if s.Kind == trace.Borrowed && j.AboutValue() {
			continue // the note on its null says so
		}
		add(s.Clock, s.Span, describeStep(s))
		told = told || s == j.Origin
	}
	if o := j.Origin; o != nil {
		if !told {
			add(o.Clock, o.Span, describeStep(o))
		}
		j.noteCalls(o.Frame, j.Frame, add)
		j.noteCalls(j.Frame, o.Frame, add)
	}
	for d := range j.Recent {
		if (j.matters(d) && j.isInView(d) || j.restsOn(d) || j.isUnweighed(d)) && !d.Implied && (j.Origin == nil || d.Expr != j.Origin.Expr) {
			add(d.Clock, d.Span, describeDecision(d))
		}
	}
	if j.Exit != nil {
		add(j.Clock, trace.ExitSpan(j.Exit), j.exit()+" here")
	}
	if j.How == trace.LeftToDestructor {
		add(j.Clock+1, j.program.DestroyedAt(j.Pointer), j.calleeName()+" frees that member here")
	}
	if j.Rule == finding.DanglingEscape {
		// The warning stands at the store, and says so itself.
		notes = slices.DeleteFunc(notes, func(n note) bool { return n.Span == j.Pointer.Span })
	}
	return condense(notes)
}

// isInView reports whether d was made in a function that the trace passes through.
func (j *Judgement) isInView(d *trace.Decision) bool {
	return d == j.decisive || j.Frame.IsIn(d.Frame) || j.Origin != nil && j.Origin.Frame.IsIn(d.Frame)
}

// noteCalls adds the calls that lead to f and not to other, unless passing the pointer tells of them.
func (j *Judgement) noteCalls(f, other *trace.Frame, add func(int32, syntax.Span, string)) {
	for ; !other.IsIn(f); f = f.Parent {
		told := false
		for s := j.History; s != nil; s = s.Prev {
			told = told || s.Kind == trace.Passed && s.Frame == f.Parent && survey.Contains(f.Call.Expanded, s.Extent)
		}
		if !told {
			add(f.Started, f.Call.Span, fmt.Sprintf("'%s' is called", f.Function.Name))
		}
	}
}

// condense orders the notes by time, without repeats.
func condense(notes []note) []finding.Step {
	slices.SortStableFunc(notes, func(a, b note) int { return cmp.Compare(a.clock, b.clock) })
	var steps []finding.Step
	for _, n := range notes {
		switch last := len(steps) - 1; {
		case slices.Contains(steps, n.Step):
		case last >= 0 && steps[last].Span == n.Span && strings.HasPrefix(n.Message, "it is "):
			steps[last].Message += ", and " + strings.TrimPrefix(n.Message, "it is ")
		default:
			steps = append(steps, n.Step)
		}
	}
	if len(steps) > maxNotes {
		steps = slices.Delete(steps, maxNotes/2, len(steps)-maxNotes/2)
	}
	return steps
}

func describeStep(s *trace.Step) string {
	switch s.Kind {
	case trace.WroteNull:
		return "the null comes from here"
	case trace.TestedNull:
		return fmt.Sprintf("the test %s finds the pointer null", quote(s.Expr))
	case trace.TestedLate:
		return fmt.Sprintf("the test %s expects a null, but comes too late", quote(s.Expr))
	case trace.Zeroed:
		return "the memory is filled with zeroes here"
	case trace.StartedNull:
		return objectName(s.Variable) + " starts out null"
	case trace.DeclaredUnset:
		return objectName(s.Variable) + " is declared without a value"
	case trace.AllocatedUnset:
		return "the block is allocated here, and not initialized"
	case trace.Allocated:
		return "the block is allocated here"
	case trace.TookAddress:
		return "the address is taken here"
	case trace.Borrowed:
		return fmt.Sprintf("it comes from '%s'", s.Callee.Name)
	case trace.Opened:
		return "it is opened here"
	case trace.MayBeNull:
		return fmt.Sprintf("assuming '%s' returns null", s.Callee.Name)
	case trace.Retained:
		return fmt.Sprintf("'%s' keeps it", s.Callee.Name)
	case trace.Closed:
		return "it is released here"
	case trace.Assigned:
		if s.Expr != nil && s.Expr.Kind == syntax.Call && s.Variable == nil {
			return "this call passes it on"
		}
		return "it is stored in " + destination(s)
	case trace.Passed:
		return fmt.Sprintf("it is passed to '%s'", s.Callee.Name)
	case trace.Returned:
		return fmt.Sprintf("it is returned by '%s'", s.Frame.Function.Name)
	case trace.Freed:
		if s.IsPresumed() {
			return fmt.Sprintf("assuming %s, whose code is not given, frees the block", quote(s.Expr.X))
		}
		return "the block is freed here"
	case trace.Resized:
		return "the block is reallocated here, which frees the old one"
	case trace.BlockEnded:
		return "the life of " + objectName(s.Variable) + " ends with its block"
	case trace.FrameEnded:
		return fmt.Sprintf("the life of %s ends when '%s' returns", objectName(s.Variable), s.Frame.Function.Name)
	default:
		return ""
	}
}

func destination(s *trace.Step) string {
	switch {
	case s.Variable != nil && s.Variable.Name != "":
		return "'" + s.Variable.Name + "'"
	case s.Expr != nil && (s.Expr.Kind == syntax.Assign || s.Expr.Kind == syntax.PreStep || s.Expr.Kind == syntax.PostStep):
		return quote(s.Expr.X)
	default:
		return "memory here"
	}
}

func describeDecision(d *trace.Decision) string {
	switch d.Kind {
	case trace.WasTrue, trace.WasFalse:
		if d.Expr.Type.IsPointer() {
			return fmt.Sprintf("assuming %s is %s", quote(d.Expr), [...]string{"not null", "null"}[d.Kind])
		}
		return fmt.Sprintf("assuming %s is %t", quote(d.Expr), d.Kind == trace.WasTrue)
	case trace.MatchedCase:
		return fmt.Sprintf("assuming %s selects this case", quote(d.Expr))
	case trace.MatchedNoCase:
		return fmt.Sprintf("assuming %s matches no case", quote(d.Expr))
	case trace.ChoseCallee:
		return fmt.Sprintf("assuming %s points to '%s'", quote(d.Expr), d.Callee.Name)
	case trace.ChoseElement:
		return fmt.Sprintf("assuming %s is %d", quote(d.Expr), d.Element)
	case trace.ResizeWorked, trace.FoundSomething:
		return "assuming this call succeeds"
	case trace.ResizeFailed, trace.FoundNothing:
		return "assuming this call returns null"
	case trace.CallFailed:
		return "assuming this call fails"
	case trace.AssumedReturn:
		return "assuming this call returns"
	case trace.JumpedBack:
		return "assuming a longjmp comes back here"
	default:
		return ""
	}
}

// leftover says why a destructor cannot free what a member is left with.
func (j *Judgement) leftover() string {
	switch {
	case j.Rule == finding.InvalidFree:
		return j.targetName()
	case j.Origin.Kind == trace.Assigned:
		return "the same block as " + quote(j.Origin.Expr.Y)
	default:
		return "a freed block"
	}
}
