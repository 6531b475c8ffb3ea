package signatures

import (
	"github.com/cespare/xxhash/v2"

	"github.com/ptsannotate/ptsannotate/internal/support/dense"
)

// maxPlaces bounds the places told apart in one object, so that walking a
// pointer through it always reaches a fixed point.
const maxPlaces = 1024

// A Space interns signatures and locations. It is not safe for concurrent use, but see Fork.
type Space struct {
	lists
	bySignature dense.Index
	byPlace     dense.Index                           // but for the start of each object
	places      dense.Map[Object, int32]              // how many it has
	byAge       dense.Map[Object, [AnyAge + 1]Object] // once asked for
	family      *family                               // nil until the first Fork
}

// Nothing in lists changes once it has been appended.
type lists struct {
	objects   []object
	locations []location

	// What is asked most is kept small, to stay in the cache.
	briefs []brief  // by object
	owners []Object // by location
}

type brief struct {
	kind      Kind
	age       Age
	transient bool
}

type object struct {
	Signature
	size  int64
	start Location
}

type location struct {
	object   Object
	isBeside bool
	place    Place
}

// NewSpace returns a Space that holds only the predefined locations.
func NewSpace() *Space {
	s := &Space{}
	for kind := Null; kind <= NearNull; kind++ {
		s.Intern(Signature{Kind: kind}, 0)
	}
	return s
}

// Intern returns the object with a signature. Its size in bytes, negative if
// unknown, is fixed by the first call.
func (s *Space) Intern(signature Signature, size int64) Object {
	hash := dense.Mix(xxhash.Sum64String(signature.Identifier), uint64(signature.Node)<<16|uint64(signature.Kind)<<8|uint64(signature.Age))
	if o, ok := s.bySignature.Find(hash, func(o uint32) bool { return s.objects[o].Signature == signature }); ok {
		return Object(o)
	}
	if s.family != nil {
		var o Object
		s.inFamily(func(all *Space) { o = all.Intern(signature, size) })
		return o
	}
	if size <= 0 || size > Unbounded {
		size = Unbounded
	}
	o := Object(len(s.objects))
	s.bySignature.Add(hash, uint32(o))
	s.objects = dense.Append(s.objects, object{Signature: signature, size: size})
	s.briefs = dense.Append(s.briefs, brief{signature.Kind, signature.Age, signature.isTransient()})
	s.objects[o].start = s.add(location{object: o})
	return o
}

func (s *Space) add(l location) Location {
	id := Location(len(s.locations))
	s.locations, s.owners = dense.Append(s.locations, l), dense.Append(s.owners, l.object)
	if l.place != (Place{}) {
		s.byPlace.Add(l.hash(), uint32(id))
	}
	*s.places.At(l.object)++
	return id
}

func (s *Space) find(l location) (Location, bool) {
	id, ok := s.byPlace.Find(l.hash(), func(id uint32) bool { return s.locations[id] == l })
	return Location(id), ok
}

func (l location) hash() uint64 {
	p := l.place
	return dense.Mix(dense.Mix(uint64(l.object)<<32^uint64(p.Offset), uint64(p.Stride<<32^p.Start)), uint64(p.End^p.Width<<32))
}

// Len is the number of objects.
func (s *Space) Len() int { return len(s.objects) }

// Signature returns what identifies o.
func (s *Space) Signature(o Object) Signature { return s.objects[o].Signature }

// Kind is the kind in o's signature.
func (s *Space) Kind(o Object) Kind { return s.briefs[o].kind }

// Age is the age in o's signature.
func (s *Space) Age(o Object) Age { return s.briefs[o].age }

// IsTransient reports whether o may come into being, grow older or end while
// the program runs.
func (s *Space) IsTransient(o Object) bool { return s.briefs[o].transient }

func (s Signature) isTransient() bool {
	if s.Age == AnyAge {
		return false
	}
	switch s.Kind {
	case Heap, Stack, External:
		return true
	case Variable:
		return s.Function != ""
	default:
		return false
	}
}

// Size is o's size in bytes, or Unbounded.
func (s *Space) Size(o Object) int64 { return s.objects[o].size }

// Aged returns the object that differs from o only in its age.
func (s *Space) Aged(o Object, age Age) Object {
	if s.briefs[o].age == age {
		return o
	}
	if aged := s.byAge.At(o)[age]; aged != 0 {
		return aged
	}
	signature := s.objects[o].Signature
	signature.Age = age
	aged := s.Intern(signature, s.objects[o].size)
	s.byAge[o][age] = aged
	return aged
}

// Start is the location of o's first byte.
func (s *Space) Start(o Object) Location { return s.objects[o].start }

// Object returns the object that l lies in.
func (s *Space) Object(l Location) Object { return s.owners[l] }

// Place returns where l lies in its object.
func (s *Space) Place(l Location) Place { return s.locations[l].place }

// At returns the location of a place in o. A place outside o, in a string or
// the library's memory, or one too many, becomes Anywhere.
func (s *Space) At(o Object, place Place) Location {
	info := &s.objects[o]
	if place == (Place{}) || !info.start.IsMemory() || info.Kind == Function {
		return info.start
	}
	if place.Offset < 0 || place.Offset > info.size || info.Kind == String || info.Kind == Library {
		place = Anywhere
	}
	return s.intern(location{object: o, place: place})
}

// Beside returns the location of a pointer that is computed from the address of o but may lie outside
// it, as container_of makes of the head of a list. Its place is Anywhere, though it is another location.
// An object whose places are not told apart has no such location, and gives that of Anywhere.
func (s *Space) Beside(o Object) Location {
	anywhere := s.At(o, Anywhere)
	if kind := s.Kind(o); s.Place(anywhere) != Anywhere || kind == String || kind == Library {
		return anywhere
	}
	return s.intern(location{o, true, Anywhere})
}

// IsBeside reports whether l is beside its object.
func (s *Space) IsBeside(l Location) bool { return s.locations[l].isBeside }

func (s *Space) intern(l location) Location {
	if id, ok := s.find(l); ok {
		return id
	}
	if s.family != nil {
		return s.addToFamily(l)
	}
	if s.places[l.object] >= maxPlaces && l.place != Anywhere {
		return s.At(l.object, Anywhere)
	}
	return s.add(l)
}
