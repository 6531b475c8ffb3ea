// Package outline finds what the text of each function says before any table is
// known: its scopes, labels and calls, the sites that get facts, and the traits
// of its expressions. Walks only read it, so they can share it.
package outline

import (
	"slices"

	"github.com/ptsannotate/ptsannotate/internal/engine/solution"
	"github.com/ptsannotate/ptsannotate/internal/flow/facts"
	"github.com/ptsannotate/ptsannotate/internal/model/libc"
	"github.com/ptsannotate/ptsannotate/internal/model/linker"
	"github.com/ptsannotate/ptsannotate/internal/model/objects"
	"github.com/ptsannotate/ptsannotate/internal/support/ordered"
	"github.com/ptsannotate/ptsannotate/syntax"
)

// An Outline is what a function's text says before any table is known.
type Outline struct {
	Function     *syntax.Function // nil for the initialisers of static variables
	Scope        *Scope           // of the parameters
	Scopes       map[*syntax.Stmt]*Scope
	Labels       map[string]*Scope
	LabelNames   []string
	Addressed    []string              // labels that a computed goto may reach
	Enterable    map[*syntax.Stmt]bool // statements with a label or a case inside
	InMemory     []*syntax.Variable    // automatic variables that are no registers
	Allocas      []*syntax.Expr
	Calls        []*syntax.Expr
	Sites        []facts.Fact // without targets
	Size         int          // in expressions
	SetsJump     bool
	ReturnsTwice bool // it calls setjmp or vfork, after which a local may have a value from another path
	HasCleanup   bool // some local has a cleanup function

	Assigned map[*syntax.Variable]bool // the registers that may change after they get their first value
	Fills    map[*syntax.Stmt][]Fill   // by loop
	Returned map[*syntax.Variable]bool // the integer registers that a return statement names

	loops     []*syntax.Stmt // the for statements
	jumpsBack bool
}

// A Scope is a block that declares automatic variables.
type Scope struct {
	Parent    *Scope
	depth     int
	Variables []*syntax.Variable
}

// Encloses reports whether inner is s or lies in it.
func (s *Scope) Encloses(inner *Scope) bool {
	for inner != nil && inner.depth > s.depth {
		inner = inner.Parent
	}
	return inner == s
}

// A trait is something true of an expression.
type trait uint8

const (
	Sequenced    trait = 1 << iota // holds a call, an assignment or a branch, so the order of evaluation matters
	Unstable                       // reads more than registers, or has an effect
	Dereferenced                   // is the pointer of a Deref fact
	Recast                         // is a pointer sum whose result is cast
	Stored                         // is the value of an Assign fact
	Retyped                        // is a pointer that the pre-analysis filters by type
	Loaded                         // is the value of a Read fact
)

// Outlines holds the outline of every function of a program.
type Outlines struct {
	ByFunction       []*Outline
	statics          *Outline
	Models           []*libc.Model
	Libc             *libc.Program
	Sections         *linker.Sections
	traits           []trait
	inUnions         []*syntax.Expr                // the pointer members of unions, in functions
	CastBack         map[*syntax.Variable]bool     // integers that are cast to pointers
	AddressMembers   map[string]bool               // names of integer members that may hold addresses
	CastTo           map[*syntax.Expr]*syntax.Type // what the result of a call is taken to point to
	RunAutomatically []*syntax.Function            // constructors and destructors

	CallsSetjmp    bool // the program calls setjmp
	Unwinds        bool // a thread may be ended early, which runs the cleanup functions of its variables
	OtherSentinels bool // it makes a data pointer of a constant other than 0 and -1
	StartsThreads  bool // it starts a thread or sets a signal handler
	HasCandidates  bool // several units define one name
	LacksCode      bool // it refers to a function of its own that it does not define
	LoadsAreSites  bool // loads are sites too
	everyPointer   bool // and so is every other pointer
	noSites        bool
}

// Options ask for other sites than assignments and dereferences.
type Options struct {
	Loads        bool // each load of a pointer
	EveryPointer bool // with Loads, every other pointer expression too
	NoSites      bool // give the sites their traits, but do not list them
}

// New outlines a program.
func New(program *syntax.Program, options Options) *Outlines {
	all := &Outlines{
		ByFunction:     make([]*Outline, len(program.Functions)),
		statics:        &Outline{},
		LoadsAreSites:  options.Loads,
		everyPointer:   options.EveryPointer,
		noSites:        options.NoSites,
		Models:         make([]*libc.Model, len(program.Functions)),
		Libc:           libc.NewProgram(program),
		traits:         make([]trait, program.ExprCount),
		CastBack:       map[*syntax.Variable]bool{},
		AddressMembers: map[string]bool{},
		CastTo:         map[*syntax.Expr]*syntax.Type{},
	}
	all.Sections = linker.NewSections(program, all.Libc.Whole)
	for _, f := range program.Functions {
		all.noteModel(f)
	}
	for _, f := range program.Functions {
		if f.Body != nil {
			all.ByFunction[f.ID] = all.outlineOf(f)
		}
	}
	for _, v := range program.Variables {
		all.HasCandidates = all.HasCandidates || len(v.Candidates) > 0
		all.CallsSetjmp = all.CallsSetjmp || all.Unwinds && v.Cleanup != nil
		if v.Storage == syntax.Static && v.Function == nil {
			(&outliner{Outlines: all, Outline: all.statics}).initializer(v)
		}
	}
	return all
}

