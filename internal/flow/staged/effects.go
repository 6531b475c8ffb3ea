package staged

import (
	"iter"
	"slices"
	"sync"

	"github.com/ptsannotate/ptsannotate/internal/engine/solution"
	"github.com/ptsannotate/ptsannotate/internal/model/stable"
	"github.com/ptsannotate/ptsannotate/signatures"
	"github.com/ptsannotate/ptsannotate/syntax"
)

// A SharedSolution lets many workers ask one pre-analysis, which works out some answers only when asked.
type SharedSolution struct {
	mutex   sync.Mutex
	effects solution.Effects
	space   *signatures.Space                   // the solution's own
	callees map[*syntax.Expr][]*syntax.Function // of the calls that have several
}

// Share wraps a solution. While workers run, nothing else may use it or its space.
func Share(effects solution.Effects, space *signatures.Space) *SharedSolution {
	return &SharedSolution{effects: effects, space: space, callees: map[*syntax.Expr][]*syntax.Function{}}
}

// Effects is one worker's way to a shared solution. It remembers the commonest
// answers, so as to hold the lock seldom, and notes what a root asks about writes.
type Effects struct {
	*SharedSolution
	values  []solution.Set // by expression, plus one
	objects []objectTraits
	writes  map[call]*writes
	calls   []*writes // in the order of their first use
}

// NewEffects returns a way for one more worker.
func (s *SharedSolution) NewEffects(program *syntax.Program) *Effects {
	return &Effects{SharedSolution: s, values: make([]solution.Set, program.ExprCount)}
}

func locked[T any](s *SharedSolution, ask func() T) T {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	return ask()
}

// knowing makes sure that the solution's space has an object that a worker may have made.
func (s *SharedSolution) knowing(o signatures.Object) signatures.Object {
	if int(o) >= s.space.Len() {
		s.space.Sync()
	}
	return o
}

type objectTraits uint8

const (
	isKnown objectTraits = 1 << iota
	escapes
	isConcurrent
	isChunk
)

func (e *Effects) has(o signatures.Object, trait objectTraits) bool {
	if missing := int(o) + 1 - len(e.objects); missing > 0 {
		e.objects = append(e.objects, make([]objectTraits, missing)...)
	}
	if e.objects[o] == 0 {
		e.objects[o] = locked(e.SharedSolution, func() objectTraits {
			traits := isKnown
			for i, ask := range [...]func(signatures.Object) bool{e.effects.Escapes, e.effects.Concurrent, e.effects.IsChunk} {
				if ask(e.knowing(o)) {
					traits |= escapes << i
				}
			}
			return traits
		})
	}
	return e.objects[o]&trait != 0
}

// The methods of solution.Effects follow.

func (e *Effects) Escapes(o signatures.Object) bool    { return e.has(o, escapes) }
func (e *Effects) Concurrent(o signatures.Object) bool { return e.has(o, isConcurrent) }
func (e *Effects) IsChunk(o signatures.Object) bool    { return e.has(o, isChunk) }

func (e *Effects) PointsTo(x *syntax.Expr) solution.Set {
	if int(x.ID) < len(e.values) && e.values[x.ID] != 0 {
		return e.values[x.ID] - 1
	}
	set := locked(e.SharedSolution, func() solution.Set { return e.effects.PointsTo(x) })
	if int(x.ID) < len(e.values) {
		e.values[x.ID] = set + 1
	}
	return set
}

func (s *SharedSolution) Callees(call *syntax.Expr) []*syntax.Function { return s.CalleesOf(call) }

func (s *SharedSolution) CalleesOf(call *syntax.Expr) []*syntax.Function {
	return locked(s, func() []*syntax.Function {
		callees, known := s.callees[call]
		if !known {
			if callees = s.effects.CalleesOf(call); len(callees) > 1 {
				s.callees[call] = callees
			}
		}
		return callees
	})
}

func (s *SharedSolution) Holds(v *syntax.Variable) solution.Set {
	return locked(s, func() solution.Set { return s.effects.Holds(v) })
}

func (s *SharedSolution) Passed(f *syntax.Function, i int) solution.Set {
	return locked(s, func() solution.Set { return s.effects.Passed(f, i) })
}

func (s *SharedSolution) Locations(set solution.Set) []signatures.Location {
	return locked(s, func() []signatures.Location { return s.effects.Locations(set) })
}

func (s *SharedSolution) EverWritten(o signatures.Object) bool {
	return locked(s, func() bool { return s.effects.EverWritten(s.knowing(o)) })
}

func (s *SharedSolution) IsFresh(call *syntax.Expr) bool {
	return locked(s, func() bool { return s.effects.IsFresh(call) })
}

// These only read what solving left.

