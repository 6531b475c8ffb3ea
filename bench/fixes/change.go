package main

import (
	"bytes"
	"regexp"
	"slices"
	"strings"
)

// A change is the part of a file, at the parent commit, from the first byte that the fix alters to the last.
type change struct {
	text        []byte
	first, last int
}

func changeOf(text, fixed []byte) change {
	first, last := 0, len(text)
	for first < min(len(text), len(fixed)) && text[first] == fixed[first] {
		first++
	}
	for last > first && len(text)-last < len(fixed) && text[last-1] == fixed[len(fixed)-1-(len(text)-last)] {
		last--
	}
	return change{text, first, last}
}

// distance is how far a byte lies from the nearer end of the change.
func (c change) distance(at int) int {
	return min(max(at-c.first, c.first-at), max(at-c.last, c.last-at))
}

// exported names the functions at the two ends of the change, unless they are static.
func (c change) exported() []string {
	var names []string
	for _, end := range []int{c.first, c.last} {
		if all := defined.FindAllSubmatch(c.text[:end], -1); len(all) > 0 {
			if head := all[len(all)-1]; !bytes.HasPrefix(head[0], []byte("static")) && string(head[1]) != "main" {
				names = append(names, string(head[1]))
			}
		}
	}
	return names
}

var (
	conditional = regexp.MustCompile(`(?m)^[ \t]*#[ \t]*(ifdef|ifndef|if|elif|else|endif)\b(.*)`)
	// option matches a macro that a condition wants defined. One that starts with _ names a system or a compiler.
	option = regexp.MustCompile(`(?:^|&&)\s*\(?(?:defined[ (]*)?([A-Z]\w+)[ )]*(?:$|&&|\|\||/)`)
)

// options lists the macros that must be defined for the change to be compiled at all.
func (c change) options() []string {
	var needed []string
	for _, end := range []int{c.first, c.last} {
		var open [][]string
		for _, directive := range conditional.FindAllStringSubmatch(string(c.text[:end]), -1) {
			kind := directive[1]
			if !strings.HasPrefix(kind, "if") && len(open) > 0 {
				open = open[:len(open)-1]
			}
			var names []string
			for _, match := range option.FindAllStringSubmatch(strings.ReplaceAll(directive[2], "&&", "&&&&"), -1) {
				if kind != "ifndef" && kind != "else" {
					names = append(names, match[1])
				}
			}
			if kind != "endif" {
				open = append(open, names)
			}
		}
		needed = append(needed, slices.Concat(open...)...)
	}
	slices.Sort(needed)
	return slices.Compact(needed)
}
