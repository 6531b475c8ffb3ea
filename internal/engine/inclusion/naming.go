package inclusion

import (
	"github.com/ptsannotate/ptsannotate/internal/engine/assign"
	"github.com/ptsannotate/ptsannotate/internal/model/objects"
	"github.com/ptsannotate/ptsannotate/signatures"
	"github.com/ptsannotate/ptsannotate/syntax"
)

// A journal lists how solvers have named objects, so that another run can name them again without solving.
type journal struct {
	namings []naming
	seen    map[externalName]bool
}

// A naming makes a block, or else a piece of the caller's memory.
type naming struct {
	allocation assign.Allocation
	externalName
}

// An externalName is what the caller provides in a variable, or else what a place in its memory points to.
type externalName struct {
	variable *syntax.Variable
	parent   signatures.Object
	place    signatures.Place
}

func (e externalName) object(names *objects.Names) signatures.Object {
	if e.variable != nil {
		return names.External(e.variable, signatures.Place{})
	}
	return names.Beyond(e.parent, e.place)
}

func (n naming) replay(program *assign.Program) {
	if n.allocation.Sites != nil {
		program.Allocate(n.allocation)
	} else {
		n.object(program.Names)
	}
}

// allocate returns the start of the block that an Allocate makes.
func (s *Solver) allocate(op *assign.Op) signatures.Location {
	a := s.program.AllocationOf(op)
	if s.journal != nil && a.Sites != nil {
		s.journal.namings = append(s.journal.namings, naming{allocation: a})
	}
	return s.program.Allocate(a)
}

// external names a piece of the caller's memory, while few have names.
func (s *Solver) external(name externalName) signatures.Location {
	if s.externals >= maxExternals || s.isCapped() || s.isSparing() {
		return s.caller
	}
	if j := s.journal; j != nil && !j.seen[name] {
		j.seen[name], j.namings = true, append(j.namings, naming{externalName: name})
	}
	before := s.space.Len()
	o := name.object(s.names)
	s.externals += s.space.Len() - before
	return s.space.Start(o)
}

// A solver gets every other object that is no constant of its program from one of the next three functions.

func exportedVariables(names *objects.Names) (starts []uint32) {
	for _, v := range names.Program.Variables {
		if v.Storage == syntax.Static && v.Exported && v.Defined {
			starts = append(starts, uint32(names.Space.Start(names.Variable(v))))
		}
	}
	return starts
}

// systemArgument is what the system passes to parameter i of main, if that is a pointer.
func systemArgument(names *objects.Names, i int) signatures.Location {
	name := "argv"
	if i > 1 {
		name = "*environ"
	}
	return names.Space.At(names.Library(name), signatures.Anywhere)
}

// callerMemory is all of the caller's memory that has no other name.
func callerMemory(names *objects.Names) signatures.Location {
	root := &syntax.Variable{ID: -1, Name: "caller", Type: &syntax.Type{Kind: syntax.VoidType}}
	return names.Space.At(names.Space.Aged(names.External(root, signatures.Place{}), signatures.Older), signatures.Anywhere)
}

// nameTheRest names those objects beforehand, so that a journal need not.
func nameTheRest(names *objects.Names) {
	exportedVariables(names)
	systemArgument(names, 1)
	systemArgument(names, 2)
	callerMemory(names)
}
