// Package check turns an analysis into the findings that a user sees. It
// combines the witness search with the flow analysis's hazards, and applies the
// project's rules, exclusions, pts:ignore comments and baseline.
package check

import (
	"context"
	"crypto/sha256"
	"fmt"
	"slices"
	"strings"

	"github.com/ptsannotate/ptsannotate/internal/check/config"
	"github.com/ptsannotate/ptsannotate/internal/check/finding"
	"github.com/ptsannotate/ptsannotate/internal/check/witness"
	"github.com/ptsannotate/ptsannotate/syntax"
	"github.com/ptsannotate/ptsannotate/treewalk"
)

// Options steer a check. The zero value is the default.
type Options struct {
	All     bool                        // add every defect that the analysis cannot rule out
	Config  *config.Config              // nil for the default
	Entries []string                    // as given to the analysis
	Budget  int                         // multiplies every budget; 0 means 1
	Cache   string                      // the cache directory, or "" for none
	Skip    func(*syntax.Function) bool // if not nil, the functions that another program answers for
	Proof   *Proof                      // if not nil, it gathers the locals that the rule unproved-local looks at
}

// Run returns the findings in source order, or with Options.All the likeliest first.
func Run(ctx context.Context, result *treewalk.Result, options Options) ([]finding.Finding, error) {
	settings := options.Config
	if settings == nil {
		settings = &config.Config{}
	}
	report, err := witness.Search(ctx, result, witness.Options{
		Entries: options.Entries, Budget: options.Budget, Cache: options.Cache, Skip: options.Skip,
		Allocations: settings.Enabled(finding.UncheckedAlloc),
	})
	if err != nil {
		return nil, err
	}
	findings := withHazards(report, result, options.All)
	options.Config = settings
	more, err := runAddedRules(ctx, result, options)
	if err != nil {
		return nil, err
	}
	findings = append(findings, more...)
	findings = applyIgnores(result.Program, findings, settings)
	findings = slices.DeleteFunc(findings, func(f finding.Finding) bool {
		return !settings.Enabled(f.Rule) || settings.Excludes(f.Span.File.Abs)
	})
	finding.Sort(findings)
	identify(findings)
	return oneForEachOrigin(findings), nil
}

// identify sets the code and the fingerprint of findings that are in source order.
func identify(findings []finding.Finding) {
	occurrences := map[[sha256.Size]byte]int{}
	var text *sourceText
	for i := range findings {
		f := &findings[i]
		if line := (&sourceText{code: f.Span.File.Content}).codeAt(int(f.Span.Start)); !strings.Contains(line, "/") {
			f.Code = line // no comment starts or ends here, so the file need not be scanned
		} else {
			if text == nil || text.file != f.Span.File {
				text = scan(f.Span.File)
			}
			f.Code = text.codeAt(int(f.Span.Start))
		}
		if f.Rule == finding.UnusedIgnore {
			f.Code = f.Span.Text()
		}
		sum := sha256.Sum256(fmt.Appendf(nil, "%s\x00%s\x00%s\x00%s", f.Rule, f.Span.File.Path, f.Function, f.Code))
		occurrences[sum]++
		f.Fingerprint = fmt.Sprintf("%x:%d", sum[:8], occurrences[sum])
	}
}
