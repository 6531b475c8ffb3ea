package check

import (
	"testing"

	"github.com/ptsannotate/ptsannotate/internal/check/config"
	"github.com/ptsannotate/ptsannotate/internal/check/finding"
)

func TestOnlyAddedRulesNeedFacts(t *testing.T) {
	for _, rule := range finding.Rules {
		settings := &config.Config{}
		if err := settings.Switch([]string{"all"}, false); err != nil {
			t.Fatal(err)
		}
		settings.Rules[rule] = true
		if got, want := NeedsFacts(settings), finders[rule] != nil; got != want {
			t.Errorf("with only %s: got %v, want %v", rule, got, want)
		}
	}
}
