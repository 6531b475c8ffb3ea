package assign

import (
	"context"
	"fmt"
	"slices"

	"github.com/ptsannotate/ptsannotate/internal/engine/solution"
	"github.com/ptsannotate/ptsannotate/internal/model/libc"
	"github.com/ptsannotate/ptsannotate/internal/model/linker"
	"github.com/ptsannotate/ptsannotate/internal/model/objects"
	"github.com/ptsannotate/ptsannotate/internal/model/typing"
	"github.com/ptsannotate/ptsannotate/internal/support/dense"
	"github.com/ptsannotate/ptsannotate/signatures"
	"github.com/ptsannotate/ptsannotate/syntax"
)

type extractor struct {
	*Program
	space      *signatures.Space
	models     []*libc.Model // by function
	libc       *libc.Program
	sections   *linker.Sections
	probes     map[*syntax.Stmt][]*syntax.Expr
	memberKeys map[memberKey]Member
	word       int64 // the size of a pointer

	unlinked     bool
	containers   map[*syntax.Function]bool // whether each returns only what it finds in memory
	wrapperSizes map[*syntax.Function]int
	poolMacros   map[*syntax.Expr]Contents
	cursors      map[cursor]bool // of the pools

	null, number, unknown Node

	ops  []Op // of the body in hand
	site *syntax.Expr
	*function
}

// Options steer an extraction.
type Options struct {
	Entries  []string // the functions to enter in place of main
	Types    typing.Options
	Answered map[*syntax.Unit]bool // see Program.NeedsAnswers
}

// Extract returns the operations of the program of names.
func Extract(ctx context.Context, names *objects.Names, options Options, probes ...solution.Probe) (*Program, error) {
	x := newExtractor(names, options.Types)
	x.answered = options.Answered
	if err := x.findEntries(options.Entries); err != nil {
		return nil, err
	}
	for _, probe := range probes {
		x.probes[probe.Before] = append(x.probes[probe.Before], probe.Expr)
	}
	return x.extract(ctx)
}

// ExtractUnlinked is Extract for a part of a program. It leaves calls of
// functions that are not defined as they are, and variables likewise empty.
func ExtractUnlinked(ctx context.Context, names *objects.Names) (*Program, error) {
	x := newExtractor(names, typing.Options{Ignore: true})
	x.unlinked = true
	return x.extract(ctx)
}

func (x *extractor) extract(ctx context.Context) (*Program, error) {
	x.findPools(x.indexCalls())
	for _, f := range x.Names.Program.Functions {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		switch {
		case x.isDefined(f):
			x.Bodies[f.ID] = x.definition(f)
		case f.Addressed && !x.unlinked:
			x.Bodies[f.ID] = x.declaration(f)
		}
	}
	x.Statics = x.statics()
	x.findWrappers()
	return x.Program, nil
}

func newExtractor(names *objects.Names, types typing.Options) *extractor {
	source := names.Program
	x := &extractor{
		Program: &Program{
			Names:             names,
			Types:             typing.New(names, types),
			calls:             map[*syntax.Function][]located{},
			onlyNew:           map[*syntax.Function]bool{},
			conversionsAround: map[*syntax.Expr]*conversions{},
			uses:              map[*syntax.Expr]typing.Use{},
			wrapped:           map[*syntax.Expr]bool{},
			Bodies:            make([]*Body, len(source.Functions)),
			values:            make([]Node, source.ExprCount),
			variables:         make([][]Node, len(source.Variables)),
			members:           make([]member, 1),
			constants:         make([]constant, 1),
			punned:            map[Shape]bool{},
			convertedTo:       map[string]bool{},
			madeFromAny:       map[string]bool{},
			converted:         map[string]bool{},
			variants:          map[string]Variant{},
			signature:         map[*syntax.Type]string{},
		},
		space:      names.Space,
		containers: map[*syntax.Function]bool{},
		models:     make([]*libc.Model, len(source.Functions)),
		libc:       libc.NewProgram(source),
		probes:     map[*syntax.Stmt][]*syntax.Expr{},
		memberKeys: map[memberKey]Member{},
		word:       source.PointerSize,
	}
	x.sections = linker.NewSections(source, x.libc.Whole)
	x.null = x.Constant(signatures.NullLocation)
	x.number = x.Constant(signatures.NumberLocation)
	x.unknown = x.Constant(signatures.UnknownLocation)
	for _, f := range source.Functions {
		x.models[f.ID] = libc.ForPointers(f)
	}
	return x
}

// isDefined is also true for a function that the user has modelled, since its own sites need answers.
func (x *extractor) isDefined(f *syntax.Function) bool {
	return f.Body != nil && (x.models[f.ID] == nil || f.Traits.Modelled)
}

func (x *extractor) findEntries(named []string) error {
	source := x.Names.Program
	x.Open = len(named) > 0 || len(source.Mains) == 0
	for _, f := range source.Functions {
		entered := slices.Contains(source.Mains, f)
		if x.Open {
			entered = slices.Contains(named, f.Name) ||
				len(named) == 0 && (!f.Static && f.Span.InProject() || slices.Contains(x.sections.Entries, f))
		}
		if x.isDefined(f) && (entered || x.sections.IsConstructor(f) || x.sections.IsDestructor(f)) {
			x.Entries = append(x.Entries, f)
		}
	}
	for _, name := range named {
		if !slices.ContainsFunc(x.Entries, func(f *syntax.Function) bool { return f.Name == name }) {
			return fmt.Errorf("entry %q is not a function that the program defines", name)
		}
	}
	return nil
}

func (x *extractor) definition(f *syntax.Function) *Body {
	x.begin(f, len(f.Params))
	x.planLocals(f)
	for i, param := range f.Params {
		x.initialize(param, x.body.Params[i])
	}
	x.stmt(f.Body)
	x.finishJumps()
	x.time++
	for _, v := range slices.Concat(f.Params, f.Locals) {
		x.observe(v)
	}
	return x.end()
}

