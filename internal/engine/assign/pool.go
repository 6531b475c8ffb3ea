package assign

import (
	"slices"

	"github.com/ptsannotate/ptsannotate/internal/model/objects"
	"github.com/ptsannotate/ptsannotate/internal/model/semantics"
	"github.com/ptsannotate/ptsannotate/signatures"
	"github.com/ptsannotate/ptsannotate/syntax"
)

// A pool, or arena, is a function or macro that hands out pieces of memory by
// size. It returns a cursor that it keeps in memory, and advances that by an
// amount which is not constant. So does code that reads or fills a buffer,
// so a pool must also align its pieces, refill itself, or own a static array.
//
// Each use makes an object of its own, a piece, which the solver keeps in touch
// with the memory that it is cut from. Pieces are taken not to overlap.

// Contents says what a piece may hold when a pool hands it out.
type Contents uint8

// The kinds of Contents, each more than the last. The zero value is no pool's.
const (
	Nothing Contents = iota + 1 // as from malloc
	Header                      // members that the pool sets
	Copies                      // also bytes that were copied there first, as an obstack grows an object
)

// A cursor is a member, by its name and that of its struct, or a static variable.
type cursor struct {
	holder, member string
	variable       *syntax.Variable
}

func cursorOf(e *syntax.Expr) (cursor, bool) {
	switch {
	case e.Type.IsAggregate():
		return cursor{}, false
	case e.Kind == syntax.Member:
		return cursor{holder: e.X.Type.Name, member: e.Field.Name}, true
	case e.Kind == syntax.Arrow:
		return cursor{holder: e.X.Type.Elem.Name, member: e.Field.Name}, true
	default:
		return cursor{variable: e.Var}, e.Kind == syntax.VariableRef && e.Var.Storage == syntax.Static
	}
}

// An origin is what a value is computed from.
type origin struct {
	cursors                               []cursor
	advances, aligns                      bool
	inArgument, inStaticArray, isNewBlock bool
}

func (o origin) meets(cursors []cursor) bool {
	return slices.ContainsFunc(o.cursors, func(c cursor) bool { return slices.Contains(cursors, c) })
}

func (d definitions) originOf(value *syntax.Expr) (o origin) {
	d.eachTerm(value, func(e *syntax.Expr) {
		if c, ok := cursorOf(e); ok {
			o.cursors = append(o.cursors, c)
		}
		switch {
		case e.Op == syntax.Add || e.Op == syntax.Sub:
			o.advances = o.advances || e.Y != nil && !isConstant(e.Y) && !e.Y.Type.IsPointer()
		case e.Op == syntax.BitAnd:
			mask := e.Y.WithoutCasts()
			o.aligns = o.aligns || mask.Op == syntax.Complement || mask.Op == syntax.Negate || mask.Known && mask.Value < 0
		case e.Kind == syntax.Decay:
			whole := wholeOf(e.X)
			o.inStaticArray = o.inStaticArray || whole.Kind == syntax.VariableRef && whole.Var.Storage == syntax.Static
		case e.Kind == syntax.VariableRef:
			o.inArgument = o.inArgument || e.Var.Storage == syntax.Parameter && e.Type.IsPointer() && e.Type.Elem.Size == 1
		case e.Kind == syntax.Call:
			o.isNewBlock = o.isNewBlock || isUntypedPointer(e.Type)
		}
	})
	return o
}

// wholeOf returns the struct that e is a member of, however deep, or else e.
func wholeOf(e *syntax.Expr) *syntax.Expr {
	for e.Kind == syntax.Member {
		e = e.X
	}
	return e
}

func isUntypedPointer(t *syntax.Type) bool {
	return t.IsPointer() && !t.Elem.Const && (t.Elem.Kind == syntax.VoidType || t.Elem.Kind == syntax.IntegerType && t.Elem.Size == 1)
}

// IsPool reports whether f hands out pieces of memory.
func (p *Program) IsPool(f *syntax.Function) bool { return p.pools[f] != 0 }

// ContentsOf says what the pieces of the pool f hold.
func (p *Program) ContentsOf(f *syntax.Function) Contents { return p.pools[f] }

func (x *extractor) findPools(finder *allocatorFinder) {
	x.pools, x.poolMacros, x.cursors = map[*syntax.Function]Contents{}, map[*syntax.Expr]Contents{}, map[cursor]bool{}
	if x.unlinked || x.Types.Ignore {
		return
	}
	isSize := func(v *syntax.Variable) bool { return v.Type.Kind == syntax.IntegerType }
	for _, f := range x.Names.Program.Functions {
		if f.Body == nil || x.models[f.ID] != nil || !isUntypedPointer(f.Type.Elem) || !slices.ContainsFunc(f.Params, isSize) {
			continue
		}
		d := definitionsIn(f.Body)
		switch advances := x.handsOutPieces(f.Body, d, resultsOf(f)...); {
		case finder.recycles(f, d):
			x.pools[f] = Nothing
		case advances || finder.isSlab(f, d):
			x.pools[f] = contentsAfter(f.Body)
		}
	}
	// Inner ones come first.
	for _, macro := range slices.Backward(finder.macros) {
		if !x.IsPool(macro.in) {
			x.notePoolMacro(macro.Expr)
		}
	}
}

