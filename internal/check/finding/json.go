package finding

import (
	"encoding/json"
	"io"

	"github.com/ptsannotate/ptsannotate/syntax"
)

type jsonPlace struct {
	File   string `json:"file"`
	Line   int    `json:"line"`
	Column int    `json:"column"`
}

type jsonStep struct {
	jsonPlace
	Message string `json:"message"`
}

type jsonFinding struct {
	Rule      Rule      `json:"rule"`
	Certainty Certainty `json:"certainty"`
	jsonPlace
	Function    string     `json:"function,omitempty"`
	Message     string     `json:"message"`
	Fingerprint string     `json:"fingerprint"`
	Trace       []jsonStep `json:"trace"`
}

func placeOf(span syntax.Span) jsonPlace {
	at := span.Position()
	return jsonPlace{at.Path, at.Line, at.Column}
}

// WriteJSON writes the report in version 1 of the JSON format.
func (r *Report) WriteJSON(w io.Writer) error {
	list := make([]jsonFinding, len(r.Findings))
	for i, f := range r.Findings {
		trace := make([]jsonStep, len(f.Trace))
		for n, step := range f.Trace {
			trace[n] = jsonStep{placeOf(step.Span), step.Message}
		}
		list[i] = jsonFinding{f.Rule, f.Certainty, placeOf(f.Span), f.Function, f.Message, f.Fingerprint, trace}
	}
	return newEncoder(w).Encode(struct {
		Version  int           `json:"version"`
		Findings []jsonFinding `json:"findings"`
		Proof    *Proof        `json:"proof,omitempty"`
	}{1, list, r.Proof})
}

func newEncoder(w io.Writer) *json.Encoder {
	encoder := json.NewEncoder(w)
	encoder.SetEscapeHTML(false)
	encoder.SetIndent("", "  ")
	return encoder
}
