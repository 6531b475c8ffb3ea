package project

import (
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"github.com/ptsannotate/ptsannotate/internal/front/preprocess"
	"github.com/ptsannotate/ptsannotate/syntax"
)

// This file finds the signs that a build makes a library for others to use. A
// static library that is not installed is none: many programs are built of such.

// A publication is a directory whose build files publish a library.
type publication struct {
	directory string
	evidence  string // the file that shows it
}

var (
	packageFile = regexp.MustCompile(`^[^.].*\.pc(\.in|\.cmake|\.cmakein|\.cmake\.in)?$|^(clib\.json|library\.json|library\.properties)$`)
	makeRule    = regexp.MustCompile(`(?m)^[^#\n]*(-soname|-install_name)|^lib\S+\.so\S*\s*:`)
	buildRules  = map[string]*regexp.Regexp{
		"CMakeLists.txt": regexp.MustCompile(`(?m)^[^#\n]*((?i:add_library)\s*\(\s*\S+\s+SHARED|(?i:install)\s*\(\s*EXPORT|PUBLIC_HEADER|SOVERSION)`),
		"meson.build":    regexp.MustCompile(`(?m)^[^#\n]*(\b(library|shared_library|both_libraries)\s*\(|\bpkg\w*\.generate\s*\()`),
		"Makefile.am":    regexp.MustCompile(`(?m)^lib_(LT)?LIBRARIES`),
		"Makefile":       makeRule, "makefile": makeRule, "GNUmakefile": makeRule,
	}

	// sourceDirectory matches where a project keeps its own library, rather than another's that it has copied.
	sourceDirectory = regexp.MustCompile(`(?i)^(src|sources?|lib.*)$`)

	// sharedOutput matches the objects that Meson and libtool make for a shared library.
	sharedOutput = regexp.MustCompile(`\.(so[.\d]*|dylib|dll)\.p/|/\.libs/`)
)

// findPublications returns the top of the project that some files are in, and what it publishes of them.
func findPublications(files []string, workingDirectory string) (root string, found []publication) {
	common := commonDirectory(files)
	root = preprocess.Root(common, workingDirectory)
	seen := map[string]bool{}
	for _, file := range files {
		for directory := filepath.Dir(file); within(directory, root) && !seen[directory]; directory = filepath.Dir(directory) {
			seen[directory] = true
			if !within(common, directory) && !isOwnSource(directory, common) {
				continue
			}
			if evidence := evidenceIn(directory); evidence != "" {
				found = append(found, publication{directory, evidence})
			}
		}
	}
	return root, found
}

func isOwnSource(directory, top string) bool {
	return !slices.ContainsFunc(strings.Split(Shorten(directory, top), string(filepath.Separator)), func(name string) bool {
		return !sourceDirectory.MatchString(name) && name != filepath.Base(top)
	})
}

func evidenceIn(directory string) string {
	entries, _ := os.ReadDir(directory) // what cannot be read shows nothing
	for _, entry := range entries {
		path := filepath.Join(directory, entry.Name())
		if packageFile.MatchString(entry.Name()) && !entry.IsDir() {
			return path
		}
		generated := entry.Name() == "Makefile" && exists(path+".am")
		if rule := buildRules[entry.Name()]; rule != nil && !generated {
			if content, _ := preprocess.ReadSource(path); rule.Match(content) {
				return path
			}
		}
	}
	return ""
}

// isShared reports whether the compile database builds m for a shared library.
func (m *member) isShared() bool {
	return slices.ContainsFunc(m.Outputs(), func(output string) bool { return sharedOutput.MatchString(filepath.ToSlash(output)) }) ||
		slices.ContainsFunc(m.targets, func(target string) bool { // CMake defines this for one
			return slices.Contains(m.Flags, "-D"+strings.ReplaceAll(filepath.Base(target), "-", "_")+"_EXPORTS")
		})
}

// Fingerprint identifies what Divide reads besides the program that input loads.
func Fingerprint(input syntax.Config, workingDirectory string) string {
	jobs, _, err := preprocess.Plan(preprocess.Request{Paths: input.Paths, Database: input.Database, Directory: workingDirectory})
	if err != nil {
		return err.Error()
	}
	var files, outputs []string
	for _, job := range jobs {
		files, outputs = append(files, job.File), append(outputs, fmt.Sprint(job.Outputs))
	}
	return fmt.Sprint(input.Database, outputs, Publications(files, workingDirectory))
}

// Publications identifies what the build files around some units show.
func Publications(files []string, workingDirectory string) string {
	root, found := findPublications(files, workingDirectory)
	return fmt.Sprint(root, found)
}
