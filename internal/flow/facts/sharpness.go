package facts

import (
	"cmp"
	"slices"

	"github.com/ptsannotate/ptsannotate/internal/flow/tuning"
	"github.com/ptsannotate/ptsannotate/internal/support/ordered"
	"github.com/ptsannotate/ptsannotate/syntax"
)

// An objectClass is what a reader takes for one object: its members, and all
// the blocks that one constructor makes of one type.
type objectClass struct {
	kind       TargetKind
	name, made string
	span       syntax.Span
}

func (t *Target) class() objectClass {
	if t.Type != "" && t.Constructor != "" {
		return objectClass{kind: t.Kind, name: t.Type, made: t.Constructor}
	}
	return objectClass{kind: t.Kind, name: t.Name, span: t.Span}
}

// representatives returns one target of each object.
func (p *PointsTo) representatives() []*Target {
	seen := map[objectClass]bool{}
	return slices.DeleteFunc(slices.Clone(p.Targets), func(t *Target) bool {
		known := seen[t.class()]
		seen[t.class()] = true
		return known || !t.Kind.IsObject()
	})
}

// Objects counts the objects among the targets. Blocks of one type from one constructor count as one.
func (p *PointsTo) Objects() int { return len(p.representatives()) }

// IsSharp reports whether a reader can take the set in: it has no Unknown, and at most five objects.
func (p *PointsTo) IsSharp() bool { return !p.Has(Unknown) && p.Objects() <= tuning.SharpSet }

// A Widening is an object that turns up in wide sets as a type that it was not made as.
// It is likely to be storage that the program reuses, or to pass through a generic container.
type Widening struct {
	Target *Target
	Sets   int // of dereferences
}

// Widenings lists at most n objects, those that widen the most sets first.
func (r *Result) Widenings(n int) []Widening {
	type use struct {
		*PointsTo
		pointee string
	}
	var uses ordered.Map[use, int]
	for _, fact := range r.Facts {
		if fact.Kind == Deref && len(fact.Targets) > tuning.SharpSet {
			*uses.At(use{fact.PointsTo, fact.Value.Type.Elem.Spelling()})++
		}
	}
	var found ordered.Map[objectClass, Widening]
	for _, u := range uses.Keys {
		objects := u.representatives()
		for _, t := range objects {
			if len(objects) > tuning.SharpSet && t.Kind != String && t.Type != u.pointee && t.Type != u.pointee+"[]" {
				w := found.At(t.class())
				w.Target, w.Sets = cmp.Or(w.Target, t), w.Sets+*uses.At(u)
			}
		}
	}
	widenings := found.Values()
	slices.SortStableFunc(widenings, func(a, b Widening) int { return b.Sets - a.Sets })
	return widenings[:min(n, len(widenings))]
}
