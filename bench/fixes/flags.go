package main

import (
	"bytes"
	"context"
	"fmt"
	"maps"
	"math"
	"os"
	"os/exec"
	"path"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"sync"
)

// guessedHeader stands for all that a configure script would define.
const guessedHeader = "guessed-config.h"

// maxRounds bounds how often the compiler is asked what is still missing.
const maxRounds = 12

// configure guesses flags by one method for all repositories. A missing header
// is looked for in the repository, or else made empty. A macro HAVE_X is
// defined if this system has X. So are the options that the change lies under.
// A path or a constant that a generated header would define gets a value of its own.
// The user may add flags in the file NAME.flags of the work directory.
func (s *sources) configure(ctx context.Context, f fix, options, neighbours []string) error {
	s.Flags = []string{"-D_GNU_SOURCE", "-DHAVE_CONFIG_H", "-I.", "-I../made", "-include", guessedHeader}
	if _, err := os.Stat(filepath.Join(s.dir, parentTree, "include")); err == nil {
		s.Flags = append(s.Flags, "-Iinclude")
	}
	config := s.features()
	for _, name := range options {
		config += fmt.Sprintf("#ifndef %[1]s\n#define %[1]s 1\n#endif\n", name)
	}
	if text, err := os.ReadFile(filepath.Join(*work, path.Base(f.repository)+".flags")); err == nil {
		s.Flags = append(s.Flags, strings.Fields(string(text))...)
	}
	for i, name := range append([]string{f.file}, neighbours...) {
		mistakes := math.MaxInt
		for range maxRounds {
			if err := s.make(guessedHeader, []byte(config)); err != nil {
				return err
			}
			found, err := s.findHeaders(ctx, name)
			if err != nil {
				return err
			}
			if found {
				continue
			}
			output, _ := s.compile(ctx, "-fsyntax-only", "-w", name)
			more := s.definitions(output, config)
			if mistakes = strings.Count(output, "error: "); more == "" {
				break
			}
			config += more
		}
		if i == 0 {
			s.Compiles = mistakes == 0
		}
		s.Files = append(s.Files, name)
	}
	return nil
}

func (s *sources) compile(ctx context.Context, arguments ...string) (string, error) {
	return execute(ctx, filepath.Join(s.dir, parentTree), slices.Concat([]string{"gcc"}, s.Flags, arguments)...)
}

// make writes a header that the repository's build would have made.
func (s *sources) make(name string, text []byte) error {
	return writeFile(filepath.Join(s.dir, "made", name), text)
}

var placeholder = regexp.MustCompile(`@\w+@|(?m)^#\s*cmakedefine.*`)

// findHeaders supplies the headers that a file lacks, and reports whether it lacked any.
func (s *sources) findHeaders(ctx context.Context, file string) (bool, error) {
	_, _ = s.compile(ctx, "-M", "-MG", "-w", "-MF", "../needed.d", file)
	needed, err := os.ReadFile(filepath.Join(s.dir, "needed.d"))
	if err != nil {
		// The compiler writes no list after an #error.
		output, _ := s.compile(ctx, "-E", "-o", "/dev/null", file)
		needed = absent.ReplaceAll(absent.Find([]byte(output)), []byte("$1"))
	}
	lacked, names, before := false, s.closestFirst(file), s.Flags
	for header := range strings.FieldsSeq(string(needed)) {
		if _, err := os.Stat(filepath.Join(s.dir, parentTree, header)); err == nil || filepath.IsAbs(header) || !sourceName.MatchString(header) {
			continue
		}
		lacked = true
		find := func(suffix string) int {
			return slices.IndexFunc(names, func(name string) bool {
				return strings.HasSuffix("/"+name, "/"+header+suffix) && (!notPortable.MatchString(name) || notPortable.MatchString(file))
			})
		}
		var text []byte
		if i := find(""); i >= 0 && path.Base(header) != "config.h" {
			// -I is the second choice, since the directory's other headers then hide the system's.
			switch dir := path.Clean(strings.TrimSuffix(names[i], header)); {
			case !slices.Contains(s.Flags, "-iquote"+dir):
				s.Flags = append(s.Flags, "-iquote"+dir)
			case slices.Contains(before, "-iquote"+dir) && !slices.Contains(s.Flags, "-I"+dir):
				s.Flags = append(s.Flags, "-I"+dir)
			}
			continue
		}
		for _, suffix := range []string{".in", ".dist"} {
			// What a release ships beside a template is the better guess, so it comes last.
			if i := find(suffix); i >= 0 && !strings.Contains(header, "config") {
				text = placeholder.ReplaceAll(s.text[names[i]], nil)
			}
		}
		if !filepath.IsLocal(header) {
			header = filepath.Join("..", parentTree, path.Dir(file), header)
		}
		if err := s.make(header, text); err != nil {
			return false, err
		}
	}
	return lacked, os.RemoveAll(filepath.Join(s.dir, "needed.d"))
}