func (s *SharedSolution) Reached(f *syntax.Function) bool { return s.effects.Reached(f) }
func (s *SharedSolution) LeftOut(f *syntax.Function) bool { return s.effects.LeftOut(f) }
func (s *SharedSolution) IsPool(f *syntax.Function) bool  { return s.effects.IsPool(f) }
func (s *SharedSolution) Retyped() []*syntax.Expr         { return s.effects.Retyped() }
func (s *SharedSolution) HasPools() bool                  { return s.effects.HasPools() }
func (s *SharedSolution) Misfits() []*syntax.Expr         { return s.effects.Misfits() }

// WritesAsked is what a walk asked about the writes of one call, and what it was told.
type WritesAsked struct {
	Callee    *syntax.Function // as WritesOf takes them
	Site      *syntax.Expr
	Questions []Question
	Answers   stable.Digest
}

// Holds reports whether a solution gives the same answers. The caller must see to any lock.
func (a *WritesAsked) Holds(effects solution.Effects) bool {
	writes, answers := effects.WritesOf(a.Callee, a.Site), stable.Digest(0)
	for _, q := range a.Questions {
		answers = q.put(writes).after(answers)
	}
	return answers == a.Answers
}

// A Question is one call of a method of solution.Writes.
type Question struct {
	Kind     QuestionKind
	Object   signatures.Object
	Region   signatures.Region
	Function *syntax.Function
}

// QuestionKind names the method.
type QuestionKind uint8

// The kinds of Question.
const (
	AskIsEmpty QuestionKind = iota
	AskRegions
	AskTouch
	AskRun
)

// An answer lists the regions asked for. Yes has one region, and no has none.
type answer []signatures.Region

// after adds a to the digest of earlier answers.
func (a answer) after(d stable.Digest) stable.Digest {
	for _, r := range a {
		d = d.With(uint64(r.First)).With(uint64(r.Last)).With(uint64(r.Stride)).With(uint64(r.Size))
	}
	return d.With(uint64(len(a)))
}

var yes = answer{signatures.Everything}

func (q Question) put(w solution.Writes) answer {
	switch {
	case q.Kind == AskRegions:
		return slices.Collect(w.Regions(q.Object))
	case q.Kind == AskIsEmpty && w.IsEmpty(), q.Kind == AskTouch && w.Touch(q.Object, q.Region), q.Kind == AskRun && w.Run(q.Function):
		return yes
	default:
		return nil
	}
}

type call struct {
	callee *syntax.Function
	site   *syntax.Expr
}

// writes is a solution.Writes that asks each question once in a root.
type writes struct {
	WritesAsked
	shared  *SharedSolution
	source  solution.Writes
	answers []answer
	index   map[Question]int // once a search would be slower
}

func (e *Effects) WritesOf(callee *syntax.Function, site *syntax.Expr) solution.Writes {
	w := e.writes[call{callee, site}]
	if w == nil {
		w = &writes{WritesAsked: WritesAsked{Callee: callee, Site: site}, shared: e.SharedSolution}
		w.source = locked(e.SharedSolution, func() solution.Writes { return e.effects.WritesOf(callee, site) })
		e.writes[call{callee, site}], e.calls = w, append(e.calls, w)
	}
	return w
}

// forget starts a root.
func (e *Effects) forget() { e.writes, e.calls = map[call]*writes{}, nil }

// asked lists the current root's questions.
func (e *Effects) asked() (all []WritesAsked) {
	for _, w := range e.calls {
		for _, a := range w.answers {
			w.Answers = a.after(w.Answers)
		}
		if len(w.Questions) > 0 {
			all = append(all, w.WritesAsked)
		}
	}
	return all
}

func (w *writes) ask(q Question) answer {
	const few = 8
	if i, known := w.index[q]; known {
		return w.answers[i]
	}
	if i := slices.Index(w.Questions[:min(len(w.Questions), few)], q); i >= 0 {
		return w.answers[i]
	}
	a := locked(w.shared, func() answer { w.shared.knowing(q.Object); return q.put(w.source) })
	if len(w.Questions) >= few {
		if w.index == nil {
			w.index = map[Question]int{}
		}
		w.index[q] = len(w.Questions)
	}
	w.Questions, w.answers = append(w.Questions, q), append(w.answers, a)
	return a
}

func (w *writes) IsEmpty() bool { return w.ask(Question{Kind: AskIsEmpty}) != nil }

func (w *writes) Run(f *syntax.Function) bool {
	return w.ask(Question{Kind: AskRun, Function: f}) != nil
}

func (w *writes) Touch(o signatures.Object, bytes signatures.Region) bool {
	return w.ask(Question{Kind: AskTouch, Object: o, Region: bytes}) != nil
}

func (w *writes) Regions(o signatures.Object) iter.Seq[signatures.Region] {
	return slices.Values(w.ask(Question{Kind: AskRegions, Object: o}))
}
