// Package dense is a map whose keys are small integers, held in a slice.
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
