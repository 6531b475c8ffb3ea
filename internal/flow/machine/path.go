package machine

import (
	"github.com/ptsannotate/ptsannotate/internal/flow/outline"
	"github.com/ptsannotate/ptsannotate/internal/model/semantics"
	"github.com/ptsannotate/ptsannotate/syntax"
)

// A pathID numbers an access path: an lvalue such as s->items[i]->name, made of
// variables, members, dereferences and subscripts by a constant or a register.
// Expressions that spell the same path have the same number.
type pathID int32

const noPath pathID = -1

// These stand for the other path of a pathFact whose value is only the faults that may be left.
const (
	faultsOnly  pathID = -2 // in the path
	filledSoFar pathID = -3 // in the elements that a loop has stored to through the path
)

type pathKey struct {
	kind       syntax.ExprKind
	base, step pathID
	number     int64
}

type paths struct {
	ids    map[pathKey]pathID
	byExpr map[*syntax.Expr]pathID
}

func newPaths() paths { return paths{map[pathKey]pathID{}, map[*syntax.Expr]pathID{}} }

// of returns the number of the path that e spells, or noPath.
func (p paths) of(e *syntax.Expr) pathID {
	if !semantics.IsLvalue(e) {
		return noPath
	}
	id, ok := p.byExpr[e]
	if !ok {
		id = p.find(e)
		p.byExpr[e] = id
	}
	return id
}

func (p paths) find(e *syntax.Expr) pathID {
	key := pathKey{kind: e.Kind}
	switch e.Kind {
	case syntax.VariableRef:
		key.number = int64(e.Var.ID)
	case syntax.Member, syntax.Arrow:
		key.base, key.number = p.find(e.X), e.Field.Offset
	case syntax.Deref, syntax.Decay, syntax.AddressOf:
		key.base = p.find(e.X)
	case syntax.Index:
		key.base, key.step, key.number = p.find(e.X), p.subscript(e.Y), e.Type.Size
	case syntax.Cast:
		if inner := semantics.WithoutPointerCasts(e); inner != e {
			return p.find(inner)
		}
		return noPath
	default:
		return noPath
	}
	return p.intern(key)
}

func (p paths) subscript(e *syntax.Expr) pathID {
	for e.Kind == syntax.Cast && e.Implicit {
		e = e.X
	}
	switch {
	case e.Kind == syntax.Constant && e.Known:
		return p.intern(pathKey{kind: e.Kind, number: e.Value})
	case e.Kind == syntax.VariableRef && outline.IsRegister(e.Var):
		return p.find(e)
	case e.Kind == syntax.Binary:
		return p.intern(pathKey{e.Kind, p.subscript(e.X), p.subscript(e.Y), int64(e.Op)})
	default:
		return noPath
	}
}

func (p paths) intern(key pathKey) pathID {
	if key.base == noPath || key.step == noPath {
		return noPath
	}
	id, ok := p.ids[key]
	if !ok {
		id = pathID(len(p.ids))
		p.ids[key] = id
	}
	return id
}
