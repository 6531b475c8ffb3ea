package main

import (
	"context"
	"fmt"
	"os"
	"path/filepath"
	"slices"
)

func (b *benchmark) ours(arguments ...string) command {
	return command{directory: b.scratch, arguments: append([]string{b.tool}, arguments...), findings: true}
}

// baseline is the cost that every ratio is taken against. It is measured once a program.
func (b *benchmark) baseline(ctx context.Context, p *program) cost {
	if p.baseline == (cost{}) {
		p.baseline = b.measure(ctx, p.eachFile("gcc", "-fsyntax-only")...)
	}
	return p.baseline
}

func (b *benchmark) speed(ctx context.Context) error {
	row := table("check --no-cache", "program", "lines of .c", "CPU s", "wall s", "peak MB", "gcc -fsyntax-only CPU s", "ratio")
	for _, p := range b.programs {
		gcc, ours := b.baseline(ctx, p), b.measure(ctx, b.ours(p.check(p.database, "--no-cache")...))
		row(slices.Concat([]string{p.name, fmt.Sprint(p.lines)}, ours.cells(), []string{gcc.cells()[0], ours.over(gcc, cpuTime)})...)
	}
	return nil
}

func (b *benchmark) peers(ctx context.Context) error {
	row := table("Peers", "program", "tool", "CPU s", "wall s", "peak MB", "CPU over gcc -fsyntax-only")
	for _, p := range b.programs {
		for _, peer := range []struct {
			name     string
			commands []command
		}{
			{"ptsannotate check", []command{b.ours(p.check(p.database, "--no-cache")...)}},
			{"clang --analyze", p.eachFile("clang", "--analyze", "-o", os.DevNull)},
			{"gcc -fanalyzer", p.eachFile("gcc", "-fanalyzer", "-S", "-o", os.DevNull)},
			{"cppcheck", []command{{directory: b.scratch, arguments: []string{"cppcheck", "--quiet", "--project=" + p.database}}}},
		} {
			c := b.measureOnce(ctx, peer.commands...)
			row(slices.Concat([]string{p.name, peer.name}, c.cells(), []string{c.over(b.baseline(ctx, p), cpuTime)})...)
		}
	}
	return nil
}

func (b *benchmark) scaling(ctx context.Context) error {
	row := table("Ten times the code", "family", "lines", "CPU s", "peak MB", "lines", "CPU s", "peak MB", "time ratio", "memory ratio")
	for _, f := range families {
		if !b.selects(f.name) {
			continue
		}
		cells := []string{f.name}
		var costs []cost
		for _, size := range []int{1, 10} {
			source, path := f.generate(size), filepath.Join(b.scratch, f.name+".c")
			if err := os.WriteFile(path, []byte(source.String()), 0o600); err != nil {
				return err
			}
			c := b.measure(ctx, b.ours("check", "--no-cache", "--strict", path))
			costs = append(costs, c)
			cells = append(cells, fmt.Sprint(source.lines), c.cells()[0], c.cells()[2])
		}
		row(append(cells, costs[1].over(costs[0], cpuTime), costs[1].over(costs[0], peakMemory))...)
	}
	return nil
}
