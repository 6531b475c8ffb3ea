package typing

import (
	"iter"
	"slices"

	"github.com/ptsannotate/ptsannotate/internal/model/objects"
	"github.com/ptsannotate/ptsannotate/signatures"
	"github.com/ptsannotate/ptsannotate/syntax"
)

// A CastKind says what a conversion to a struct pointer may make one of.
type CastKind uint8

// The kinds of conversion.
const (
	FromTyped  CastKind = iota // only objects that have the type already
	FromMemory                 // also a block that nothing gives a type
	FromBytes                  // anything
)

// KindOf judges the conversion of e to a pointer to the record want, given the filter that Convert chose.
func (tb *Table) KindOf(e *syntax.Expr, want *syntax.Type, filter objects.Move) CastKind {
	source := uncast(e)
	if _, ok := containerOf(source); ok || filter.Kind == objects.ToKnownType || filter.Kind == objects.ToStart {
		return FromTyped
	}
	if filter.Kind == objects.ToStoredType {
		return FromMemory
	}
	if source.Type.IsPointer() && isRecord(elementOf(source.Type.Elem)) && !isConstantStep(source) && tb.extends(elementOf(source.Type.Elem), elementOf(want)) {
		return FromTyped
	}
	return FromBytes
}

// Doubt says that unknown now also stands for objects that the solver has lost track of, of any type.
func (tb *Table) Doubt() {
	tb.inDoubt = true
	tb.Version++
	tb.revealed = tb.Version
}

// IsInstance reports whether Instances would find l for the record p.
func (tb *Table) IsInstance(l signatures.Location, p Pointee) bool {
	return tb.shapeOf(tb.space.Object(l)) != nil && len(tb.Fit(objects.Move{Kind: objects.ToKnownType, Pointee: p}, l, nil)) > 0
}

// Instances yields each struct that only the program makes, with the places in some objects where one may lie.
// It leaves out those that an open struct may be taken for. Untyped blocks count for those that a stored one may.
func (tb *Table) Instances(among []signatures.Object, open, stored []Pointee) iter.Seq2[Pointee, []signatures.Location] {
	slices.Sort(open)
	slices.Sort(stored)
	open, stored = slices.Compact(open), slices.Compact(stored)
	return func(yield func(Pointee, []signatures.Location) bool) {
		for p := firstRecord; int(p) < len(tb.records); p++ {
			if !tb.isOwn(p) || tb.isReachedFrom(p, open) {
				continue
			}
			takesUntyped := tb.isReachedFrom(p, stored)
			var found []signatures.Location
			for _, o := range among {
				b, anywhere := tb.shapeOf(o), tb.space.At(o, signatures.Anywhere)
				switch {
				case b == nil:
				case takesUntyped && b.untyped && !tb.rawOf(o).numbers:
					found = append(found, anywhere)
				default:
					found = tb.Fit(objects.Move{Kind: objects.ToKnownType, Pointee: p}, anywhere, found)
				}
			}
			if len(found) > 0 && !yield(p, found) {
				return
			}
		}
	}
}

// isReachedFrom reports whether a pointer to p may be made from one to some other records, with no check of the object.
func (tb *Table) isReachedFrom(p Pointee, others []Pointee) bool {
	return slices.ContainsFunc(others, func(other Pointee) bool {
		if other == p || slices.ContainsFunc(tb.records[p].standIns, func(s standIn) bool { return s.other == other }) {
			return true
		}
		return slices.ContainsFunc(tb.records[other].definitions, func(a *syntax.Type) bool {
			return slices.ContainsFunc(tb.records[p].definitions, func(b *syntax.Type) bool { return len(tb.partsOf(a, b))+len(tb.partsOf(b, a)) > 0 })
		})
	})
}
