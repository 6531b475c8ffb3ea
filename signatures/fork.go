package signatures

import (
	"slices"
	"sync"
)

// A family is a Space and its forks. What one of them interns gets the same
// number in all, though each learns of the others' additions only when it syncs.
type family struct {
	sync.Mutex
	all Space // its indexes hold only what was interned since the first fork
}

// Fork returns a Space that another goroutine can use beside s. Their objects
// and locations have the same numbers, and Sync makes those of one known to the
// other. From now on neither bounds the places in an object, since which were
// one too many would depend on the goroutines' timing.
func (s *Space) Fork() *Space {
	if s.family == nil {
		s.family = &family{all: Space{lists: s.lists}}
	}
	fork := *s
	fork.byAge, fork.places = slices.Clone(s.byAge), nil
	return &fork
}

// Sync makes known to s all that its forks, or the Space that it is a fork of, have interned.
func (s *Space) Sync() { s.inFamily(func(*Space) {}) }

// inFamily has the family intern something. Its lists only grow, so the part
// that s has seen can be read while another member appends.
func (s *Space) inFamily(intern func(all *Space)) {
	if s.family == nil {
		return
	}
	s.family.Lock()
	defer s.family.Unlock()
	intern(&s.family.all)
	s.lists = s.family.all.lists
}

func (s *Space) addToFamily(l location) (id Location) {
	s.inFamily(func(all *Space) {
		var known bool
		if id, known = all.find(l); !known {
			id = all.add(l)
		}
	})
	return id
}
