package rewrite

import (
	"fmt"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"sync"

	"github.com/ptsannotate/ptsannotate/syntax"
	"github.com/ptsannotate/ptsannotate/treewalk"
)

// This file names targets in words that stay the same when lines move, and sums up large sets.

// A detail is how finely a comment tells targets apart. It takes the first that fits.
type detail int

const (
	byName   detail = iota // heap@read_file:buf
	byOrigin               // struct node from new_node (87 sites)
	byType                 // struct node (90 sites)
	byKind                 // 93 blocks
)

// A namer names the targets of one program.
type namer struct {
	places    bool
	functions map[*syntax.File][]*syntax.Function

	mutex sync.Mutex // files are annotated at once
	sites map[syntax.Span]allocation
}

// An allocation is where an object without a name is made.
type allocation struct {
	function string // or "" at file scope
	variable string // or the member, that takes its address there; or ""
}

func newNamer(program *syntax.Program, places bool) *namer {
	n := &namer{places: places, functions: map[*syntax.File][]*syntax.Function{}, sites: map[syntax.Span]allocation{}}
	for _, f := range program.Functions {
		if f.Body != nil && f.Span.InProject() {
			n.functions[f.Body.Span.File] = append(n.functions[f.Body.Span.File], f)
		}
	}
	return n
}

func (n *namer) allocationAt(site syntax.Span) allocation {
	n.mutex.Lock()
	defer n.mutex.Unlock()
	place, known := n.sites[site]
	if known {
		return place
	}
	functions := n.functions[site.File]
	if at := slices.IndexFunc(functions, func(f *syntax.Function) bool {
		return f.Body.Span.Start <= site.Start && site.End <= f.Body.Span.End
	}); at >= 0 {
		place = allocation{functions[at].Name, receiverOf(site, functions[at])}
	}
	n.sites[site] = place
	return place
}

// receiverOf returns the variable or member that the value of a site is assigned to, or "".
func receiverOf(site syntax.Span, f *syntax.Function) (name string) {
	isSite := func(e *syntax.Expr) bool { return e != nil && e.WithoutCasts().Span == site }
	syntax.Visitor{
		Stmt: func(s *syntax.Stmt) bool {
			for _, v := range s.Vars {
				if isSite(v.Init) && !isMacroTemporary(v) {
					name = v.Name
				}
			}
			return true
		},
		Expr: func(e *syntax.Expr) bool {
			if e.Kind == syntax.Assign && isSite(e.Y) {
				name = lastName(e.X)
			}
			return true
		},
	}.WalkStmt(f.Body)
	return name
}

func lastName(e *syntax.Expr) string {
	for ; e != nil; e = e.X {
		if e.Field != nil {
			return e.Field.Name
		}
		if e.Var != nil && !isMacroTemporary(e.Var) {
			return e.Var.Name
		}
	}
	return ""
}

// A group is the targets that a comment gives as one.
type group struct {
	kind    treewalk.TargetKind
	name    string // or "" if they are only counted
	members []*treewalk.Target
}

// spell gives "a (must)" or "{a, b, NULL} (may)" for a reader at a note.
// It is vague if some objects are only counted, other than strings and functions.
func (n *namer) spell(set *treewalk.PointsTo, d detail, at *note) (text string, vague bool) {
	type identity struct {
		kind treewalk.TargetKind
		name string
	}
	var groups []*group
	known := map[identity]*group{}
	for _, target := range set.Targets {
		id := identity{target.Kind, n.groupName(target, d, at)}
		if known[id] == nil {
			known[id] = &group{kind: id.kind, name: id.name}
			groups = append(groups, known[id])
		}
		known[id].members = append(known[id].members, target)
	}
	names := make([]string, len(groups))
	for i, g := range groups {
		names[i] = n.spellGroup(g, d, at)
		counted := g.name == "" && (g.kind == treewalk.Heap || len(g.members) > 1)
		vague = vague || counted && g.kind != treewalk.String && g.kind != treewalk.Function
	}
	if len(names) == 1 {
		return fmt.Sprintf("%s (%s)", names[0], set.Qualifier), vague
	}
	return fmt.Sprintf("{%s} (%s)", strings.Join(names, ", "), set.Qualifier), vague
}

