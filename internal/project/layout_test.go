package project

import (
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/ptsannotate/ptsannotate/internal/check"
	"github.com/ptsannotate/ptsannotate/internal/check/config"
	"github.com/ptsannotate/ptsannotate/syntax"
	"github.com/ptsannotate/ptsannotate/treewalk"
)

type tree map[string]string

func (files tree) with(more tree) tree {
	all := maps.Clone(files)
	maps.Copy(all, more)
	return all
}

// enter writes the files to a new working directory, and returns that.
func (files tree) enter(t *testing.T) string {
	t.Helper()
	directory, err := filepath.EvalSymlinks(t.TempDir())
	must(t, err)
	t.Chdir(directory)
	for name, text := range files {
		must(t, os.MkdirAll(filepath.Dir(name), 0o755))
		must(t, os.WriteFile(name, []byte(text), 0o644))
	}
	return directory
}

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func (files tree) divide(t *testing.T, exports config.Exports) *Layout {
	t.Helper()
	directory := files.enter(t)
	settings, err := config.Find(".")
	must(t, err)
	whole, err := syntax.Load(t.Context(), syntax.Config{Paths: []string{"."}, Database: FindDatabase([]string{"."}, directory).Database, GuessFlags: true})
	must(t, err)
	if len(whole.Diagnostics) > 0 {
		t.Fatal(whole.Diagnostics)
	}
	return Divide(whole, Options{Directory: directory, Exports: exports, Programs: settings.Programs})
}

func analyze(t *testing.T, layout *Layout) *Analysis {
	t.Helper()
	analysis, err := Analyze(t.Context(), layout.Parts(), treewalk.Options{}, func(*syntax.Program) error { return nil })
	must(t, err)
	return analysis
}

// dereferences spells the facts about the pointer p in a file.
func dereferences(result *treewalk.Result, path string) string {
	var facts []string
	for _, fact := range result.Facts {
		if fact.Kind == treewalk.Deref && fact.Span.File.Path == path && fact.Expr() == "p" {
			var names []string
			for _, target := range fact.Targets {
				names = append(names, target.Label(fact.Function, fact.Stmt))
			}
			facts = append(facts, fmt.Sprint(names, " ", fact.Qualifier))
		}
	}
	return strings.Join(facts, "; ")
}

var tool = tree{
	"src/get.h":  "int get(int *p);",
	"src/get.c":  "#include \"get.h\"\nint get(int *p) { return *p; }",
	"src/main.c": "#include \"get.h\"\nint main(void) { int a = 0; return get(&a); }",
}

const testOfGet = "#include \"get.h\"\nint main(void) { int b = 0; return get(&b); }"

func entry(file, flags string) string {
	return fmt.Sprintf(`{"directory": ".", "file": %q, "command": "cc -Isrc %s -c %[1]s"}`, file, flags)
}

