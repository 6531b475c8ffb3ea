package witness

import (
	"github.com/ptsannotate/ptsannotate/internal/check/finding"
	"github.com/ptsannotate/ptsannotate/internal/check/survey"
	"github.com/ptsannotate/ptsannotate/internal/check/witness/trace"
	"github.com/ptsannotate/ptsannotate/internal/model/libc"
	"github.com/ptsannotate/ptsannotate/syntax"
)

// A checker looks at each use of a pointer, and keeps the paths on which it is a defect and those on which it is none.
type checker struct {
	*recorder
	memory  *memory
	program *survey.Program
	formats formats

	candidates      []*trace.Candidate
	candidateCounts map[site]int
	safeUses        []safeUse
	repeats         []*syntax.Expr // later uses of a pointer that was already reported
	hints           []*hint
	crashed         bool // a path ended at a defect
}

// argument is the use of a pointer that is passed to a function.
func argument(pointer *syntax.Expr, how trace.UseKind, callee *survey.Function) trace.Use {
	return trace.Use{Pointer: pointer, How: how, Callee: callee}
}

// A site is a use in one calling context.
type site struct {
	pointer *syntax.Expr
	context uint64
}

// A safeUse is a path on which a use was no defect.
type safeUse struct {
	site
	path *trace.Decision
	// vague is set if the pointer was only forgotten, so the use may be a defect after all.
	vague bool
}

// witness records that the use is a defect on st's path. It returns nil if it does not.
func (k *checker) witness(st *state, rule finding.Rule, u trace.Use, v value, origin *trace.Step) *trace.Candidate {
	at := site{u.Pointer, k.frame.Context}
	// A path that took back a guess, or went into a thread, is consistent only from there on.
	if origin != nil && origin.Clock < st.consistentFrom {
		return nil
	}
	// A thread that is followed at once may not see the pointers that are set after its start.
	if st.inThread && (rule == finding.NullDeref || rule == finding.UninitPointer) {
		return nil
	}
	if n := k.candidateCounts[at]; st.dead || st.unaskedStatus != unset || n >= maxCandidates || n > 0 && len(k.candidates) >= manyCandidates {
		return nil
	}
	k.candidateCounts[at]++
	c := &trace.Candidate{Use: u, Moment: k.now(u.Pointer.Expanded), Rule: rule, Path: st.path, Jumps: st.jumps, History: v.history, Origin: origin}
	if o := st.object(v.base); o != nil {
		c.Target = trace.Target{Storage: o.kind, Variable: o.variable, IsListHead: o.isListHead}
	} else if v.isFunction() {
		c.Target.Storage = trace.Code
	}
	k.candidates = append(k.candidates, c)
	return c
}

func (k *checker) noteSafeUse(st *state, pointer *syntax.Expr) {
	k.safeUses = append(k.safeUses, safeUse{site: site{pointer, k.frame.Context}, path: st.path})
}

// hasEnded reports whether v points to an object whose life is over.
func (st *state) hasEnded(v value) bool {
	o := st.object(v.base)
	return o != nil && o.end != nil
}

// isBad reports whether dereferencing v would be a defect.
func (st *state) isBad(v value) bool {
	if !v.isSymbolic() {
		return v.history != nil
	}
	return st.number(v.base).nullTest != nil || st.hasEnded(v)
}

// mayBeNull reports whether v is the untested result of a library call that may return null.
func (k *checker) mayBeNull(st *state, v value) bool {
	return v.isSymbolic() && st.number(v.base).failure != nil && !st.number(v.base).tested
}

// checkUse reports a use of v as a pointer to a live object, if it is not one.
func (k *checker) checkUse(st *state, v value, u trace.Use) {
	switch {
	case v.base == unset:
		k.checkSet(st, v, u)
	case v.isNull():
		if u.How != trace.Accessed {
			k.crash(st, finding.NullDeref, u, v, v.history.First())
		}
	case v.isSymbolic():
		k.checkObject(st, v, u)
	default:
		k.noteSafeUse(st, u.Pointer)
	}
}

