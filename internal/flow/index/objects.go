package index

import (
	"math/big"
	"slices"
	"sync"

	"github.com/ptsannotate/ptsannotate/internal/flow/facts"
	"github.com/ptsannotate/ptsannotate/syntax"
)

// An objectKey is the same for an object and its members, and for the copies of a header's variable.
type objectKey struct {
	kind facts.TargetKind
	span syntax.Span
	name string
}

func keyOfVariable(v *syntax.Variable) objectKey { return objectKey{facts.Variable, v.Span, v.Name} }

func keyOf(t *facts.Target) objectKey {
	switch {
	case t.Variable != nil:
		return keyOfVariable(t.Variable)
	case len(t.Allocations) > 0:
		return objectKey{kind: t.Kind, span: t.Span}
	case t.Kind == facts.External:
		return objectKey{kind: facts.External, name: t.Name}
	}
	return objectKey{t.Kind, t.Span, t.Name}
}

// A numbering numbers objects as searches meet them. Hashing the keys of a wide
// set at every step would take most of a search's time.
type numbering struct {
	mutex    sync.Mutex
	byKey    map[objectKey]int
	byTarget map[*facts.Target]int
	bySet    map[*facts.PointsTo][]int
	data     map[*facts.PointsTo]*big.Int
}

func newNumbering() *numbering {
	return &numbering{byKey: map[objectKey]int{}, byTarget: map[*facts.Target]int{}, bySet: map[*facts.PointsTo][]int{}, data: map[*facts.PointsTo]*big.Int{}}
}

// number needs the mutex, as bitsOf does.
func (n *numbering) number(key objectKey) int {
	number, known := n.byKey[key]
	if !known {
		number = len(n.byKey)
		n.byKey[key] = number
	}
	return number
}

func (n *numbering) bitsOf(targets []*facts.Target, accept func(*facts.Target) bool) *big.Int {
	bits := new(big.Int)
	for _, t := range targets {
		if accept(t) {
			bits.SetBit(bits, n.number(keyOf(t)), 1)
			for _, call := range t.Allocations {
				bits.SetBit(bits, n.number(objectKey{kind: t.Kind, span: call.Span}), 1)
			}
		}
	}
	return bits
}

// numbersOf takes a set of the result, since it keeps the answer.
func (n *numbering) numbersOf(set *facts.PointsTo) []int {
	n.mutex.Lock()
	defer n.mutex.Unlock()
	numbers, known := n.bySet[set]
	if !known {
		for _, t := range set.Targets {
			if _, known := n.byTarget[t]; !known {
				n.byTarget[t] = n.number(keyOf(t))
			}
			numbers = append(numbers, n.byTarget[t])
		}
		n.bySet[set] = numbers
	}
	return numbers
}

// An objectSet holds some objects under every name that facts may give them.
// Inside an allocation wrapper, a block does not have its caller's name yet.
type objectSet struct {
	*numbering
	bits  *big.Int
	meets map[*facts.PointsTo]bool
}

// setOf returns the objects of the targets that accept takes.
func (n *numbering) setOf(targets []*facts.Target, accept func(*facts.Target) bool) objectSet {
	n.mutex.Lock()
	defer n.mutex.Unlock()
	return objectSet{n, n.bitsOf(targets, accept), map[*facts.PointsTo]bool{}}
}

// dataIn returns the objects of a part that can hold data.
func (n *numbering) dataIn(part memoryPart) objectSet {
	if part.variable != nil {
		return n.setOf(part.objects(), holdsData)
	}
	n.mutex.Lock()
	defer n.mutex.Unlock()
	if n.data[part.pointees] == nil {
		n.data[part.pointees] = n.bitsOf(part.objects(), holdsData)
	}
	return objectSet{n, n.data[part.pointees], map[*facts.PointsTo]bool{}}
}

func (s objectSet) hasVariable(v *syntax.Variable) bool {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	number, known := s.byKey[keyOfVariable(v)]
	return known && s.has(number)
}

func (s objectSet) has(number int) bool { return s.bits.Bit(number) != 0 }

// hasAny reports whether one of a pointer's targets is in the set.
func (s objectSet) hasAny(pointer *facts.PointsTo) bool {
	meets, known := s.meets[pointer]
	if !known {
		meets = slices.ContainsFunc(s.numbersOf(pointer), s.has)
		s.meets[pointer] = meets
	}
	return meets
}
