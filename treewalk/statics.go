package treewalk

import (
	"github.com/ptsannotate/ptsannotate/dataflow"
	"github.com/ptsannotate/ptsannotate/internal/model/libc"
	"github.com/ptsannotate/ptsannotate/syntax"
)

// LoadStatics gives the variables of static storage their first values.
func (w *walker) LoadStatics() {
	w.StartDefined()
	for _, v := range w.Program.Variables {
		if v.Storage != syntax.Static || len(v.Candidates) > 0 {
			continue
		}
		switch {
		case v.Init != nil:
			w.frame.labelOwner = v.Function
			w.initialize(v)
		case libc.Owns(v):
			w.loadLibraryVariable(v)
		case v.Defined:
			w.Memory().Create(w.Names.Variable(v), dataflow.Null)
			w.reasons.Declaration(v, dataflow.Null, w.reasons.Mark())
		default:
			w.Memory().Create(w.Names.Variable(v), dataflow.Unknown)
			w.Escape(w.AddressOf(w.Names.Variable(v)))
		}
	}
	for _, v := range w.Sections.Exposed {
		w.Escape(w.PlaceOf(v).Pointer)
	}
	w.ForgetPaths()
}

func (w *walker) loadLibraryVariable(v *syntax.Variable) {
	model, _ := libc.VariableOf(v)
	value := w.AnywhereIn(w.Names.Library(model.Memory))
	if !model.NonNull {
		value = w.Sets.Union(value, dataflow.Null)
	}
	w.Memory().Create(w.Names.Variable(v), value)
	if model.Open {
		w.Escape(w.PlaceOf(v).Pointer)
	}
}
