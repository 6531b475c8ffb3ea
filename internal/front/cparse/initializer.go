package cparse

import "github.com/ptsannotate/ptsannotate/internal/front/ctoken"

// initializer parses the tokens in [open, end) as a value or a braced list. A
// list goes to the grammar in batches, because those of a long table are alike.
func (w *skeletonWriter) initializer(open, end int32) Node {
	if w.Kind(open) != ctoken.LBrace {
		return w.fullExpression(open, end)
	}
	if w.Match[open] != end-1 {
		return unreadable(open, end)
	}
	list, last := Node{Kind: List, First: open, Last: end - 1}, ID(0)
	for i := open + 1; i < end-1; {
		var batch Node
		if batch, i = w.phrase(asItems, i, func() int32 { return w.items(i, end-1) }); batch.Kind != List {
			return unreadable(open, end)
		}
		if last == 0 {
			list.Child = batch.Child
		} else {
			w.Nodes[last].Next = batch.Child
		}
		for last = batch.Child; w.Nodes[last].Next != 0; {
			last = w.Nodes[last].Next
		}
	}
	return list
}

// items writes the next batch of a list's items, and returns where the rest start.
func (w *skeletonWriter) items(i, end int32) int32 {
	const batch = 32
	for n := 0; n < batch && i < end; n++ {
		stop := i
		for stop < end && w.Kind(stop) != ctoken.Comma {
			if w.Kind(stop) == ctoken.Question { // whose middle operand may have commas
				stop = w.conditionalEnd(stop+1, end)
			}
			stop = min(w.Skip(stop), end)
		}
		w.put("0", w.initializer(w.designators(i, stop), stop))
		w.insert(",", stop)
		i = stop + 1
	}
	return i
}

// designators writes those at i, in their standard form, and returns their end.
func (w *skeletonWriter) designators(first, end int32) int32 {
	i := first
	if w.Kind(i) == ctoken.Identifier && w.Kind(i+1) == ctoken.Colon {
		w.insert(".", i)
		w.spell("x", i)
		w.spell("=", i+1)
		return i + 2
	}
	for i < end && !w.broken {
		if w.Kind(i) == ctoken.Dot && w.Kind(i+1) == ctoken.Identifier {
			w.copy(i)
			w.spell("x", i+1)
			i += 2
		} else if w.Kind(i) == ctoken.LBracket {
			closer := w.closer(ctoken.LBracket, i, end)
			w.copy(i)
			for from, to := range w.split(ctoken.Ellipsis, i+1, closer) {
				if from > i+1 {
					w.copy(from - 1)
				}
				w.put("0", w.fullExpression(from, to))
			}
			w.spell("]", closer)
			i = min(closer+1, end)
		} else {
			break
		}
	}
	if i == first {
		return i
	}
	if w.insert("=", i); i < end && w.Kind(i) == ctoken.Assign {
		i++
	}
	return i
}