// notePoolMacro takes the innermost statement expression that hands out a cursor for the pool.
// On its own it ends an object that has been filled. One around it shows what is done first.
func (x *extractor) notePoolMacro(e *syntax.Expr) {
	result := resultOf(e)
	for inner := result; inner != nil && inner.Kind == syntax.StatementExpr; inner = resultOf(inner) {
		if x.poolMacros[inner] != 0 {
			x.poolMacros[inner] = contentsAfter(e.Body)
			return
		}
	}
	if x.handsOutPieces(e.Body, definitionsIn(e.Body), result) {
		x.poolMacros[e] = Copies
	}
}

// handsOutPieces reports whether body is a pool, and then notes its cursors.
func (x *extractor) handsOutPieces(body *syntax.Stmt, d definitions, results ...*syntax.Expr) bool {
	var returned []cursor
	isPool := false
	for _, e := range results {
		o := d.originOf(e)
		returned, isPool = append(returned, o.cursors...), isPool || o.inStaticArray || o.aligns
		if o.inArgument {
			return false
		}
	}
	var advanced, managed []cursor
	var stored []origin // in the cursors that are returned
	moves := false
	syntax.Visitor{Expr: func(e *syntax.Expr) bool {
		if e.Kind == syntax.Call && isUntypedPointer(e.Type) && len(e.Args) > 0 && e.Args[0].Type.IsPointer() {
			// A buffer that realloc moves is one object.
			moves = moves || isUntypedPointer(e.Args[0].WithoutCasts().Type) && isResizing(e) && d.originOf(e.Args[0]).meets(returned)
		}
		if e.Kind != syntax.Assign || len(returned) == 0 {
			return true
		}
		if c, ok := cursorOf(e.X); ok {
			o := d.originOf(e)
			if o.advances && slices.Contains(o.cursors, c) {
				advanced = append(advanced, c)
			}
			if slices.Contains(returned, c) {
				stored = append(stored, o)
			}
			if o.aligns || o.isNewBlock {
				managed = append(managed, c)
			}
		}
		return true
	}}.WalkStmt(body)
	isPool = isPool || origin{cursors: managed}.meets(slices.Concat(returned, advanced))
	if !isPool || moves || !slices.ContainsFunc(stored, func(o origin) bool { return o.meets(advanced) }) {
		return false
	}
	for _, c := range slices.Concat(returned, advanced) {
		x.cursors[c] = true
	}
	return true
}

// isResizing is true of a call that is shaped like realloc.
func isResizing(call *syntax.Expr) bool {
	return !slices.ContainsFunc(call.Args[1:], func(arg *syntax.Expr) bool { return arg.Type.IsPointer() })
}

// piece gives what a pool has cut from its memory a name of its own.
func (x *extractor) piece(site *syntax.Expr, cut Node, contents Contents) Node {
	if cut == 0 || site == nil {
		return cut
	}
	outer := x.site
	x.site = site
	defer func() { x.site = outer }()
	x.Pieces = append(x.Pieces, site)
	return x.define(Op{Kind: Allocate, Src: cut, Contents: contents})
}

// rewind is the value that an assignment to target leaves there. A pool that takes
// a piece back, as obstack_free does, has only its own bytes again.
func (x *extractor) rewind(target *syntax.Expr, value Node) Node {
	if c, ok := cursorOf(target); !ok || !x.cursors[c] || value == 0 || !isUntypedPointer(target.Type) {
		return value
	}
	return x.move(value, objects.Move{Kind: objects.ToChunks, Bytes: signatures.Unbounded})
}

// contentsAfter judges by whether body may copy bytes from memory that it is given.
func contentsAfter(body *syntax.Stmt) Contents {
	if semantics.HasExpr(body, mayCopyBytes) {
		return Copies
	}
	return Header
}

func mayCopyBytes(e *syntax.Expr) bool {
	switch e.Kind {
	case syntax.Call:
		return slices.ContainsFunc(e.Args, func(arg *syntax.Expr) bool {
			return arg.Type.IsPointer() && arg.Type.Elem.Const && arg.Type.Elem.Kind == syntax.VoidType
		})
	case syntax.Assign:
		return e.X.Type.IsAggregate() || e.X.Field == nil && e.X.Kind != syntax.VariableRef && isRaw(e.X.Type) && !isConstant(e.Y)
	default:
		return false
	}
}

// beforeHeader is the base of a constant step back from a void * parameter, as an allocator takes
// to find its header. What lies before a piece is a part of its chunk.
func (x *extractor) beforeHeader(pointer *syntax.Expr, base Node, step objects.Move) Node {
	v := pointer.WithoutCasts().Var
	if len(x.pools) == 0 || base == 0 || step.Kind != objects.ByBytes || step.Bytes >= 0 || v == nil || v.Storage != syntax.Parameter || !isUntypedPointer(v.Type) {
		return base
	}
	return x.move(base, objects.Move{Kind: objects.ToChunks, Bytes: -step.Bytes})
}
