package rewrite

import (
	"slices"
	"strings"

	"github.com/ptsannotate/ptsannotate/internal/model/libc"
	"github.com/ptsannotate/ptsannotate/syntax"
	"github.com/ptsannotate/ptsannotate/treewalk"
)

// An argumentUse says how a library function follows a pointer. The zero value
// is always and plainly, as a dereference does.
type argumentUse struct {
	counts    []*syntax.Expr // it is not followed if one of these is 0
	isFormat  bool           // the compiler checks what it points to
	undecided bool           // a format that cannot be read says whether it is followed
}

// useAsArgument takes a fact whose Use is Argument.
func useAsArgument(fact *treewalk.Fact) (use argumentUse, followed bool) {
	call, required := fact.Site, fact.Kind == treewalk.Deref
	if call.Callee() == nil || libc.For(call.Callee()) == nil {
		return use, required
	}
	model := libc.For(call.Callee())
	arg := libc.Arg(1 + slices.IndexFunc(call.Args, func(e *syntax.Expr) bool { return encloses(e.Expanded, fact.Value.Expanded) }))
	switch {
	case arg == 0:
		return use, required
	case model.UseOf(arg) == libc.Counted:
		use.counts = argumentsOf(call, model.Counts...)
	case arg == model.CheckedFormat(call.Callee()):
		use.isFormat = pointsToChar(sameValue(fact.Value)[0].Type)
	case !required && model.UseOf(arg) == libc.Printed:
		return useByPrintf(call, model.Format, arg)
	}
	return use, true
}

func encloses(outer, inner syntax.Extent) bool {
	return outer.Start <= inner.Start && inner.End <= outer.End
}

func argumentsOf(call *syntax.Expr, args ...libc.Arg) []*syntax.Expr {
	var found []*syntax.Expr
	for _, arg := range args {
		if i := arg.Index(); i >= 0 && i < len(call.Args) {
			found = append(found, call.Args[i])
		}
	}
	return found
}

func pointsToChar(t *syntax.Type) bool {
	return t.IsPointer() && t.Elem.Name == "char" && !t.Elem.Volatile
}

func useByPrintf(call *syntax.Expr, format, arg libc.Arg) (use argumentUse, followed bool) {
	texts := formatTexts(call.Args[format.Index()])
	use.undecided = len(texts) == 0
	var precision libc.Arg
	for i, text := range texts {
		count, isFollowed := libc.FollowedByPrintf(text)[arg-format]
		use.undecided = use.undecided || i > 0 && (count != precision || isFollowed != followed)
		precision, followed = count, isFollowed
	}
	if use.undecided { // %p takes the pointers that are not to characters
		return use, call.Args[arg.Index()].Type.Elem.Kind == syntax.IntegerType
	}
	if precision != 0 {
		use.counts = argumentsOf(call, format+precision)
	}
	return use, followed
}

// formatTexts returns the literals that a format may be, or nil if it may be
// something else. A translation keeps the conversions of its original.
func formatTexts(e *syntax.Expr) []string {
	var choices []*syntax.Expr
	switch e = e.WithoutCasts(); {
	case e.Kind == syntax.Decay && e.X.Kind == syntax.StringLiteral:
		return []string{e.X.StringValue()}
	case e.Kind == syntax.Conditional && e.Y != nil:
		choices = []*syntax.Expr{e.Y, e.Z}
	case e.Callee() != nil && strings.HasSuffix(e.Callee().Name, "gettext") && libc.For(e.Callee()) != nil:
		for _, result := range libc.For(e.Callee()).Result {
			if result.Source == libc.Same {
				choices = append(choices, argumentsOf(e, result.Arg)...)
			}
		}
	}
	var texts []string
	for _, choice := range choices {
		more := formatTexts(choice)
		if more == nil {
			return nil
		}
		texts = append(texts, more...)
	}
	return texts
}

func (u argumentUse) hasZeroCount() bool { return slices.ContainsFunc(u.counts, (*syntax.Expr).IsZero) }