func TestProducts(t *testing.T) {
	const callsHook = "void hook(void); int main(void) { hook(); }"
	for _, test := range []struct {
		name  string
		files tree
		want  string
	}{
		{"a program", tool, "program src/get.c src/main.c"},
		{"with a test", tool.with(tree{"tests/t.c": testOfGet}), "program src/get.c src/main.c; test src/get.c tests/t.c"},
		{"a pkg-config file", tool.with(tree{"Makefile": "", "get.pc.in": ""}), "library src/get.c; program src/get.c src/main.c"},
		{"a shared library", tool.with(tree{"src/CMakeLists.txt": "add_library(get SHARED get.c)"}), "library src/get.c; program src/get.c src/main.c"},
		{"quilt's directory", tool.with(tree{"Makefile": "", ".pc/applied-patches": "", "old.pc/x": ""}), "program src/get.c src/main.c"},
		{"a private static library", tool.with(tree{"CMakeLists.txt": "add_library(core STATIC src/get.c)"}), "program src/get.c src/main.c"},
		{"another's library", tool.with(tree{"zlib/zlib.pc.in": "", "zlib/z.c": "int z;"}), "program src/get.c src/main.c zlib/z.c"},
		{"only tests", tool.with(tree{"src/main.c": "", "tests/t.c": testOfGet}), "library src/get.c src/main.c; test src/get.c tests/t.c"},
		{"a mock", tree{"src/main.c": callsHook, "src/hook.c": "void hook(void) {}", "test/t.c": callsHook, "test/hook.c": "void hook(void) {}"},
			"program src/hook.c src/main.c; test test/hook.c test/t.c"},
		{"a test's own malloc", tree{
			"main.c": "#include <stdlib.h>\nint main(void) { return !malloc(1); }", "test/t.c": "#include <stdlib.h>\nint main(void) { return !malloc(1); }",
			"test/alloc.c": "#include <stdlib.h>\nvoid *malloc(size_t n) { return 0; }",
		}, "program main.c; test test/alloc.c test/t.c"},
		{"rival definitions", tree{"a.c": callsHook, "b.c": "int main(void) {}", "x/hook.c": "void hook(void) {}", "y/hook.c": "void hook(void) {}"},
			"program a.c x/hook.c y/hook.c; program b.c"},
		{"a strong definition, a constructor and a stray", tree{
			"a/a.c": "__attribute__((weak)) void hook(void) {}\n" + callsHook, "a/hook.c": "void hook(void) {}", "b/b.c": "int main(void) {}",
			"b/init.c": "__attribute__((constructor)) static void init(void) {}", "stray.c": "void stray(void) {}",
		}, "program a/a.c a/hook.c; program b/b.c b/init.c; loose stray.c"},
		{"a table in a function", tree{
			"a.c": "void hook(void); int main(void) { static void (*f)(void) = hook; f(); }", "b.c": "int main(void) {}", "hook.c": "void hook(void) {}",
		}, "program a.c hook.c; program b.c"},
		{"the build's targets", tree{
			"a.c": callsHook, "b.c": callsHook, "x.c": "void hook(void) {}", "y.c": "void hook(void) {}",
			"compile_commands.json": "[" + entry("a.c", "-o CMakeFiles/a.dir/a.o") + "," + entry("y.c", "-o CMakeFiles/a.dir/y.o") + "," +
				entry("b.c", "-o b.p/b.o") + "," + entry("x.c", "-o b.p/x.o") + "]",
		}, "program a.c y.c; program b.c x.c"},
		{"one main in two targets", tree{
			"a.c": callsHook, "x.c": "void hook(void) {}", "y.c": "void hook(void) {}",
			"compile_commands.json": "[" + entry("a.c", "-o x.p/a.o") + "," + entry("x.c", "-o x.p/x.o") + "," +
				entry("a.c", "-DY -o y.p/a.o") + "," + entry("y.c", "-o y.p/y.o") + "]",
		}, "program a.c x.c; program a.c y.c"},
		{"a shared target", tool.with(tree{
			"compile_commands.json": "[" + entry("src/get.c", "-o libget.so.1.p/get.o") + "," + entry("src/main.c", "-o tool.p/main.o") + "]",
		}), "library src/get.c; program src/get.c src/main.c"},
		{"the settings", tree{
			"a.c": callsHook, "x.c": "void hook(void) {}", "y.c": "void hook(void) {}", config.FileName: "[programs]\ntool = [\"a.c\", \"y.c\"]",
		}, "program a.c y.c; loose x.c"},
	} {
		var got []string
		for _, product := range test.files.divide(t, config.ExportsAuto).Products {
			words := []string{string(product.Kind)}
			for _, unit := range product.Units() {
				words = append(words, unit.File.Path)
			}
			got = append(got, strings.Join(words, " "))
		}
		if strings.Join(got, "; ") != test.want {
			t.Errorf("%s: got %q, want %q", test.name, got, test.want)
		}
	}
}

