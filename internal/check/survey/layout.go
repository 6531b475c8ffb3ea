package survey

import (
	"slices"

	"github.com/ptsannotate/ptsannotate/internal/model/semantics"
	"github.com/ptsannotate/ptsannotate/syntax"
)

// layout is the shape of a function's body.
type layout struct {
	// Pointers lists the parameters and locals of pointer type.
	Pointers []*syntax.Variable
	// Scoped lists the variables in memory that die with each block or for statement.
	Scoped map[*syntax.Stmt][]*syntax.Variable
	// Cases lists the case and default labels of each switch.
	Cases  map[*syntax.Stmt][]*syntax.Stmt
	Labels map[string]*syntax.Stmt
	// Computed lists the labels whose address is taken.
	Computed []string

	loopSteps []syntax.Extent               // the third clauses of for statements
	filled    []*syntax.Expr                // the places in memory that are assigned a pointer other than null
	parents   map[*syntax.Stmt]*syntax.Stmt // of labels, and of what encloses them
	// hasStrayExtent is set if the text of one of those is not within its parent's.
	hasStrayExtent bool
	// returnsInExpr is set if a return statement lies in a statement expression.
	returnsInExpr bool
}

// InMemory reports whether a local is more than a named value.
func InMemory(v *syntax.Variable) bool { return v.Addressed || v.Type.IsAggregate() || v.Name == "" }

// Encloses reports whether the label, case or default lies in s.
func (l *layout) Encloses(s, label *syntax.Stmt) bool {
	if label != nil && !l.hasStrayExtent && !Contains(s.Expanded, label.Expanded) { // which is far quicker, in a switch of hundreds of cases
		return false
	}
	for label != nil && label != s {
		label = l.parents[label]
	}
	return label != nil
}

// Contains reports whether inner lies within outer.
func Contains(outer, inner syntax.Extent) bool {
	return outer.Start <= inner.Start && inner.End <= outer.End
}

// A layouter walks one function's body.
type layouter struct {
	program  *Program
	function *Function
	open     []*syntax.Stmt // outermost first
}

func (p *Program) layOut(f *Function) {
	for _, v := range slices.Concat(f.Params, f.Locals) {
		p.slots[v.ID] = int32(f.Slots)
		f.Slots++
		if v.Type.IsPointer() {
			f.Pointers = append(f.Pointers, v)
		}
	}
	if f.Type.Variadic {
		f.Slots++
	}
	f.Scoped = map[*syntax.Stmt][]*syntax.Variable{}
	f.Cases = map[*syntax.Stmt][]*syntax.Stmt{}
	f.Labels = map[string]*syntax.Stmt{}
	f.parents = map[*syntax.Stmt]*syntax.Stmt{}
	(&layouter{program: p, function: f}).stmt(f.Body)
}

func (l *layouter) stmt(s *syntax.Stmt) {
	f := l.function
	f.Size++
	l.open = append(l.open, s)
	switch s.Kind {
	case syntax.Declare:
		for _, v := range s.Vars {
			l.declare(v)
		}
	case syntax.For:
		if s.Post != nil {
			f.loopSteps = append(f.loopSteps, s.Post.Expanded)
		}
	case syntax.Labeled:
		f.Labels[s.Label] = s
		l.recordParents()
	case syntax.Case, syntax.Default:
		owner := l.innermost(syntax.Switch, syntax.Switch)
		f.Cases[owner] = append(f.Cases[owner], s)
		l.recordParents()
	}
	syntax.Visitor{
		Stmt: func(child *syntax.Stmt) bool {
			if child != s {
				l.stmt(child)
			}
			return child == s
		},
		Expr: l.expr,
	}.WalkStmt(s)
	l.open = l.open[:len(l.open)-1]
}

