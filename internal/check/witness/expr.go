package witness

import (
	"github.com/ptsannotate/ptsannotate/internal/check/interval"
	"github.com/ptsannotate/ptsannotate/internal/check/survey"
	"github.com/ptsannotate/ptsannotate/internal/check/witness/trace"
	"github.com/ptsannotate/ptsannotate/syntax"
)

// value evaluates e, which has been resolved, in one state.
func (r *run) value(st *state, e *syntax.Expr) value {
	r.work++
	if survey.IsSplit(e) {
		if v, ok := st.take(e); ok {
			return v
		}
		return r.memory.unknownOf(st, e.Type, trace.FromUnmodelled)
	}
	if r.isErrno(e) {
		// It is copied to be reported, after a failure has set it. Only a test asks whether one did.
		r.value(st, e.X)
		return r.memory.unknown(st, interval.Of(1, maxErrno), trace.FromInput)
	}
	switch e.Kind {
	case syntax.Constant:
		return r.constant(st, e)
	case syntax.VariableRef, syntax.Deref, syntax.Index, syntax.Member, syntax.Arrow,
		syntax.CompoundLiteral, syntax.StringLiteral:
		return r.read(st, r.place(st, e, true))
	case syntax.FunctionRef:
		return r.memory.functionValue(e.Func)
	case syntax.AddressOf, syntax.Decay:
		return r.addressOf(st, e)
	case syntax.Cast:
		return r.memory.convert(st, r.value(st, e.X), e)
	case syntax.Unary:
		return r.unary(st, e)
	case syntax.Binary:
		return r.binary(st, e.Op, r.value(st, e.X), r.value(st, e.Y), e)
	case syntax.Assign:
		return r.assign(st, e)
	case syntax.PreStep, syntax.PostStep:
		return r.stepBy(st, e)
	case syntax.InitList:
		copied := r.memory.newObject(st, object{kind: trace.Temporary})
		r.initialise(st, copied, e.Type, e)
		return copied
	case syntax.Unreadable:
		r.skipUnreadable(st, e.Args)
	case syntax.VaArg:
		return r.nextArgument(st, e)
	case syntax.LabelAddress:
		return r.memory.unknown(st, interval.NotNull, trace.FromSkipped)
	}
	return r.memory.unknownOf(st, e.Type, trace.FromSkipped)
}

// maxErrno is the greatest error number that a system call can return.
const maxErrno = 4095

func (r *run) isErrno(e *syntax.Expr) bool {
	if e.Kind != syntax.Deref || e.X.Callee() == nil {
		return false
	}
	m := r.program.Function(e.X.Callee()).Model
	return m != nil && m.ReturnsErrno()
}

func (r *run) constant(st *state, e *syntax.Expr) value {
	switch {
	case !e.Known:
		return r.memory.unknownOf(st, e.Type, trace.FromUnmodelled)
	case e.Type.IsPointer() && e.Value == 0:
		return value{base: zero, history: r.exprStep(trace.WroteNull, e, nil)}
	default:
		return constant(e.Value)
	}
}

func (r *run) addressOf(st *state, e *syntax.Expr) value {
	if f := e.X.Func; e.X.Kind == syntax.FunctionRef {
		if f.Traits.Weak && f.Body == nil {
			return r.memory.unknown(st, interval.AnyAddress, trace.FromUnmodelled)
		}
		return r.memory.functionValue(f)
	}
	address := r.place(st, e.X, false).address
	if e.X.Kind == syntax.Arrow && address.isSymbolic() {
		// A test of the first member's address says nothing of the struct's.
		st.assume(address.base, syntax.NotEqual, 0)
	}
	if o := st.object(address.base); o != nil && address.history == nil && o.kind != trace.External && o.kind != trace.Heap {
		address.history = r.exprStep(trace.TookAddress, e, nil)
	}
	return address
}

func (r *run) unary(st *state, e *syntax.Expr) value {
	v := r.value(st, e.X)
	switch e.Op {
	case syntax.Negate:
		return r.memory.arithmetic(st, syntax.Sub, constant(0), v, e.Type)
	case syntax.Complement:
		return r.memory.arithmetic(st, syntax.BitXor, v, constant(-1), e.Type)
	default:
		return v
	}
}

