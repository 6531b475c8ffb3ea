package check

import (
	"bytes"
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"

	"github.com/ptsannotate/ptsannotate/internal/check/config"
	"github.com/ptsannotate/ptsannotate/internal/check/finding"
)

const baselineVersion = 1

// A Baseline is a list of accepted findings. It holds no line numbers, so it
// survives edits that only move code.
type Baseline struct {
	root     string // the directory that its paths count from
	accepted []accepted
}

type baselineFile struct {
	Version  int        `json:"version"`
	Accepted []accepted `json:"accepted"`
}

type accepted struct {
	File     string       `json:"file"`
	Function string       `json:"function"`
	Rule     finding.Rule `json:"rule"`
	Code     string       `json:"code"`
}

func newBaseline(path string) (*Baseline, error) {
	root, err := filepath.Abs(filepath.Dir(path))
	return &Baseline{root: root, accepted: []accepted{}}, err
}

func (b *Baseline) entry(f finding.Finding) accepted {
	return accepted{finding.RelativePath(b.root, f.Span.File), f.Function, f.Rule, f.Code}
}

// NewBaseline returns the baseline that accepts the findings and is to be kept at path.
func NewBaseline(path string, findings []finding.Finding) (*Baseline, error) {
	b, err := newBaseline(path)
	if err != nil {
		return nil, err
	}
	for _, f := range findings {
		b.accepted = append(b.accepted, b.entry(f))
	}
	slices.SortFunc(b.accepted, func(x, y accepted) int {
		return cmp.Or(cmp.Compare(x.File, y.File), cmp.Compare(x.Function, y.Function), cmp.Compare(x.Rule, y.Rule), cmp.Compare(x.Code, y.Code))
	})
	return b, nil
}

// ReadBaseline reads the baseline at path.
func ReadBaseline(path string) (*Baseline, error) {
	text, err := os.ReadFile(path)
	if err != nil {
		return nil, fmt.Errorf("cannot read the baseline: %w", err)
	}
	if text, err = config.Decode(path, text); err != nil {
		return nil, err
	}
	var file baselineFile
	err = json.Unmarshal(text, &file)
	switch {
	case file.Version > baselineVersion:
		return nil, fmt.Errorf("%s: the baseline has version %d, and this ptsannotate reads only version %d", path, file.Version, baselineVersion)
	case err != nil:
		return nil, fmt.Errorf("%s:%d: not a baseline: %w", path, errorLine(text, err), err)
	case file.Version != baselineVersion || file.Accepted == nil:
		return nil, fmt.Errorf("%s:1: not a baseline: make one with --write-baseline", path)
	}
	b, err := newBaseline(path)
	b.accepted = file.Accepted
	return b, err
}

func errorLine(text []byte, err error) int {
	var (
		offset    int64
		malformed *json.SyntaxError
		mistyped  *json.UnmarshalTypeError
	)
	if errors.As(err, &malformed) {
		offset = malformed.Offset
	} else if errors.As(err, &mistyped) {
		offset = mistyped.Offset
	}
	return bytes.Count(text[:min(int(offset), len(text))], []byte("\n")) + 1
}

// Write writes the baseline's file.
func (b *Baseline) Write(w io.Writer) error {
	encoder := json.NewEncoder(w)
	encoder.SetEscapeHTML(false)
	encoder.SetIndent("", "  ")
	return encoder.Encode(baselineFile{baselineVersion, b.accepted})
}

// Filter returns the findings that the baseline does not accept. Each entry accepts one.
func (b *Baseline) Filter(findings []finding.Finding) []finding.Finding {
	left := map[accepted]int{}
	for _, entry := range b.accepted {
		left[entry]++
	}
	return slices.DeleteFunc(slices.Clone(findings), func(f finding.Finding) bool {
		entry := b.entry(f)
		left[entry]--
		return left[entry] >= 0
	})
}