func TestWhoCallsTheExports(t *testing.T) {
	library := tool.with(tree{"Makefile": "", "get.pc.in": ""})
	headerOnly := tree{"get.h": "static inline int get(int *p) { return *p; }", "tests/t.c": testOfGet}
	for _, test := range []struct {
		files      tree
		exports    config.Exports
		path, want string
	}{
		{tool, config.ExportsAuto, "src/get.c", "[a] must"},
		{tool, config.ExportsOpen, "src/get.c", "[*p NULL] may"},
		{library, config.ExportsAuto, "src/get.c", "[*p NULL] may"},
		{library, config.ExportsClosed, "src/get.c", "[a] must"},
		{library.with(tree{"tests/t.c": testOfGet}), config.ExportsAuto, "src/get.c", "[*p NULL] may"},
		{library.with(tree{"tests/t.c": testOfGet}), config.ExportsClosed, "src/get.c", "[a b] may"},
		{headerOnly, config.ExportsAuto, "get.h", "[*p b NULL] may"},
		{headerOnly, config.ExportsClosed, "get.h", "[b] must"},
		{tree{"a.c": "int get(int *p) { return *p; }\nint main(void) { int a = 0; return get(&a); }"}, config.ExportsOpen, "a.c", "[*p a NULL] may"},
	} {
		if got := dereferences(analyze(t, test.files.divide(t, test.exports)).Result(), test.path); got != test.want {
			t.Errorf("%v with exports %s: got %s, want %s", test.files, test.exports, got, test.want)
		}
	}
}

func TestProgramsDoNotBlurEachOther(t *testing.T) {
	layout := tree{
		"a.c":      "int *held; void use(void); int main(void) { use(); }",
		"b.c":      "void use(void), missing(void); int main(void) { missing(); }",
		"c.c":      "int *held; void use(void); int main(void) { use(); }",
		"shared.c": "static int x; extern int *held; void use(void) { held = &x; int *p = held; *p = 1; }",
	}.divide(t, config.ExportsAuto)
	result := analyze(t, layout).Result()
	if got := dereferences(result, "shared.c"); got != "[x] must" {
		t.Errorf("got %s", got)
	}
	for _, fact := range result.Facts {
		if !result.Reached(fact.Function) || result.Program.Functions[fact.Function.ID] != fact.Function {
			t.Errorf("the fact at %s is not about a reached function of the whole program", fact.Span.Position())
		}
	}
}

func TestEveryUncalledFunctionKeepsItsFacts(t *testing.T) {
	const main = "\nint main(void) { return 0; }"
	result := analyze(t, tree{
		"a.c": "#define TWO int f(int *p) { return *p; } int g(int *p) { return *p; }\nTWO" + main, "b.c": main,
	}.divide(t, config.ExportsAuto)).Result()
	if got := dereferences(result, "a.c"); strings.Count(got, "may") != 2 {
		t.Errorf("got %s", got)
	}
}

func TestFindingsOfSeveralPrograms(t *testing.T) {
	const shape = "int is_set(int *p) { if (!p) return 0; return *p; }\n"
	const passesNull = "#include \"shape.c\"\nint read(int *p), quiet(int *p), bare(int *p);\nint main(void) { return read(0) + bare(0); }"
	findings, err := analyze(t, tree{
		"shape.c":  shape,
		"use.c":    "int is_set(int *p);\nint read(int *p) { return is_set(p) ? *p : 0; }\nint bare(int *p) { return *p; }\nint quiet(int *p) { return *p; } // pts:ignore null-deref on purpose\n",
		"test_a.c": passesNull, "test_b.c": passesNull, "test_c.c": "int quiet(int *p); int main(void) { return quiet(0); }",
	}.divide(t, config.ExportsAuto)).Check(t.Context(), check.Options{})
	must(t, err)
	if len(findings) != 1 || findings[0].Function != "bare" {
		t.Errorf("got %+v", findings)
	}
}

func TestManyProgramsShareAPart(t *testing.T) {
	files := tree{"big.c": "int n; void hook(void); void big(void) { hook();" + strings.Repeat("n = n + n;\n", spareWork/25) + "}"}
	for i := range 16 {
		files[fmt.Sprintf("%d/p%d.c", i%2, i)] = "void big(void); int main(void) { big(); }"
		files[fmt.Sprintf("%d/hook.c", i%2)] = "void hook(void) {}"
	}
	parts, mains := files.divide(t, config.ExportsAuto).Parts(), 0
	for _, part := range parts {
		own := len(where(part.members, hasMain))
		if mains += own; len(part.members) != own+2 {
			t.Errorf("a part of %d programs has %d units, so not just one hook", own, len(part.members))
		}
	}
	if len(parts) < 3 || len(parts) >= 16 || mains != 16 {
		t.Errorf("%d parts hold %d mains", len(parts), mains)
	}
}