func (all *Outlines) noteModel(f *syntax.Function) {
	model := libc.ForPointers(f)
	all.Models[f.ID] = model
	all.HasCandidates = all.HasCandidates || len(f.Candidates) > 0
	if f.Body != nil && (all.Sections.IsConstructor(f) || all.Sections.IsDestructor(f)) {
		all.RunAutomatically = append(all.RunAutomatically, f)
	}
	if model == nil {
		all.LacksCode = all.LacksCode || objects.IsMissing(f)
		return
	}
	all.CallsSetjmp = all.CallsSetjmp || model.Control == libc.SetJump
	all.OtherSentinels = all.OtherSentinels || libc.MakesErrorPointer(f)
	all.Unwinds = all.Unwinds || model.Unwinds
	for _, callback := range model.Callbacks {
		all.StartsThreads = all.StartsThreads || callback.When == libc.Concurrent
	}
}

// All lists the outline of the static initialisers, then that of each function.
func (all *Outlines) All() []*Outline {
	return slices.DeleteFunc(append([]*Outline{all.statics}, all.ByFunction...), func(o *Outline) bool { return o == nil })
}

// Is reports whether e has a trait.
func (all *Outlines) Is(e *syntax.Expr, t trait) bool { return all.traits[e.ID]&t != 0 }

// ModelOf returns the model of the library function that a call names, or nil.
func (all *Outlines) ModelOf(call *syntax.Expr) *libc.Model {
	if callee := call.Callee(); callee != nil {
		return all.Models[callee.ID]
	}
	return nil
}

func (all *Outlines) outlineOf(f *syntax.Function) *Outline {
	o := &outliner{Outlines: all, Outline: &Outline{Function: f, Scope: &Scope{}}}
	o.current = o.Scope
	for _, parameter := range f.Params {
		o.declare(parameter)
	}
	o.statement(f.Body)
	for _, loop := range o.loops {
		if fills := o.fillsOf(loop); fills != nil {
			ordered.Put(&o.Fills, loop, fills)
		}
	}
	return o.Outline
}

// An outliner fills in one outline.
type outliner struct {
	*Outlines
	*Outline
	current *Scope
	stmt    *syntax.Stmt
}

// statement reports whether s can be entered from outside.
func (o *outliner) statement(s *syntax.Stmt) bool {
	if s == nil {
		return false
	}
	outerStmt, outerScope := o.stmt, o.current
	o.stmt = s
	if s.Kind == syntax.Block || s.Kind == syntax.For {
		o.current = &Scope{Parent: o.current, depth: o.current.depth + 1}
	}
	if s.Kind == syntax.Labeled {
		ordered.Put(&o.Labels, s.Label, o.current)
		o.LabelNames = append(o.LabelNames, s.Label)
	}
	if s.Kind == syntax.For {
		o.loops = append(o.loops, s)
	}
	if s.Kind == syntax.Goto && (s.Expr != nil || o.Labels[s.Label] != nil) || s.Kind == syntax.Asm && s.AsmParts != nil && len(s.Labels) > 0 {
		o.jumpsBack = true
	}
	o.statement(s.Init)
	o.operandsOf(s)
	enterable := s.Kind == syntax.Labeled || s.Kind == syntax.Case || s.Kind == syntax.Default
	enterable = o.statement(s.Body) || enterable
	enterable = o.statement(s.Else) || enterable
	for _, child := range s.List {
		enterable = o.statement(child) || enterable
	}
	if enterable {
		ordered.Put(&o.Enterable, s, true)
	}
	if o.current != outerScope && len(o.current.Variables) > 0 {
		ordered.Put(&o.Scopes, s, o.current)
	}
	o.stmt, o.current = outerStmt, outerScope
	return enterable
}

func (o *outliner) operandsOf(s *syntax.Stmt) {
	o.value(s.Expr)
	if s.Kind == syntax.Return {
		o.noteTaken(s.Expr, o.Function.Type.Elem)
		if s.Expr != nil && IntegerRegister(s.Expr.WithoutCasts()) != nil {
			ordered.Put(&o.Returned, s.Expr.WithoutCasts().Var, true)
		}
	}
	o.value(s.Post)
	for _, e := range s.Exprs {
		o.value(e)
	}
	if s.AsmParts != nil {
		for _, e := range s.Outputs {
			o.noteAssigned(e)
			o.value(e)
		}
	}
	for _, v := range s.Vars {
		o.declare(v)
	}
}

func (o *outliner) declare(v *syntax.Variable) trait {
	if v.Storage != syntax.Static {
		o.HasCleanup = o.HasCleanup || v.Cleanup != nil
		o.current.Variables = append(o.current.Variables, v)
		if !IsRegister(v) {
			o.InMemory = append(o.InMemory, v)
		}
	}
	return o.initializer(v)
}

// MarkRetyped sets the Retyped trait, which only the pre-analysis can tell.
func (all *Outlines) MarkRetyped(effects solution.Effects) {
	for _, e := range slices.Concat(all.inUnions, effects.Retyped()) {
		all.traits[e.ID] |= Retyped
	}
}

// Add finds the traits of an expression that is no part of the program, such as a query's.
func (all *Outlines) Add(e *syntax.Expr) {
	(&outliner{Outlines: all, Outline: &Outline{}, current: &Scope{}}).value(e)
}
