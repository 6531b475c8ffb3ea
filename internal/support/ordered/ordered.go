// Package ordered has a map that keeps the order of its keys, so that what is
// listed from it is the same on every run.
package ordered

// A Map keeps its keys in the order of their first use. The zero value is empty.
type Map[K comparable, V any] struct {
	Keys   []K
	values map[K]*V
}

// At returns the value for key, which it adds if it is new.
func (m *Map[K, V]) At(key K) *V {
	value := m.values[key]
	if value == nil {
		value = new(V)
		Put(&m.values, key, value)
		m.Keys = append(m.Keys, key)
	}
	return value
}

// Has reports whether key has been added.
func (m *Map[K, V]) Has(key K) bool { return m.values[key] != nil }

// Values lists the values in the order of their keys.
func (m *Map[K, V]) Values() []V {
	values := make([]V, len(m.Keys))
	for i, key := range m.Keys {
		values[i] = *m.values[key]
	}
	return values
}

// Put sets a key in a plain map that may not exist yet.
func Put[K comparable, V any](m *map[K]V, key K, value V) {
	if *m == nil {
		*m = map[K]V{}
	}
	(*m)[key] = value
}
