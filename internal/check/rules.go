package check

import (
	"context"
	"slices"

	"github.com/ptsannotate/ptsannotate/internal/check/config"
	"github.com/ptsannotate/ptsannotate/internal/check/finding"
	"github.com/ptsannotate/ptsannotate/treewalk"
)

// A finder returns the findings of one rule. It need not set their Rule. Options.Config is not nil.
type finder func(context.Context, *treewalk.Result, Options) ([]finding.Finding, error)

var finders = map[finding.Rule]finder{}

// addRule defines a rule in the file that implements it, as proof.go does. The
// help, the settings, pts:ignore, baselines and every format then know it.
func addRule(name finding.Rule, find finder, help finding.Help) finding.Rule {
	finders[name] = find
	return finding.Define(name, help)
}

// NeedsFacts reports whether Run must be given a result that has its facts. Every added rule may read them.
func NeedsFacts(settings *config.Config) bool {
	return slices.ContainsFunc(finding.Rules, func(rule finding.Rule) bool { return finders[rule] != nil && settings.Enabled(rule) })
}

func runAddedRules(ctx context.Context, result *treewalk.Result, options Options) ([]finding.Finding, error) {
	var all []finding.Finding
	for _, rule := range finding.Rules {
		if finders[rule] == nil || !options.Config.Enabled(rule) {
			continue
		}
		found, err := finders[rule](ctx, result, options)
		if err != nil {
			return nil, err
		}
		for _, f := range found {
			f.Rule = rule
			all = append(all, f)
		}
	}
	return all, nil
}
