package syntax

import (
	"errors"
	"os"
	"path/filepath"
	"strings"
	"sync"
	"testing"
)

// cachedProject enters a project, and returns its Config and a count of the compiler's runs since last asked.
func cachedProject(t *testing.T) (Config, func() int) {
	tree{
		"src/a.c": "#include \"h.h\"\n#include <stddef.h>\n#if __has_include(<extra.h>)\nint extra;\n#endif\nint a[SIZE];\nvoid f(int *p) { GET(p); }\n",
		"src/b.c": "struct { int m; } b;\n", "late/h.h": "#define SIZE 1\n#define GET(x) (*(x))\n",
		"counting-cc": "#!/bin/sh\necho >> runs\nexec cc \"$@\"\n",
	}.enter(t)
	must(t, os.Chmod("counting-cc", 0o755))
	config := Config{Paths: []string{"src"}, Flags: []string{"-Iearly", "-Ilate"}, Compiler: "./counting-cc", Cache: t.TempDir()}
	return config, func() int {
		runs, _ := os.ReadFile("runs")
		must(t, os.RemoveAll("runs"))
		return strings.Count(string(runs), "\n")
	}
}

func uncached(t *testing.T, config Config) string {
	config.Cache, config.Compiler = "", "cc"
	return dump(loadClean(t, config))
}

func TestCacheNoticesEachChange(t *testing.T) {
	config, runs := cachedProject(t)
	fingerprint := ""
	for _, step := range []struct {
		name  string
		files tree
		flag  string
		runs  int
	}{
		{name: "cold", runs: 2},
		{name: "unrelated file", files: tree{"src/a.o": ""}},
		{name: "source", files: tree{"src/b.c": "struct { long m; } b;\n"}, runs: 1},
		{name: "header", files: tree{"late/h.h": "#define SIZE 2\n#define GET(x) (*(x))\n"}, runs: 1},
		{name: "earlier on the path", files: tree{"early/h.h": "#define SIZE 3\n#define GET(x) *x\n"}, runs: 1},
		{name: "beside the source", files: tree{"src/h.h": "#define SIZE 4\n#define GET(x) x\n"}, runs: 1},
		{name: "only asked about", files: tree{"late/extra.h": ""}, runs: 1},
		{name: "flag", flag: "-Da=renamed", runs: 2},
	} {
		if step.files.write(t); step.flag != "" {
			config.Flags = append(config.Flags, step.flag)
		}
		equal(t, step.name+": same fingerprint", fingerprint != "" && Fingerprint(config) == fingerprint, step.runs == 0)
		want := uncached(t, config)
		for _, wantRuns := range []int{step.runs, 0} {
			program := loadClean(t, config)
			equal(t, step.name, dump(program), want)
			equal(t, step.name+": compiler runs", runs(), wantRuns)
			fingerprint = program.Fingerprint
			equal(t, step.name+": fingerprint", Fingerprint(config), fingerprint)
		}
	}
}

func TestBeforeReadingGetsTheFingerprintAndCanStopTheLoad(t *testing.T) {
	config, _ := cachedProject(t)
	want, stop := loadClean(t, config).Fingerprint, errors.New("answered")
	config.BeforeReading = func(fingerprint string) error {
		equal(t, "fingerprint", fingerprint, want)
		return stop
	}
	if _, err := Load(t.Context(), config); !errors.Is(err, stop) {
		t.Errorf("got %v, want the error of BeforeReading", err)
	}
}

func TestCacheIgnoresAFileEditedDuringTheRun(t *testing.T) {
	config, _ := cachedProject(t)
	tree{"counting-cc": "#!/bin/sh\ncc \"$@\"\ncase \"$*\" in *a.c) printf '#define SIZE 9\\n#define GET(x) x\\n' > late/h.h; esac\n"}.write(t)
	equal(t, "fingerprint", load(t, config).Fingerprint, "")
	equal(t, "size", variable(t, loadClean(t, config), "a").Type.Len, 9)
}

func TestCacheSurvivesDamageAndSharing(t *testing.T) {
	config, _ := cachedProject(t)
	want := uncached(t, config)
	for _, damage := range []func([]byte) []byte{
		func(data []byte) []byte { return data[:len(data)/2] },
		func(data []byte) []byte { data[len(data)/3] ^= 1; return data },
		func(data []byte) []byte { return data },
	} {
		var loads sync.WaitGroup
		programs, failures := make([]*Program, 3), make([]error, 3)
		for i := range programs {
			loads.Add(1)
			go func() {
				defer loads.Done()
				programs[i], failures[i] = Load(t.Context(), config)
			}()
		}
		loads.Wait()
		for i, program := range programs {
			must(t, failures[i])
			equal(t, "program", dump(program), want)
		}
		entries, _ := filepath.Glob(filepath.Join(config.Cache, "*"))
		equal(t, "entries", len(entries), 4)
		for _, entry := range entries {
			data, err := os.ReadFile(entry)
			must(t, err)
			must(t, os.WriteFile(entry, damage(data), 0o600))
		}
	}
}