// binary returns a op b, where e is a Binary, an Assign or a step.
func (r *run) binary(st *state, op syntax.Op, a, b value, e *syntax.Expr) value {
	switch {
	case e.Type.IsPointer():
		return r.memory.advance(st, a, op, b, e.Type.Elem)
	case e.X.Type.IsPointer():
		return r.memory.distance(st, a, b, e.X.Type.Elem)
	default:
		return r.memory.arithmetic(st, op, a, b, e.Type)
	}
}

func (r *run) assign(st *state, e *syntax.Expr) value {
	v := r.value(st, e.Y)
	to := r.place(st, e.X, true)
	if e.X.Type.IsAggregate() {
		r.memory.copyBytes(st, to.address, v, e.X.Type.Size, e.X.Type, e)
		return v
	}
	if e.Op != syntax.NoOp {
		v = r.binary(st, e.Op, r.read(st, to), v, e)
	}
	r.write(st, to, r.withStep(v, trace.Assigned, e))
	r.checker.noteTransfer(st, e, to, v)
	r.checker.noteLoan(st, e, to, v)
	r.checker.noteOwner(st, to, trace.Assigned, e)
	return v
}

func (r *run) stepBy(st *state, e *syntax.Expr) value {
	at := r.place(st, e.X, true)
	old := r.read(st, at)
	stepped := r.binary(st, e.Op, old, constant(1), e)
	r.write(st, at, r.withStep(stepped, trace.Assigned, e))
	r.checker.noteOwner(st, at, trace.Assigned, e)
	if e.Kind == syntax.PostStep {
		return old
	}
	return stepped
}

// skipUnreadable forgets all that code which mentions these variables may change.
func (r *run) skipUnreadable(st *state, mentioned []*syntax.Expr) {
	for _, e := range mentioned {
		if e.Kind == syntax.VariableRef {
			r.havocLvalue(st, e)
		}
	}
	st.forget(survey.Everything, false)
}

// havocLvalue gives the lvalue e an unknown value, and lets other code reach the old one.
func (r *run) havocLvalue(st *state, e *syntax.Expr) {
	at := r.place(st, e, true)
	st.escape(r.read(st, at))
	if at.slot == inMemory {
		r.memory.setUnknown(st, at.address, sizeOf(e.Type), trace.FromUnmodelled)
	} else {
		r.write(st, at, r.memory.unknownOf(st, e.Type, trace.FromUnmodelled))
	}
}

func sizeOf(t *syntax.Type) int64 {
	if t.Size <= 0 {
		return whole
	}
	return t.Size
}

// initialise sets the object of type t at address from init.
func (r *run) initialise(st *state, address value, t *syntax.Type, init *syntax.Expr) {
	switch {
	case init.Kind == syntax.InitList:
		r.initialiseList(st, address, t, init)
	case init.Kind == syntax.StringLiteral:
		r.memory.copyText(st, address, init, sizeOf(t))
	case t.IsAggregate():
		r.memory.copyBytes(st, address, r.value(st, init), t.Size, t, init)
	default:
		r.memory.store(st, address, t, survey.Key{}, r.withStep(r.value(st, init), trace.Assigned, init))
	}
}

func (r *run) initialiseList(st *state, address value, t *syntax.Type, list *syntax.Expr) {
	if t.Size == 0 {
		return
	}
	if len(list.Inits) > maxInitItems || hasBitFields(t) {
		for _, item := range list.Inits {
			if item.Value.Kind != syntax.Constant {
				st.escape(r.value(st, item.Value))
			}
		}
		r.memory.setUnknown(st, address, sizeOf(t), trace.FromUnmodelled)
		return
	}
	r.memory.fillWithZeroes(st, address, sizeOf(t), list)
	for _, item := range list.Inits {
		itemType := item.Value.Type
		r.initialise(st, address.plus(item.Offset), itemType, item.Value)
		if item.Count > 1 {
			r.memory.setUnknown(st, address.plus(item.Offset+itemType.Size), (item.Count-1)*itemType.Size, trace.FromUnmodelled)
		}
	}
}

// hasBitFields reports whether an offset may not be enough to tell t's members apart.
func hasBitFields(t *syntax.Type) bool {
	for t.Kind == syntax.ArrayType {
		t = t.Elem
	}
	for _, f := range t.Fields {
		if f.Bits > 0 || hasBitFields(f.Type) {
			return true
		}
	}
	return false
}
