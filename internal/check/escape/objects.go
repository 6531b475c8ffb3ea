package escape

import "math/bits"

// An object is an abstract piece of memory, as one function sees it. Where a
// function has more parameters or locals than there are objects, several share
// one, which can only make more of them escape.
type object int

const (
	// outside is all memory that is no local and is not reached from a parameter: globals, the heap, the library's.
	outside object = 0
	// maxParams is how many parameters have objects of their own. The next stands for all later arguments.
	maxParams = 15
	// depths is how many objects each parameter has: what it points to, what that points to, and so on.
	// The last is all that lies further. With only two, to copy the text that s->name points to would let all that s holds escape.
	depths = 4
	// firstLocal follows the objects of the parameters.
	firstLocal  = 1 + depths*(maxParams+1)
	objectCount = 320
)

// pointee is what argument i points to.
func pointee(i int) object { return object(1 + depths*min(i, maxParams)) }

// isDeepest reports whether o, an object of a parameter, stands for all that lies further too.
func (o object) isDeepest() bool { return o%depths == 0 }

// next returns what the caller has left in o, an object of a parameter.
func (o object) next() object {
	if o.isDeepest() {
		return o
	}
	return o + 1
}

func (o object) isLocal() bool { return o >= firstLocal }

// A set of objects is the value of an expression: those whose addresses it may hold.
type set [objectCount / 64]uint64

func only(o object) (s set) {
	s[o/64] = 1 << (o % 64)
	return s
}

func (s set) has(o object) bool { return s[o/64]&(1<<(o%64)) != 0 }

func (s set) or(t set) set {
	for i := range s {
		s[i] |= t[i]
	}
	return s
}

func (s set) without(t set) set {
	for i := range s {
		s[i] &^= t[i]
	}
	return s
}

func (s set) all(yield func(object) bool) {
	for i, word := range s {
		for ; word != 0; word &= word - 1 {
			if !yield(object(64*i + bits.TrailingZeros64(word))) {
				return
			}
		}
	}
}
