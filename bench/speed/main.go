// Speed runs ptsannotate and its peers side by side, and prints their time,
// memory and precision as Markdown tables. See ../README.md.
package main

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"os"
	"os/exec"
	"os/signal"
	"path/filepath"
	"slices"
	"strings"
	"time"
)

type benchmark struct {
	corpus   string
	only     list
	tables   list
	engines  list
	tool     string // the ptsannotate binary
	scratch  string
	limit    time.Duration
	runs     int
	programs []*program
}

// A list is a flag of comma-separated words.
type list []string

func (l *list) String() string { return strings.Join(*l, ",") }

func (l *list) Set(words string) error {
	*l = strings.Split(words, ",")
	return nil
}

func (b *benchmark) selects(name string) bool {
	return len(b.only) == 0 || slices.Contains(b.only, name)
}

// sections are in the order of running. Those that load a program in this process
// come last, since a child's peak memory is never reported as less than its parent's.
var sections = []struct {
	name        string
	needsCorpus bool
	run         func(*benchmark, context.Context) error
}{
	{"speed", true, (*benchmark).speed},
	{"peers", true, (*benchmark).peers},
	{"scaling", false, (*benchmark).scaling},
	{"engines", true, (*benchmark).compareEngines},
	{"cache", true, (*benchmark).cache},
	{"precision", true, (*benchmark).precision},
}

func main() {
	b := &benchmark{tables: list{"speed", "cache", "scaling", "precision"}, engines: engineNames()}
	flag.Var(&b.tables, "tables", "the `tables` to print, of speed, peers, cache, scaling, engines and precision; or all")
	flag.Var(&b.only, "only", "only the programs and families with these `names`")
	flag.Var(&b.engines, "engines", "the `engines` of the engines table")
	flag.DurationVar(&b.limit, "limit", 200*time.Second, "give up on a tool after this long on one program")
	flag.IntVar(&b.runs, "runs", 3, "report the median of this many runs; peers run once")
	flag.StringVar(&b.tool, "tool", "", "the ptsannotate `binary` to time, in place of one built from this tree")
	flag.Usage = func() {
		fmt.Fprintln(os.Stderr, "usage: go run ./bench/speed [flags] [CORPUS]\n\nCORPUS holds NAME/compile_commands.json for each program.")
		flag.PrintDefaults()
	}
	flag.Parse()
	if flag.NArg() > 1 || b.runs < 1 {
		flag.Usage()
		os.Exit(2)
	}
	b.corpus = flag.Arg(0)
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt)
	err := b.run(ctx)
	stop()
	if err != nil {
		fmt.Fprintln(os.Stderr, "speed:", err)
		os.Exit(2)
	}
}

func (b *benchmark) run(ctx context.Context) (err error) {
	steps, err := b.plan()
	if err != nil {
		return err
	}
	if b.scratch, err = os.MkdirTemp("", "ptsannotate-speed-"); err != nil {
		return err
	}
	defer func() { err = errors.Join(err, os.RemoveAll(b.scratch)) }()
	if err := b.findTool(ctx); err != nil {
		return err
	}
	for _, step := range steps {
		if err := errors.Join(step(b, ctx), ctx.Err()); err != nil {
			return err
		}
	}
	return nil
}

// plan returns the sections asked for, and reads the corpus if one needs it.
func (b *benchmark) plan() (steps []func(*benchmark, context.Context) error, err error) {
	unknown := slices.DeleteFunc(slices.Clone(b.tables), func(name string) bool { return name == "all" })
	for _, section := range sections {
		if !slices.Contains(b.tables, section.name) && !slices.Contains(b.tables, "all") {
			continue
		}
		unknown = slices.DeleteFunc(unknown, func(name string) bool { return name == section.name })
		steps = append(steps, section.run)
		if section.needsCorpus && b.programs == nil {
			if b.programs, err = readCorpus(b.corpus, b.selects); err != nil {
				return nil, fmt.Errorf("the %s table needs a corpus: %w", section.name, err)
			}
		}
	}
	if len(unknown) > 0 {
		return nil, fmt.Errorf("there is no table %q", unknown[0])
	}
	return steps, nil
}

func (b *benchmark) findTool(ctx context.Context) (err error) {
	if b.tool != "" {
		b.tool, err = filepath.Abs(b.tool)
		return err
	}
	b.tool = filepath.Join(b.scratch, "ptsannotate")
	build := exec.CommandContext(ctx, "go", "build", "-o", b.tool, "github.com/ptsannotate/ptsannotate/cmd/ptsannotate")
	if output, err := build.CombinedOutput(); err != nil {
		return fmt.Errorf("cannot build ptsannotate: %w\n%s", err, output)
	}
	return nil
}

// table prints a heading and returns a function that prints a row at once, as
// a whole table can take minutes.
func table(title string, columns ...string) func(cells ...string) {
	row := func(cells ...string) {
		padding := make([]string, len(columns)-len(cells))
		fmt.Printf("| %s |\n", strings.Join(append(cells, padding...), " | "))
	}
	fmt.Printf("\n## %s\n\n", title)
	row(columns...)
	fmt.Println(strings.Repeat("|---", len(columns)) + "|")
	return row
}
