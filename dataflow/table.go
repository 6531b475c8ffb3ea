package dataflow

import "github.com/ptsannotate/ptsannotate/signatures"

// A Table holds the triples that are true at one point of a program. The zero
// value has none. Two tables that are == hold the same triples.
type Table struct {
	registers *trie // Register to Set
	memory    *trie // signatures.Object to record
}

// A Register is a source that no pointer can point to and no callee can
// touch: a local whose address is never taken, or a value in mid-expression.
type Register uint32

// Register returns the targets of r.
func (t Table) Register(r Register) Set { return Set(t.registers.get(uint32(r))) }

// Exists reports whether t has the object o.
func (t Table) Exists(o signatures.Object) bool { return t.record(o) != 0 }

// WithRegistersOf returns t's memory with the registers of another table.
func (t Table) WithRegistersOf(other Table) Table { return Table{other.registers, t.memory} }

// Copy returns the same table for a Domain on another goroutine. Two must not
// share one, since ChangedFrom may rearrange how it is stored.
func (t Table) Copy() Table { return Table{copyOf(t.registers), copyOf(t.memory)} }

func copyOf(t *trie) *trie {
	if t == nil {
		return nil
	}
	node := *t
	node.left, node.right = copyOf(t.left), copyOf(t.right)
	return &node
}

// Objects lists the objects of t.
func (t Table) Objects() []signatures.Object {
	var objects []signatures.Object
	t.memory.each(0, func(key, _ uint32) { objects = append(objects, signatures.Object(key)) })
	return objects
}

func (t Table) record(o signatures.Object) record { return record(t.memory.get(uint32(o))) }

func (d *Domain) setRecord(t *Table, o signatures.Object, r record) {
	d.work += 4
	t.memory = t.memory.put(uint32(o), uint32(r), d.records[r].mentions)
}

// SetRegister makes r point to exactly targets.
func (d *Domain) SetRegister(t *Table, r Register, targets Set) {
	t.registers = t.registers.put(uint32(r), uint32(targets), d.sets[targets].mentions)
}

// Merge is the paper's ⊎, for where two paths join: a triple stays must only
// if it is in both tables. It returns a itself when b adds nothing.
func (d *Domain) Merge(a, b Table) Table {
	return Table{
		registers: merge(a.registers, b.registers, func(x, y uint32) (uint32, filter) {
			union := d.Union(Set(x), Set(y))
			return uint32(union), d.sets[union].mentions
		}),
		memory: merge(a.memory, b.memory, func(x, y uint32) (uint32, filter) {
			d.work += 4
			joined := d.join(record(x), record(y))
			return uint32(joined), d.records[joined].mentions
		}),
	}
}

// Holders lists the objects that hold a pointer to the transient object o.
func (d *Domain) Holders(t Table, o signatures.Object) []signatures.Object {
	var holders []signatures.Object
	wanted := d.filterOf(o)
	t.memory.each(wanted, func(key, value uint32) {
		d.work++
		for _, c := range d.records[value].cells {
			if d.sets[c.value].mentions&wanted != 0 && d.Mentions(c.value, o) {
				holders = append(holders, signatures.Object(key))
				return
			}
		}
	})
	return holders
}

// Rename makes every pointer to the transient object from point to the same
// place in the object to. With keep, it may also still point to from.
func (d *Domain) Rename(t *Table, from, to signatures.Object, keep bool) {
	wanted := d.filterOf(from)
	rename := func(s Set) Set { return d.RenameIn(s, from, to, keep) }
	t.registers = t.registers.rewrite(wanted, func(value uint32) (uint32, filter) {
		d.work += 2
		renamed := rename(Set(value))
		return uint32(renamed), d.sets[renamed].mentions
	})
	t.memory = t.memory.rewrite(wanted, func(value uint32) (uint32, filter) {
		d.work += int64(2 + len(d.records[value].cells)/2)
		renamed := d.mapRecord(record(value), rename)
		return uint32(renamed), d.records[renamed].mentions
	})
}

// RenameIn is Rename for one set. If to is zero, the targets in from are dropped.
func (d *Domain) RenameIn(s Set, from, to signatures.Object, keep bool) Set {
	if d.sets[s].mentions&d.filterOf(from) == 0 || !d.Mentions(s, from) {
		return s
	}
	key := renaming{s, from, to, keep}
	renamed, ok := d.renamings[key]
	if !ok {
		renamed = d.Map(s, func(l signatures.Location, out []signatures.Location) []signatures.Location {
			if d.space.Object(l) != from {
				return append(out, l)
			}
			if keep {
				out = append(out, l)
			}
			if to == 0 {
				return out
			}
			return append(out, d.space.At(to, d.space.Place(l)))
		})
		d.renamings[key] = renamed
	}
	return renamed
}

type renaming struct {
	set      Set
	from, to signatures.Object
	keep     bool
}

// ChangedFrom lists the objects of t that base lacks, or has with other contents.
func (t Table) ChangedFrom(base Table) []signatures.Object {
	var objects []signatures.Object
	t.memory.eachChanged(base.memory, func(key uint32) { objects = append(objects, signatures.Object(key)) })
	return objects
}
