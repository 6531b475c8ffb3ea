// Package treewalk finds what the pointers of a C program point to, by walking
// its syntax tree as in Buss and Edwards, "Pointer Analysis for C Programs
// Through AST Traversal".
//
// [Analyze] gives a [Fact] for every assignment to a pointer and every
// dereference. [Query], [Alias] and [Snapshot] ask about one line.
//
// # What is sound
//
// Every target that a pointer takes at run time is among its Targets, and
// [Must] means that there is no other. What the analysis cannot know is
// [Unknown]. Past a budget it gives up precision and lists a [Loss].
//
// This holds of programs that stay inside their objects and use each struct
// and member as its declared type. docs/assumptions.md has the whole list.
//
// # What is not
//
// Integers are not followed, but for the sign of a status, so a target or a
// [Hazard] may come from a path that no run takes.
//
// A function that no entry point reaches has facts for a caller that does not exist.
//
// # For a reader of the paper
//
//	Figure 4, gen, kill and change    assign.go, and dataflow.Memory.Assign
//	Figure 5, rvalue                  rvalue.go; its last rules are call.go and assign.go
//	Figure 6, lvalue                  lvalue.go
//	Figure 7, statement               statement.go
//	Figure 15, switch                 switchOn in statement.go
//	6.2, dereference                  dereference.go, and dataflow.Memory.Dereference
//	6.3, address-of                   address in rvalue.go
//	7, calls and parameters           call.go, frame.go
//	7.1 and 7.2, return sets          returnFrom in jump.go
//	7.3, break and continue sets      leaveLoop in statement.go
//	8, structs                        member in lvalue.go
//
// The table is w.State, and w.Load and w.Store apply it. What the paper leaves
// out, such as summaries, the C library and unknown code, is under
// internal/flow, and walker.go lists those parts.
package treewalk
