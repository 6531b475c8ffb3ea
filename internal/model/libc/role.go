package libc

import "slices"

// This file answers questions about the part that a function, or one of its arguments, plays.

// A Use says whether a function reads or writes through an argument.
type Use uint8

// The uses.
const (
	Unused   Use = iota
	Optional     // unless it is null
	Counted      // unless one of the model's Counts is zero
	Required     // always
	Printed      // if the printf format says so
	Scanned      // it is where scanf stores a value
)

// UseOf returns the use of an argument.
func (m *Model) UseOf(a Arg) Use {
	switch {
	case slices.Contains(m.NonNull, a):
		return Required
	case slices.Contains(m.Counted, a):
		return Counted
	case slices.Contains(m.Accesses, a):
		return Optional
	case m.Format == 0 || a <= m.Format:
		return Unused
	case m.Scans:
		return Scanned
	default:
		return Printed
	}
}

// Deallocates reports whether the function may free the heap block that the argument points to.
func (m *Model) Deallocates(a Arg) bool { return a == m.Frees || a == m.Resizes }

// Releases reports whether the function may end the life of the argument's block or other resource.
func (m *Model) Releases(a Arg) bool { return m.Deallocates(a) || a == m.Closes }

// ReleasesAny reports whether Releases holds for some argument.
func (m *Model) ReleasesAny() bool { return m.Frees+m.Resizes+m.Closes != 0 }

// StoresThrough reports whether the function may store a pointer where the argument points.
func (m *Model) StoresThrough(a Arg) bool {
	return slices.ContainsFunc(m.Stores, func(s Store) bool { return s.To == a })
}

// KeepsIn reports whether the function keeps a pointer in the slot.
func (m *Model) KeepsIn(slot string) bool {
	return slices.ContainsFunc(m.Keeps, func(k Keep) bool { return k.Slot == slot })
}

// Returns reports whether the result may come from one of the sources.
func (m *Model) Returns(sources ...Source) bool {
	return slices.ContainsFunc(m.Result, func(p Pointer) bool { return slices.Contains(sources, p.Source) })
}

// ReturnsErrno reports whether the result is the address of errno.
func (m *Model) ReturnsErrno() bool { return slices.Contains(m.Result, errno) }

// ReturnsSetting reports whether the result lies in the environment or the locale, which seldom change between two calls.
func (m *Model) ReturnsSetting() bool {
	return m.Returns(Environment) || slices.Contains(m.Result, characterTable)
}

// Resumes reports whether the function, when given no text, goes on from a cursor in the caller's memory (strtok_r).
func (m *Model) Resumes() bool {
	return slices.ContainsFunc(m.Result, func(p Pointer) bool { return p.Source == Loaded && p.IfNull != 0 })
}

// OutParameter returns the argument through which the function makes its one store, if it does so only on success.
func (m *Model) OutParameter() Arg {
	if len(m.Stores) != 1 || m.Stores[0].When != OnSuccess {
		return 0
	}
	return m.Stores[0].To
}

// JoinsThread reports whether the function waits for a thread, and stores its result through OutParameter.
func (m *Model) JoinsThread() bool {
	return m.OutParameter() != 0 && slices.Contains(m.Stores[0].Values, shared(threadResult))
}

// ExitsThread reports whether the function ends its thread, with its first argument as the result.
func (m *Model) ExitsThread() bool { return m.Control == Exits && m.KeepsIn(threadResult) }
