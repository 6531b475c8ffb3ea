package syntax

// listUnit puts a unit's own definitions in the Program, and all that they refer to. If
// wanted is not nil, it starts only from those that wanted accepts.
func (l *linker) listUnit(unit *Unit, wanted func(*symbol) bool) {
	for _, s := range unit.scope.symbols {
		switch {
		case !s.defined(), wanted != nil && !wanted(s):
		case s.function != nil && (!s.function.System || !s.private()):
			l.listFunction(s.function)
		case s.variable != nil && (!s.variable.System || !s.private() || s.variable.Section != ""):
			l.listVariable(s.variable)
		}
	}
	for _, v := range unit.scope.unnamed {
		l.listVariable(v)
	}
	l.drain()
}

func (l *linker) drain() {
	for i := 0; i < len(l.pending); i++ {
		l.pending[i]()
	}
	l.pending = nil
}

func (l *linker) listFunction(f *Function) *Function {
	if f.symbol.listed {
		return f
	}
	f.symbol.listed, f.ID = true, int32(len(l.program.Functions))
	l.program.Functions = append(l.program.Functions, f)
	for _, candidate := range f.Candidates {
		l.listFunction(candidate)
	}
	if f.Body != nil {
		l.pending = append(l.pending, func() {
			for _, param := range f.Params {
				l.listVariable(param)
			}
			l.numberer().WalkStmt(f.Body)
		})
	}
	return f
}

func (l *linker) listVariable(v *Variable) *Variable {
	if v.listed {
		return v
	}
	v.listed, v.ID = true, int32(len(l.program.Variables))
	l.program.Variables = append(l.program.Variables, v)
	for _, candidate := range v.Candidates {
		l.listVariable(candidate)
	}
	switch {
	case v.Storage == Automatic:
		v.Function.Locals = append(v.Function.Locals, v)
	case v.Storage == Static && v.Init != nil:
		l.pending = append(l.pending, func() { l.numberer().WalkExpr(v.Init) })
	}
	if v.Cleanup != nil {
		v.Cleanup, v.Addressed = l.function(v.Cleanup), true
	}
	return v
}

// function returns the Program's function for a unit's.
func (l *linker) function(f *Function) *Function { return l.listFunction(l.resolve(f.symbol).function) }

// variable returns the Program's variable for a unit's.
func (l *linker) variable(v *Variable) *Variable {
	if v.symbol != nil {
		v = l.resolve(v.symbol).variable
	}
	return l.listVariable(v)
}

// numberer returns a visitor that gives expressions their IDs and binds the names in them.
func (l *linker) numberer() Visitor {
	return Visitor{
		Stmt: func(s *Stmt) bool {
			for _, v := range s.Vars {
				l.listVariable(v)
			}
			return true
		},
		Expr: func(e *Expr) bool {
			l.number(e)
			l.noteAddresses(e)
			return true
		},
	}
}

func (l *linker) number(e *Expr) {
	e.ID = int32(l.program.ExprCount)
	l.program.ExprCount++
	if e.Var != nil {
		e.Var = l.variable(e.Var)
	} else if e.Func != nil {
		e.Func = l.function(e.Func)
	}
}

func (l *linker) noteAddresses(e *Expr) {
	switch e.Kind {
	case AddressOf, Decay:
		l.address(e.X)
	case Unreadable:
		l.hasUnreadable = true
		for _, mentioned := range e.Args {
			l.address(mentioned)
		}
	}
}

func (l *linker) address(e *Expr) {
	for e.Kind == Member {
		e = e.X
	}
	if e.Func != nil {
		f := l.function(e.Func)
		for _, each := range append([]*Function{f}, f.Candidates...) {
			each.Addressed = true
		}
	} else if e.Var != nil {
		v := l.variable(e.Var)
		for _, each := range append([]*Variable{v}, v.Candidates...) {
			each.Addressed = true
		}
	}
}
