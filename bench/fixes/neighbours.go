package main

import (
	"bytes"
	"cmp"
	"maps"
	"regexp"
	"slices"
	"strings"
)

// These bound the files that are analysed beside the fix's own.
const maxCallees, maxDeeper, maxCallers = 8, 3, 4

var (
	called  = regexp.MustCompile(`(\w+) ?\(`)
	defined = regexp.MustCompile(`(?m)^(?:[A-Za-z_][\w \t*]*[ *])?(\w+) ?\([^;{}]*\)\s*\{`)
)

// neighbours lists files that define what the fix's file calls, then what the nearest of those functions call, and then files that call what the fix changes.
func (s *sources) neighbours(file string, changed change) []string {
	distances := map[string]int{}
	for _, at := range called.FindAllSubmatchIndex(changed.text, -1) {
		lower(distances, string(changed.text[at[2]:at[3]]), changed.distance(at[0]))
	}
	for _, match := range defined.FindAllSubmatch(changed.text, -1) {
		delete(distances, string(match[1]))
	}
	others := slices.DeleteFunc(s.closestFirst(file), func(name string) bool {
		return !strings.HasSuffix(name, ".c") || name == file || notPortable.MatchString(name)
	})
	var taken []string
	take := func(names []string, limit int) {
		names = slices.DeleteFunc(names, func(name string) bool { return slices.Contains(taken, name) })
		taken = append(taken, names[:min(len(names), limit)]...)
	}
	callees, distances := s.defining(others, distances)
	take(callees, maxCallees)
	deeper, _ := s.defining(others, distances)
	take(deeper, maxDeeper)
	functions := changed.exported()
	take(slices.DeleteFunc(others, func(name string) bool {
		return !slices.ContainsFunc(functions, func(function string) bool { return bytes.Contains(s.text[name], []byte(function+"(")) })
	}), maxCallers)
	return taken
}

// defining lists the files that define the functions, the least distant first. It also returns what those functions call, each at its caller's distance.
func (s *sources) defining(files []string, distances map[string]int) (names []string, callees map[string]int) {
	nearest, callees := map[string]int{}, map[string]int{}
	for _, name := range files {
		text := s.text[name]
		for _, at := range defined.FindAllSubmatchIndex(text, -1) {
			function := string(text[at[2]:at[3]])
			distance, wanted := distances[function]
			if !wanted || bytes.HasPrefix(text[at[0]:], []byte("static")) || systemNames()[function] {
				continue
			}
			lower(nearest, name, distance)
			delete(distances, function)
			body, _, _ := bytes.Cut(text[at[1]:], []byte("\n}"))
			for _, match := range called.FindAllSubmatch(body, -1) {
				lower(callees, string(match[1]), distance)
			}
		}
	}
	names = slices.Sorted(maps.Keys(nearest))
	slices.SortStableFunc(names, func(a, b string) int { return cmp.Compare(nearest[a], nearest[b]) })
	return names, callees
}

func lower(distances map[string]int, key string, distance int) {
	if known, ok := distances[key]; !ok || distance < known {
		distances[key] = distance
	}
}

// notPortable matches the paths of code for other systems, of tests, and of stand-ins for the C library.
var notPortable = regexp.MustCompile(`(?i)(^|[/_-])(win(32|dows)?|\w*bsd|darwin|sunos|aix|os390|compat|tests?|testcases)[/._-]`)

// closestFirst lists the parent's files, those that share most of the file's path first.
func (s *sources) closestFirst(file string) []string {
	shared := func(name string) int {
		n := 0
		for n < min(len(name), len(file)) && name[n] == file[n] {
			n++
		}
		return strings.Count(name[:n], "/")
	}
	names := slices.Sorted(maps.Keys(s.text))
	slices.SortStableFunc(names, func(a, b string) int {
		return cmp.Or(cmp.Compare(shared(b), shared(a)), cmp.Compare(strings.Count(a, "/"), strings.Count(b, "/")))
	})
	return names
}
