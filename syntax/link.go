package syntax

import (
	"slices"
	"sync"

	"github.com/ptsannotate/ptsannotate/internal/front/builtin"
)

// A symbol is one unit's view of a function or variable with linkage.
type symbol struct {
	name     string // for the linker
	unit     *Unit
	function *Function
	variable *Variable

	internal bool
	weak     bool
	alias    string // the symbol that defines it

	isError       bool // has the error attribute, so no call of it is left in a program that was built
	implicit      bool // called without a declaration
	builtIn       *builtin.Signature
	gnuInline     bool
	externInline  bool // so its definition says
	notOnlyInline bool // some declaration lacks inline or has extern

	bound  *symbol // what it stands for in the Program
	listed bool    // its function is in Program.Functions
}

func (s *symbol) defined() bool {
	return s.function != nil && s.function.Body != nil || s.variable != nil && s.variable.Defined
}

// private reports whether other units cannot see the symbol's definition.
func (s *symbol) private() bool {
	switch {
	case s.internal || s.function == nil || s.function.Body == nil:
		return s.internal
	case s.gnuInline || s.unit.scope.target.GNUInline:
		return s.externInline
	}
	return !s.notOnlyInline
}

// A linkName is what the linker matches. A function and a variable never match.
type linkName struct {
	name     string
	function bool
}

func (s *symbol) linkName() linkName { return linkName{s.name, s.function != nil} }

// A linker joins units by symbol, and lists and numbers what they use.
type linker struct {
	program       *Program
	definitions   map[linkName][]*symbol
	undefined     map[linkName][]*symbol // what stands for each name that has no one definition
	hasUnreadable bool                   // in what is listed
	pending       []func()               // bodies and initialisers still to be numbered

	mutex     sync.Mutex    // held by whatever uses the linker after Load
	spellings spellingIndex // made when first needed
}

func link(program *Program, archive Archive) {
	l := &linker{program: program, definitions: map[linkName][]*symbol{}, undefined: map[linkName][]*symbol{}}
	program.linker = l
	settleLoans(program.Units)
	for _, unit := range program.Units {
		l.collect(unit)
	}
	for _, unit := range program.Units {
		for _, s := range unit.scope.symbols {
			l.mergeTentative(s)
		}
	}
	for _, unit := range program.Units {
		if slices.Contains(archive.Units, unit) {
			l.listUnit(unit, archive.takes)
		} else {
			l.listUnit(unit, nil)
		}
	}
	callsByName := func(f *Function) bool { return f.Body == nil && (archive.CallsByName == nil || archive.CallsByName(f)) }
	if len(archive.Units) > 0 && (l.hasUnreadable || slices.ContainsFunc(program.Functions, callsByName)) {
		for _, unit := range archive.Units {
			l.listUnit(unit, nil)
		}
	}
}

func (l *linker) collect(unit *Unit) {
	for _, s := range unit.scope.symbols {
		if s.function != nil {
			s.function.Static, s.function.Traits.Weak = s.private() && s.defined(), s.weak
		} else {
			s.variable.Exported, s.variable.Weak = !s.internal, s.weak
		}
		if s.private() || !s.defined() && s.alias == "" {
			continue
		}
		l.definitions[s.linkName()] = append(l.definitions[s.linkName()], s)
		if s.name == "main" && s.function != nil && s.defined() {
			l.program.Mains = append(l.program.Mains, s.function)
		}
	}
}

// mergeTentative binds "int x;" to another unit's definition of x, as -fcommon does.
func (l *linker) mergeTentative(s *symbol) {
	v := s.variable
	if v == nil || !v.Defined || v.Init != nil {
		return
	}
	if v.Type.Kind == ArrayType && v.Type.Len < 0 && !v.Type.variable {
		v.Type = s.unit.scope.arrayOf(v.Type.Elem, 1)
	}
	if s.internal || s.weak {
		return
	}
	all, earlier := l.definitions[s.linkName()], true
	for _, other := range all {
		if earlier = earlier && other != s; other == s || !l.mayMerge(s, other) {
			continue
		}
		if larger := other.variable.Type.Size - v.Type.Size; other.variable.Init != nil || larger > 0 || larger == 0 && earlier {
			s.bound, v.Defined = other, false
			l.definitions[s.linkName()] = slices.DeleteFunc(all, func(each *symbol) bool { return each == s })
			return
		}
	}
}