// declaration is the body that a call through a pointer finds for a function
// without one. All of it is repeated at each call.
func (x *extractor) declaration(f *syntax.Function) *Body {
	const modelledParams = 6
	x.begin(f, max(len(f.Type.Params), modelledParams))
	x.copy(x.body.Result, x.callUndefined(f, x.body.Inputs()))
	body := x.end()
	return &Body{Func: f, Params: body.Params, Rest: body.Rest, Wrapper: body}
}

func (x *extractor) begin(f *syntax.Function, params int) {
	x.function = &function{owner: f, conversions: &conversions{}, holders: map[*syntax.Expr]reference{}, unionLoads: map[*syntax.Expr]reference{}, body: &Body{Func: f, Rest: x.NewNode(), Result: x.NewNode()}}
	for range params {
		x.body.Params = append(x.body.Params, x.NewNode())
	}
}

func (x *extractor) end() *Body {
	calls := map[int32]int{}
	for i := range x.ops {
		if x.unordered {
			x.ops[i].Time = 0
		}
		switch op := &x.ops[i]; {
		case op.Kind == Invoke && !op.Call.Expanded:
			calls[op.Time]++
		case op.Kind == Block:
			op.OfText = (op.Size == 1 || op.FromText && op.ToText) && !x.showsBytes && !x.Types.Ignore
		}
	}
	for _, op := range x.ops {
		if op.Kind == Invoke && (x.unordered || calls[op.Time] > 1) {
			op.Call.Repeats = true
		}
	}
	x.body.Ops, x.ops = slices.Clone(x.ops), x.ops[:0]
	x.noteSites()
	return x.body
}

func (x *extractor) statics() *Body {
	x.begin(nil, 0)
	x.unordered = true
	for _, v := range x.Names.Program.Variables {
		if v.Storage == syntax.Static {
			x.owner = v.Function
			x.static(v)
			x.observe(v)
		}
	}
	for _, v := range x.sections.Exposed {
		x.escape(x.variable(v))
	}
	return x.end()
}

func (x *extractor) static(v *syntax.Variable) {
	switch {
	case len(v.Candidates) > 0, x.unlinked && v.Init == nil:
	case v.Init != nil:
		x.declare(v)
	case libc.Owns(v):
		model, _ := libc.VariableOf(v)
		x.fill(x.variable(v), x.library(model.Memory), signatures.Unbounded)
		if !model.NonNull {
			x.fill(x.variable(v), x.null, signatures.Unbounded)
		}
		if model.Open {
			x.escape(x.variable(v))
		}
	case v.Defined:
		x.fill(x.variable(v), x.null, signatures.Unbounded)
	default:
		x.fill(x.start(x.Names.Variable(v)), x.unknown, signatures.Unbounded)
		x.escape(x.start(x.Names.Variable(v)))
	}
}

// observe gives a pointer that lives in memory a node for Values.
func (x *extractor) observe(v *syntax.Variable) {
	if x.locals[v] == nil && x.isWord(v.Type) {
		x.variables[v.ID] = []Node{x.load(reference{base: x.variable(v)}, v.Type)}
	}
}

func (x *extractor) emit(op Op) {
	op.Time, op.Site = x.time, x.site
	x.ops = dense.Append(x.ops, op)
}

// define emits op with a new node as its Dst.
func (x *extractor) define(op Op) Node {
	op.Dst = x.NewNode()
	x.emit(op)
	return op.Dst
}

func (x *extractor) copy(dst, src Node) {
	if dst != 0 && src != 0 && dst != src {
		x.emit(Op{Kind: Copy, Dst: dst, Src: src})
	}
}

func (x *extractor) join(a, b Node) Node {
	if a == 0 || a == b {
		return b
	}
	if b == 0 {
		return a
	}
	both := x.define(Op{Kind: Copy, Src: a})
	x.copy(both, b)
	return both
}

func (x *extractor) move(n Node, m objects.Move) Node {
	if n == 0 || m.Kind == objects.Stay {
		return n
	}
	if l, ok := x.LocationOf(n); ok {
		if moved := x.Apply(m, l, nil); len(moved) == 1 {
			return x.Constant(moved[0])
		}
	}
	return x.define(Op{Kind: Move, Src: n, Move: m})
}

func (x *extractor) escape(n Node) {
	if n != 0 && n != x.number && n != x.null {
		x.emit(Op{Kind: Escape, Src: n})
	}
}

func (x *extractor) start(o signatures.Object) Node { return x.Constant(x.space.Start(o)) }

func (x *extractor) library(name string) Node {
	return x.Constant(x.space.At(x.Names.Library(name), signatures.Anywhere))
}

// variable returns the address of v.
func (x *extractor) variable(v *syntax.Variable) Node {
	if members := x.sections.Members(v); len(members) > 0 {
		return x.inSection(v, members)
	}
	if len(v.Candidates) == 0 {
		return x.start(x.Names.Variable(v))
	}
	var all Node
	for _, candidate := range v.Candidates {
		all = x.join(all, x.variable(candidate))
	}
	return all
}

// inSection is the address of a section's bound: any item of its table. The
// bound's own object stands for the items of files that we were not given.
func (x *extractor) inSection(bound *syntax.Variable, members []*syntax.Variable) Node {
	all := x.NewNode()
	if !x.libc.Whole {
		x.copy(all, x.move(x.start(x.Names.Variable(bound)), anywhere))
	}
	for _, v := range members {
		x.copy(all, x.move(x.variable(v), objects.Move{Kind: objects.ByElements, Bytes: linker.Stride(v)}))
	}
	return all
}
