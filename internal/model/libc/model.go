// Package libc states what library functions do to pointers, once, for every
// engine and for check. A function without a model is unknown code.
//
// A model is one row of the table in iso.go, files.go or their neighbours,
// built with the methods of build.go. [Call] applies it to any engine's memory.
// A row that returns, stores, keeps or calls a pointer also needs a call in
// internal/verify/testdata/models, which holds the model against a real run.
package libc

// An Arg names a parameter, counting from 1. The zero value is none.
type Arg int

// Index is the argument's position in a call, or -1 for none.
func (a Arg) Index() int { return int(a) - 1 }

// Source says where a pointer that a function produces comes from.
type Source uint8

// The sources of a pointer.
const (
	Nothing    Source = iota
	Same              // the value of Arg
	Inside            // somewhere in the array or object that Arg points into
	Loaded            // somewhere in what *Arg pointed into (strsep, strtok_r)
	Held              // the value of *Arg (atomic loads)
	Fresh             // a new heap object, not initialised
	FreshZero         // a new heap object of zeroes
	FreshStack        // a new object in the caller's frame (alloca)
	Owned             // the library's own memory, whose pointers lead to more of it (getenv, fopen)
	Kept              // what the library keeps in Slot
	Anything          // unknown (dlsym)
	Null
	Sentinel    // a constant that is no address, such as MAP_FAILED
	Member      // the member of *Arg that Slot names, or any pointer in *Arg if Slot is ""
	Content     // any address in Arg, a struct or union that is passed by value
	Global      // the value of the library's variable Slot, if the program names it
	Environment // somewhere in an entry of environ, if the program can write that
	Unseen      // unknown if part of the program is not given, which may have set it
)

// A Pointer is one thing that a produced pointer may be.
type Pointer struct {
	Source Source
	Arg    Arg
	Slot   string // for Kept, Member and Global; for Owned, the name shown if not the function's
	Stride Arg    // for Inside, the size of the elements that it moves by (qsort); none means bytes
	IfNull Arg    // it is produced only when this argument is null (realpath)
	Each   bool   // for Loaded, Arg points to an array of pointers, any of which is meant
	Shared bool   // for Kept, another thread may have put it there
}

// Certainty says in which calls a store happens.
type Certainty uint8

// The degrees of Certainty.
const (
	Sometimes Certainty = iota
	Always
	OnSuccess
)

// A Store writes one of Values to *To, unless To is null.
type Store struct {
	To     Arg
	Values []Pointer
	When   Certainty
	// Fields is set when To points to a struct. The pointer that Member names is
	// written, or any of its pointers if Member is "".
	Fields bool
	Member string
	Each   bool // To points to an array, any element of which is written
}

// An Update writes one of Values to memory that no argument points straight to.
type Update struct {
	To     Pointer
	Values []Pointer
}

// A Keep adds Value to a slot inside the library (strtok, pthread_setspecific).
type Keep struct {
	Slot  string
	Value Pointer
	// Global is set when Slot names a variable that the program can read (optarg).
	Global bool
	Shared bool // another thread may take it from there
}

// threadResult is the slot through which a thread's result gets to pthread_join.
const threadResult = "thread result"

// A Copy moves Size bytes, pointers among them. Size may be none.
type Copy struct{ To, From, Size Arg }

// A Fill sets Size bytes to Byte, or to zero when Byte is none.
type Fill struct{ To, Byte, Size Arg }

// A Scatter is input or output through an array of struct iovec.
type Scatter struct {
	Arg    Arg
	Member string // of *Arg, which points to the array; "" if Arg does
	Input  bool
}

// Timing says when a callback runs.
type Timing uint8

// The times at which a callback may run.
const (
	During     Timing = iota // any number of times before the call returns
	AtExit                   // when the program exits
	Concurrent               // at any time from now on: a thread or a signal handler
)

// A Callback is a function that the library calls.
type Callback struct {
	Function Arg     // none if it is not an argument itself
	From     Pointer // where the function comes from
	When     Timing
	Args     []Pointer // what each parameter gets; missing ones get Owned
	ResultTo string    // the slot that keeps what it returns, if any
}

// Control says how a call ends, or names a builtin that engines treat themselves.
type Control uint8

// The ways a call affects control and variable arguments.
const (
	Returns Control = iota
	Aborts          // never returns
	Exits           // runs the AtExit callbacks and never returns
	SetJump
	LongJump
	VaStart // argument 1 is the address of the va_list
	VaCopy  // arguments 1 and 2 are addresses of va_lists
)

// A Model is everything that one function does to pointers.
type Model struct {
	Result    []Pointer // what it may return; Null, if it may, comes last
	Frees     Arg
	Resizes   Arg // realloc: the result takes this block's contents, and on success the block is freed
	Copy      *Copy
	Fill      *Fill
	Permutes  Arg // reorders the elements of this array (qsort)
	Stores    []Store
	Updates   []Update
	Keeps     []Keep
	Callbacks []Callback
	Hook      string // the library's variable that holds a function which it calls
	Escapes   []Arg  // handed to code or memory that we cannot see
	NonNull   []Arg  // must not be null
	Accesses  []Arg  // read or written through when not null, beside NonNull
	Overwrite []Arg  // filled with bytes from outside the program (fread)
	Sends     Arg    // bytes that leave the program and may come back, as through a pipe
	Scatter   *Scatter
	Loopback  bool // it makes or uses a channel whose other end the program itself may read (pipe)
	Format    Arg  // a printf or scanf format; later pointer arguments may be accessed
	Scans     bool // the arguments after Format are filled like Overwrite
	Finds     Arg  // the name of a symbol that it looks up, perhaps among the program's own (dlsym)
	Lanes     bool // a vector operation, which may move any address among its operands

	// Counted are those of Accesses that may be null only if an argument in
	// Counts is zero, as in memcpy(NULL, NULL, 0).
	Counted, Counts []Arg

	Control Control
	ExitsIf Arg // it is like exit unless this argument is zero (error)
	// Unwinds is set when it may leave for a context that was saved earlier, or
	// run a thread's cleanup handlers, before Control takes effect.
	Unwinds bool
	// ResumesAlike is set for a SetJump whose result does not tell its two returns apart (getcontext).
	ResumesAlike bool

	Opens   Resource // what the result, or the one pointer that it stores, is a new one of
	Closes  Arg      // the resource that it releases
	Borrows Arg      // the resource that the result lies in, and ends with (readdir)
	Regrows Arg      // *Arg is null or a heap block, which it may free and replace (getline)
	Retains []Retention
	Fails   Failure

	Computes   bool     // its result depends only on its arguments and on what they point to
	Text       TextRule // what that result is
	NeverWaits bool     // it is called on a new thread that nobody is going to wait for (pthread_detach)
	Translates bool     // it returns a message, or another with the same meaning (gettext)

	numeric bool // its true declaration has no pointer
}

// ChangesMemory reports whether a call may write a pointer that the program can read.
func (m *Model) ChangesMemory() bool {
	return m.Copy != nil || m.Fill != nil || m.Scatter != nil || m.Permutes != 0 || m.Scans || m.Lanes || m.Hook != "" ||
		m.Control > Aborts || m.ExitsIf != 0 ||
		len(m.Stores)+len(m.Updates)+len(m.Keeps)+len(m.Callbacks)+len(m.Overwrite)+len(m.Escapes) > 0
}

// MovesPointers reports whether a call may change what any pointer points to.
func (m *Model) MovesPointers() bool {
	return m.ChangesMemory() || len(m.Result) > 0 || m.Frees+m.Sends != 0
}
