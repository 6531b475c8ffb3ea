// Package lattice holds the operations on points-to sets that need no table.
package lattice

import (
	"cmp"

	"github.com/ptsannotate/ptsannotate/dataflow"
	"github.com/ptsannotate/ptsannotate/internal/flow/layout"
	"github.com/ptsannotate/ptsannotate/internal/model/objects"
	"github.com/ptsannotate/ptsannotate/internal/support/ordered"
	"github.com/ptsannotate/ptsannotate/signatures"
	"github.com/ptsannotate/ptsannotate/syntax"
)

// A Lattice holds the sets of one walk. It is not safe for concurrent use.
type Lattice struct {
	Sets  *dataflow.Domain
	Names *objects.Names
	Space *signatures.Space
	Word  int64 // the size of a pointer

	Zeroes dataflow.Set // what an integer that is zero, or was never set, holds
	Traps  dataflow.Set // the targets besides null that cannot be followed

	moves   map[movedSet]dataflow.Set
	fitting map[sizedSet]dataflow.Set
}

type movedSet struct {
	set  dataflow.Set
	move objects.Move
}

// New returns a lattice for the objects of names.
func New(names *objects.Names, sets *dataflow.Domain) *Lattice {
	word := names.Program.PointerSize
	return &Lattice{
		Sets: sets, Names: names, Space: names.Space, Word: word, moves: map[movedSet]dataflow.Set{},
		Traps: sets.Union(dataflow.NearNull, dataflow.Mark), Zeroes: sets.Union(dataflow.Null, dataflow.Uninitialized),
	}
}

// MemberAt is the move to a member at an offset.
func MemberAt(offset int64) objects.Move {
	return objects.MemberMove(&syntax.Field{Offset: offset})
}

// AddressOf returns the set that points to the start of o.
func (x *Lattice) AddressOf(o signatures.Object) dataflow.Set { return x.Sets.Single(x.Space.Start(o)) }

// AnywhereIn returns the set that points to any byte of o.
func (x *Lattice) AnywhereIn(o signatures.Object) dataflow.Set {
	return x.Sets.Single(x.Space.At(o, signatures.Anywhere))
}

// Move applies pointer arithmetic to every target.
func (x *Lattice) Move(s dataflow.Set, move objects.Move) dataflow.Set {
	if move.Kind == objects.Stay {
		return s
	}
	moved, ok := x.moves[movedSet{s, move}]
	if !ok {
		moved = x.Sets.Map(s, func(l signatures.Location, out []signatures.Location) []signatures.Location {
			return move.Apply(x.Space, l, out)
		})
		x.moves[movedSet{s, move}] = moved
	}
	return moved
}

// IsOne reports whether o stands for a single run-time object.
func (x *Lattice) IsOne(o signatures.Object) bool {
	return x.Space.Age(o) == signatures.Newest && x.Space.Kind(o) != signatures.Library
}

// IsUnknown reports whether s may point to memory that has no name.
func (x *Lattice) IsUnknown(s dataflow.Set) bool {
	return x.Sets.Has(s, dataflow.Unknown) || x.Sets.Has(s, dataflow.UnknownNotNull)
}

// HasAddress reports whether s may be more than a plain number.
func (x *Lattice) HasAddress(s dataflow.Set) bool { return len(x.Sets.Memory(s)) > 0 || x.IsUnknown(s) }

// MayBeNull is true of unknown too, unless a test has ruled that out.
func (x *Lattice) MayBeNull(s dataflow.Set) bool {
	return x.Sets.Has(s, dataflow.Null) || x.Sets.Has(s, dataflow.Unknown)
}

// NotNull returns what is left of s once it is known not to be null.
func (x *Lattice) NotNull(s dataflow.Set) dataflow.Set {
	return x.Sets.Replace(x.Sets.Replace(s, dataflow.Null, dataflow.Empty), dataflow.Unknown, dataflow.UnknownNotNull)
}

// AddressesIn drops the plain numbers from an integer's value.
func (x *Lattice) AddressesIn(value dataflow.Set) dataflow.Set {
	if !x.HasAddress(value) {
		return dataflow.Empty
	}
	return x.Sets.Replace(x.Sets.Replace(value, x.Zeroes, dataflow.Empty), dataflow.Number, dataflow.Empty)
}

