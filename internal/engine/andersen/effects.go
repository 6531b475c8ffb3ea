package andersen

import (
	"iter"
	"slices"

	"github.com/ptsannotate/ptsannotate/internal/engine/assign"
	"github.com/ptsannotate/ptsannotate/internal/engine/inclusion"
	"github.com/ptsannotate/ptsannotate/internal/engine/solution"
	"github.com/ptsannotate/ptsannotate/internal/support/dense"
	"github.com/ptsannotate/ptsannotate/internal/support/idset"
	"github.com/ptsannotate/ptsannotate/internal/support/scc"
	"github.com/ptsannotate/ptsannotate/signatures"
	"github.com/ptsannotate/ptsannotate/syntax"
)

// effects works out what calls write when it is first asked.
type effects struct {
	*inclusion.Solution
	writes map[*inclusion.State]*writes
}

// The pieces that stand for no object.
const (
	anythingEscaped  uint32 = iota // a write that may go to any escaped object
	somethingEscaped               // a write to some escaped object
)

// writes holds the pieces of memory that each function and call may write, in one state.
type writes struct {
	*inclusion.Solution
	state *inclusion.State
	space *signatures.Space
	pool  *idset.Pool

	ids      map[piece]uint32
	byObject dense.Map[signatures.Object, []numbered]
	touched  map[touch]*idset.Set

	byFunction []*idset.Set // with all that it calls; the last is unknown code
	byLibrary  map[*syntax.Expr]*idset.Set
	byCall     map[*syntax.Expr]*idset.Set
	concurrent *idset.Set
}

type piece struct {
	object signatures.Object
	region signatures.Region
}

type numbered struct {
	region signatures.Region
	id     uint32
}

type touch struct {
	pointers *idset.Set
	access   assign.Access
}

func (e *effects) in(state *inclusion.State) *writes {
	if e.writes[state] == nil {
		w := &writes{
			Solution: e.Solution, state: state, space: e.Program.Names.Space, pool: idset.NewPool(len(e.Program.Bodies)),
			ids: map[piece]uint32{}, touched: map[touch]*idset.Set{},
			byLibrary: map[*syntax.Expr]*idset.Set{}, byCall: map[*syntax.Expr]*idset.Set{},
		}
		w.gather()
		e.writes[state] = w
	}
	return e.writes[state]
}

// written is a solution.Writes.
type written struct {
	*writes
	pieces *idset.Set
}

func (e *effects) WritesOf(callee *syntax.Function, call *syntax.Expr) solution.Writes {
	switch {
	case callee != nil && callee.Body != nil && !callee.Traits.Modelled:
		w := e.in(e.Late)
		if e.Early.Runs(callee) && (call == nil || e.StateOf(call) == e.Early) {
			w = e.in(e.Early)
		}
		return written{w, w.byFunction[callee.ID]}
	case call != nil:
		w := e.in(e.StateOf(call))
		return written{w, w.ofCall(call)}
	default:
		w := e.in(e.Early)
		return written{w, w.byFunction[w.unknownCode()]}
	}
}

func (w written) IsEmpty() bool { return w.pieces == nil }

func (w written) Touch(o signatures.Object, bytes signatures.Region) bool {
	return w.hits(w.pieces, o, bytes)
}

func (w written) Run(f *syntax.Function) bool {
	if f == nil {
		return false
	}
	id, ok := w.ids[piece{w.Program.Names.Function(f), signatures.Everything}]
	return ok && w.pieces.Has(id)
}

func (w written) Regions(o signatures.Object) iter.Seq[signatures.Region] {
	return func(yield func(signatures.Region) bool) {
		if w.pieces.Has(anythingEscaped) && w.Escapes(o) && !yield(signatures.Everything) {
			return
		}
		for _, p := range w.byObject.Get(o) {
			if w.pieces.Has(p.id) && !yield(p.region) {
				return
			}
		}
	}
}

