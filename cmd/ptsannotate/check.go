package main

import (
	"cmp"
	"context"
	"fmt"
	"os"

	"github.com/spf13/cobra"

	"github.com/ptsannotate/ptsannotate/internal/check"
	"github.com/ptsannotate/ptsannotate/internal/check/config"
	"github.com/ptsannotate/ptsannotate/internal/check/finding"
)

func init() { register(newCheckCommand) }

const formatSARIF format = "sarif"

type colourChoice string

const (
	colourAuto   colourChoice = "auto"
	colourAlways colourChoice = "always"
	colourNever  colourChoice = "never"
)

type checkJob struct {
	*job
	all, prove               bool
	format                   format
	colour                   colourChoice
	enable, disable, exclude []string
	baseline, newBaseline    string
}

func newCheckCommand(j *job) *cobra.Command {
	c := &checkJob{job: j}
	cmd := &cobra.Command{
		Use:     "check [flags] [PATH...] [-- compiler flags]",
		GroupID: groupCheck,
		Short:   "Report dangling stack pointers and other pointer defects",
		Long: `Report pointer defects, each with the steps from its origin to its use.

` + ruleList() + `
A comment "pts:ignore RULE reason" silences a finding on its line or the next.
The exit status is 1 if there are findings.`,
		Example: `  ptsannotate check list.c
  ptsannotate check -p build --format sarif > findings.sarif
  ptsannotate check -p build --write-baseline baseline.json
  ptsannotate check -p build --baseline baseline.json`,
		RunE: j.run(c.check),
	}
	flags := cmd.Flags()
	flags.BoolVar(&c.all, "all", false, "also report every defect that cannot be ruled out, the likeliest first")
	flags.BoolVar(&c.prove, "prove", false, "count the locals that never outlive their frame, and report the rest")
	addFormatFlag(cmd, &c.format, formatText, formatJSON, formatSARIF)
	addChoiceFlag(cmd, &c.colour, "color", "colour the text `WHEN`", colourAuto, colourAlways, colourNever)
	flags.StringSliceVar(&c.enable, "enable", nil, "switch `RULE` on, even if it is disabled; repeatable")
	flags.StringSliceVar(&c.disable, "disable", nil, "switch `RULE` off, or with \"all\" every rule; repeatable")
	flags.StringArrayVar(&c.exclude, "exclude", nil, "report nothing in paths that match `PATTERN`; repeatable")
	flags.StringVar(&c.baseline, "baseline", "", "leave out the findings that `FILE` accepts")
	flags.StringVar(&c.newBaseline, "write-baseline", "", "accept every finding, by writing the baseline `FILE`")
	j.addAnalysisFlags(cmd)
	return cmd
}

func ruleList() string {
	text := "The rules are:\n"
	for _, rule := range finding.Rules {
		if text += "  " + string(rule); rule.Help().Optional {
			text += " (off unless enabled)"
		}
		text += "\n"
	}
	return text
}

func (c *checkJob) check(ctx context.Context, paths []string) error {
	if err := c.requireFlow(); err != nil {
		return err
	}
	if _, err := c.load(ctx, paths); err != nil {
		return err
	}
	if err := c.overrideSettings(); err != nil {
		return c.usageErrorf("%v", err)
	}
	baseline, err := c.readBaseline()
	if err != nil {
		return err
	}
	c.analysis.noFacts = !c.analysis.stats && !check.NeedsFacts(c.settings)
	if err := c.analyzeParts(ctx, c.analysis.stats); err != nil {
		return err
	}
	endPhase := c.startPhase("check")
	var proof check.Proof
	findings, err := c.analysed.Check(ctx, check.Options{
		All: c.all, Config: c.settings, Proof: &proof, Budget: c.analysis.budget, Cache: c.cacheDirectory(),
	})
	endPhase()
	switch {
	case err != nil:
		return err
	case c.newBaseline != "":
		return c.writeBaseline(findings)
	case baseline != nil:
		findings = baseline.Filter(findings)
	}
	if err := c.requireCoverage(); err != nil && len(findings) == 0 {
		return err
	}
	finding.SortByLikelihood(findings)
	report := &finding.Report{Findings: findings}
	if c.settings.Enabled(check.UnprovedLocal) {
		report.Proof = proof.Count()
	}
	if err := c.print(report); err != nil || len(report.Findings) == 0 {
		return err
	}
	return errFindings
}

// overrideSettings lays the flags over the project's settings.
func (c *checkJob) overrideSettings() error {
	if c.prove {
		c.enable = append(c.enable, string(check.UnprovedLocal))
	}
	if err := cmp.Or(c.settings.Switch(c.disable, false), c.settings.Switch(c.enable, true)); err != nil {
		return err
	}
	for _, text := range c.exclude {
		pattern, err := config.NewPattern(".", text)
		if err != nil {
			return err
		}
		c.settings.Exclude = append(c.settings.Exclude, pattern)
	}
	return nil
}

// readBaseline returns nil if no baseline applies.
func (c *checkJob) readBaseline() (*check.Baseline, error) {
	path := c.settings.Baseline
	if c.cmd.Flags().Changed("baseline") {
		path = c.baseline
	}
	if path == "" || c.newBaseline != "" {
		return nil, nil
	}
	return check.ReadBaseline(path)
}

func (c *checkJob) writeBaseline(findings []finding.Finding) error {
	baseline, err := check.NewBaseline(c.newBaseline, findings)
	if err != nil {
		return err
	}
	if err := c.writeOutput(c.newBaseline, baseline.Write); err != nil {
		return err
	}
	c.notef("ptsannotate: accepted %s in %s", count(len(findings), "finding"), c.newBaseline)
	return nil
}

func (c *checkJob) print(report *finding.Report) error {
	switch c.format {
	case formatJSON:
		return report.WriteJSON(c.stdout)
	case formatSARIF:
		root, err := os.Getwd()
		if err != nil {
			return err
		}
		return finding.WriteSARIF(c.stdout, report.Findings, root, c.cmd.Root().Version)
	default:
		wanted := c.terminalOutput && os.Getenv("NO_COLOR") == "" && os.Getenv("TERM") != "dumb"
		err := finding.WriteText(c.stdout, report.Findings, c.colour == colourAlways || c.colour == colourAuto && wanted)
		if err == nil && report.Proof != nil {
			_, err = fmt.Fprintln(c.stdout, report.Proof)
		}
		return err
	}
}
