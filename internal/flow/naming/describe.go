// Package naming turns the locations of a walk into the targets that a reader sees:
// objects under their names in the source, with the members pointed to.
package naming

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/ptsannotate/ptsannotate/dataflow"
	"github.com/ptsannotate/ptsannotate/internal/flow/facts"
	"github.com/ptsannotate/ptsannotate/internal/flow/machine"
	"github.com/ptsannotate/ptsannotate/internal/flow/record"
	"github.com/ptsannotate/ptsannotate/internal/flow/tuning"
	"github.com/ptsannotate/ptsannotate/signatures"
	"github.com/ptsannotate/ptsannotate/syntax"
)

var (
	nullTarget          = &facts.Target{Kind: facts.Null, Name: "NULL"}
	sentinelTarget      = &facts.Target{Kind: facts.Sentinel, Name: "sentinel"}
	uninitializedTarget = &facts.Target{Kind: facts.Uninitialized, Name: "uninitialized"}
	unknownTarget       = &facts.Target{Kind: facts.Unknown, Name: "unknown"}
)

// A Describer turns the sets of one walk into PointsTo values.
type Describer struct {
	*machine.Machine
	*facts.Catalog
	log       *record.Log
	described map[typedSet]*facts.PointsTo
	located   map[typedLocation]*facts.Target
}

// pointee is what matters of a type for naming the member that a pointer points to.
type pointee struct {
	kind syntax.TypeKind
	name string
	size int64
}

type typedSet struct {
	set dataflow.Set
	pointee
}

type typedLocation struct {
	location signatures.Location
	pointee
}

func pointeeOf(t *syntax.Type) pointee {
	if !t.IsPointer() || t.Elem.Kind == syntax.VoidType {
		return pointee{}
	}
	return shapeOf(t.Elem)
}

func shapeOf(t *syntax.Type) pointee {
	if t.Kind == syntax.StructType || t.Kind == syntax.UnionType {
		return pointee{kind: t.Kind, name: t.Name}
	}
	return pointee{kind: t.Kind, size: t.Size}
}

// New returns a describer for the walk that kept a log. Walks of one analysis share a catalog.
func New(log *record.Log, catalog *facts.Catalog) *Describer {
	return &Describer{log.Machine, catalog, log, map[typedSet]*facts.PointsTo{}, map[typedLocation]*facts.Target{}}
}

// Target returns the outermost member or object that lies at l.
func (d *Describer) Target(l signatures.Location) *facts.Target { return d.target(l, pointee{}) }

// Describe returns the targets of a value of pointer type t.
func (d *Describer) Describe(s dataflow.Set, t *syntax.Type) *facts.PointsTo {
	key, locations := typedSet{set: s}, d.Sets.Locations(s)
	if len(locations) <= tuning.WideSet {
		key.pointee = pointeeOf(t)
	}
	if p := d.described[key]; p != nil {
		return p
	}
	p := &facts.PointsTo{Qualifier: facts.May, MayBeNull: d.MayBeNull(s), NearNull: d.Sets.Has(s, dataflow.NearNull)}
	for _, l := range locations {
		p.Targets = append(p.Targets, d.target(l, key.pointee))
	}
	slices.SortFunc(p.Targets, facts.CompareTargets)
	p.Targets = d.MergeSameNamed(slices.Compact(p.Targets))
	if len(p.Targets) == 1 && (d.IsDefinite(s) || p.Targets[0].Dangling) {
		p.Qualifier = facts.Must
	}
	d.described[key] = p
	return p
}

func (d *Describer) target(l signatures.Location, to pointee) *facts.Target {
	o := d.Space.Object(l)
	switch d.Space.Kind(o) {
	case signatures.Null, signatures.NearNull:
		return nullTarget
	case signatures.Mark:
		return sentinelTarget
	case signatures.Uninitialized:
		return uninitializedTarget
	case signatures.Unknown, signatures.UnknownNotNull, signatures.Number, signatures.Hidden:
		return unknownTarget
	default:
	}
	target := d.located[typedLocation{l, to}]
	if target == nil {
		target = d.object(o)
		target.Fields = d.fields(l, to)
		target = d.Intern(target)
		d.located[typedLocation{l, to}] = target
	}
	return target
}

