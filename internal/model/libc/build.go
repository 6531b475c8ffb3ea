package libc

import "slices"

// A spec is a Model under construction. Each method returns a changed copy, so
// that a row of the table reads as one sentence.
type spec Model

// A row gives one model to the functions in a list separated by spaces.
type row struct {
	names string
	spec  spec
}

var (
	plain spec // does nothing to pointers
	pure  = spec{Computes: true}

	null      = Pointer{Source: Null}
	sentinel  = Pointer{Source: Sentinel}
	fresh     = Pointer{Source: Fresh}
	freshZero = Pointer{Source: FreshZero}
	anything  = Pointer{Source: Anything}
	own       = Pointer{Source: Owned}
	number    = Pointer{}
)

func same(a Arg) Pointer                { return Pointer{Source: Same, Arg: a} }
func inside(a Arg) Pointer              { return Pointer{Source: Inside, Arg: a} }
func element(a, size Arg) Pointer       { return Pointer{Source: Inside, Arg: a, Stride: size} }
func loaded(a Arg) Pointer              { return Pointer{Source: Loaded, Arg: a} }
func listed(a Arg) Pointer              { return Pointer{Source: Loaded, Arg: a, Each: true} }
func held(a Arg) Pointer                { return Pointer{Source: Held, Arg: a} }
func member(a Arg, name string) Pointer { return Pointer{Source: Member, Arg: a, Slot: name} }
func anyMember(a Arg) Pointer           { return member(a, "") }
func content(a Arg) Pointer             { return Pointer{Source: Content, Arg: a} }
func owned(name string) Pointer         { return Pointer{Source: Owned, Slot: name} }
func kept(slot string) Pointer          { return Pointer{Source: Kept, Slot: slot} }
func shared(slot string) Pointer        { return Pointer{Source: Kept, Slot: slot, Shared: true} }
func global(name string) Pointer        { return Pointer{Source: Global, Slot: name} }

func (p Pointer) ifNull(a Arg) Pointer { p.IfNull = a; return p }

func needs(args ...Arg) spec         { return plain.needs(args...) }
func takes(args ...Arg) spec         { return plain.takes(args...) }
func returns(values ...Pointer) spec { return plain.returns(values...) }

// systemCall takes its pointers and does not need them: the kernel answers
// null with EFAULT, and some programs count on it.
func systemCall(args ...Arg) spec { return takes(args...).orNegative() }

// with appends without writing into a list that another spec shares.
func with[T any](list []T, more ...T) []T { return append(slices.Clip(list), more...) }

// needs marks arguments that must not be null.
func (s spec) needs(args ...Arg) spec { s.NonNull = with(s.NonNull, args...); return s }

// takes marks arguments that are used unless they are null.
func (s spec) takes(args ...Arg) spec { s.Accesses = with(s.Accesses, args...); return s }

// counted marks arguments that must not be null unless count is zero.
func (s spec) counted(count Arg, args ...Arg) spec {
	s.Counts, s.Counted = with(s.Counts, count), with(s.Counted, args...)
	return s.takes(args...)
}

func (s spec) returns(values ...Pointer) spec { s.Result = with(s.Result, values...); return s }
func (s spec) fails(how Failure) spec         { s.Fails = how; return s }
func (s spec) orNull() spec                   { return s.returns(null).fails(WithNull) }
func (s spec) orSentinel() spec               { return s.returns(sentinel).fails(WithSentinel) }
func (s spec) orNegative() spec               { return s.fails(WithNegative) }
func (s spec) orError() spec                  { return s.fails(WithNonZero) }

