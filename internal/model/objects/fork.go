package objects

import (
	"maps"
	"slices"

	"github.com/ptsannotate/ptsannotate/signatures"
	"github.com/ptsannotate/ptsannotate/syntax"
)

// Fork returns names that another goroutine can use beside n, and that give the
// same objects. It does not know which calls wrap which.
func (n *Names) Fork() *Names {
	return &Names{
		Program: n.Program, Space: n.Space.Fork(), variables: slices.Clone(n.variables), functions: slices.Clone(n.functions),
		sites: maps.Clone(n.sites), origins: map[*syntax.Expr][]*syntax.Expr{},
		externals: maps.Clone(n.externals), children: maps.Clone(n.children),
	}
}

// Join makes known to n the objects of a fork that is no longer in use.
func (n *Names) Join(fork *Names) {
	n.Space.Sync()
	maps.Copy(n.sites, fork.sites)
	maps.Copy(n.externals, fork.externals)
}

// A Wrapping says that a call returns the object of another under its own name.
type Wrapping struct {
	Call  *syntax.Expr
	Inner signatures.Object
}

// TakeWrappings returns and forgets what Wrap has been told.
func (n *Names) TakeWrappings() []Wrapping {
	var list []Wrapping
	for _, call := range slices.SortedFunc(maps.Keys(n.origins), func(a, b *syntax.Expr) int { return int(a.ID - b.ID) }) {
		for _, site := range n.origins[call] {
			list = append(list, Wrapping{call, n.Heap(site)})
		}
	}
	clear(n.origins)
	return list
}
