package treewalk

import (
	"github.com/ptsannotate/ptsannotate/dataflow"
	"github.com/ptsannotate/ptsannotate/internal/flow/layout"
	"github.com/ptsannotate/ptsannotate/internal/flow/machine"
	"github.com/ptsannotate/ptsannotate/internal/flow/outline"
	"github.com/ptsannotate/ptsannotate/syntax"
)

// unreadable treats code that could not be read as unknown code that is given
// the address of everything it mentions, and that may leave by any way.
func (w *walker) unreadable(e *syntax.Expr) set {
	var args []set
	var registers []*syntax.Variable
	if e.ExprParts != nil {
		for _, arg := range e.Args {
			if arg.Kind == syntax.VariableRef && outline.IsRegister(arg.Var) {
				registers = append(registers, arg.Var)
				args = append(args, w.LoadRegister(arg.Var))
			} else if arg.Kind == syntax.VariableRef || arg.Kind == syntax.FunctionRef {
				args = append(args, w.lvalue(arg).Pointer)
			} else {
				args = append(args, w.rvalue(arg))
			}
		}
	}
	w.log.NoteLoss(e, "this code could not be read")
	if w.frame.Function == nil {
		w.Escape(w.UnionOf(args))
		return dataflow.Unknown
	}
	w.unknown.Call(nil, args, false)
	for _, v := range registers {
		w.StoreRegister(v, w.Sets.Union(w.LoadRegister(v), dataflow.Unknown))
	}
	w.leaveAnyWay()
	return dataflow.Unknown
}

func (w *walker) leaveAnyWay() {
	start := w.State
	w.branchTo(w.frame.LabelNames)
	for _, kind := range []syntax.StmtKind{syntax.Break, syntax.Continue} {
		w.leaveLoop(kind)
		w.State = start
	}
	w.SetRegister(machine.ResultRegister, dataflow.Unknown)
	w.fallOff()
	w.State = start
}

// assembly assumes that an asm statement writes its outputs, and other memory
// only if it says so.
func (w *walker) assembly(s *syntax.Stmt) {
	mark := len(w.frame.pending)
	inputs := w.operands(s.Exprs)
	if s.AsmParts == nil || !w.State.Live {
		w.sequencePoint(mark)
		return
	}
	places := make([]layout.Place, len(s.Outputs))
	for i, output := range s.Outputs {
		places[i] = w.lvalue(output)
		inputs = append(inputs, w.current(output, places[i]))
	}
	w.sequencePoint(mark)
	addresses := w.AddressesIn(w.UnionOf(inputs))
	for i, output := range s.Outputs {
		w.Escape(addresses)
		value := w.Sets.Union(w.Move(addresses, toAnywhere), dataflow.Number)
		if output.Type.IsPointer() || output.Type.IsAggregate() {
			value = w.Sets.Replace(value, dataflow.Number, dataflow.Unknown)
		}
		w.Store(places[i], output.Type, value)
	}
	if s.ClobbersMemory && addresses != dataflow.Empty {
		w.unknown.Call(nil, inputs, false)
	}
	w.branchTo(s.Labels)
}