func (k *checker) checkObject(st *state, v value, u trace.Use) {
	e := st.symbols.Get(int(v.base))
	k.noteHints(st, v, u.How)
	if failure := e.number.failure; failure != nil && e.number.Low == 0 && !e.number.tested && u.How != trace.Accessed && u.How != trace.HandedOn {
		rule := finding.NullDeref
		if failure.Kind == trace.Allocated {
			rule = finding.UncheckedAlloc
		}
		k.witness(st, rule, u, v, failure)
	}
	switch o := e.object; {
	case e.number.High == 0 && u.How == trace.Accessed:
	case e.number.nullTest != nil:
		k.crash(st, finding.NullDeref, u, v, e.number.nullTest)
	case e.number.High == 0:
		// It is null for a reason that is no evidence, such as an unchecked realloc.
		st.dead = true
	case o == nil || o.end == nil:
		if e.number.Low == 0 && u.How != trace.Accessed {
			st.assume(v.base, syntax.NotEqual, 0)
			k.noteUntestedUse(st, v, u)
		}
		k.noteSafeUse(st, u.Pointer)
		k.safeUses[len(k.safeUses)-1].vague = e.number.source >= trace.FromForgotten && !isNamed(u.Pointer)
	case o.usedAfter:
		k.repeats = append(k.repeats, u.Pointer)
	default:
		rule := finding.UseAfterFree
		if o.kind == trace.Stack {
			rule = finding.DanglingUse
		}
		k.witness(st, rule, u, v, o.end)
		st.edit(v.base).usedAfter = true
	}
}

// isNamed reports whether e is a variable or a member that only code which
// names it can change. If such a pointer was forgotten, it is really assigned.
func isNamed(e *syntax.Expr) bool {
	e = e.WithoutCasts()
	return e.Kind != syntax.Deref && e.Kind != syntax.Index && (e.Var == nil || !e.Var.Addressed)
}

// checkSet reports a use of a pointer that was never set.
func (k *checker) checkSet(st *state, v value, u trace.Use) {
	switch {
	case v.base == unset && v.history != nil:
		k.crash(st, finding.UninitPointer, u, v, v.history.First())
	case u.How == trace.Compared || u.How == trace.HandedOn:
		k.noteSafeUse(st, u.Pointer)
	}
}

// A crash is a defect that a path has gone on from.
type crash struct {
	origin *trace.Step
	offset int64
	prev   *crash
}

// crash records a defect that ends a real run. If no guess led from its origin
// to it, the path goes on all the same, or it would hide all the code after it.
func (k *checker) crash(st *state, rule finding.Rule, u trace.Use, v value, origin *trace.Step) {
	offset := v.history.ReadOffset()
	for c := st.crashes; c != nil; c = c.prev {
		if c.origin.Span == origin.Span && c.origin.Variable == origin.Variable && c.origin.Frame == origin.Frame && c.offset == offset {
			k.repeats = append(k.repeats, u.Pointer)
			return
		}
	}
	k.witness(st, rule, u, v, origin)
	st.crashes = &crash{origin, offset, st.crashes}
	guessed := st.path != nil && st.path.Clock > origin.Clock
	if guessed || origin.Kind == trace.TestedNull || !k.frame.IsIn(origin.Frame) && st.path != nil && st.path.Clock > origin.Frame.Started {
		st.dead, k.crashed = true, true
	}
}

// checkSkipped checks the arguments against what the targets may do with them.
func (k *checker) checkSkipped(e *syntax.Expr, targets []*survey.Function, call invocation) {
	var only *survey.Function
	if len(targets) == 1 {
		only = targets[0]
	}
	for _, target := range targets[:min(len(targets), maxHintTargets)] {
		if target.HasCode() {
			k.applySummary(e, target, call, only != nil)
		}
	}
	for i, v := range call.args {
		switch o := call.st.object(v.base); {
		case !call.st.blockEnded || o == nil || !e.Args[i].Type.IsPointer():
		case o.end != nil && o.end.Kind == trace.BlockEnded:
			k.checkUse(call.st, v, argument(e.Args[i], trace.HandedOn, only))
		case only == nil || !only.HasCode() || only.May(survey.Dereferences, i) && !only.May(survey.Frees, i):
			k.checkHeld(call.st, v, argument(e.Args[i], trace.HandedInside, only), memberDepth)
		}
	}
}

// checkFormatted checks the arguments from position first on that a literal printf format reads or writes through.
func (k *checker) checkFormatted(e *syntax.Expr, callee *survey.Function, call invocation, first int, how trace.UseKind) {
	if first < 1 || first >= len(call.args) {
		return
	}
	format := call.st.object(call.args[first-1].base)
	if format == nil || format.kind != trace.Literal {
		return
	}
	followed := k.formats.followed(format.expr)
	for i := first; i < len(call.args); i++ {
		switch precision, ok := followed[libc.Arg(i-first+1)]; {
		case !ok || !e.Args[i].Type.IsPointer():
		case precision == 0:
			k.checkUse(call.st, call.args[i], argument(e.Args[i], how, callee))
		default:
			k.checkUse(call.st, call.args[i], argument(e.Args[i], trace.Accessed, callee))
		}
	}
}
