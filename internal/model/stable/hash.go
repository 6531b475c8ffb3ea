// Package stable names and digests the parts of a program in ways that an edit
// elsewhere leaves as they are. IDs and positions would not do: one new line shifts them all.
package stable

import (
	"encoding/binary"

	"github.com/cespare/xxhash/v2"
)

// A Digest stands for some contents, and is the same in every run.
type Digest uint64

// A Hasher makes digests. The zero value is ready to use.
type Hasher struct{ bytes []byte }

// Sum digests what write writes. Calls may nest.
func (h *Hasher) Sum(write func()) Digest {
	start := len(h.bytes)
	write()
	sum := xxhash.Sum64(h.bytes[start:])
	h.bytes = h.bytes[:start]
	return Digest(sum)
}

// Add writes other digests.
func (h *Hasher) Add(list ...Digest) {
	for _, d := range list {
		h.bytes = binary.LittleEndian.AppendUint64(h.bytes, uint64(d))
	}
}

// Numbers writes some numbers.
func (h *Hasher) Numbers(list ...int64) {
	for _, n := range list {
		h.bytes = binary.AppendVarint(h.bytes, n)
	}
}

// Flags writes up to 63 flags.
func (h *Hasher) Flags(list ...bool) {
	var bits int64
	for _, set := range list {
		if bits <<= 1; set {
			bits++
		}
	}
	h.Numbers(bits)
}

// Text writes a string.
func (h *Hasher) Text(s string) {
	h.Numbers(int64(len(s)))
	h.bytes = append(h.bytes, s...)
}

// Each writes a list with its length.
func Each[T any](h *Hasher, list []T, write func(T)) {
	h.Numbers(int64(len(list)))
	for _, item := range list {
		write(item)
	}
}

// With returns the digest of d followed by a number.
func (d Digest) With(n uint64) Digest {
	var bytes [16]byte
	binary.LittleEndian.PutUint64(bytes[:], uint64(d))
	binary.LittleEndian.PutUint64(bytes[8:], n)
	return Digest(xxhash.Sum64(bytes[:]))
}

// WithText returns the digest of d followed by a string.
func (d Digest) WithText(s string) Digest { return d.With(xxhash.Sum64String(s)) }