// mayMerge reports whether two definitions of a variable are in one program,
// or are one declaration in a header, so that sharing it loses nothing.
func (l *linker) mayMerge(s, other *symbol) bool {
	switch {
	case other.weak || !other.defined():
		return false
	case len(l.program.Mains) <= 1 || other.variable.Span == s.variable.Span:
		return true
	}
	return s.unit.scope.target.Common && (!s.unit.scope.hasMain || !other.unit.scope.hasMain)
}

// resolve returns the symbol that holds what s stands for.
func (l *linker) resolve(s *symbol) *symbol {
	if s.bound == nil {
		s.bound = s // ends a cycle of aliases
		s.bound = l.lookUp(s)
		if s.function != nil && s.bound != s {
			s.bound.function.inherit(s.function)
		} else if v := s.bound.variable; v != nil && !v.Defined {
			v.Weak = v.Weak || s.weak
		}
	}
	if s.bound != s {
		return l.resolve(s.bound)
	}
	return s
}

// inherit adds to f what another declaration of it says.
func (f *Function) inherit(other *Function) {
	if other.Body != nil {
		return
	}
	f.Traits.merge(other.Traits)
	if f.Body == nil {
		f.Type, f.System = composite(other.Type, f.Type), len(f.Candidates) == 0 && (f.System || other.System)
		f.Traits.Weak = f.Traits.Weak || other.Traits.Weak
		if f.symbol.implicit && !other.symbol.implicit {
			f.Type, f.Span, f.symbol.implicit = other.Type, other.Span, false
		}
	}
}

func (l *linker) lookUp(s *symbol) *symbol {
	name := s.linkName()
	if s.alias != "" {
		if target := s.unit.scope.linked[s.alias]; target != nil && target.linkName().function == name.function && !s.mayBeReplaced(l) {
			return l.resolve(target)
		}
		if s.internal { // a weakref
			name.name = s.alias
		}
	} else if s.internal || s.defined() && !s.mayBeReplaced(l) {
		return s
	}
	candidates := l.candidates(s, name)
	if len(candidates) == 1 {
		return l.resolve(candidates[0])
	}
	return l.standIn(s, name, candidates)
}

// mayBeReplaced reports whether s is a weak definition, and another unit has a strong one.
func (s *symbol) mayBeReplaced(l *linker) bool {
	return s.weak && !s.internal && slices.ContainsFunc(l.definitions[s.linkName()], func(other *symbol) bool { return !other.weak })
}

// candidates returns the definitions of a name that may be in one program with s.
func (l *linker) candidates(s *symbol, name linkName) []*symbol {
	all := slices.DeleteFunc(slices.Clone(l.definitions[name]), func(other *symbol) bool {
		return other.unit != s.unit && other.unit.scope.hasMain && s.unit.scope.hasMain
	})
	strong := slices.DeleteFunc(slices.Clone(all), func(other *symbol) bool { return other.weak })
	if len(strong) > 0 && len(l.program.Mains) <= 1 {
		return strong
	}
	return all
}

// standIn returns the one declaration for a name with these definitions, or with none.
func (l *linker) standIn(s *symbol, name linkName, candidates []*symbol) *symbol {
	var functions []*Function
	var variables []*Variable
	for _, candidate := range candidates {
		if candidate.alias != "" {
			candidate = l.resolve(candidate)
		}
		if name.function {
			functions = append(functions, candidate.function)
		} else {
			variables = append(variables, candidate.variable)
		}
	}
	for _, known := range l.undefined[name] {
		if name.function && slices.Equal(known.function.Candidates, functions) || !name.function && slices.Equal(known.variable.Candidates, variables) {
			return known
		}
	}
	standIn := &symbol{name: name.name, unit: s.unit, implicit: s.implicit}
	standIn.bound = standIn
	if f := s.function; f != nil {
		standIn.function = &Function{Name: f.Name, Type: f.Type, Span: f.Span, Traits: f.Traits, Candidates: functions, symbol: standIn}
	} else {
		v := *s.variable
		v.Unit, v.Init, v.Defined, v.Candidates, v.symbol, v.listed = nil, nil, false, variables, standIn, false
		standIn.variable = &v
	}
	l.undefined[name] = append(l.undefined[name], standIn)
	return standIn
}
