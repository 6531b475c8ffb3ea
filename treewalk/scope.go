package treewalk

import (
	"github.com/ptsannotate/ptsannotate/dataflow"
	"github.com/ptsannotate/ptsannotate/internal/flow/machine"
	"github.com/ptsannotate/ptsannotate/internal/flow/outline"
	"github.com/ptsannotate/ptsannotate/syntax"
)

func (w *walker) keepOnlyResult(t dataflow.Table) dataflow.Table {
	bare := t.WithRegistersOf(dataflow.Table{})
	w.Sets.SetRegister(&bare, machine.ResultRegister, t.Register(machine.ResultRegister))
	return bare
}

// inScope walks the body of a block or a loop, and then ends its variables.
func (w *walker) inScope(s *syntax.Stmt, body func()) {
	inner := w.frame.Scopes[s]
	if inner == nil {
		body()
		return
	}
	outer := w.frame.scope
	w.frame.scope = inner
	body()
	if s == w.frame.Function.Body {
		w.fallOff()
	}
	w.EachCase(func() { w.endScope(inner) })
	w.frame.scope = outer
}

// unwindTo ends the variables of the blocks that a jump to target leaves.
func (w *walker) unwindTo(target *outline.Scope) {
	for s := w.frame.scope; s != nil && !s.Encloses(target); s = s.Parent {
		w.EachCase(func() { w.endScope(s) })
	}
	if target == nil {
		w.EachCase(w.EndAllocas)
	}
}

func (w *walker) cleanUp(s *outline.Scope) {
	for i := len(s.Variables) - 1; i >= 0 && w.State.Live; i-- {
		if v := s.Variables[i]; v.Cleanup != nil && w.State.Table.Exists(w.Names.Variable(v)) {
			w.Invoke(v.Cleanup, nil, []set{w.PlaceOf(v).Pointer})
		}
	}
}

func (w *walker) endScope(s *outline.Scope) {
	w.cleanUp(s)
	for _, v := range s.Variables {
		if outline.IsRegister(v) && !w.frame.Leaving {
			w.ForgetRegister(v)
			w.SetRegister(machine.RegisterOf(v), dataflow.Empty)
		}
	}
	if w.frame.Leaving && w.State.Live {
		w.State.Table = w.keepOnlyResult(w.State.Table)
		w.ForgetPaths()
	}
	w.EndVariables(s.Variables)
}
