// Package idset holds immutable sparse bit sets. A Pool shares equal sets and
// remembers recent results, so that most operations cost one comparison.
package idset

import (
	"math/bits"
	"slices"

	"github.com/ptsannotate/ptsannotate/internal/support/dense"
)

// A Set is a set of small integers. Nil is the empty set.
type Set struct {
	words []Word
	hash  uint64
	size  int
}

// A Word holds the members among 64 consecutive integers.
type Word struct {
	index uint32
	bits  uint64
}

// Len is the number of members.
func (s *Set) Len() int {
	if s == nil {
		return 0
	}
	return s.size
}

// Words returns the set as it lies in memory. The caller must not change that.
func (s *Set) Words() []Word {
	if s == nil {
		return nil
	}
	return s.words
}

// FromWords is the inverse of Words. The set is of no pool.
func FromWords(words []Word) *Set {
	if len(words) == 0 {
		return nil
	}
	hash, size := measure(words)
	return &Set{words: words, hash: hash, size: size}
}

// All yields the members in ascending order.
func (s *Set) All(yield func(uint32) bool) {
	if s == nil {
		return
	}
	for _, w := range s.words {
		for rest := w.bits; rest != 0; rest &= rest - 1 {
			if !yield(w.index<<6 | uint32(bits.TrailingZeros64(rest))) {
				return
			}
		}
	}
}

// Has reports whether id is a member.
func (s *Set) Has(id uint32) bool {
	if s == nil {
		return false
	}
	words := s.words
	for len(words) > 1 { // as slices.BinarySearchFunc, without a call for each step
		if half := len(words) / 2; words[half].index <= id>>6 {
			words = words[half:]
		} else {
			words = words[:half]
		}
	}
	return words[0].index == id>>6 && words[0].bits&(1<<(id&63)) != 0
}

type memo struct{ a, b, result *Set }

// A Pool makes sets. It is not safe for concurrent use.
type Pool struct {
	sets        []*Set
	index       dense.Index
	unions      []memo
	differences []memo
	scratch     []Word

	// Words counts the words in the sets made since Forget, and Work those ever read.
	Words, Work int
}

// NewPool returns a pool suited to about so many live sets.
func NewPool(sets int) *Pool {
	size := 1 << min(bits.Len(uint(sets)), 17)
	return &Pool{unions: make([]memo, size), differences: make([]memo, size)}
}

// Forget lets go of every set. Those still in use stay valid, and Keep shares them again.
func (p *Pool) Forget() {
	clear(p.sets)
	p.sets = p.sets[:0]
	p.index.Clear()
	clear(p.unions)
	clear(p.differences)
	p.Words = 0
}

// Keep returns the pool's own set that equals s.
func (p *Pool) Keep(s *Set) *Set {
	if s == nil {
		return nil
	}
	if own := p.find(s.hash, s.words); own != nil {
		return own
	}
	return p.add(s)
}

func (p *Pool) find(hash uint64, words []Word) *Set {
	if i, found := p.index.Find(hash, func(i uint32) bool { return slices.Equal(p.sets[i].words, words) }); found {
		return p.sets[i]
	}
	return nil
}

func (p *Pool) add(s *Set) *Set {
	p.index.Add(s.hash, uint32(len(p.sets)))
	p.sets = dense.Append(p.sets, s)
	p.Words += len(s.words)
	return s
}

// Own is Keep for a set of another pool, which it leaves as it is.
func (p *Pool) Own(s *Set) *Set {
	if s == nil {
		return nil
	}
	return p.intern(append(p.scratch[:0], s.words...))
}

// Of returns the set of ids, which it reorders.
func (p *Pool) Of(ids ...uint32) *Set {
	slices.Sort(ids)
	words := p.scratch[:0]
	for _, id := range ids {
		if len(words) == 0 || words[len(words)-1].index != id>>6 {
			words = append(words, Word{index: id >> 6})
		}
		words[len(words)-1].bits |= 1 << (id & 63)
	}
	return p.intern(words)
}

func (p *Pool) intern(words []Word) *Set {
	p.scratch = words
	if len(words) == 0 {
		return nil
	}
	hash, size := measure(words)
	if own := p.find(hash, words); own != nil {
		return own
	}
	return p.add(&Set{words: slices.Clone(words), hash: hash, size: size})
}

func measure(words []Word) (hash uint64, size int) {
	const multiplier = 0x9E3779B97F4A7C15
	for _, w := range words {
		hash = (bits.RotateLeft64(hash, 23) ^ w.bits + uint64(w.index)) * multiplier
		size += bits.OnesCount64(w.bits)
	}
	return hash ^ hash>>32, size
}

func slot(table []memo, a, b *Set) *memo {
	return &table[(a.hash*31+b.hash)>>7&uint64(len(table)-1)]
}

// Union returns a itself if b adds nothing to it.
func (p *Pool) Union(a, b *Set) *Set {
	if a == b || b == nil {
		return a
	}
	if a == nil {
		return b
	}
	m := slot(p.unions, a, b)
	if m.a != a || m.b != b {
		*m = memo{a, b, p.union(a, b)}
	}
	return m.result
}

func (p *Pool) union(a, b *Set) *Set {
	if a.size >= b.size && p.contains(a, b) {
		return a
	}
	if b.size > a.size && p.contains(b, a) {
		return b
	}
	p.Work += len(a.words) + len(b.words)
	words, x, y := p.scratch[:0], a.words, b.words
	for len(x) > 0 && len(y) > 0 {
		switch {
		case x[0].index < y[0].index:
			words, x = append(words, x[0]), x[1:]
		case x[0].index > y[0].index:
			words, y = append(words, y[0]), y[1:]
		default:
			words, x, y = append(words, Word{x[0].index, x[0].bits | y[0].bits}), x[1:], y[1:]
		}
	}
	return p.intern(append(append(words, x...), y...))
}

func (p *Pool) contains(a, b *Set) bool {
	x := a.words
	for _, w := range b.words {
		p.Work++
		if x = skipTo(x, w.index); len(x) == 0 || x[0].index != w.index || w.bits&^x[0].bits != 0 {
			return false
		}
	}
	return true
}

// skipTo drops the words before index, in long strides while it can.
func skipTo(words []Word, index uint32) []Word {
	const stride = 16
	for len(words) > stride && words[stride].index <= index {
		words = words[stride:]
	}
	for len(words) > 0 && words[0].index < index {
		words = words[1:]
	}
	return words
}

// Minus returns the members of a that are not in b.
func (p *Pool) Minus(a, b *Set) *Set {
	if a == b || a == nil {
		return nil
	}
	if b == nil {
		return a
	}
	m := slot(p.differences, a, b)
	if m.a != a || m.b != b {
		p.Work += len(a.words)
		words, y := p.scratch[:0], b.words
		for _, w := range a.words {
			if y = skipTo(y, w.index); len(y) > 0 && y[0].index == w.index {
				w.bits &^= y[0].bits
			}
			if w.bits != 0 {
				words = append(words, w)
			}
		}
		*m = memo{a, b, p.intern(words)}
	}
	return m.result
}

// Meet reports whether a and b share a member.
func (p *Pool) Meet(a, b *Set) bool { return p.Minus(a, b).Len() < a.Len() }

// Intersect returns the members that a and b share.
func (p *Pool) Intersect(a, b *Set) *Set { return p.Minus(a, p.Minus(a, b)) }