// MayBePlain reports whether an integer may be no address.
func (x *Lattice) MayBePlain(value dataflow.Set) bool { return x.AddressesIn(value) != value }

// FunctionsIn lists the functions among targets, and reports whether there may be others.
func (x *Lattice) FunctionsIn(targets dataflow.Set) (functions []*syntax.Function, unknown bool) {
	for _, l := range x.Sets.Memory(targets) {
		switch o := x.Space.Object(l); x.Space.Kind(o) {
		case signatures.Function:
			functions = append(functions, x.Names.FunctionOf(o))
		case signatures.External, signatures.Library, signatures.Hidden:
			unknown = true
		default:
		}
	}
	return functions, unknown || x.IsUnknown(targets)
}

// OnlyNull returns what is left of s once it is known to be null. A pointer
// that was never set may be.
func (x *Lattice) OnlyNull(s dataflow.Set) dataflow.Set {
	if x.MayBeNull(s) || x.Sets.Has(s, dataflow.Uninitialized) {
		return dataflow.Null
	}
	return dataflow.Empty
}

// UnionOf joins many sets at once. One by one, a large table would take quadratic time.
func (x *Lattice) UnionOf(values []dataflow.Set) dataflow.Set {
	if len(values) == 1 {
		return values[0]
	}
	var locations []signatures.Location
	for _, value := range values {
		locations = append(locations, x.Sets.Locations(value)...)
	}
	return x.Sets.Of(locations)
}

type sizedSet struct {
	set  dataflow.Set
	size int64
}

// WithoutShortStrings drops the literals that a struct would not fit in. They
// come from the other members of a union.
func (x *Lattice) WithoutShortStrings(s dataflow.Set, pointee *syntax.Type) dataflow.Set {
	if pointee.Kind != syntax.StructType && pointee.Kind != syntax.UnionType || len(x.Sets.Memory(s)) < 2 {
		return s
	}
	key := sizedSet{s, pointee.Size}
	fitting, ok := x.fitting[key]
	if !ok {
		fitting = x.Sets.Filter(s, func(l signatures.Location) bool {
			o := x.Space.Object(l)
			return x.Space.Kind(o) != signatures.String || x.Names.SiteOf(o).Type.Size >= pointee.Size
		})
		ordered.Put(&x.fitting, key, fitting)
	}
	return fitting
}

// Dereferenceable is what is left of a pointer's targets once following it has not
// trapped. A pointer that can only be unset stays so, to keep the code after it in view.
func (x *Lattice) Dereferenceable(s dataflow.Set) dataflow.Set {
	s = x.Sets.Replace(x.NotNull(s), x.Traps, dataflow.Empty)
	return cmp.Or(x.Sets.Replace(s, dataflow.Uninitialized, dataflow.Empty), s)
}

// IsDefinite reports whether s is null, or lies in one run-time object.
func (x *Lattice) IsDefinite(s dataflow.Set) bool {
	all := x.Sets.Locations(s)
	if s == dataflow.Null || len(all) == 0 || !all[0].IsMemory() {
		return s == dataflow.Null
	}
	o := x.Space.Object(all[0])
	return o == x.Space.Object(all[len(all)-1]) && x.IsOne(o)
}

// AsType deals with a number that is read as a pointer. If the cell is
// certain, the program means it. In a cell that stands for many, such as an
// array of tagged unions, the number belongs to an element that is not read so.
func (x *Lattice) AsType(value dataflow.Set, part layout.Slot, certain bool) dataflow.Set {
	switch {
	case !part.IsPointer():
		return value
	case certain:
		return x.Sets.Replace(value, dataflow.Number, dataflow.Unknown)
	default:
		return x.Sets.Replace(value, dataflow.Number, x.Zeroes)
	}
}

// UnknownArguments is what code that we cannot see passes to f.
func (x *Lattice) UnknownArguments(f *syntax.Function) []dataflow.Set {
	if len(f.Candidates) > 0 {
		f = f.Candidates[0]
	}
	args := make([]dataflow.Set, len(f.Params), len(f.Params)+1)
	for i, v := range f.Params {
		if args[i] = dataflow.Number; v.Type.IsPointer() || v.Type.IsAggregate() {
			args[i] = dataflow.Unknown
		}
	}
	return append(args, dataflow.Unknown)
}