func (e *effects) CalleesOf(call *syntax.Expr) []*syntax.Function {
	if call == nil {
		return e.Early.Callbacks
	}
	return e.Callees(call)
}

func (e *effects) EverWritten(o signatures.Object) bool {
	return e.Escapes(o) || len(e.in(e.Early).byObject.Get(o)) > 0 || len(e.in(e.Late).byObject.Get(o)) > 0
}

func (e *effects) Passed(f *syntax.Function, i int) solution.Set {
	if body := e.Program.Bodies[f.ID]; body != nil && !body.IsDeclaration() {
		return e.Number(e.Union(body.Params[i]), f.Params[i].Type)
	}
	return e.Holds(f.Params[i])
}

func (e *effects) Retyped() []*syntax.Expr        { return e.Program.Retyped }
func (e *effects) HasPools() bool                 { return len(e.Program.Pieces) > 0 }
func (e *effects) IsPool(f *syntax.Function) bool { return e.Program.IsPool(f) }

func (e *effects) LeftOut(f *syntax.Function) bool {
	return !e.Program.NeedsAnswers(f) && !e.Late.Runs(f) && !e.Early.Runs(f)
}

// IsFresh relies on the wrapper's own body: if that returns only what it allocates, so does each copy.
func (e *effects) IsFresh(call *syntax.Expr) bool {
	callees, unseen := e.StateOf(call).Callees(call)
	return !unseen && !slices.ContainsFunc(callees, func(f *syntax.Function) bool {
		return f.Body != nil && !e.IsPool(f) && !e.Program.ReturnsOnlyNew(f)
	})
}

// Concurrent implements solution.Effects.
func (e *effects) Concurrent(o signatures.Object) bool {
	if len(e.Early.Threads) == 0 {
		return false
	}
	w := e.in(e.Early)
	if v := e.Program.Names.VariableOf(o); v != nil && v.Storage != syntax.Static && !v.Addressed {
		return false
	}
	return w.hits(w.concurrent, o, signatures.Everything)
}

func (w *writes) hits(written *idset.Set, o signatures.Object, region signatures.Region) bool {
	switch w.space.Kind(o) {
	case signatures.Unknown, signatures.UnknownNotNull, signatures.Number, signatures.External:
		return written.Has(somethingEscaped)
	case signatures.Null, signatures.NearNull, signatures.Mark, signatures.Uninitialized, signatures.Function, signatures.String:
		return false
	case signatures.Library:
		return true
	}
	if written.Has(anythingEscaped) && w.Escapes(o) {
		return true
	}
	for _, p := range w.byObject.Get(w.space.Aged(o, signatures.Newest)) {
		if p.region.Overlaps(region) && written.Has(p.id) {
			return true
		}
	}
	return false
}

func (w *writes) ofCall(call *syntax.Expr) *idset.Set {
	written, ok := w.byCall[call]
	if !ok {
		written = w.byLibrary[call]
		for _, f := range w.successors(call, nil) {
			written = w.pool.Union(written, w.byFunction[f])
		}
		w.byCall[call] = written
	}
	return written
}

// successors appends the functions that a call runs.
func (w *writes) successors(call *syntax.Expr, list []int32) []int32 {
	callees, unseen := w.state.Callees(call)
	for _, f := range callees {
		if f.Body != nil || f != call.Callee() {
			list = append(list, f.ID)
		}
	}
	if unseen {
		list = append(list, w.unknownCode())
	}
	return list
}

func (w *writes) unknownCode() int32 { return int32(len(w.Program.Bodies)) }

