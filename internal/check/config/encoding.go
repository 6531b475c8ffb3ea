package config

import (
	"bytes"
	"fmt"
	"regexp"
	"unicode/utf8"

	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"
)

// beforeComment matches a line up to a # that is in no string.
var beforeComment = regexp.MustCompile(`^(?:[^"'#]|"(?:[^"\\]|\\.)*"|'[^']*')*#`)

// Decode returns a file's text as UTF-8 if it starts with a byte-order mark, and else as it is.
func Decode(path string, text []byte) ([]byte, error) {
	text, _, err := transform.Bytes(unicode.BOMOverride(transform.Nop), bytes.TrimPrefix(text, []byte("\uFEFF")))
	if err != nil || bytes.IndexByte(text, 0) >= 0 {
		return nil, fmt.Errorf("%s:1: the file is UTF-32, or UTF-16 with no byte-order mark; save it as UTF-8", path)
	}
	return text, nil
}

// toUTF8 is Decode that also drops the comments which are in a legacy encoding. Anywhere else such a byte would be a guess.
func toUTF8(path string, text []byte) ([]byte, error) {
	text, err := Decode(path, text)
	if err != nil {
		return nil, err
	}
	var decoded []byte
	number := 0
	for line := range bytes.Lines(text) {
		if number++; !utf8.Valid(line) {
			kept := beforeComment.Find(line)
			if kept == nil || !utf8.Valid(kept) {
				return nil, fmt.Errorf("%s:%d: this line is not UTF-8; save the file as UTF-8", path, number)
			}
			line = fmt.Appendf(nil, "%s\n", kept)
		}
		decoded = append(decoded, line...)
	}
	return decoded, nil
}
