package assign

import (
	"slices"

	"github.com/ptsannotate/ptsannotate/internal/model/libc"
	"github.com/ptsannotate/ptsannotate/syntax"
)

// A function is the state of extracting one body.
type function struct {
	body        *Body
	conversions *conversions
	owner       *syntax.Function // whose labels the expression in hand may name
	locals      map[*syntax.Variable]*local
	unionLoads  map[*syntax.Expr]reference // of integers
	holders     map[*syntax.Expr]reference // the structs from which e.link is loaded
	operands    map[*syntax.Expr]bool      // elements that it multiplies, shifts or scrambles, which are no bytes of pointers
	slots       int
	env         env

	time          int32
	loops         int  // around the statement in hand
	makesPointers bool // it casts an integer that is not constant to a pointer
	showsBytes    bool // it converts some other pointer to a char pointer
	unordered     bool // control may go back other than by a loop

	breaks, continues *env
	selector          *selector
	labels            map[string]*label
	computed          env // at every computed goto
}

// A local is a scalar that never lives in memory.
type local struct {
	node Node // if it has only one
	slot int  // in an env, otherwise
}

// An env holds the current node of each reassigned local. It is nil where control cannot be.
type env []Node

func (x *extractor) planLocals(f *syntax.Function) {
	writes, holdsBytes := map[*syntax.Variable]int{}, map[*syntax.Variable]bool{}
	joins, jumpsBack := 0, false
	write := func(v *syntax.Variable, value *syntax.Expr) {
		writes[v]++
		holdsBytes[v] = holdsBytes[v] || value != nil && isRaw(value.WithoutCasts().Type)
	}
	var scrambled []*syntax.Expr
	syntax.Visitor{
		Stmt: func(s *syntax.Stmt) bool {
			joins++
			for _, v := range s.Vars {
				if v.Init != nil {
					write(v, v.Init)
				}
			}
			return true
		},
		Expr: func(e *syntax.Expr) bool {
			if v := assigned(e); v != nil {
				write(v, e.Y)
			}
			if callee := e.Callee(); callee != nil && x.models[callee.ID] != nil {
				jumpsBack = jumpsBack || x.models[callee.ID].Control == libc.SetJump
			}
			jumpsBack = jumpsBack || e.Kind == syntax.Unreadable
			if scrambles(e) && x.isWord(e.Type) {
				scrambled = append(scrambled, e)
			}
			x.makesPointers = x.makesPointers || e.Kind == syntax.Cast && e.Type.IsPointer() && !e.X.Type.IsPointer() && !isConstant(e)
			return true
		},
	}.WalkStmt(f.Body)
	if len(scrambled) > 0 && !x.makesPointers && !x.Types.Ignore {
		x.operands = map[*syntax.Expr]bool{}
		x.conversions.definitionsOf(f).eachTermOf(scrambled, func(e *syntax.Expr) {
			if e.Kind == syntax.Index || e.Kind == syntax.Deref {
				x.operands[e] = true
			}
		})
	}

	variables := slices.Concat(f.Params, f.Locals)
	versioned := !jumpsBack && joins*len(variables) <= maxVersions
	x.unordered = jumpsBack
	x.locals, x.labels = map[*syntax.Variable]*local{}, map[string]*label{}
	for _, v := range variables {
		if v.Storage == syntax.Parameter {
			writes[v]++
		}
		switch {
		case v.Addressed || v.Type.IsAggregate():
		case !x.isWord(v.Type) && !isRaw(v.Type) && !holdsBytes[v]:
			x.locals[v] = &local{slot: -1}
		case versioned && writes[v] > 1:
			x.locals[v] = &local{slot: x.slots}
			x.slots++
		default:
			x.locals[v] = &local{node: x.NewNode(), slot: -1}
			x.variables[v.ID] = []Node{x.locals[v].node}
		}
	}
	x.env = make(env, x.slots)
}

// assigned returns the variable that e assigns by name, if any.
func assigned(e *syntax.Expr) *syntax.Variable {
	if (e.Kind == syntax.Assign || e.Kind == syntax.PreStep || e.Kind == syntax.PostStep) && e.X.Kind == syntax.VariableRef {
		return e.X.Var
	}
	return nil
}

func (x *extractor) get(l *local) Node {
	if l.slot < 0 || x.env == nil {
		return l.node
	}
	return x.env[l.slot]
}

func (x *extractor) set(v *syntax.Variable, value Node) {
	l := x.locals[v]
	if l.slot < 0 {
		x.copy(l.node, value)
		return
	}
	x.variables[v.ID] = append(x.variables[v.ID], value)
	if x.env != nil {
		x.env[l.slot] = value
	}
}

// merge joins from into *into.
func (x *extractor) merge(into *env, from env) {
	if *into == nil {
		*into = slices.Clone(from)
		return
	}
	for slot, n := range from {
		(*into)[slot] = x.join((*into)[slot], n)
	}
}

// either runs two branches from the current env, and joins them.
func (x *extractor) either(first, second func()) {
	before := slices.Clone(x.env)
	first()
	after := x.env
	x.env = before
	second()
	x.merge(&x.env, after)
}

// open gives each chosen slot a new node, so that a later jump back can add to it.
// The result holds those nodes alone.
func (x *extractor) open(chosen func(slot int) bool) env {
	if x.env == nil {
		x.env = make(env, x.slots)
	}
	head := make(env, x.slots)
	for slot := range head {
		if chosen(slot) {
			head[slot] = x.NewNode()
			x.copy(head[slot], x.env[slot])
			x.env[slot] = head[slot]
		}
	}
	return head
}

// jumpBack adds from to the nodes that open made.
func (x *extractor) jumpBack(head, from env) {
	for slot, n := range from {
		x.copy(head[slot], n)
	}
}

// changedIn reports which slots may differ between rounds of a loop: those
// that it assigns, or all if a jump may enter it.
func (x *extractor) changedIn(loop *syntax.Stmt) func(slot int) bool {
	changed, all := make([]bool, x.slots), false
	note := func(v *syntax.Variable) {
		if l := x.locals[v]; l != nil && l.slot >= 0 {
			changed[l.slot] = true
		}
	}
	if x.slots > 0 {
		syntax.Visitor{
			Stmt: func(s *syntax.Stmt) bool {
				isCase := s.Kind == syntax.Case || s.Kind == syntax.Default
				all = all || s.Kind == syntax.Labeled || s.Kind == syntax.Asm || isCase && x.selector != nil
				for _, v := range s.Vars {
					note(v)
				}
				return !all
			},
			Expr: func(e *syntax.Expr) bool { note(assigned(e)); return !all },
		}.WalkStmt(loop)
	}
	return func(slot int) bool { return all || changed[slot] }
}
