package assign

import (
	"maps"
	"slices"

	"github.com/ptsannotate/ptsannotate/internal/model/stable"
	"github.com/ptsannotate/ptsannotate/internal/support/ordered"
	"github.com/ptsannotate/ptsannotate/signatures"
	"github.com/ptsannotate/ptsannotate/syntax"
)

// A Fingerprint is the digest of all that a solver can read of a program, but for the uses of its
// blocks and the lengths of its string literals. Whatever a solver starts to read must be added here.
//
// It leaves out names, IDs and positions. In two programs with one digest, things of one number have one role.
type Fingerprint struct {
	Digest    stable.Digest
	Sites     ordered.Numbering[*syntax.Expr]
	Functions ordered.Numbering[*syntax.Function]
	Variables ordered.Numbering[*syntax.Variable]
}

type fingerprinter struct {
	stable.TypeWriter
	*Fingerprint
	p       *Program
	members ordered.Numbering[Member]
}

// Fingerprint is asked before a solver starts. Every object that the program names must be in its Space.
func (r *Reduction) Fingerprint() *Fingerprint {
	p := r.Program
	f := &fingerprinter{Fingerprint: &Fingerprint{}, p: p}
	f.Digest = f.Sum(func() {
		f.tables()
		f.objects()
		for _, body := range p.Bodies {
			if body != nil {
				f.Add(f.Sum(func() { f.body(body) }))
			}
		}
		f.body(p.Statics)
		stable.Each(&f.Hasher, p.Entries, f.function)
		stable.Each(&f.Hasher, p.Casts, func(c Cast) { f.Numbers(int64(c.Src), int64(c.Dst), int64(c.To), int64(c.Kind)) })
	})
	return f.Fingerprint
}

// DigestOfAsked digests what a Fingerprint leaves out, for the calls and literals that a solver asked about.
func (p *Program) DigestOfAsked(calls, literals []*syntax.Expr) stable.Digest {
	var w stable.TypeWriter
	return w.Sum(func() {
		for _, call := range calls {
			p.UseOf(call).Write(&w)
		}
		for _, literal := range literals {
			w.Numbers(literal.Type.Size)
		}
	})
}

func (f *fingerprinter) tables() {
	p := f.p
	p.Types.Write(&f.TypeWriter)
	f.Numbers(p.Names.Program.PointerSize)
	f.Flags(p.Open, p.loadsPlugins)
	stable.Each(&f.Hasher, slices.Sorted(maps.Keys(p.punned)), func(s Shape) { f.Numbers(int64(s)) })
	for _, signatures := range [...]map[string]bool{p.converted, p.convertedTo, p.madeFromAny} {
		stable.Each(&f.Hasher, slices.Sorted(maps.Keys(signatures)), f.Text)
	}
}

func (f *fingerprinter) objects() {
	names := f.p.Names
	for o := range signatures.Object(names.Space.Len()) {
		kind := names.Space.Kind(o)
		switch f.Numbers(int64(kind), int64(names.Space.Start(o)), names.Space.Size(o)); kind {
		case signatures.Variable:
			f.variable(names.VariableOf(o))
		case signatures.Function:
			f.function(names.FunctionOf(o))
		case signatures.String:
			f.site(names.SiteOf(o))
		default:
			f.Text(names.Space.Signature(o).Identifier)
		}
	}
	stable.Each(&f.Hasher, f.p.constants, func(c constant) {
		if f.Numbers(int64(c)); c != 0 {
			l := signatures.Location(c - 1)
			at := names.Space.Place(l)
			f.Numbers(int64(names.Space.Object(l)), at.Offset, at.Stride, at.Start, at.End, at.Width)
		}
	})
}

// number writes the number of a key, and reports whether it is new.
func number[K comparable](f *fingerprinter, all *ordered.Numbering[K], key K) bool {
	n, isNew := all.Of(key)
	f.Numbers(int64(n))
	return isNew
}

func (f *fingerprinter) site(e *syntax.Expr) { number(f, &f.Sites, e) }

func (f *fingerprinter) variable(v *syntax.Variable) {
	if number(f, &f.Variables, v) {
		f.Numbers(int64(v.Storage))
		f.Flags(v.Exported, v.Defined)
		f.Type(v.Type)
	}
}

func (f *fingerprinter) function(fn *syntax.Function) {
	if number(f, &f.Functions, fn) {
		f.Numbers(int64(f.p.ContentsOf(fn)))
		f.Flags(fn.Body != nil, fn.Static, fn.Span.InProject(), fn.Name == "main", f.p.NeedsAnswers(fn))
		f.Type(fn.Type)
		stable.Each(&f.Hasher, fn.Params, f.variable)
	}
}

func (f *fingerprinter) node(n Node) { f.Numbers(int64(n)) }

func (f *fingerprinter) body(body *Body) {
	f.function(body.Func)
	stable.Each(&f.Hasher, body.Params, f.node)
	f.Numbers(int64(body.Rest), int64(body.Result), int64(len(body.Ops)))
	for i := range body.Ops {
		f.op(&body.Ops[i])
	}
	if f.Flags(body.Wrapper != nil); body.Wrapper != nil {
		f.body(body.Wrapper)
	}
}

func (f *fingerprinter) op(op *Op) {
	f.Numbers(int64(op.Kind), int64(op.Dst), int64(op.Src))
	f.Flags(op.Foreign, op.FromText, op.ToText, op.OfText, op.Resizes, op.OnStack, op.Returned, op.Move.IsRow,
		op.Incomplete, op.InUnion, op.Field != nil && !op.Field.InUnion, op.Site != nil && op.Site.Kind == syntax.Call, f.p.wrapped[op.Site])
	f.Numbers(int64(op.Contents), int64(op.Reach), int64(op.Guard[0]), int64(op.Guard[1]))
	f.Numbers(int64(op.Move.Kind), int64(op.Move.Pointee), op.Move.Bytes, op.Move.Extent)
	f.Numbers(op.Offset, op.Size, int64(op.Shape), int64(op.Variant))
	if number(f, &f.members, op.Member) {
		class, reachable := f.p.Overlaid(op.Member)
		number(f, &f.members, -class)
		f.Flags(reachable)
	}
	if f.site(op.Site); op.Kind == Invoke {
		f.call(op.Call, op.Site)
	}
}

func (f *fingerprinter) call(call *Call, site *syntax.Expr) {
	f.function(call.Callee)
	f.Numbers(int64(call.Target), int64(call.Result), int64(call.Depth))
	f.Flags(call.Checked, call.Expanded, call.Concurrent)
	if stable.Each(&f.Hasher, call.Args, f.node); !call.Checked {
		return
	}
	f.Type(site.X.Type)
	f.Type(site.Type)
	f.Numbers(int64(len(site.Args)))
	for i, arg := range site.Args {
		f.Type(arg.Type)
		f.Numbers(int64(f.p.ReachOf(site.X.Type, site, i)))
	}
}
