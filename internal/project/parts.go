package project

import (
	"context"
	"maps"
	"slices"

	"github.com/ptsannotate/ptsannotate/internal/check/config"
	"github.com/ptsannotate/ptsannotate/internal/model/libc"
	"github.com/ptsannotate/ptsannotate/syntax"
)

// Each program repeats the work on the code that it shares. Programs are analysed
// apart while the repeated expressions stay within the tree's own and spareWork
// more, so always in a small tree. The rest are analysed together, as far as
// that binds no name differently, but in at most mostBatches parts of a kind.
// A library has facts of its own, which its tests cannot blur, so those get spareWork alone.
const (
	spareWork   = 30_000
	mostBatches = 4
)

// A Part is some units that are linked and analysed together.
type Part struct {
	Entries []string // in place of main

	layout  *Layout
	members []*member
	kind    Kind
	// archived are the members that an earlier part has. That answers for what this one does not use of them.
	archived []*member
}

// Link returns the part's program. It is the whole one if that has the same units.
func (p *Part) Link(ctx context.Context) (*syntax.Program, error) {
	if len(p.members) == len(p.layout.members) {
		return p.layout.whole, nil
	}
	return p.layout.whole.SubsetWith(ctx, unitsOf(p.members), syntax.Archive{Units: unitsOf(p.archived), Entries: p.Entries, CallsByName: callsByName})
}

// archivedIn returns the units of the part's program that are its archived members.
func (p *Part) archivedIn(program *syntax.Program) map[*syntax.Unit]bool {
	units := map[*syntax.Unit]bool{}
	for i, m := range p.members {
		units[program.Units[i]] = slices.Contains(p.archived, m)
	}
	return units
}

// callsByName is true of what lies in a file that we were not given, and of dlsym.
func callsByName(f *syntax.Function) bool {
	if model := libc.For(f); model != nil {
		return model.Finds != 0
	}
	return !f.System && len(f.Candidates) == 0
}

// Whole returns the part that has every unit.
func (l *Layout) Whole() *Part { return &Part{layout: l, members: l.members} }

// Parts returns the parts that together cover the tree.
func (l *Layout) Parts() []*Part {
	var parts []*Part
	allowance := 2*sizeOf(l.members) + spareWork
	batches := map[Kind][]batch{}
	forTests, inLibrary := spareWork, func(m *member) bool { return l.library[m] }
	for _, product := range l.Products {
		size, tested := sizeOf(product.members), 0
		if product.Kind == Test {
			tested = sizeOf(where(product.members, inLibrary))
		}
		if product.Main == nil || size <= allowance && tested <= forTests {
			allowance, forTests = allowance-size, forTests-tested
			parts = append(parts, l.PartsOf(product)...)
		} else {
			batches[product.Kind] = addToBatch(batches[product.Kind], product.members)
		}
	}
	for _, kind := range []Kind{Program, Test} {
		for _, b := range batches[kind] {
			parts = append(parts, &Part{layout: l, members: inOrder(b), kind: kind})
		}
	}
	parts = append(parts, l.exportedByPrograms()...)
	covered := map[*member]bool{}
	for _, part := range parts {
		for _, m := range part.members {
			if covered[m] && part.kind != Library && part.kind != Loose {
				part.archived = append(part.archived, m)
			}
			covered[m] = true
		}
	}
	return parts
}

// A batch is the members of programs that are analysed together.
type batch map[*member]bool

func addToBatch(batches []batch, members []*member) []batch {
	own := batch{}
	for _, m := range members {
		own[m] = true
	}
	at := slices.IndexFunc(batches, func(b batch) bool { return !b.rebinds(own) && !own.rebinds(b) })
	if at < 0 && len(batches) < mostBatches {
		return append(batches, own)
	}
	if at < 0 {
		at = len(batches) - 1
	}
	maps.Copy(batches[at], own)
	return batches
}

// rebinds reports whether b would give a name that other uses a further definition.
func (b batch) rebinds(other batch) bool {
	for m := range other {
		for _, need := range m.needs {
			if slices.ContainsFunc(need, func(d definition) bool { return b[d.member] && !other[d.member] }) {
				return true
			}
		}
	}
	return false
}

func sizeOf(members []*member) (size int) {
	for _, m := range members {
		size += m.size
	}
	return size
}

// PartsOf returns the parts that cover one product: for a library, one for each way that it is built.
func (l *Layout) PartsOf(product *Product) []*Part {
	switch product.Kind {
	case Library:
		var parts []*Part
		for _, m := range product.members {
			if !slices.ContainsFunc(parts, func(p *Part) bool { return slices.Contains(p.members, m) }) {
				parts = append(parts, &Part{layout: l, members: oneBuildEach(product.members, m), kind: Library})
			}
		}
		return parts
	case Loose:
		set := newLinkSet(product.members[0], func(m *member) bool { return !m.hasMain })
		set.add(product.members...)
		return []*Part{{layout: l, members: inOrder(set.members), kind: Loose}}
	}
	return []*Part{{layout: l, members: product.members, kind: product.Kind}}
}

// exportedByPrograms returns parts that enter the exports which have no unit of
// their own: those in headers or, if the user opens a tree with no other, all.
func (l *Layout) exportedByPrograms() (parts []*Part) {
	if !l.open {
		return nil
	}
	exports := l.headerFunctions(l.whole)
	if len(l.library) == 0 && l.options.Exports == config.ExportsOpen {
		exports = append(exports, where(l.whole.Functions, func(f *syntax.Function) bool { return f.Body != nil && !f.Static && f.Span.InProject() })...)
	}
	entered := map[syntax.Span]bool{}
	for _, product := range l.Products {
		part, units := &Part{layout: l, members: product.members, kind: product.Kind}, product.Units()
		for _, f := range exports {
			if slices.Contains(units, f.Unit) && !entered[f.Span] {
				entered[f.Span], part.Entries = true, append(part.Entries, f.Name)
			}
		}
		if product.Main != nil && len(part.Entries) > 0 {
			parts = append(parts, part)
		}
	}
	return parts
}

// Around returns one part that answers for a file: the library if the file is
// one of its units, else every product that holds it. For a header that is the whole tree.
func (l *Layout) Around(file *syntax.File) *Part {
	compiles := func(m *member) bool { return m.File == file }
	members := map[*member]bool{}
	for _, product := range l.Products {
		if !slices.ContainsFunc(product.members, compiles) {
			continue
		}
		for _, part := range l.PartsOf(product) {
			for _, m := range part.members {
				members[m] = true
			}
		}
		if product.Kind == Library {
			break
		}
	}
	part := &Part{layout: l, members: inOrder(members)}
	if len(members) == 0 {
		part.members = l.members
	}
	if !slices.ContainsFunc(l.members, func(m *member) bool { return compiles(m) && l.library[m] }) {
		part.Entries = l.entriesAround(file, len(members) == 0)
	}
	return part
}

// entriesAround returns the exports and main, if some exports lie in a file that is no unit of the library.
func (l *Layout) entriesAround(file *syntax.File, isHeader bool) (entries []string) {
	if !l.open || !isHeader && (len(l.library) > 0 || l.options.Exports != config.ExportsOpen) {
		return nil
	}
	for _, f := range l.whole.Functions {
		if f.Body != nil && f.Span.InProject() && (isHeader && !f.Static || f.Span.File == file && (isHeader || !f.Static)) {
			entries = append(entries, f.Name)
		}
	}
	return entries
}
