package treewalk

import (
	"slices"

	"github.com/ptsannotate/ptsannotate/dataflow"
	"github.com/ptsannotate/ptsannotate/internal/flow/layout"
	"github.com/ptsannotate/ptsannotate/internal/flow/outline"
	"github.com/ptsannotate/ptsannotate/internal/model/libc"
	"github.com/ptsannotate/ptsannotate/signatures"
	"github.com/ptsannotate/ptsannotate/syntax"
)

// declare brings a variable into being and runs its initialiser.
func (w *walker) declare(v *syntax.Variable) {
	if v.Storage == syntax.Static || !w.State.Live {
		return
	}
	if v.Init == nil {
		w.bind(v, dataflow.Uninitialized)
		w.reasons.Declaration(v, dataflow.Uninitialized, w.reasons.Mark())
		return
	}
	w.initialize(v)
	if v.Type.IsPointer() && outline.IsRegister(v) {
		w.RememberCopyTo(v, w.copied(v.Init))
	}
}

func (w *walker) initialize(v *syntax.Variable) {
	sources := w.reasons.Mark()
	w.initializeTo(v, w.fullExpression(v.Init), sources)
}

func (w *walker) initializeTo(v *syntax.Variable, value set, sources int) {
	if !w.State.Live {
		return
	}
	w.bind(v, value)
	if w.Is(v.Init, outline.Stored) {
		w.log.Observe(w.log.Stored, v.Init, w.ToRecord(value))
	}
	if v.Type.IsAggregate() && v.Storage != syntax.Static && v.Name != "" {
		w.log.NoteUpdates(v.Init, w.PlaceOf(v), v.Type)
	}
	w.reasons.Declaration(v, value, sources)
}

// bind gives a variable or a parameter its first value.
func (w *walker) bind(v *syntax.Variable, value set) {
	if outline.IsRegister(v) {
		w.StoreRegister(v, value)
		return
	}
	background := dataflow.Uninitialized
	if v.Storage == syntax.Static || v.Init != nil && v.Init.Kind == syntax.InitList {
		background = dataflow.Null
	}
	w.Memory().Create(w.Names.Variable(v), background)
	p := w.PlaceOf(v)
	if value == dataflow.Uninitialized || value == dataflow.Number && v.Type.IsAggregate() {
		w.ForgetMemory(layout.Access{Place: p, Size: layout.SizeOf(v.Type)}, value)
		return
	}
	w.Store(p, v.Type, value)
}

// initList is the value of a braced initialiser.
func (w *walker) initList(e *syntax.Expr) set {
	items := make([]*syntax.Expr, len(e.Inits))
	for i, item := range e.Inits {
		items[i] = item.Value
	}
	values := w.operands(items)
	slots := w.Layouts.Of(e.Type)
	if len(slots) == 0 {
		return dataflow.Number
	}
	contents := make([]slotContents, len(slots))
	for i, item := range e.Inits {
		w.spread(item, values[i], slots, contents)
	}
	parts := make([]set, len(slots))
	for i, s := range slots {
		parts[i] = w.UnionOf(contents[i].values)
		if !contents[i].fills(s.Region) {
			parts[i] = w.Sets.Union(parts[i], dataflow.Null)
		}
	}
	return w.Sets.Tuple(parts)
}

// slotContents is what the items of an initialiser put in one slot.
type slotContents struct {
	values  []set
	written []signatures.Region
}

// spread adds an item's value to each slot that it overlaps.
func (w *walker) spread(item syntax.Init, value set, slots []layout.Slot, contents []slotContents) {
	t := item.Value.Type
	parts := []layout.Slot{layout.ScalarSlot(t)}
	if t.IsAggregate() {
		parts = w.Layouts.Of(t)
	} else if !t.IsPointer() && !w.HasAddress(value) {
		return
	}
	copies := signatures.Region{First: item.Offset, Last: item.Offset}
	if item.Count > 1 {
		copies.Stride, copies.Last = t.Size, item.Offset+(item.Count-1)*t.Size
	}
	for i, part := range parts {
		region := copies.Within(part.Region)
		for j, s := range slots {
			if s.Region.Overlaps(region) {
				contents[j].values = append(contents[j].values, w.Sets.Part(value, i, len(parts)))
				contents[j].written = append(contents[j].written, region)
			}
		}
	}
}

// fills reports whether the items leave no byte of a slot zero.
func (c slotContents) fills(region signatures.Region) bool {
	slices.SortFunc(c.written, func(a, b signatures.Region) int { return int(a.First - b.First) })
	var bytes, end int64
	for _, r := range c.written {
		if r.First >= end && region.Covers(r) {
			bytes, end = bytes+r.Bytes(), r.End()
		}
	}
	return bytes >= region.Bytes()
}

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
