package ctoken

import (
	"bytes"
	"sort"
	"strconv"
	"strings"
)

// Encoding holds the compiler options that change how bytes become tokens.
type Encoding struct {
	Trigraphs bool
	ShiftJIS  bool // a backslash byte may be the second half of a character
}

// A Source is a file as the user saved it, split into tokens. It is not
// changed once made, so units share it.
type Source struct {
	Text       string  // the content after line splicing, which Tokens index
	Tokens     []Token // those of directives too
	Segments   []Segment
	LineStarts []int32 // offsets in the content
	Renumbered bool    // it has a #line directive

	shifts    []shift
	trigraphs []int32 // offsets in Text of the characters that were trigraphs
}

// A shift says that from an offset in Text on, the content is ahead by some bytes.
type shift struct{ from, ahead int32 }

// A Segment is one directive, or all the tokens between two directives.
type Segment struct {
	First, End          int32 // in Tokens
	FirstLine, LastLine int32
	IsDirective         bool
	Directive           string // its name; "line" for a bare line marker too
	Branch              int32  // which arm of a conditional directive it is in, 0 for none
}

const byteOrderMark = "\xef\xbb\xbf"

// NewSource reads a file's content.
func NewSource(content []byte, encoding Encoding) *Source {
	s := &Source{LineStarts: LineStarts(content)}
	s.splice(string(content), encoding)
	s.Tokens = All(s.Text)
	s.divide()
	return s
}

// LineStarts returns the offset of each line, which LF, CRLF or CR ends.
func LineStarts(content []byte) []int32 {
	starts := make([]int32, 1, bytes.Count(content, []byte("\n"))+1)
	if bytes.IndexByte(content, '\r') < 0 {
		end := 0
		for line := range bytes.Lines(content) {
			if end += len(line); line[len(line)-1] == '\n' {
				starts = append(starts, int32(end))
			}
		}
		return starts
	}
	for i, c := range content {
		if c == '\n' || c == '\r' && (i+1 == len(content) || content[i+1] != '\n') {
			starts = append(starts, int32(i+1))
		}
	}
	return starts
}

// Range returns where a token lies in the content.
func (s *Source) Range(token Token) (start, end int32) {
	start, end = s.original(token.Start), s.original(token.End-1)+1
	if strings.IndexByte(trigraphValues, s.Text[token.End-1]) >= 0 && s.isTrigraph(token.End-1) {
		end += 2
	}
	return start, end
}

// Line returns the physical line on which a token starts.
func (s *Source) Line(token Token) int32 { return s.lineAt(s.original(token.Start)) }

func (s *Source) lineAt(offset int32) int32 {
	return int32(sort.Search(len(s.LineStarts), func(i int) bool { return s.LineStarts[i] > offset }))
}

func (s *Source) original(offset int32) int32 {
	passed := sort.Search(len(s.shifts), func(i int) bool { return s.shifts[i].from > offset })
	if passed == 0 {
		return offset
	}
	return offset + s.shifts[passed-1].ahead
}

func (s *Source) isTrigraph(offset int32) bool {
	i := sort.Search(len(s.trigraphs), func(i int) bool { return s.trigraphs[i] >= offset })
	return i < len(s.trigraphs) && s.trigraphs[i] == offset
}

const trigraphKeys, trigraphValues = `=/'()!<>-`, `#\^[]|{}~`

// splice carries out the first two phases of translation.
func (s *Source) splice(content string, encoding Encoding) {
	var text strings.Builder
	copied := 0
	replace := func(start, end int, with string) {
		text.Grow(len(content) - copied)
		text.WriteString(content[copied:start])
		text.WriteString(with)
		copied = end
		s.shifts = append(s.shifts, shift{int32(text.Len()), int32(end - text.Len())})
	}
	if strings.HasPrefix(content, byteOrderMark) {
		replace(0, len(byteOrderMark), "")
	}
	for i := copied; i < len(content); i = max(i+1, copied) {
		switch c := content[i]; {
		case c == '\\':
			if n := blankLineEnd(content[i+1:]); n > 0 {
				replace(i, i+1+n, "")
			}
		case encoding.ShiftJIS && startsShiftJIS(c) && i+1 < len(content) && content[i+1] >= '@':
			replace(i, i+2, "\x80\x80")
		case encoding.Trigraphs && c == '?' && i+2 < len(content) && content[i+1] == '?':
			key := strings.IndexByte(trigraphKeys, content[i+2])
			if n := blankLineEnd(content[i+3:]); n > 0 && content[i+2] == '/' {
				replace(i, i+3+n, "")
			} else if key >= 0 {
				replace(i, i+3, trigraphValues[key:key+1])
				s.trigraphs = append(s.trigraphs, int32(text.Len()-1))
			}
		}
	}
	if s.Text = content; copied > 0 {
		text.WriteString(content[copied:])
		s.Text = text.String()
	}
}

func startsShiftJIS(c byte) bool { return 0x81 <= c && c <= 0x9f || 0xe0 <= c && c <= 0xfc }

// blankLineEnd returns the length of the blanks and line end that text starts
// with, or 0 if the line holds more.
func blankLineEnd(text string) int {
	rest := strings.TrimLeft(text, " \t\f\v")
	for _, end := range [...]string{"\r\n", "\n", "\r"} {
		if strings.HasPrefix(rest, end) {
			return len(text) - len(rest) + len(end)
		}
	}
	return 0
}

func (s *Source) divide() {
	branches, lastBranch := []int32{0}, int32(0)
	for first := 0; first < len(s.Tokens); {
		segment := s.segmentAt(first)
		switch segment.Directive {
		case "if", "ifdef", "ifndef":
			lastBranch++
			branches = append(branches, lastBranch)
		case "else", "elif", "elifdef", "elifndef":
			lastBranch++
			branches[len(branches)-1] = lastBranch
		case "line":
			s.Renumbered = true
		case "endif":
			branches = branches[:max(1, len(branches)-1)]
		}
		segment.Branch = branches[len(branches)-1]
		s.Segments = append(s.Segments, segment)
		first = int(segment.End)
	}
}

func (s *Source) segmentAt(first int) Segment {
	isDirective := s.Tokens[first].Kind == Hash && s.Tokens[first].LineStart
	end := first + 1
	for ; end < len(s.Tokens); end++ {
		if next := s.Tokens[end]; next.LineStart && (isDirective || next.Kind == Hash) {
			break
		}
	}
	segment := Segment{
		First: int32(first), End: int32(end), IsDirective: isDirective,
		FirstLine: s.Line(s.Tokens[first]), LastLine: s.lineAt(s.original(s.Tokens[end-1].End - 1)),
	}
	if isDirective && end > first+1 {
		segment.Directive = s.Tokens[first+1].In(s.Text)
		if s.Tokens[first+1].Kind == Number {
			segment.Directive = "line"
		}
	}
	return segment
}

// LineShift returns what a #line directive adds to the lines after it, unless
// its number is a macro.
func (s *Source) LineShift(directive Segment) (int32, bool) {
	for _, token := range s.Tokens[directive.First:min(directive.End, directive.First+3)] {
		if number, err := strconv.ParseInt(token.In(s.Text), 10, 32); err == nil {
			return int32(number) - directive.LastLine - 1, true
		}
	}
	return 0, false
}
