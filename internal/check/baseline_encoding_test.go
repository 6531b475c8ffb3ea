package check

import (
	"os"
	"path/filepath"
	"testing"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/unicode"
)

func TestBaselineWithAByteOrderMark(t *testing.T) {
	const text = `{"version": 1, "accepted": [{"file": "café.c", "function": "main", "rule": "null-deref", "code": "*p=0;"}]}`
	for name, e := range map[string]encoding.Encoding{
		"UTF-8":    unicode.UTF8BOM,
		"UTF-16LE": unicode.UTF16(unicode.LittleEndian, unicode.UseBOM),
		"UTF-16BE": unicode.UTF16(unicode.BigEndian, unicode.UseBOM),
	} {
		encoded, err := e.NewEncoder().Bytes([]byte(text))
		if err != nil {
			t.Fatal(err)
		}
		path := filepath.Join(t.TempDir(), "baseline.json")
		if err := os.WriteFile(path, encoded, 0o644); err != nil {
			t.Fatal(err)
		}
		if b, err := ReadBaseline(path); err != nil || len(b.accepted) != 1 || b.accepted[0].File != "café.c" {
			t.Errorf("%s: got %+v, %v", name, b, err)
		}
	}
}