func (d *Describer) object(o signatures.Object) *facts.Target {
	signature := d.Space.Signature(o)
	t := &facts.Target{Name: signature.Identifier, Function: signature.Function, Scope: signature.Scope}
	switch signature.Kind {
	case signatures.Variable:
		t.Kind, t.Variable, t.Dangling = facts.Variable, d.Names.VariableOf(o), signature.Age == signatures.Dead
		if t.Span = t.Variable.Span; t.Name == "" {
			t.Name = d.SiteName("literal", t.Span)
		}
	case signatures.Function:
		t.Kind, t.Func = facts.Function, d.Names.FunctionOf(o)
		t.Span = t.Func.Span
	case signatures.Heap:
		t.Kind, t.Span, t.Allocations = facts.Heap, d.Names.SiteOf(o).Span, d.Names.Allocations(o)
		t.Name = d.SiteName("heap", t.Span)
	case signatures.Stack:
		t.Kind, t.Span, t.Allocations = facts.Variable, d.Names.SiteOf(o).Span, d.Names.Allocations(o)
		t.Name, t.Dangling = d.SiteName("alloca", t.Span), signature.Age == signatures.Dead
	case signatures.String:
		t.Kind, t.Span, t.Name = facts.String, d.Names.SiteOf(o).Span, d.literalName(d.Names.SiteOf(o))
	case signatures.External:
		t.Kind, t.Span = facts.External, d.Names.RootOf(o).Span
	default:
		t.Kind = facts.External
	}
	d.addType(t, o)
	return t
}

func (d *Describer) addType(t *facts.Target, o signatures.Object) {
	if declared := d.Names.TypeOf(o); declared != nil {
		t.Type = declared.Spelling()
	}
	if len(t.Allocations) == 0 {
		return
	}
	t.Pooled = slices.ContainsFunc(t.Allocations, func(site *syntax.Expr) bool {
		return d.Pre.Pieces[site] || site.Callee() == nil && d.Pre.Effects != nil && slices.ContainsFunc(d.Pre.Callees(site), d.Pre.Effects.IsPool)
	})
	block := d.Pre.Types.BlockOf(d.Space.Aged(o, signatures.Newest))
	if names := d.Sets.Memory(d.Pre.NamesOf(o)); block == nil && len(names) == 2 {
		for _, l := range names {
			block = cmp.Or(block, d.Pre.Types.BlockOf(d.Space.Aged(d.Space.Object(l), signatures.Newest)))
		}
	}
	if block != nil && block.Type != nil {
		t.Type, t.Constructor = block.Type.Spelling(), block.Constructor
	}
}

func (d *Describer) literalName(literal *syntax.Expr) string {
	text := []rune(printable(literal.Source()))
	switch {
	case len(text) == 0:
		return d.SiteName("string", literal.Span)
	case len(text) > tuning.MaxLiteral && slices.Contains(text[:3], '"'):
		return strings.TrimRight(string(text[:tuning.MaxLiteral-4]), `\`) + `..."`
	default:
		return string(text)
	}
}

// printable spells control characters and bytes that are not UTF-8 as octal escapes.
func printable(text string) string {
	var out strings.Builder
	for len(text) > 0 {
		r, n := utf8.DecodeRuneInString(text)
		if unicode.IsPrint(r) && (r != utf8.RuneError || n > 1) {
			out.WriteString(text[:n])
		} else {
			for _, b := range []byte(text[:n]) {
				fmt.Fprintf(&out, `\%03o`, b)
			}
		}
		text = text[n:]
	}
	return out.String()
}