// gather works up the call graph from the functions that call nothing.
func (w *writes) gather() {
	count := len(w.Program.Bodies) + 1
	w.byFunction = make([]*idset.Set, count)
	callees := make([][]int32, count)
	w.byFunction[w.unknownCode()] = w.pool.Of(anythingEscaped, somethingEscaped)
	for _, f := range w.state.Callbacks {
		callees[w.unknownCode()] = append(callees[w.unknownCode()], f.ID)
	}
	roots := []int32{w.unknownCode()}
	for id, body := range w.Program.Bodies {
		if body != nil && w.state.Runs(body.Func) {
			w.byFunction[id], callees[id] = w.ofBody(body)
			roots = append(roots, int32(id))
		}
	}
	scc.Visit(count, roots, func(f int32) []int32 { return callees[f] }, func(cycle []int32) {
		var written *idset.Set
		for _, f := range cycle {
			written = w.pool.Union(written, w.byFunction[f])
			for _, callee := range callees[f] {
				written = w.pool.Union(written, w.byFunction[callee])
			}
		}
		for _, f := range cycle {
			w.byFunction[f] = written
		}
	})
	for _, f := range w.state.Threads {
		w.concurrent = w.pool.Union(w.concurrent, w.byFunction[f.ID])
	}
}

func (w *writes) ofBody(body *assign.Body) (written *idset.Set, callees []int32) {
	if body.IsDeclaration() {
		body = body.Wrapper
	}
	if slices.ContainsFunc(body.Ops, func(op assign.Op) bool { return op.Site != nil && len(w.Program.Types.BlocksMadeBy(op.Site)) > 0 }) {
		written = w.pool.Of(w.id(piece{w.Program.Names.Function(body.Func), signatures.Everything}))
	}
	for i := range body.Ops {
		switch op := &body.Ops[i]; {
		case op.Kind == assign.Store || op.Kind == assign.Block:
			pieces := w.pieces(w.state.Set(op.Dst), op.Access)
			if op.Site != nil {
				w.byLibrary[op.Site] = w.pool.Union(w.byLibrary[op.Site], pieces)
			}
			if !w.isOwnLocal(op.Dst, body.Func) {
				written = w.pool.Union(written, pieces)
			}
		case op.Kind == assign.Invoke && op.Site != nil:
			callees = w.successors(op.Site, callees)
		case op.Kind == assign.Invoke && op.Call.Callee != nil:
			callees = append(callees, op.Call.Callee.ID)
		case op.Kind == assign.Unseen:
			callees = append(callees, w.unknownCode())
		}
	}
	return written, callees
}

// isOwnLocal reports whether n names a variable of the frame in hand, which no caller sees.
func (w *writes) isOwnLocal(n assign.Node, f *syntax.Function) bool {
	l, constant := w.Program.LocationOf(n)
	if !constant {
		return false
	}
	v := w.Program.Names.VariableOf(w.space.Object(l))
	return v != nil && v.Function == f && v.Storage != syntax.Static
}

func (w *writes) pieces(pointers *idset.Set, access assign.Access) *idset.Set {
	access = assign.Access{Offset: access.Offset, Size: access.Size}
	key := touch{pointers, access}
	if pieces, ok := w.touched[key]; ok {
		return pieces
	}
	var ids []uint32
	for id := range pointers.All {
		l := signatures.Location(id)
		switch o := w.space.Object(l); w.space.Kind(o) {
		case signatures.Unknown, signatures.Number, signatures.External:
			ids = append(ids, anythingEscaped, somethingEscaped)
		case signatures.Variable, signatures.Heap, signatures.Stack:
			if ids = append(ids, w.id(piece{o, access.Region(w.space.Place(l))})); w.Escapes(o) {
				ids = append(ids, somethingEscaped)
			}
		}
	}
	w.touched[key] = w.pool.Of(ids...)
	return w.touched[key]
}

// id numbers a piece. Past a few dozen in one object, it is the whole object.
func (w *writes) id(p piece) uint32 {
	const maxPieces = 64
	id, ok := w.ids[p]
	if ok {
		return id
	}
	if len(w.byObject.Get(p.object)) >= maxPieces && p.region != signatures.Everything {
		return w.id(piece{p.object, signatures.Everything})
	}
	id = somethingEscaped + 1 + uint32(len(w.ids))
	w.ids[p], *w.byObject.At(p.object) = id, append(w.byObject.Get(p.object), numbered{p.region, id})
	return id
}