func (l *layouter) expr(e *syntax.Expr) bool {
	l.function.Size++
	l.program.markSplits(e)
	switch e.Kind {
	case syntax.CompoundLiteral:
		l.declare(e.Var)
	case syntax.StatementExpr:
		l.function.returnsInExpr = l.function.returnsInExpr || semantics.HasStmt(e.Body, func(s *syntax.Stmt) bool { return s.Kind == syntax.Return })
	case syntax.Assign:
		if e.Type.IsPointer() && !e.Y.IsZero() && !semantics.IsLocal(e.X) {
			l.function.filled = append(l.function.filled, e.X)
		}
	}
	return l.noteLabel(e) && l.program.noteExposure(e)
}

func (l *layouter) noteLabel(e *syntax.Expr) bool {
	if e.Kind == syntax.LabelAddress && !slices.Contains(l.function.Computed, e.Label) {
		l.function.Computed = append(l.function.Computed, e.Label)
	}
	return true
}

func (l *layouter) declare(v *syntax.Variable) {
	if v.Storage == syntax.Static {
		// It may be a table of labels.
		syntax.Visitor{Expr: l.noteLabel}.WalkExpr(v.Init)
	} else if InMemory(v) {
		scope := l.innermost(syntax.Block, syntax.For)
		if n := len(l.open); v.Name == "" && n > 1 && l.open[n-2].Kind == syntax.If && l.open[n-1].Kind == syntax.ExprStmt {
			// A branch is a block even without braces.
			scope = l.open[n-1]
		}
		l.function.Scoped[scope] = append(l.function.Scoped[scope], v)
	}
}

func (l *layouter) innermost(kind, other syntax.StmtKind) *syntax.Stmt {
	for _, s := range slices.Backward(l.open) {
		if s.Kind == kind || s.Kind == other {
			return s
		}
	}
	return nil
}

func (l *layouter) recordParents() {
	parents := l.function.parents
	for i := len(l.open) - 1; i > 0 && parents[l.open[i]] == nil; i-- {
		parents[l.open[i]] = l.open[i-1]
		l.function.hasStrayExtent = l.function.hasStrayExtent || !Contains(l.open[i-1].Expanded, l.open[i].Expanded)
	}
}

// IsSplit reports whether e itself, and not just an operand, may split a path.
func IsSplit(e *syntax.Expr) bool {
	switch e.Kind {
	case syntax.Call, syntax.Conditional, syntax.Comma, syntax.StatementExpr:
		return true
	default:
		return semantics.IsTest(e)
	}
}

// IsChoice reports whether e picks an element of a short array that may hold
// pointers, by an index that can be evaluated twice.
func IsChoice(e *syntax.Expr) bool {
	if e.Kind != syntax.Index || e.X.Kind != syntax.Decay || !e.Type.IsPointer() && e.Type.Kind != syntax.StructType {
		return false
	}
	length := e.X.X.Type.Len
	return length > 0 && length <= maxChoices && e.Y.WithoutCasts().Kind != syntax.Constant && isPlain(e.Y)
}

// isPlain reports whether e only computes with variables and constants.
func isPlain(e *syntax.Expr) bool {
	switch e.Kind {
	case syntax.Constant, syntax.VariableRef:
		return true
	case syntax.Cast, syntax.Binary:
		return !semantics.IsTest(e) && isPlain(e.X) && (e.Y == nil || isPlain(e.Y))
	default:
		return false
	}
}

// markSplits records, and reports, whether e or an operand may split a path.
func (p *Program) markSplits(e *syntax.Expr) bool {
	if e == nil {
		return false
	}
	if p.measured[e.ID] {
		return p.splits[e.ID]
	}
	splits := IsSplit(e) || IsChoice(e)
	for operand := range semantics.Operands(e) {
		splits = p.markSplits(operand) || splits
	}
	p.measured[e.ID], p.splits[e.ID] = true, splits
	return splits
}

// HasLabel reports whether s is, or holds, a label, a case or a default.
func (l *layout) HasLabel(s *syntax.Stmt) bool { return l.parents[s] != nil }
