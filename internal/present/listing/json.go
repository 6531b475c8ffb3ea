package listing

import (
	"bytes"
	"encoding/json"
	"fmt"
	"io"

	"github.com/ptsannotate/ptsannotate/syntax"
	"github.com/ptsannotate/ptsannotate/treewalk"
)

const version = 1

type jsonPlace struct {
	File   string `json:"file,omitempty"`
	Line   int    `json:"line,omitempty"`
	Column int    `json:"column,omitempty"`
}

func placeOf(span syntax.Span) jsonPlace {
	if !span.InProject() {
		return jsonPlace{}
	}
	at := span.Position()
	return jsonPlace{at.Path, at.Line, at.Column}
}

// A jsonSite is a fact without its targets.
type jsonSite struct {
	jsonPlace
	Function  string             `json:"function,omitempty"`
	Kind      treewalk.FactKind  `json:"kind"`
	Expr      string             `json:"expr"`
	Qualifier treewalk.Qualifier `json:"qualifier"`
}

type jsonTarget struct {
	Kind     treewalk.TargetKind `json:"kind"`
	Name     string              `json:"name,omitempty"`
	Function *string             `json:"function,omitempty"`
	Scope    *int                `json:"scope,omitempty"`
	Fields   []string            `json:"fields,omitzero"`
	Type     string              `json:"type,omitempty"`
	Dangling bool                `json:"dangling,omitempty"`
	jsonPlace
}

func targetOf(target *treewalk.Target) jsonTarget {
	described := jsonTarget{Kind: target.Kind}
	switch target.Kind {
	case treewalk.Null, treewalk.Sentinel, treewalk.Uninitialized, treewalk.Unknown:
		return described
	case treewalk.Variable:
		described.Function, described.Scope = &target.Function, &target.Scope
	}
	described.Name, described.Type = target.Name, target.Type
	described.Fields = append([]string{}, target.Fields...)
	described.Dangling = target.Dangling
	described.jsonPlace = placeOf(target.Span)
	return described
}

// FactsJSON writes one JSON document, with a line for each fact.
func FactsJSON(w io.Writer, facts []treewalk.Fact) error {
	encoded := map[*treewalk.Target][]byte{}
	var text []byte
	return writeArray(w, fmt.Sprintf(`{"version":%d,"facts":`, version), len(facts), func(i int) []byte {
		text = appendTargets(append(text[:0], openFact(&facts[i])...), facts[i].Targets, encoded)
		return text
	}, "}\n")
}

// writeArray writes an array between two texts, with each element on a line of its own.
func writeArray(w io.Writer, before string, length int, element func(i int) []byte, after string) error {
	text := append([]byte(before), '[')
	for i := range length {
		if i > 0 {
			text = append(text, ',')
		}
		text = append(append(text, '\n'), element(i)...)
		if _, err := w.Write(text); err != nil {
			return err
		}
		text = text[:0]
	}
	_, err := w.Write(append(text, "\n]"+after...))
	return err
}

// openFact returns a fact's object without its targets or closing brace.
func openFact(fact *treewalk.Fact) []byte {
	site := jsonSite{jsonPlace: placeOf(fact.Span), Kind: fact.Kind, Expr: fact.Expr(), Qualifier: fact.Qualifier}
	if fact.Function != nil {
		site.Function = fact.Function.Name
	}
	return bytes.TrimSuffix(encode(site), []byte("}"))
}

// appendTargets ends a fact with targets that are encoded only once, for speed.
func appendTargets(text []byte, targets []*treewalk.Target, encoded map[*treewalk.Target][]byte) []byte {
	text = append(text, `,"targets":[`...)
	for i, target := range targets {
		if i > 0 {
			text = append(text, ',')
		}
		if encoded[target] == nil {
			encoded[target] = encode(targetOf(target))
		}
		text = append(text, encoded[target]...)
	}
	return append(text, "]}"...)
}

// encode is json.Marshal without the escaping that would spell -> as -\u003e.
func encode[T jsonSite | jsonTarget](value T) []byte {
	var text bytes.Buffer
	_ = newEncoder(&text).Encode(value) // these types always encode, and a Buffer takes it all
	return bytes.TrimSuffix(text.Bytes(), []byte("\n"))
}

func newEncoder(w io.Writer) *json.Encoder {
	encoder := json.NewEncoder(w)
	encoder.SetEscapeHTML(false)
	return encoder
}

type jsonAnswer struct {
	Version int `json:"version"`
	jsonPlace
	Expr      string             `json:"expr"`
	Qualifier treewalk.Qualifier `json:"qualifier"`
	Targets   []explainedTarget  `json:"targets"`
}

type explainedTarget struct {
	jsonTarget
	Trace []jsonStep `json:"trace"`
}

type jsonStep struct {
	jsonPlace
	Message string `json:"message"`
}

// AnswerJSON writes what expr points to at a line, each target with its trace.
func AnswerJSON(w io.Writer, at syntax.Position, expr string, answer *treewalk.Answer) error {
	document := jsonAnswer{
		Version:   version,
		jsonPlace: jsonPlace{File: at.Path, Line: at.Line},
		Expr:      expr,
		Qualifier: answer.Qualifier,
		Targets:   make([]explainedTarget, len(answer.Targets)),
	}
	for i, target := range answer.Targets {
		document.Targets[i] = explainedTarget{targetOf(target), []jsonStep{}}
	}
	for i, steps := range answer.Reasons {
		for _, step := range steps {
			document.Targets[i].Trace = append(document.Targets[i].Trace, jsonStep{placeOf(step.Span), step.Message})
		}
	}
	encoder := newEncoder(w)
	encoder.SetIndent("", "  ")
	return encoder.Encode(document)
}
