package facts

import (
	"cmp"
	"fmt"
	"path/filepath"
	"slices"
	"strings"
	"sync"

	"github.com/ptsannotate/ptsannotate/internal/model/objects"
	"github.com/ptsannotate/ptsannotate/internal/support/ordered"
	"github.com/ptsannotate/ptsannotate/syntax"
)

// A Catalog makes each Target of an analysis once, whichever walk finds it.
type Catalog struct {
	program *syntax.Program
	targets map[targetKey]*Target
	files   map[*syntax.File]string
	named   map[string][]*Target // variables and externals

	labelling sync.Mutex // Label fills files and variables as it needs them
	variables map[declaredName][]*syntax.Variable
}

// A targetKey is equal for the copies of a header's variable or site.
type targetKey struct {
	kind         TargetKind
	name, fields string
	span         syntax.Span
	function     string
	dangling     bool
}

func (t *Target) key() targetKey {
	return targetKey{t.Kind, t.Name, objects.JoinPath(t.Fields), t.Span, t.Function, t.Dangling}
}

// NewCatalog returns an empty catalog.
func NewCatalog(program *syntax.Program) *Catalog {
	return &Catalog{program: program, targets: map[targetKey]*Target{}, files: map[*syntax.File]string{}, named: map[string][]*Target{}}
}

// SiteName is "heap@list.c:41", with as much of the path as tells the files apart.
func (c *Catalog) SiteName(what string, span syntax.Span) string {
	if span.File == nil {
		return what
	}
	name, ok := c.files[span.File]
	if !ok {
		parts := strings.Split(filepath.ToSlash(span.File.Abs), "/")
		for n := 1; n <= len(parts); n++ {
			name = strings.Join(parts[len(parts)-n:], "/")
			if !slices.ContainsFunc(c.program.Files, func(other *syntax.File) bool {
				return other != span.File && !other.System && strings.HasSuffix(filepath.ToSlash(other.Abs), "/"+name)
			}) {
				break
			}
		}
		c.files[span.File] = name
	}
	return fmt.Sprintf("%s@%s:%d", what, name, span.Position().Line)
}

// Intern keeps the copies of a header's variable apart, since they are different objects.
func (c *Catalog) Intern(t *Target) *Target {
	known := c.targets[t.key()]
	if known == nil {
		c.targets[t.key()] = t
		if t.Kind == Variable || t.Kind == External {
			c.named[t.Name] = append(c.named[t.Name], t)
		}
		t.catalog = c
		return t
	}
	if known.Variable != t.Variable || known.Func != t.Func {
		t.catalog = c
		return t
	}
	for _, call := range t.Allocations {
		if !slices.Contains(known.Allocations, call) {
			known.Allocations = append(known.Allocations, call)
		}
	}
	return known
}

// MergeSameNamed makes one target of the external objects that different entry points call by one name.
func (c *Catalog) MergeSameNamed(targets []*Target) []*Target {
	var first map[string]int
	merged := targets[:0]
	for _, t := range targets {
		if t.Kind == External {
			name := t.Name + objects.JoinPath(t.Fields)
			if i, ok := first[name]; ok {
				merged[i] = c.Intern(&Target{Kind: External, Name: t.Name, Fields: t.Fields, Span: merged[i].Span})
				continue
			}
			ordered.Put(&first, name, len(merged))
		}
		merged = append(merged, t)
	}
	return merged
}

func (t *Target) rank() int {
	switch t.Kind {
	case String:
		return 1
	case Null:
		return 2
	case Sentinel:
		return 3
	case Uninitialized:
		return 4
	case Unknown:
		return 5
	default:
		return 0
	}
}

// CompareTargets gives the order of PointsTo.Targets.
func CompareTargets(a, b *Target) int {
	if a == b {
		return 0
	}
	if order := cmp.Or(cmp.Compare(a.rank(), b.rank()), CompareSpans(a.Span, b.Span)); order != 0 {
		return order
	}
	if order := cmp.Or(cmp.Compare(a.Name, b.Name), slices.Compare(a.Fields, b.Fields)); order != 0 || a.Dangling == b.Dangling {
		return order
	}
	if a.Dangling {
		return 1
	}
	return -1
}

// CompareSpans puts what has no place in the source last.
func CompareSpans(a, b syntax.Span) int {
	switch {
	case a.File == b.File:
		return cmp.Or(cmp.Compare(a.Start, b.Start), cmp.Compare(b.End, a.End))
	case a.File == nil:
		return 1
	case b.File == nil:
		return -1
	default:
		return cmp.Compare(a.File.Path, b.File.Path)
	}
}