func (s spec) frees(a Arg) spec               { s.Frees = a; return s }
func (s spec) resizes(a Arg) spec             { s.Resizes = a; return s }
func (s spec) copies(to, from, size Arg) spec { s.Copy = &Copy{to, from, size}; return s }
func (s spec) fills(to, with, size Arg) spec  { s.Fill = &Fill{to, with, size}; return s }
func (s spec) permutes(a Arg) spec            { s.Permutes = a; return s }
func (s spec) escapes(args ...Arg) spec       { s.Escapes = args; return s }
func (s spec) overwrites(args ...Arg) spec    { s.Overwrite = args; return s }
func (s spec) sends(a Arg) spec               { s.Sends = a; return s }
func (s spec) scatters(a Arg, in string) spec { s.Scatter = &Scatter{a, in, true}; return s }
func (s spec) gathers(a Arg, in string) spec  { s.Scatter = &Scatter{a, in, false}; return s }
func (s spec) loopsBack() spec                { s.Loopback = true; return s }
func (s spec) prints(format Arg) spec         { s.Format = format; return s }
func (s spec) scans(format Arg) spec          { s.Format, s.Scans = format, true; return s.needs(format) }
func (s spec) finds(name Arg) spec            { s.Finds = name; return s }
func (s spec) gives(rule TextRule) spec       { s.Text = rule; return s }
func (s spec) neverWaits() spec               { s.NeverWaits = true; return s }
func (s spec) translates() spec               { s.Translates = true; return s }

func (s spec) ends(control Control) spec { s.Control = control; return s }
func (s spec) exitsIf(status Arg) spec   { s.ExitsIf = status; return s }
func (s spec) unwinds() spec             { s.Unwinds = true; return s }
func (s spec) savesContext() spec        { s.ResumesAlike = true; return s.ends(SetJump) }

func (s spec) opens(r Resource) spec { s.Opens = r; return s }
func (s spec) closes(a Arg) spec     { s.Closes = a; return s }
func (s spec) borrows(a Arg) spec    { s.Borrows = a; return s }
func (s spec) regrows(a Arg) spec    { s.Regrows = a; return s }

func (s spec) retains(a Arg, until Span) spec {
	s.Retains = with(s.Retains, Retention{Arg: a, Until: until})
	return s
}

func (s spec) lends(a, holder Arg) spec {
	s.Retains = with(s.Retains, Retention{Arg: a, Until: UntilClosed, Holder: holder})
	return s
}

func (s spec) store(store Store) spec { s.Stores = with(s.Stores, store); return s }

func (s spec) stores(to Arg, values ...Pointer) spec { return s.store(Store{To: to, Values: values}) }

func (s spec) sets(to Arg, values ...Pointer) spec {
	return s.store(Store{To: to, Values: values, When: Always})
}

func (s spec) yields(to Arg, values ...Pointer) spec {
	return s.store(Store{To: to, Values: values, When: OnSuccess})
}

func (s spec) storesFields(to Arg, values ...Pointer) spec { return s.storesMember(to, "", values...) }

func (s spec) storesMember(to Arg, name string, values ...Pointer) spec {
	return s.store(Store{To: to, Values: values, Fields: true, Member: name})
}

// fillsRecord is for getpwnam_r and its kin, whose record leads to strings and
// to arrays of them, all in the caller's buffer.
func (s spec) fillsRecord(record, buffer Arg) spec {
	return s.needs(record, buffer).storesFields(record, inside(buffer), null).updates(inside(buffer), inside(buffer), null)
}

func (s spec) updates(to Pointer, values ...Pointer) spec {
	s.Updates = with(s.Updates, Update{to, values})
	return s
}

func (s spec) keep(keep Keep) spec { s.Keeps = with(s.Keeps, keep); return s }

func (s spec) keeps(slot string, value Pointer) spec { return s.keep(Keep{Slot: slot, Value: value}) }

func (s spec) shares(slot string, value Pointer) spec {
	return s.keep(Keep{Slot: slot, Value: value, Shared: true})
}

func (s spec) setsGlobal(name string, value Pointer) spec {
	return s.keep(Keep{Slot: name, Value: value, Global: true})
}

func (s spec) calls(function Arg, when Timing, args ...Pointer) spec {
	s.Callbacks = with(s.Callbacks, Callback{Function: function, From: same(function), When: when, Args: args})
	return s
}

func (s spec) callsFrom(function Pointer, when Timing, args ...Pointer) spec {
	s.Callbacks = with(s.Callbacks, Callback{From: function, When: when, Args: args})
	return s
}

// keepingResult keeps what the last callback returns.
func (s spec) keepingResult(slot string) spec {
	s.Callbacks = slices.Clone(s.Callbacks)
	s.Callbacks[len(s.Callbacks)-1].ResultTo = slot
	return s
}

func (s spec) hook(variable string) spec { s.Hook = variable; return s }
