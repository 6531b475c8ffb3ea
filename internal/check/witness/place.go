package witness

import (
	"github.com/ptsannotate/ptsannotate/internal/check/interval"
	"github.com/ptsannotate/ptsannotate/internal/check/survey"
	"github.com/ptsannotate/ptsannotate/internal/check/witness/trace"
	"github.com/ptsannotate/ptsannotate/internal/model/semantics"
	"github.com/ptsannotate/ptsannotate/syntax"
)

// A place is what an lvalue designates: a slot, or else an address.
type place struct {
	expr    *syntax.Expr
	slot    int
	address value
}

const inMemory = -1

// place evaluates an lvalue. If it is accessed, the pointer that leads to it is checked.
func (r *run) place(st *state, e *syntax.Expr, accessed bool) place {
	if e.Kind == syntax.VariableRef && r.program.IsRegister(e.Var) {
		return place{expr: e, slot: r.slotOf(e.Var)}
	}
	return place{e, inMemory, r.address(st, e, accessed)}
}

// address is place for an lvalue in memory.
func (r *run) address(st *state, e *syntax.Expr, accessed bool) value {
	switch e.Kind {
	case syntax.VariableRef:
		return r.variableAddress(st, e.Var)
	case syntax.CompoundLiteral:
		if e.Var.Storage != syntax.Static {
			r.declare(st, e.Var)
		}
		return r.variableAddress(st, e.Var)
	case syntax.StringLiteral:
		return r.memory.newObject(st, object{kind: trace.Literal, expr: e})
	case syntax.Member:
		return r.address(st, e.X, accessed).plus(e.Field.Offset)
	case syntax.Deref:
		return r.pointer(st, e.X, accessed)
	case syntax.Arrow:
		return r.pointer(st, e.X, accessed).plus(e.Field.Offset)
	case syntax.Index:
		return r.memory.advance(st, r.pointer(st, e.X, accessed), syntax.Add, r.value(st, e.Y), e.Type)
	default:
		return r.value(st, e)
	}
}

// pointer evaluates a pointer that is dereferenced.
func (r *run) pointer(st *state, e *syntax.Expr, accessed bool) value {
	if e.Kind == syntax.Decay {
		// In p->array[i], it is p that is used.
		return r.address(st, e.X, accessed)
	}
	v := r.value(st, e)
	if accessed {
		r.checker.checkUse(st, v, trace.Use{Pointer: e, How: trace.Dereferenced})
	}
	return v
}

func (r *run) variableAddress(st *state, v *syntax.Variable) value {
	if v.Storage == syntax.Static {
		return r.memory.staticAddress(st, v)
	}
	if address := st.slots.Get(r.slotOf(v)); address.base != unset {
		return address
	}
	// A jump went past the declaration.
	return r.newLocal(st, v)
}

// newLocal begins the life of a local in memory.
func (r *run) newLocal(st *state, v *syntax.Variable) value {
	address := r.memory.newObject(st, object{kind: trace.Stack, variable: v, frame: r.frame})
	*st.slot(r.slotOf(v)) = address
	r.memory.put(st, address, cell{kind: unsetBytes, size: whole, value: value{history: r.variableStep(trace.DeclaredUnset, v, nil)}})
	return address
}

// declare runs the declaration of a local.
func (r *run) declare(st *state, v *syntax.Variable) {
	switch {
	case v.Init == nil && survey.InMemory(v):
		r.newLocal(st, v)
	case v.Init == nil:
		var never value
		if v.Type.IsPointer() {
			never.history = r.variableStep(trace.DeclaredUnset, v, nil)
		}
		*st.slot(r.slotOf(v)) = never
	case v.Type.IsAggregate():
		r.initialise(st, r.newLocal(st, v), v.Type, v.Init)
	case v.Init.Kind == syntax.VariableRef && v.Init.Var == v:
		// "T x = x" is how some code tells a compiler that x is set before it is used.
		r.bind(st, v, r.memory.unknownOf(st, v.Type, trace.FromUnmodelled))
	default:
		initial := r.value(st, v.Init)
		if initial.history != nil {
			initial.history = r.variableStep(trace.Assigned, v, initial.history)
		}
		r.bind(st, v, initial)
	}
}

// bind begins the life of a local or a parameter with a value.
func (r *run) bind(st *state, v *syntax.Variable, initial value) {
	switch {
	case v.Type.IsAggregate():
		r.memory.copyBytes(st, r.newLocal(st, v), initial, v.Type.Size, v.Type, nil)
	case survey.InMemory(v):
		r.memory.store(st, r.newLocal(st, v), v.Type, r.program.VariableKey(v), initial)
	default:
		*st.slot(r.slotOf(v)) = initial
	}
}

// read returns the value in a place. That of an aggregate is its address.
func (r *run) read(st *state, at place) value {
	e := at.expr
	switch {
	case at.slot != inMemory:
		return r.readSlot(st, at)
	case e.Type.IsAggregate() || e.Type.Kind == syntax.FunctionType || e.Type.Kind == syntax.VoidType:
		return at.address
	case e.Field != nil && e.Field.Bits > 0:
		key := r.program.Key(e)
		return r.memory.load(st, bitsAddress(at, key), e.Type, key)
	}
	v := r.memory.load(st, at.address, e.Type, r.program.Key(e))
	if v.isConstant() && !e.Type.IsPointer() {
		return constant(semantics.Wrap(v.offset, e.Type))
	}
	if e.Type.IsPointer() && st.hasEnded(v) && !st.isLocalPointer(at.address) {
		v.history = r.exprStep(trace.Reloaded, e, v.history)
	}
	return v
}

func (r *run) readSlot(st *state, at place) value {
	v := st.slots.Get(at.slot)
	switch {
	case v.base != unset || v.history != nil:
	case at.expr.Type.IsPointer():
		v.history = r.variableStep(trace.DeclaredUnset, at.expr.Var, nil)
		v.history.Clock = r.frame.Started
	default:
		v = r.memory.unknownOf(st, at.expr.Type, trace.FromUnmodelled)
		r.write(st, at, v)
	}
	return v
}

func (r *run) write(st *state, at place, v value) {
	switch e := at.expr; {
	case at.slot != inMemory:
		*st.slot(at.slot) = v
	case e.Field != nil && e.Field.Bits > 0:
		r.writeBits(st, at, v)
	default:
		r.memory.store(st, at.address, e.Type, r.program.Key(e), v)
	}
}

// bitsAddress gives a bit-field an address of its own, since it shares its
// bytes with others: an index that is no symbol, made from its name.
func bitsAddress(at place, key survey.Key) value {
	if at.address.index != 0 {
		return value{}
	}
	return value{base: at.address.base, index: -symbol(key.Name), offset: at.address.offset}
}

func (r *run) writeBits(st *state, at place, v value) {
	e := at.expr
	bits := e.Field.Bits
	if !e.Type.Unsigned && !e.Type.Bool {
		bits--
	}
	if !st.bounds(v).Within(interval.Of(0, 1<<min(bits, 60)-1)) {
		v = r.memory.unknownOf(st, e.Type, trace.FromUnmodelled)
	}
	key := r.program.Key(e)
	if address := bitsAddress(at, key); address.isSymbolic() {
		r.memory.store(st, address, e.Type, key, v)
	} else {
		r.memory.setUnknown(st, at.address, e.Type.Size, trace.FromUnmodelled)
	}
}

func (r *run) slotOf(v *syntax.Variable) int { return r.active.base + r.program.Slot(v) }