var (
	absent     = regexp.MustCompile(` (\S+)(?:: No such file)`)
	undeclared = regexp.MustCompile(`error: '([A-Z][A-Z0-9_]+)' undeclared|error: expected [^\n]* before '([A-Z][A-Z0-9_]+)'`)
	textual    = regexp.MustCompile(`PACKAGE|VERSION|DIR|PATH|PREFIX$|FILE$|DATE$|COMMAND|EXT$`)
	feature    = regexp.MustCompile(`\bHAVE_\w+`)
	word       = regexp.MustCompile(`[A-Za-z_]\w+`)
)

// definitions defines the paths and versions that the compiler missed as text, and
// as a number each other constant that no file of the repository defines.
func (s *sources) definitions(errors, config string) string {
	more := ""
	for _, match := range undeclared.FindAllStringSubmatch(errors, -1) {
		switch name := match[1] + match[2]; {
		case strings.Contains(config+more, "#define "+name+" "):
		case textual.MatchString(name):
			more += fmt.Sprintf("#define %s \"x\"\n", name)
		case match[1] != "" && !s.defines(name):
			more += fmt.Sprintf("#define %s %d\n", name, strings.Count(config+more, "\n")+1)
		}
	}
	return more
}

// defines reports whether some file has the name as a macro or at the start of a line, as an enumerator is.
func (s *sources) defines(name string) bool {
	definition := regexp.MustCompile(`(?m)^\s*(#\s*define\s+` + name + `\b|` + name + `\s*(,|=|$))`)
	for _, text := range s.text {
		if bytes.Contains(text, []byte(name)) && definition.Match(text) {
			return true
		}
	}
	return false
}

// features defines each HAVE_X of the repository for which the system has a header or a name X.
func (s *sources) features() string {
	lines := map[string]bool{"#define STDC_HEADERS 1\n": true}
	for _, text := range s.text {
		for _, macro := range feature.FindAllString(string(text), -1) {
			name := strings.ToLower(strings.TrimPrefix(macro, "HAVE_"))
			bare := strings.TrimPrefix(strings.TrimPrefix(name, "decl_"), "struct_")
			if systemNames()[bare] || systemNames()[strings.ToUpper(bare)] && len(bare) > 4 || isSystemHeader(name) {
				lines["#define "+macro+" 1\n"] = true
			}
		}
	}
	return strings.Join(slices.Sorted(maps.Keys(lines)), "")
}

func isSystemHeader(name string) bool {
	stem, ok := strings.CutSuffix(name, "_h")
	return ok && slices.ContainsFunc(strings.Fields(systemHeaders), func(h string) bool { return strings.ReplaceAll(h, "/", "_") == stem })
}

const systemHeaders = `alloca arpa/inet arpa/nameser assert byteswap ctype dirent dlfcn endian err errno fcntl float fnmatch getopt glob grp
	ifaddrs inttypes langinfo libgen limits locale malloc math memory mntent net/if netdb netinet/in netinet/tcp paths poll pthread pwd regex
	sched setjmp signal stdarg stdbool stddef stdint stdio stdio_ext stdlib string strings sys/epoll sys/eventfd sys/file sys/ioctl sys/mman
	sys/mount sys/param sys/prctl sys/queue sys/resource sys/select sys/socket sys/stat sys/statvfs sys/syscall sys/sysmacros sys/time
	sys/types sys/uio sys/un sys/utsname sys/wait syslog termios time unistd utime wchar wctype`

// systemNames holds every word of the system's usual headers.
var systemNames = sync.OnceValue(func() map[string]bool {
	var source strings.Builder
	for header := range strings.FieldsSeq(systemHeaders) {
		fmt.Fprintf(&source, "#include <%s.h>\n", header)
	}
	cmd := exec.Command("gcc", "-D_GNU_SOURCE", "-E", "-P", "-xc", "-")
	cmd.Stdin = strings.NewReader(source.String())
	output, _ := cmd.Output() // without a compiler, nothing compiles, and the results say so
	names := map[string]bool{}
	for _, name := range word.FindAllString(string(output), -1) {
		names[name] = true
	}
	return names
})
