package libc

import "strings"

// A TextRule says what number a function computes from strings.
type TextRule uint8

// The rules.
const (
	NoTextRule TextRule = iota
	Length
	Order
	OrderIgnoringCase
)

// Apply returns the number for the first limit characters of two strings. Only the sign of an order is meant.
func (r TextRule) Apply(first, second string, limit int64) int {
	first, second = first[:min(limit, int64(len(first)))], second[:min(limit, int64(len(second)))]
	switch r {
	case Length:
		return len(first)
	case OrderIgnoringCase:
		return strings.Compare(strings.ToLower(first), strings.ToLower(second))
	default:
		return strings.Compare(first, second)
	}
}
