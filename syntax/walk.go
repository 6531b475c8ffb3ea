package syntax

// A Visitor is told of each node before its children, and returns false to
// skip them. Either function may be nil.
type Visitor struct {
	Stmt func(*Stmt) bool
	Expr func(*Expr) bool
}

// WalkStmt visits s and everything that running it may evaluate, in source
// order. Initialisers of static variables are not part of that.
func (v Visitor) WalkStmt(s *Stmt) {
	if s != nil {
		v.visitStmt(s)
	}
}

// WalkExpr visits e and its operands.
func (v Visitor) WalkExpr(e *Expr) {
	if e != nil {
		v.visitExpr(e)
	}
}

// Most children are absent. WalkStmt and WalkExpr are small enough to be inlined, so those cost no call.

func (v Visitor) visitStmt(s *Stmt) {
	if v.Stmt != nil && !v.Stmt(s) {
		return
	}
	v.WalkStmt(s.Init)
	if s.Kind == DoWhile {
		v.WalkStmt(s.Body)
		v.WalkExpr(s.Expr)
		return
	}
	v.WalkExpr(s.Expr)
	v.WalkExpr(s.Post)
	if s.AsmParts != nil {
		v.walkExprs(s.Outputs)
	}
	v.walkExprs(s.Exprs)
	for _, variable := range s.Vars {
		v.walkInit(variable)
	}
	v.WalkStmt(s.Body)
	v.WalkStmt(s.Else)
	for _, child := range s.List {
		v.WalkStmt(child)
	}
}

func (v Visitor) visitExpr(e *Expr) {
	if v.Expr != nil && !v.Expr(e) {
		return
	}
	v.WalkExpr(e.X)
	v.WalkExpr(e.Y)
	v.WalkExpr(e.Z)
	if e.Kind == CompoundLiteral {
		v.walkInit(e.Var)
	}
	if e.ExprParts != nil {
		v.walkExprs(e.Args)
		for _, item := range e.Inits {
			v.WalkExpr(item.Value)
		}
		v.WalkStmt(e.Body)
	}
}

func (v Visitor) walkExprs(list []*Expr) {
	for _, e := range list {
		v.WalkExpr(e)
	}
}

func (v Visitor) walkInit(variable *Variable) {
	if variable.Storage != Static {
		v.WalkExpr(variable.Init)
	}
}
