package rewrite

import (
	"cmp"
	"slices"
	"strings"

	"github.com/ptsannotate/ptsannotate/syntax"
	"github.com/ptsannotate/ptsannotate/treewalk"
)

// AnnotateOptions steer Annotate. The zero value is the default.
type AnnotateOptions struct {
	// All also writes the comments that repeat their line, or that say little, such as those with unknown.
	All bool
	// Places names blocks by file and line, as facts do. Such comments change when lines move.
	Places bool
	// Only, if set, picks the lines to annotate. The others keep what comments they have.
	Only func(file *syntax.File, line int) bool

	// Effects holds text for a comment at the head of each of these functions.
	Effects map[*syntax.Function]string
}

// Annotate ends each statement that sets a pointer with a comment that says
// what the pointer then points to, unless the line says so itself. It replaces
// those of an earlier run, and returns a Change for each of the project's own files.
func Annotate(result *treewalk.Result, options AnnotateOptions) ([]Change, error) {
	notes, names := collectNotes(result), newNamer(result.Program, options.Places)
	effects := effectsByFile(result.Program, options.Effects)
	return rewriteFiles(result.Program, func(file *syntax.File) ([]byte, error) {
		s := scan(file.Content)
		checks, err := s.ownChecks(file.Path)
		if err != nil {
			return nil, err
		}
		a := annotator{source: s, removed: sortExtents(append(checks, s.ownComments()...)), lines: map[int]*lineComments{}, idioms: map[idiom]int{}}
		for _, function := range effects[file] {
			a.addEffects(function, options.Effects[function])
		}
		d := describer{namer: names, all: options.All, said: map[pointerName]*treewalk.PointsTo{}}
		for _, line := range a.addNotes(notes[file]) {
			if line.text = d.describe(line.notes); !options.All && a.isIdiom(line) {
				line.text = ""
			}
		}
		edits := a.edits()
		if options.Only != nil {
			edits = slices.DeleteFunc(edits, func(edit Edit) bool { return !options.Only(file, file.Position(edit.Start).Line) })
		}
		return Apply(file.Content, edits)
	})
}

func effectsByFile(program *syntax.Program, effects map[*syntax.Function]string) map[*syntax.File][]*syntax.Function {
	byFile := map[*syntax.File][]*syntax.Function{}
	for _, function := range program.Functions {
		if function.Body != nil && strings.TrimSpace(effects[function]) != "" {
			byFile[function.Span.File] = append(byFile[function.Span.File], function)
		}
	}
	return byFile
}

// An annotator lays out the comments of one file.
type annotator struct {
	*source
	removed []extent              // all that earlier runs inserted, in order
	lines   map[int]*lineComments // by the token that they follow
	idioms  map[idiom]int         // how often each has been seen
}

type lineComments struct {
	effects []string
	notes   []*note
	text    string // of the notes
}

// lineOf returns the comments for the line on which the code before offset ends.
func (a *annotator) lineOf(offset int32) *lineComments {
	i := a.tokenFrom(offset) - 1
	if i < 0 || a.tokens[i].directive != 0 || a.tokens[i].isComment() || a.tokens[i].kind == unfinished {
		return &lineComments{} // no statement ends there, and strip would not look
	}
	place := a.commentPlace(i)
	if a.lines[place] == nil {
		a.lines[place] = &lineComments{}
	}
	return a.lines[place]
}

// addNotes gives each note to its line, and returns those lines in source order.
func (a *annotator) addNotes(notes []*note) (lines []*lineComments) {
	slices.SortStableFunc(notes, func(a, b *note) int { return cmp.Or(cmp.Compare(a.end, b.end), cmp.Compare(a.start, b.start)) })
	for _, n := range notes {
		line := a.lineOf(n.end)
		if line.notes = append(line.notes, n); len(line.notes) == 1 {
			lines = append(lines, line)
		}
	}
	return lines
}

// An idiom is some code, without its spaces, and the comment that it gets.
type idiom struct{ code, comment string }

// mostAlike is how often a file gives one comment to the same code. By then the reader knows it.
const mostAlike = 3

// isIdiom counts a line, and reports whether enough lines like it have come before.
func (a *annotator) isIdiom(line *lineComments) bool {
	key := idiom{comment: line.text}
	for _, n := range line.notes {
		code := without(a.text, extent{int(n.start), int(max(n.start, n.end))}, a.removed)
		key.code += strings.Join(strings.Fields(string(code)), "")
	}
	a.idioms[key]++
	return a.idioms[key] > mostAlike
}

// addEffects comments on the line where the function's parameters end.
func (a *annotator) addEffects(function *syntax.Function, text string) {
	end := function.Span.End
	if opener := a.codeAt(a.tokenFrom(end), 1); a.is(opener, "(") {
		if closer := a.closerOf(opener); closer >= 0 && a.tokens[closer].directive == 0 {
			end = a.tokens[closer].end
		}
	}
	if line := a.lineOf(end); !slices.Contains(line.effects, text) {
		line.effects = append(line.effects, text)
	}
}

// edits delete the old comments and insert the new.
func (a *annotator) edits() []Edit {
	edits := deletions(a.ownComments())
	for place, line := range a.lines {
		if line.text == "" && len(line.effects) == 0 {
			continue
		}
		end := int(a.tokens[place].end)
		// The width leaves out checks, so that the order of the two rewrites does not matter.
		code := without(a.text, extent{a.lineStart(end), end}, a.removed)
		edits = append(edits, Edit{end, end, padding(code) + line.String()})
	}
	return edits
}

func (l *lineComments) String() string {
	var comments []string
	for _, text := range l.effects {
		comments = append(comments, formatComment(effectsLead+text))
	}
	if l.text != "" {
		comments = append(comments, formatComment(l.text))
	}
	return strings.Join(comments, " ")
}