func (n *namer) groupName(t *treewalk.Target, d detail, at *note) string {
	switch {
	case d == byName || !isObject(t) || t.Kind == treewalk.External && !isCallers(t) && d < byKind:
		return n.name(t, at)
	case d == byKind:
		return ""
	case t.Kind == treewalk.Heap && d == byOrigin:
		if isRecord(t.Type) && t.Constructor != "" {
			return t.Type + " from " + t.Constructor
		}
		return "heap@" + n.allocationAt(t.Span).function
	case t.Kind == treewalk.Heap && isRecord(t.Type):
		return t.Type
	case t.Kind == treewalk.Variable && d == byOrigin:
		whole := *t
		whole.Fields = nil
		return n.name(&whole, at)
	case t.Variable != nil && isRecord(t.Variable.Type.Name):
		return t.Variable.Type.Name
	}
	return ""
}

func isRecord(typeName string) bool {
	return strings.HasPrefix(typeName, "struct ") || strings.HasPrefix(typeName, "union ")
}

var plurals = map[treewalk.TargetKind]string{
	treewalk.Variable: "variables", treewalk.Function: "functions", treewalk.Heap: "blocks", treewalk.String: "strings",
	treewalk.External: "external objects",
}

func (n *namer) spellGroup(g *group, d detail, at *note) string {
	count := countObjects(g.members)
	switch {
	case g.name == "" && count > 1:
		return fmt.Sprintf("%d %s", count, plurals[g.kind])
	case count == 1 && g.kind == treewalk.Heap && g.name == "":
		return "1 block"
	case count == 1 && g.kind == treewalk.String && d > byName && len(g.members[0].Name) > len("1 string"):
		return "1 string"
	case len(g.members) == 1 && g.kind != treewalk.Heap || g.name == "":
		return n.name(g.members[0], at)
	case count > 1 && g.kind == treewalk.Heap:
		return fmt.Sprintf("%s (%d sites)", g.name, count)
	case count > 1 && g.kind == treewalk.Variable:
		return fmt.Sprintf("%s (%d variables)", g.name, count)
	}
	return g.name
}

// countObjects counts as one the members of an object, and equal strings.
func countObjects(targets []*treewalk.Target) int {
	type object struct {
		name string
		span syntax.Span
	}
	objects := map[object]bool{}
	for _, t := range targets {
		if t.Kind == treewalk.String {
			objects[object{name: t.Name}] = true
		} else {
			objects[object{t.Name, t.Span}] = true
		}
	}
	return len(objects)
}

// citedLine matches the end of a name such as heap@list.c:41, and the members after it.
var citedLine = regexp.MustCompile(`^([^"]+)@([^@]+):\d+([^:]*)$`)

// name is a target's label, with something that does not move in place of any line.
func (n *namer) name(t *treewalk.Target, at *note) string {
	if !n.places && t.Kind == treewalk.String && t.Span.Origin == syntax.MacroBody { // it may spell __LINE__ or __FILE__
		return n.unnamed("string", t)
	}
	label := t.Label(at.function, at.stmt)
	match := citedLine.FindStringSubmatch(label)
	if n.places || match == nil {
		return label
	}
	what, file, members := match[1], match[2], match[3]
	switch named := t.Kind == treewalk.External || t.Variable != nil && t.Variable.Name != ""; {
	case named && t.Function == "":
		return what + "@" + file + members
	case named:
		return t.Function + ":" + what + members
	}
	return n.unnamed(what[strings.LastIndexByte(what, ':')+1:], t) + members
}

// unnamed gives "heap@read_file:buf" for an object that has no name of its own.
func (n *namer) unnamed(kind string, t *treewalk.Target) string {
	place := n.allocationAt(t.Span)
	switch {
	case place.function == "":
		return kind + "@" + filepath.Base(t.Span.Position().Path)
	case place.variable != "":
		return kind + "@" + place.function + ":" + place.variable
	}
	return kind + "@" + place.function
}
