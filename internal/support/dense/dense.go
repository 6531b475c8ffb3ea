// Package dense keeps many things in slices, where they go by small integers.
package dense

// A Map has the zero value for every key at first.
type Map[K ~uint32 | ~int32, V any] []V

// Get returns the value of a key.
func (m Map[K, V]) Get(key K) (value V) {
	if int(key) < len(m) {
		return m[key]
	}
	return value
}

// At returns the place of a key's value. It is valid until At is given a greater key.
func (m *Map[K, V]) At(key K) *V {
	if int(key) >= len(*m) {
		m.extend(int(key) + 1)
	}
	return &(*m)[key]
}

func (m *Map[K, V]) extend(size int) {
	*m = append(*m, make([]V, max(size, 2*len(*m))-len(*m))...)
}

// Append is append for a list that grows long. That adds a quarter at a time, and so copies each item about five times.
func Append[T any](list []T, item T) []T {
	if len(list) == cap(list) {
		list = append(make([]T, 0, max(2*len(list), 4)), list...)
	}
	return append(list, item)
}

// Zeroed returns a list of so many zero values, in the room of an old one if that is enough.
func Zeroed[T any](old []T, length int) []T {
	if length > cap(old) {
		return make([]T, length)
	}
	clear(old[:length])
	return old[:length]
}
