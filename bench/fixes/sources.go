package main

import (
	"archive/tar"
	"bytes"
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
)

// The two copies of a repository, below the directory of a fix.
const (
	parentTree = "parent"
	fixedTree  = "fixed"
)

// sources is what is analysed of one fix. No repository's own build is run.
type sources struct {
	Files    []string // the fix's file, then its neighbours
	Flags    []string
	Compiles bool

	dir  string
	text map[string][]byte // the parent's C files, by path
}

// prepare lays out the sources of a fix, unless an earlier run has.
func prepare(ctx context.Context, f fix) (*sources, error) {
	dir, err := filepath.Abs(filepath.Join(*work, f.name()))
	if err != nil {
		return nil, err
	}
	s, record := &sources{dir: dir}, filepath.Join(dir, "sources.json")
	if text, err := os.ReadFile(record); err == nil {
		return s, json.Unmarshal(text, s)
	}
	if s.text, err = readCommit(ctx, f.clone(), f.commit+"^"); err != nil {
		return nil, err
	}
	fixed, err := readCommit(ctx, f.clone(), f.commit)
	if err != nil {
		return nil, err
	}
	changed := changeOf(s.text[f.file], fixed[f.file])
	candidates := s.neighbours(f.file, changed)
	for tree, files := range map[string]map[string][]byte{parentTree: s.text, fixedTree: fixed} {
		for name, text := range files {
			if strings.HasSuffix(name, ".c") && path.Dir(name) != path.Dir(f.file) && !slices.Contains(candidates, name) {
				continue
			}
			if err := writeFile(filepath.Join(dir, tree, name), text); err != nil {
				return nil, err
			}
		}
	}
	if err := s.configure(ctx, f, changed.options(), candidates); err != nil {
		return nil, err
	}
	text, err := json.Marshal(s)
	return s, cmp.Or(err, os.WriteFile(record, text, 0o644))
}

func writeFile(name string, text []byte) error {
	return cmp.Or(os.MkdirAll(filepath.Dir(name), 0o755), os.WriteFile(name, text, 0o644))
}

var sourceName = regexp.MustCompile(`\.(c|h|inl|inc|def|h\.in|h\.dist)$`)

// readCommit returns the C files of a commit.
func readCommit(ctx context.Context, clone, commit string) (map[string][]byte, error) {
	archive, err := exec.CommandContext(ctx, "git", "-C", clone, "archive", commit, "--", "*.[chi]*", ":!*.im*", ":!*.cpio*").Output()
	if err != nil {
		return nil, fmt.Errorf("git archive %s in %s: %w", commit, clone, err)
	}
	files, reader := map[string][]byte{}, tar.NewReader(bytes.NewReader(archive))
	for {
		header, err := reader.Next()
		if errors.Is(err, io.EOF) {
			return files, nil
		}
		if err == nil && header.Typeflag == tar.TypeReg && sourceName.MatchString(header.Name) && filepath.IsLocal(header.Name) {
			files[header.Name], err = io.ReadAll(reader)
		}
		if err != nil {
			return nil, err
		}
	}
}