func TestALaterProgramTakesOnlyWhatItUses(t *testing.T) {
	const shared = `int a, b, *kept = &a;
int get(void) { int *p = kept; return *p; }
void change(void) { kept = &b; }
int spare(int *p) { return *p; }
static void (*hooks[])(void) = {change};
void runHooks(void) { hooks[0](); }
`
	for _, c := range []struct{ name, declared, called, functions, facts string }{
		{"a call", "", "", "get main", "[a] must; [*p NULL] may"},
		{"a table", "void runHooks(void);", "runHooks();", "change get main runHooks", "[a b] may; [*p NULL] may"},
		{"a missing file", "void absent(void);", "absent();", "change get main runHooks spare", ""},
		{"dlsym", "void *dlsym(void *, const char *);", `((void (*)(void))dlsym(0, "change"))();`, "change get main runHooks spare", ""},
	} {
		t.Run(c.name, func(t *testing.T) {
			analysis := analyze(t, tree{
				"shared.c": shared, "other.c": "int other;",
				"first.c":  "int get(void); extern int other; int main(void) { return get() + other; }",
				"second.c": "int get(void);" + c.declared + "int main(void) {" + c.called + "return get(); }",
			}.divide(t, config.ExportsClosed))
			var defined []string
			for f := range analysis.outcomes[1].definitions() {
				defined = append(defined, f.Name)
			}
			if slices.Sort(defined); strings.Join(defined, " ") != c.functions {
				t.Errorf("the second program has %v", defined)
			}
			if got := dereferences(analysis.Result(), "shared.c"); c.facts != "" && got != c.facts {
				t.Errorf("got %s", got)
			}
		})
	}
}

// The second program refers to drop through a table, but never calls it.
func TestALaterProgramLeavesOutWhatItNeverCalls(t *testing.T) {
	analysis := analyze(t, tree{
		"lib.c": `void free(void *);
			int drop(int *p) { free(p); return *p; }
			int keep(int *q) { return *q; }
			const struct { int (*use)(int *), (*end)(int *); } table = {keep, drop};`,
		"a.c": "int drop(int *); void *malloc(unsigned long); int main(void) { return drop(malloc(4)); }",
		"b.c": "extern const struct { int (*use)(int *), (*end)(int *); } table; int b; int main(void) { return table.use(&b); }",
	}.divide(t, config.ExportsClosed))
	if len(analysis.outcomes) != 2 {
		t.Fatalf("%d parts, want 2", len(analysis.outcomes))
	}
	second := analysis.outcomes[1].result
	if !slices.ContainsFunc(second.Program.Functions, func(f *syntax.Function) bool { return f.Name == "drop" && f.Body != nil }) {
		t.Fatal("the second program does not link drop")
	}
	if got := dereferences(second, "lib.c"); got != "" {
		t.Errorf("the second program has facts for drop: %s", got)
	}
	if got := dereferences(analysis.Result(), "lib.c"); !strings.Contains(got, "heap") {
		t.Errorf("drop has the facts %s, want those of the first program", got)
	}
	findings, err := analysis.Check(t.Context(), check.Options{})
	if must(t, err); len(findings) != 1 || findings[0].Function != "drop" {
		t.Errorf("findings: %v, want one in drop", findings)
	}
}

func TestTheTestsOfALargeLibraryShareAPart(t *testing.T) {
	files := tree{"big.c": "int n; void big(void) {" + strings.Repeat("n = n + n;\n", spareWork/4) + "}"}
	for i := range 3 {
		files[fmt.Sprintf("tests/t%d.c", i)] = "void big(void); int main(void) { big(); }"
	}
	if parts := files.divide(t, config.ExportsOpen).Parts(); len(parts) != 2 || len(parts[1].members) != 4 {
		t.Errorf("got %d parts, want the library and one for the tests", len(parts))
	}
}
