package check_test

import (
	"bytes"
	"encoding/json"
	"path/filepath"
	"runtime"
	"strings"
	"testing"

	"github.com/ptsannotate/ptsannotate/internal/check"
	"github.com/ptsannotate/ptsannotate/internal/check/finding"
)

const wideLine = "void f(void) {\n\tint *p = 0;\n\t/* 漢😀\x1b[2J */ *p = 1;\n}\n"

func TestCaretFollowsWideCharacters(t *testing.T) {
	var text strings.Builder
	if err := finding.WriteText(&text, run(t, analyzeText(t, "a.c", wideLine), check.Options{}), false); err != nil {
		t.Fatal(err)
	}
	want := "" +
		"    3 |         /* 漢😀\uFFFD[2J */ *p = 1;\n" +
		"      |                         ^\n"
	if !strings.Contains(text.String(), want) || strings.Contains(text.String(), "\x1b") {
		t.Errorf("got\n%s", &text)
	}
}

func TestSARIF(t *testing.T) {
	findings := run(t, analyzeText(t, "a b#.c", wideLine), check.Options{})
	var text bytes.Buffer
	if err := finding.WriteSARIF(&text, findings, filepath.Dir(findings[0].Span.File.Abs), "1.0"); err != nil {
		t.Fatal(err)
	}
	type location struct {
		PhysicalLocation struct {
			ArtifactLocation struct{ URI string }
			Region           struct{ StartLine, StartColumn, EndColumn int }
		}
	}
	var log struct {
		Version string
		Runs    []struct {
			Tool struct {
				Driver struct {
					Rules []struct {
						ID   string
						Help struct{ Text string }
					}
				}
			}
			Results []struct {
				RuleID    string
				RuleIndex int
				Locations []location
				CodeFlows []struct {
					ThreadFlows []struct{ Locations []struct{ Location location } }
				}
			}
		}
	}
	if err := json.Unmarshal(text.Bytes(), &log); err != nil || log.Version != "2.1.0" {
		t.Fatalf("version %q, %v", log.Version, err)
	}
	result := log.Runs[0].Results[0]
	if rule := log.Runs[0].Tool.Driver.Rules[result.RuleIndex]; rule.ID != "null-deref" || result.RuleID != rule.ID || rule.Help.Text == "" {
		t.Errorf("result of %s points to rule %+v", result.RuleID, rule)
	}
	at := result.Locations[0].PhysicalLocation
	if r := at.Region; at.ArtifactLocation.URI != "a%20b%23.c" || r.StartLine != 3 || r.StartColumn != 17 || r.EndColumn != 18 {
		t.Errorf("location %+v", at)
	}
	flow := result.CodeFlows[0].ThreadFlows[0].Locations
	if flow[0].Location.PhysicalLocation.Region.StartLine != 2 || flow[len(flow)-1].Location != result.Locations[0] {
		t.Errorf("the flow does not lead from the origin to the use: %+v", flow)
	}
}

func TestFingerprintsSurviveMovedLines(t *testing.T) {
	const program = "void f(int n) { int *p = 0, *q = 0;\nif (n) {\n*p = 1;\n} else { p = q;\n*p = 1;\n} }\n"
	fingerprints := func(text string) []string {
		t.Helper()
		result := analyzeText(t, "a.c", text)
		for _, file := range result.Program.Files {
			file.Path = filepath.Base(file.Path)
		}
		var list []string
		for _, f := range run(t, result, check.Options{}) {
			list = append(list, f.Fingerprint)
		}
		return list
	}
	before, after := fingerprints(program), fingerprints("int added;\n"+strings.ReplaceAll(program, "\n", " // note\n\n  "))
	if len(before) != 2 || before[0] == before[1] || strings.Join(before, " ") != strings.Join(after, " ") {
		t.Errorf("before %q, after %q", before, after)
	}
}

func TestSameFindingsAtAnyThreadCount(t *testing.T) {
	result := analyze(t, filepath.Join(defectsDir, "idioms"))
	render := func(threads int) string {
		defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(threads))
		var text strings.Builder
		if err := (&finding.Report{Findings: run(t, result, check.Options{})}).WriteJSON(&text); err != nil {
			t.Fatal(err)
		}
		return text.String()
	}
	if one, many := render(1), render(8); one != many || !strings.Contains(one, "null-deref") {
		t.Errorf("one thread:\n%s\neight:\n%s", one, many)
	}
}
