package verify

import (
	"fmt"
	"slices"
	"strings"

	"github.com/ptsannotate/ptsannotate/internal/model/libc"
	"github.com/ptsannotate/ptsannotate/internal/model/semantics"
	"github.com/ptsannotate/ptsannotate/rewrite"
	"github.com/ptsannotate/ptsannotate/syntax"
)

// A plan is what the probes in a program can tell.
type plan struct {
	program *syntax.Program
	wanted  wanted
	probed  map[site]bool
	tracked map[object]bool               // whose every byte a run can recognise
	hoisted map[syntax.Span]bool          // where every string literal is tracked
	exprs   map[uint32]*syntax.Expr       // the watched calls and tracked literals, by ID
	castTo  map[*syntax.Expr]*syntax.Type // what the result of a call is taken to point to
	units   map[*syntax.Unit]*probes

	poisonsLocals bool // a local that is never set holds poison, not what the stack held before
}

// probes are the changes to one unit.
type probes struct {
	*plan
	unit       *syntax.Unit
	wraps      []rewrite.Wrap
	head, tail strings.Builder
}

func newPlan(program *syntax.Program, wanted wanted) *plan {
	p := &plan{
		program: program,
		wanted:  wanted,
		probed:  map[site]bool{},
		tracked: map[object]bool{},
		hoisted: map[syntax.Span]bool{},
		exprs:   map[uint32]*syntax.Expr{},
		castTo:  map[*syntax.Expr]*syntax.Type{},
		units:   map[*syntax.Unit]*probes{},
	}
	for _, unit := range program.Units {
		p.units[unit] = &probes{plan: p, unit: unit}
	}
	// What comes from a library's summary has a unit that is not the program's.
	for _, f := range program.Functions {
		if f.Body != nil && p.units[f.Unit] != nil {
			p.units[f.Unit].function(f)
		}
	}
	for _, v := range program.Variables {
		if v.Storage == syntax.Static && v.Function == nil && p.units[v.Unit] != nil {
			unit := p.units[v.Unit]
			unit.tail.WriteString(unit.static(v))
		}
	}
	p.noteHoisted()
	return p
}

// text returns the instrumented unit.
func (p *probes) text() ([]byte, error) {
	edits, err := rewrite.Nest(p.wraps)
	if err != nil {
		return nil, err
	}
	body, err := rewrite.Apply(p.unit.Expanded, edits)
	if err != nil {
		return nil, err
	}
	// A compiler takes the unit's name from a line marker only on the first line.
	first := fmt.Sprintf("# 1 %q\n", "<ptsannotate verify>")
	return slices.Concat([]byte(first+prelude+p.head.String()+"\n"), body, []byte("\n"+first+p.tail.String())), nil
}

// wrap surrounds an extent. In the texts, # stands for the number given, which
// keeps the names of nested wraps apart.
func (p *probes) wrap(at syntax.Extent, number int32, before, after string) {
	digits := fmt.Sprint(number)
	p.wraps = append(p.wraps, rewrite.Wrap{
		Start:  int(at.Start),
		End:    int(at.End),
		Before: " " + strings.ReplaceAll(before, "#", digits),
		After:  strings.ReplaceAll(after, "#", digits) + " ",
	})
}

func (p *probes) function(f *syntax.Function) {
	if f.Span.InProject() {
		p.wrap(f.Body.Expanded, f.ID,
			"{ struct ptsv_frame ptsv_frame __attribute__((__cleanup__(ptsv_leave))); ptsv_enter(&ptsv_frame, #); ", "}")
	}
	if f.Addressed {
		p.tail.WriteString(p.entry(object{kindFunction, uint32(f.ID)}, "(void *)"+f.Name, "1", 1))
	}
	w := bodyWalker{probes: p, owner: f, inArguments: map[*syntax.Expr]bool{}, verbatim: map[*syntax.Expr]bool{}}
	syntax.Visitor{Stmt: w.stmt, Expr: w.expr}.WalkStmt(f.Body)
}

// A bodyWalker places the probes in a function. It sees each node before its
// children, so their wraps nest inside.
type bodyWalker struct {
	*probes
	owner       *syntax.Function
	inArguments map[*syntax.Expr]bool // calls among the arguments of a watched call
	verbatim    map[*syntax.Expr]bool // that the compiler must see as written
}

func (w *bodyWalker) stmt(s *syntax.Stmt) bool {
	// An operand of asm may have to be a constant.
	if s.Kind == syntax.Asm || s.Verbatim {
		return false
	}
	if s.Kind == syntax.Return {
		w.noteTaken(s.Expr, w.owner.Type.Elem)
	}
	for _, v := range s.Vars {
		w.noteTaken(v.Init, v.Type)
		if v.Storage == syntax.Static && v.Function != nil && v.Defined {
			w.wrap(syntax.Extent{Start: s.Expanded.End, End: s.Expanded.End}, 0, w.static(v), "")
		}
	}
	return true
}

func (w *bodyWalker) expr(e *syntax.Expr) bool {
	if w.verbatim[e] || e.Kind == syntax.Unreadable {
		return false
	}
	w.observe(e)
	w.followArithmetic(e)
	switch e.Kind {
	case syntax.AddressOf, syntax.Decay:
		w.addressTaken(e.X)
	case syntax.Call:
		w.call(e)
	case syntax.Cast:
		w.noteTaken(e.X, e.Type)
	case syntax.Assign:
		w.noteTaken(e.Y, e.X.Type)
	}
	return true
}