func isPositiveConstant(e *syntax.Expr) bool {
	e = e.WithoutCasts()
	return e.Kind == syntax.Constant && e.Known && e.Value != 0
}

// forms returns the guards that would be right around a spelling of a site's pointer, plainest first.
func (p planner) forms(s *site, spelling syntax.Spelling) []guardForm {
	var forms []guardForm
	varying := slices.DeleteFunc(slices.Clone(s.counts), isPositiveConstant)
	if len(varying) == 0 {
		forms = append(forms, guardForm{format: s.isFormat})
	} else if condition := p.condition(varying, spelling); condition != "" {
		forms = append(forms, guardForm{condition: condition})
	}
	// A count that is constant in this use of a macro may vary in another.
	if spelling.Macro != "" && len(varying) < len(s.counts) {
		if condition := p.condition(s.counts, spelling); condition != "" {
			forms = append(forms, guardForm{condition: condition})
		}
	}
	return forms
}

// condition returns C text that tests that no count is 0, to stand beside a
// pointer's spelling. It is "" if a count cannot be repeated there.
func (p planner) condition(counts []*syntax.Expr, beside syntax.Spelling) string {
	var tests []string
	for _, count := range counts {
		for count.Kind == syntax.Cast && count.Implicit {
			count = count.X
		}
		spellings := p.program.Spellings(count)
		i := slices.IndexFunc(spellings, func(s syntax.Spelling) bool { return s.Macro == beside.Macro && s.Span.File == beside.Span.File })
		if i < 0 || !isRepeatable(count) {
			return ""
		}
		text := p.sources.of(beside.Span.File).oneLine(spellings[i].Span)
		if text == "" {
			return ""
		}
		if beside.Macro != "" || !isPostfix(count) {
			text = "(" + text + ")"
		}
		tests = append(tests, text+" != 0")
	}
	return strings.Join(slices.Compact(tests), " && ")
}

func isPostfix(e *syntax.Expr) bool {
	return slices.Contains([]syntax.ExprKind{syntax.VariableRef, syntax.Member, syntax.Arrow, syntax.Index, syntax.Call}, e.Kind)
}

// isRepeatable reports whether evaluating an integer once more changes nothing.
func isRepeatable(count *syntax.Expr) bool {
	repeatable := count.Type.Kind == syntax.IntegerType
	syntax.Visitor{Expr: func(e *syntax.Expr) bool {
		switch e.Kind {
		case syntax.Assign, syntax.PreStep, syntax.PostStep, syntax.StatementExpr, syntax.VaArg, syntax.Unreadable:
			repeatable = false
		case syntax.Call:
			f := e.Callee()
			repeatable = repeatable && f != nil && libc.For(f) != nil && slices.Contains([]string{"strlen", "strnlen", "wcslen"}, f.Name)
		default:
			repeatable = repeatable && !e.Type.Volatile
		}
		return repeatable
	}}.WalkExpr(count)
	return repeatable
}

// oneLine returns the code of a span without comments, line ends or checks, or "" if it cannot be so written.
func (s *source) oneLine(span syntax.Span) string {
	var line strings.Builder
	var checks []extent
	first, end := s.tokenFrom(span.Start), s.tokenFrom(span.End)
	for i, written := first, -1; i < end; i++ {
		t := s.tokens[i]
		if s.isGuard(i) {
			ends, _ := s.guardEnds(i) // the compiler has accepted it
			checks = append(checks, ends...)
		}
		switch {
		case t.directive != s.tokens[first].directive || !t.isComment() && t.line != t.endLine:
			return ""
		case t.isComment() || slices.ContainsFunc(checks, func(e extent) bool { return e.start <= int(t.start) && int(t.start) < e.end }):
			if written == int(t.start) && !t.isComment() {
				written = int(t.end)
			}
			continue
		case line.Len() > 0 && skipSplices(s.text, written) < int(t.start):
			line.WriteByte(' ')
		}
		line.Write(s.bytes(t))
		written = int(t.end)
	}
	return line.String()
}
