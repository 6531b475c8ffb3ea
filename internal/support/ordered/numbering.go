package ordered

// A Numbering counts keys from 1 in the order of their first use. The zero key is number 0.
type Numbering[K comparable] struct {
	Keys    []K
	numbers map[K]int32
}

// Of returns the number of a key, and whether it has only now been given one.
func (n *Numbering[K]) Of(key K) (number int32, isNew bool) {
	var zero K
	if number = n.numbers[key]; number != 0 || key == zero {
		return number, false
	}
	n.Keys = append(n.Keys, key)
	Put(&n.numbers, key, int32(len(n.Keys)))
	return int32(len(n.Keys)), true
}

// Key is the inverse of Of.
func (n *Numbering[K]) Key(number int32) (key K) {
	if number == 0 {
		return key
	}
	return n.Keys[number-1]
}
