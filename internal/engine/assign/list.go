package assign

import (
	"fmt"

	"github.com/ptsannotate/ptsannotate/internal/model/objects"
	"github.com/ptsannotate/ptsannotate/internal/model/typing"
	"github.com/ptsannotate/ptsannotate/syntax"
)

// A few functions link all the intrusive lists of a program, so any link seems to
// follow any other. container_of therefore keeps only the structs of its type, and
// the heads at which a loop over such structs stops. The program shows those heads:
// it starts from their links, or compares them with the address of an entry's link.

// entryOf returns the type and the offset if e is the link of an entry that is reached through a pointer.
func (x *extractor) entryOf(e *syntax.Expr) (entry *syntax.Type, offset int64, ok bool) {
	if x.Types.Ignore || e.Type.Kind != syntax.StructType || e.Type.Size > maxLinkWords*x.word || !x.Types.IsLink(e.Type) {
		return nil, 0, false
	}
	for ; e.Kind == syntax.Member; e = e.X {
		offset += e.Field.Offset
	}
	if e.Kind != syntax.Arrow {
		return nil, 0, false
	}
	return e.X.Type.Elem, offset + e.Field.Offset, true
}

// orHeads adds to the reference r, if e is the link of an entry, the heads that may be taken for one.
func (x *extractor) orHeads(e *syntax.Expr, r reference) reference {
	entry, offset, ok := x.entryOf(e)
	if !ok || r.base == 0 {
		return r
	}
	x.takeAddress(r, e.Type)
	heads := x.read(x.headsOf(entry, offset), Access{Size: x.word})
	return reference{base: x.join(x.address(r), heads)}
}

// headsOf is the hidden object that holds the heads of the lists whose entries are of a type, linked at an offset.
func (x *extractor) headsOf(entry *syntax.Type, offset int64) Node {
	return x.start(x.Names.Hidden(fmt.Sprintf("heads of %d at %d", x.Types.Of(entry), offset), 0))
}

// listEntry is the value of e, a container_of whose operands have been evaluated.
func (x *extractor) listEntry(e *syntax.Expr, entry *syntax.Type, from typing.Container) Node {
	link := x.conversions.soleValue(from.Member)
	if x.isLinkLoad(link) && link.Kind == syntax.Member {
		holder, isEvaluated := x.holders[link]
		if !isEvaluated { // a loop may load the link further down
			holder = x.reference(link.X)
		}
		x.addHeads(x.address(holder), entry, from.Offset)
	} else if x.isLinkLoad(link) {
		x.addHead(link.X, entry, from.Offset)
	} else if link.Kind == syntax.AddressOf {
		x.addHead(link, entry, from.Offset)
	}
	entries := x.move(x.Value(from.Member), objects.Move{Kind: objects.ByBytes, Bytes: -from.Offset, Pointee: x.Types.Of(entry)})
	entries = x.move(entries, objects.Move{Kind: objects.ToEntry, Pointee: x.Types.Of(entry)})
	heads := x.read(x.headsOf(entry, from.Offset), Access{Size: x.word})
	all := x.join(entries, x.move(heads, objects.Move{Kind: objects.ToHead}))
	x.recordFiltered(e, all)
	return all
}

// noteHeadTest looks for &entry->link on one side of a comparison, and so for a head on the other.
func (x *extractor) noteHeadTest(side, other *syntax.Expr) {
	if side = side.WithoutCasts(); side.Kind == syntax.AddressOf {
		if entry, offset, ok := x.entryOf(side.X); ok {
			x.addHead(other, entry, offset)
		}
	}
}

// addHead passes over a link that was reached from another, which may be any.
func (x *extractor) addHead(head *syntax.Expr, entry *syntax.Type, offset int64) {
	isReached := false
	x.conversions.definitionsOf(x.body.Func).eachTerm(head, func(e *syntax.Expr) { isReached = isReached || x.isLinkLoad(e) })
	if !isReached {
		x.addHeads(x.Value(head), entry, offset)
	}
}

func (x *extractor) addHeads(heads Node, entry *syntax.Type, offset int64) {
	if heads != 0 {
		x.fill(x.headsOf(entry, offset), heads, x.word)
	}
}

// isLinkLoad reports whether e is a member that points to a struct like the one that holds it.
func (x *extractor) isLinkLoad(e *syntax.Expr) bool {
	if !e.Type.IsPointer() || e.Kind != syntax.Arrow && e.Kind != syntax.Member {
		return false
	}
	holder := e.X.Type
	if e.Kind == syntax.Arrow {
		holder = holder.Elem
	}
	return x.Types.Of(holder) == x.Types.Of(e.Type.Elem)
}

// isListLink looks through the void * that the kernel's container_of goes by.
func (x *extractor) isListLink(member *syntax.Expr) bool {
	x.conversions.definitionsOf(x.body.Func)
	t := x.conversions.soleValue(member).Type
	return t.IsPointer() && t.Elem.IsAggregate() && t.Elem.Size <= maxLinkWords*x.word
}
