package naming

import (
	"slices"

	"github.com/ptsannotate/ptsannotate/signatures"
)

// typedPlace returns where l lies in the type of its object. A wrapper may put
// a header before what it returns, and the type starts after that. It fails for
// a place in the header, or if the header's size is not known.
func (d *Describer) typedPlace(l signatures.Location) (signatures.Place, bool) {
	at := d.Space.Place(l)
	header, known := d.headerSize(d.Space.Aged(d.Space.Object(l), signatures.Newest))
	if !known || at.Offset < header || !at.IsExact() && at.Start < header {
		return at, false
	}
	if at.Offset -= header; !at.IsExact() {
		if at.Start -= header; at.End != signatures.Unbounded {
			at.End -= header
		}
	}
	return at, true
}

func (d *Describer) headerSize(block signatures.Object) (size int64, known bool) {
	call := d.Names.SiteOf(block)
	if d.Space.Kind(block) != signatures.Heap || d.ModelOf(call) != nil {
		return 0, true
	}
	returned := d.log.ResultOf(call)
	if d.Staged {
		returned = d.Sets.Union(returned, d.Pre.ValueOf(call))
	}
	var exact []int64
	inexact := false
	for _, l := range d.Sets.Memory(returned) {
		switch at := d.Space.Place(l); {
		case d.Space.Aged(d.Space.Object(l), signatures.Newest) != block:
		case at.IsExact() || d.stepsByElements(block, at):
			exact = append(exact, at.Offset)
		default:
			inexact = true
		}
	}
	if len(exact) == 0 {
		return 0, !inexact
	}
	// A flow-insensitive result also has the places that the block is later passed back by.
	return exact[0], slices.Min(exact) == slices.Max(exact) && (!inexact || d.Staged)
}

// stepsByElements reports whether a place is the start of any element of a block that is an array of its type.
func (d *Describer) stepsByElements(block signatures.Object, at signatures.Place) bool {
	t := d.TypeOf(block)
	return t != nil && t.Size > 0 && at.Stride%t.Size == 0 && at.Width == 0
}
