package rewrite

import (
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/ptsannotate/ptsannotate/syntax"
	"github.com/ptsannotate/ptsannotate/treewalk"
)

// By default a comment's text stays within shortText bytes, unless one pointer with one target
// needs more. Otherwise it names at most mostItems pointers, and mostHidden that macros' bodies set.
const (
	shortText  = 60
	mostItems  = 6
	mostHidden = 2
)

// A set of more than mostNamed objects is summed up, or of twice as many if none is a block.
const mostNamed = 5

// A describer puts one file's notes into words, line by line.
type describer struct {
	*namer
	all  bool
	said map[pointerName]*treewalk.PointsTo // by the last comment on each pointer
}

type pointerName struct {
	function syntax.Span
	name     string
}

// An item is the part of a comment about the pointers that have one set.
type item struct {
	names, set string
	hidden     bool
}

func joinItems(items []item) string {
	texts := make([]string, len(items))
	for i, it := range items {
		texts[i] = it.names + " -> " + it.set
	}
	return strings.Join(texts, "; ")
}

// describe returns the text for a line's notes, or "" if they have nothing to say.
func (d *describer) describe(notes []*note) string {
	var items []item
	for _, n := range oneForEachName(notes) {
		if set, worthSaying := d.describeNote(n); worthSaying {
			items = append(items, item{n.name, set, n.hidden})
		}
	}
	if d.all {
		return listAll(items)
	}
	return listBriefly(items)
}

func listAll(items []item) string {
	var shown []item
	hidden := 0
	for _, it := range items {
		if it.hidden {
			hidden++
		}
		if len(shown) < mostItems && (!it.hidden || hidden <= mostHidden) {
			shown = append(shown, it)
		}
	}
	if more := len(items) - len(shown); more > 0 {
		return fmt.Sprintf("%s; +%d more", joinItems(shown), more)
	}
	return joinItems(shown)
}

// listBriefly gives as many items as fit, with one set for the pointers that share it.
func listBriefly(items []item) string {
	var shown []item
	for _, it := range items {
		longer := slices.Clone(shown)
		if same := slices.IndexFunc(shown, func(other item) bool { return other.set == it.set }); same >= 0 {
			longer[same].names += ", " + it.names
		} else {
			longer = append(longer, it)
		}
		if len(shown) == 0 || len(joinItems(longer)) <= shortText {
			shown = longer
		}
	}
	return joinItems(shown)
}

// oneForEachName joins the notes that a line has about one name.
func oneForEachName(notes []*note) (joined []*note) {
	byName := map[string]*note{}
	for _, n := range notes {
		first := byName[n.name]
		if first == nil {
			own := *n
			byName[n.name], joined = &own, append(joined, &own)
			continue
		}
		first.sets = slices.Concat(first.sets, n.sets)
		first.step, first.hidden, first.obvious = first.step && n.step, first.hidden && n.hidden, first.obvious && n.obvious
	}
	return joined
}

func (d *describer) describeNote(n *note) (text string, worthSaying bool) {
	pointer, set := pointerName{name: n.name}, withoutNearNull(treewalk.Union(n.sets...))
	if n.function != nil {
		pointer.function = n.function.Span
	}
	if len(set.Targets) == 0 || n.repeats(d.said[pointer], set) {
		return "", false
	}
	if d.said[pointer] = set; !d.all && (n.obvious || saysLittle(set)) {
		return "", false
	}
	return d.summarize(set, n)
}

// withoutNearNull drops NULL from a pointer that is never null, but may have
// been computed from one, as &p->member may. That is for the comment on p to say.
func withoutNearNull(set *treewalk.PointsTo) *treewalk.PointsTo {
	if set.MayBeNull || !set.NearNull || !slices.ContainsFunc(set.Targets, isObject) {
		return set
	}
	real := *set
	real.Targets = slices.DeleteFunc(slices.Clone(set.Targets), func(t *treewalk.Target) bool { return t.Kind == treewalk.Null })
	return &real
}

// summarize spells a set in the finest detail that is short.
func (d *describer) summarize(set *treewalk.PointsTo, n *note) (text string, worthSaying bool) {
	room := shortText - len(n.name+" -> ")
	objects := len(slices.DeleteFunc(slices.Clone(set.Targets), func(t *treewalk.Target) bool { return !isObject(t) }))
	if objects <= mostNamed || objects <= 2*mostNamed && !set.Has(treewalk.Heap) {
		if text, _ = d.spell(set, byName, n); len(text) <= room || d.all && objects <= mostNamed {
			return text, true
		}
	}
	for _, detail := range []detail{byOrigin, byType} {
		if summary, vague := d.spell(set, detail, n); len(summary) <= room && (d.all || !vague) {
			return summary, true
		}
	}
	if objects <= 1 {
		return text, true
	}
	text, _ = d.spell(set, byKind, n)
	return text, d.all
}

// repeats reports whether a note would tell nothing that the function's last
// comment on the same pointer did not. An assignment that the reader can see
// always gets its comment, and a step inside a macro never does.
func (n *note) repeats(last, now *treewalk.PointsTo) bool {
	if last == nil || n.step == n.hidden {
		return n.step && n.hidden
	}
	noNewTarget := len(treewalk.Union(last, now).Targets) == len(last.Targets)
	return noNewTarget && (n.step || len(now.Targets) == len(last.Targets))
}

// These match the parentheses that a macro puts around its parameter, in
// (s)->next and (&s)->next, but not those of a call or a cast.
var (
	wrappedName    = regexp.MustCompile(`(^|[^\w)\]])\((\w+(?:(?:\.|->)\w+)*)\)($|->|[.\[\])])`)
	wrappedAddress = regexp.MustCompile(`(^|[^\w)\]])\(&(\w+(?:(?:\.|->)\w+)*)\)->`)
)

// leftSide returns what a fact assigns, as the reader would write it.
func leftSide(fact *treewalk.Fact) string {
	text := fact.Expr()
	for before := ""; fact.Span.Origin == syntax.MacroBody && text != before; {
		before = text
		text = wrappedAddress.ReplaceAllString(wrappedName.ReplaceAllString(text, "$1$2$3"), "$1$2.")
	}
	return text
}