// noteTaken notes the type as which a call's result is taken. From void * that needs no cast.
func (w *bodyWalker) noteTaken(value *syntax.Expr, as *syntax.Type) {
	if as.IsPointer() && as.Elem.IsAggregate() && w.wanted.calls[value] {
		w.castTo[value] = as.Elem
	}
}

// observe logs the value of e, if a fact speaks of it.
func (w *bodyWalker) observe(e *syntax.Expr) {
	s := valueOf(e)
	if !w.wanted.sites[s] || !e.Type.IsPointer() {
		return
	}
	spelled := e
	for spelled.Kind == syntax.Cast && spelled.Implicit {
		spelled = spelled.X
	}
	switch {
	case spelled.Kind == syntax.AddressOf && spelled.Implicit && spelled.X.Type.Kind != syntax.FunctionType:
		return // the text is not the pointer
	case spelled.Type.IsPointer():
		// The comma drops _Atomic, which clang's __auto_type keeps.
		w.wrap(e.Expanded, e.ID, "({ __auto_type ptsv_v# = ((void)0, ", fmt.Sprintf("); ptsv_see(%d, (void *)ptsv_v#); ptsv_v#; })", s))
	default:
		w.wrap(e.Expanded, e.ID, fmt.Sprintf("ptsv_see(%d, (void *)(", s), "))")
	}
	w.probed[s] = true
}

// followArithmetic tells the run-time code where each moved pointer came from.
func (w *bodyWalker) followArithmetic(e *syntax.Expr) {
	if !e.Type.IsPointer() {
		return
	}
	switch e.Kind {
	case syntax.PostStep:
		w.followPostStep(e)
	case syntax.PreStep:
		w.followMove(e, e.Op, nil)
	case syntax.Binary, syntax.Assign:
		if e.Op == syntax.Add || e.Op == syntax.Sub {
			w.followMove(e, e.Op, e.Y)
		}
	case syntax.AddressOf:
		if e.X.Kind == syntax.Index && !e.Implicit {
			w.followMove(e, syntax.Add, e.X.Y)
		}
	}
}

// followMove takes a nil amount for one element.
func (w *bodyWalker) followMove(e *syntax.Expr, op syntax.Op, amount *syntax.Expr) {
	back := map[syntax.Op]string{syntax.Add: "-", syntax.Sub: "+"}[op]
	w.wrap(e.Expanded, e.ID, "({ long ptsv_n# = 1; __auto_type ptsv_m# = (",
		"); ptsv_moved(ptsv_m# "+back+" ptsv_n#, ptsv_m#); ptsv_m#; })")
	if amount != nil {
		w.wrap(amount.Expanded, e.ID, "(ptsv_n# = (", "))")
	}
}

func (w *bodyWalker) followPostStep(e *syntax.Expr) {
	stored := map[syntax.Op]string{syntax.Add: "ptsv_m# + 1", syntax.Sub: "ptsv_m# - 1"}[e.Op]
	after := "); ptsv_moved(ptsv_m#, " + stored + "); "
	if s := storedBy(e); w.wanted.sites[s] {
		after += fmt.Sprintf("ptsv_see(%d, %s); ", s, stored)
		w.probed[s] = true
	}
	w.wrap(e.Expanded, e.ID, "({ __auto_type ptsv_m# = (", after+"ptsv_m#; })")
}

// call watches the calls that can give a heap block its name. It also watches
// those that a longjmp or a switch of stacks returns to.
func (w *bodyWalker) call(e *syntax.Expr) {
	callee, model := e.Callee(), modelOf(e)
	if callee != nil && strings.HasPrefix(callee.Name, "__builtin_") {
		w.keepLiterals(e)
	}
	if returns(model, libc.FreshStack) {
		w.alloca(e)
		return
	}
	switchesStack := model != nil && model.Control == libc.SetJump
	callsBack := model != nil && len(model.Callbacks) > 0
	if !w.wanted.calls[e] && !w.inArguments[e] && !callsAllocator(e) && !callsBack && !switchesStack {
		return
	}
	w.exprs[uint32(e.ID)] = e
	w.wrap(e.Expanded, e.ID, "({ struct ptsv_state ptsv_c# __attribute__((__cleanup__(ptsv_return))) = ptsv_call(#); ", "; })")
	// What the arguments allocate must not seem to come straight from this call.
	inner := syntax.Visitor{Expr: func(arg *syntax.Expr) bool {
		if arg.Kind == syntax.Call {
			w.inArguments[arg] = true
		}
		return arg.Kind != syntax.Call
	}}
	inner.WalkExpr(e.X)
	for _, arg := range e.Args {
		inner.WalkExpr(arg)
	}
}

// keepLiterals serves builtins such as __builtin_cpu_supports, which take nothing else.
func (w *bodyWalker) keepLiterals(call *syntax.Expr) {
	for _, arg := range call.Args {
		if semantics.LiteralOf(arg) != nil {
			w.verbatim[arg] = true
		}
	}
}
