// Package facts defines what an analysis hands back: facts, targets and results.
// Package treewalk gives its types their public names.
package facts

import "github.com/ptsannotate/ptsannotate/syntax"

// FactKind says what a Fact is about.
type FactKind string

// The kinds of fact.
const (
	Assign FactKind = "assign" // the pointer stored by an assignment, ++, -- or an initialiser
	Deref  FactKind = "deref"  // the pointer that is dereferenced
	Read   FactKind = "read"   // a pointer that is loaded; only in Result.Reads
)

// Qualifier says how sure a set of targets is.
type Qualifier string

// Must means one target that is one run-time object, or null. No is only an answer of Alias.
const (
	Must Qualifier = "must"
	May  Qualifier = "may"
	No   Qualifier = "no"
)

// Use says how a Deref fact's pointer is used.
type Use uint8

// The uses of a pointer.
const (
	Access   Use = iota // *, -> or []; &p->x and &p[i] only compute an address, and have no fact
	Call                // an indirect call
	Argument            // an argument that a library function needs to be a real pointer
)

// A Fact is what one pointer points to at one site, in all calling contexts.
type Fact struct {
	Kind FactKind
	Use  Use
	Span syntax.Span // of the left side, the declared name or the dereferenced pointer

	// Value is the expression whose value the targets describe: the pointer,
	// the initialiser, or the whole assignment. For p++ it is the value stored.
	Value    *syntax.Expr
	Site     *syntax.Expr     // the assignment, dereference or call; nil for an initialiser
	Variable *syntax.Variable // the variable initialised, or nil
	Stmt     *syntax.Stmt     // the innermost statement; nil at file scope
	Function *syntax.Function // nil at file scope

	*PointsTo
}

// Expr is the left side or the pointer as written, or as expanded if it comes
// from a macro's body.
func (f *Fact) Expr() string {
	switch {
	case f.Variable != nil:
		return f.Variable.Name
	case f.Kind == Assign:
		return f.Site.X.Source()
	default:
		return f.Value.Source()
	}
}

// PointsTo is a set of targets. Facts with equal sets share one, so never change it.
type PointsTo struct {
	Qualifier Qualifier
	Targets   []*Target // objects in source order, then strings, null, sentinel, uninitialized and unknown
	// MayBeNull is false when the pointer is proved not null, which a test can do even for unknown.
	MayBeNull bool
	// NearNull is set when it may be null plus an offset, as &p->member is for
	// a null p. That shows as the Null target, but no test for null can catch it.
	NearNull bool
}

// Has reports whether some target is of the kind.
func (p *PointsTo) Has(kind TargetKind) bool {
	for i := len(p.Targets) - 1; i >= 0; i-- {
		if p.Targets[i].Kind == kind {
			return true
		}
	}
	return false
}

// TargetKind says what a Target is.
type TargetKind string

// The kinds of target.
const (
	Variable      TargetKind = "variable" // compound literals and alloca blocks too
	Function      TargetKind = "function"
	Heap          TargetKind = "heap"
	String        TargetKind = "string"
	External      TargetKind = "external" // provided by an entry's caller or by the C library
	Null          TargetKind = "null"
	Sentinel      TargetKind = "sentinel" // a number that is no address, such as MAP_FAILED
	Uninitialized TargetKind = "uninitialized"
	Unknown       TargetKind = "unknown"
)

// IsObject is false for the kinds that are only values: Null, Sentinel, Uninitialized and Unknown.
func (k TargetKind) IsObject() bool {
	return k != Null && k != Sentinel && k != Uninitialized && k != Unknown
}

// A Target is something that a pointer points to or into.
type Target struct {
	Kind     TargetKind
	Name     string   // "a", "heap@list.c:41", "*list->head", "NULL"
	Function string   // that declares it, or ""
	Scope    int      // as in syntax.Variable
	Fields   []string // the members that lead to the place pointed to
	Dangling bool     // a local whose block or frame has ended

	// Type is that of the whole object, such as "struct node", or "" if nothing shows one.
	// Constructor is the function that gives a block that type.
	Type, Constructor string
	// Pooled is set for a block that an arena or a pool cuts from other memory.
	Pooled bool

	Span        syntax.Span      // the declaration, allocation or literal; zero if there is none
	Variable    *syntax.Variable // of a Variable target, unless it is from alloca
	Func        *syntax.Function // of a Function target
	Allocations []*syntax.Expr   // of a heap or alloca target: the call that names it, then those in the wrappers below

	catalog *Catalog
}

// An Update is what one location holds after a statement that may write it
// through a pointer or in a call.
type Update struct {
	Stmt     *syntax.Stmt
	Site     *syntax.Expr // the assignment or call
	Function *syntax.Function
	Location *Target
	*PointsTo
}
