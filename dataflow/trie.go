package dataflow

import "math/bits"

// A trie is a persistent map from integers to interned values: a big-endian
// Patricia tree. Nil is the empty map, and no value is zero.
type trie struct {
	prefix      uint32 // the key, in a leaf
	bit         uint32 // the bit that parts left from right; zero in a leaf
	left, right *trie
	value       uint32
	mentions    filter // of all the values below
}

func leaf(key, value uint32, mentions filter) *trie {
	return &trie{prefix: key, value: value, mentions: mentions}
}

func (t *trie) matches(key uint32) bool { return key&^(t.bit<<1-1) == t.prefix }

// with returns t with other children, or t itself if they are the same.
func (t *trie) with(left, right *trie) *trie {
	switch {
	case left == t.left && right == t.right:
		return t
	case left == nil:
		return right
	case right == nil:
		return left
	}
	return &trie{prefix: t.prefix, bit: t.bit, left: left, right: right, mentions: left.mentions | right.mentions}
}

// link joins two tries whose prefixes differ.
func link(a, b *trie) *trie {
	bit := uint32(1) << (bits.Len32(a.prefix^b.prefix) - 1)
	if a.prefix&bit != 0 {
		a, b = b, a
	}
	return &trie{prefix: a.prefix &^ (bit<<1 - 1), bit: bit, left: a, right: b, mentions: a.mentions | b.mentions}
}

func (t *trie) get(key uint32) uint32 {
	if t == nil {
		return 0
	}
	for t.bit != 0 {
		if key&t.bit == 0 {
			t = t.left
		} else {
			t = t.right
		}
	}
	if t.prefix != key {
		return 0
	}
	return t.value
}

// put sets a key, or removes it if value is zero.
func (t *trie) put(key, value uint32, mentions filter) *trie {
	switch {
	case t != nil && t.bit != 0 && t.matches(key):
		if key&t.bit == 0 {
			return t.with(t.left.put(key, value, mentions), t.right)
		}
		return t.with(t.left, t.right.put(key, value, mentions))
	case t != nil && (t.bit != 0 || t.prefix != key):
		if value == 0 {
			return t
		}
		return link(t, leaf(key, value, mentions))
	case value == 0:
		return nil
	case t != nil && t.value == value:
		return t
	}
	return leaf(key, value, mentions)
}

// A joiner combines the two values of a key.
type joiner func(a, b uint32) (uint32, filter)

// merge returns the union of two maps. It returns a itself when b adds nothing.
func merge(a, b *trie, join joiner) *trie {
	switch {
	case a == b || b == nil:
		return a
	case a == nil:
		return b
	case a.bit == b.bit && a.prefix == b.prefix:
		return mergeAligned(a, b, join)
	case a.bit > b.bit && a.matches(b.prefix):
		if b.prefix&a.bit == 0 {
			return a.with(merge(a.left, b, join), a.right)
		}
		return a.with(a.left, merge(a.right, b, join))
	case b.bit > a.bit && b.matches(a.prefix):
		if a.prefix&b.bit == 0 {
			return b.with(merge(a, b.left, join), b.right)
		}
		return b.with(b.left, merge(a, b.right, join))
	}
	return link(a, b)
}

func mergeAligned(a, b *trie, join joiner) *trie {
	if a.bit != 0 {
		left, right := merge(a.left, b.left, join), merge(a.right, b.right, join)
		if left == b.left && right == b.right && (left != a.left || right != a.right) {
			return b
		}
		return a.with(left, right)
	}
	if a.value == b.value {
		return a
	}
	switch value, mentions := join(a.value, b.value); value {
	case a.value:
		return a
	case b.value:
		return b
	default:
		return leaf(a.prefix, value, mentions)
	}
}

// rewrite applies change to every value that may mention an object of wanted.
func (t *trie) rewrite(wanted filter, change func(value uint32) (uint32, filter)) *trie {
	if t == nil || t.mentions&wanted == 0 {
		return t
	}
	if t.bit != 0 {
		return t.with(t.left.rewrite(wanted, change), t.right.rewrite(wanted, change))
	}
	value, mentions := change(t.value)
	return t.put(t.prefix, value, mentions)
}

// each visits, in the order of their keys, the values that may mention an
// object of wanted, or all of them if wanted is zero.
func (t *trie) each(wanted filter, visit func(key, value uint32)) {
	switch {
	case t == nil || wanted != 0 && t.mentions&wanted == 0:
	case t.bit == 0:
		visit(t.prefix, t.value)
	default:
		t.left.each(wanted, visit)
		t.right.each(wanted, visit)
	}
}

// eachChanged visits the keys whose values are not those of base, and returns
// base's node for the same map as t if there is one. It skips the parts that the
// two share. Equal parts that were built apart it makes t share, which changes
// no map, or each later comparison would go through them again.
func (t *trie) eachChanged(base *trie, visit func(key uint32)) (same *trie) {
	for t != nil && base != nil && base.bit > t.bit {
		switch {
		case !base.matches(t.prefix):
			base = nil
		case t.prefix&base.bit == 0:
			base = base.left
		default:
			base = base.right
		}
	}
	switch {
	case t == nil || t == base:
		return t
	case t.bit == 0:
		if base != nil && base.prefix == t.prefix && base.value == t.value {
			return base
		}
		visit(t.prefix)
		return nil
	}
	if left := t.left.eachChanged(base, visit); left != nil && left != t.left {
		t.left = left
	}
	if right := t.right.eachChanged(base, visit); right != nil && right != t.right {
		t.right = right
	}
	if base != nil && t.left == base.left && t.right == base.right {
		return base
	}
	return nil
}
