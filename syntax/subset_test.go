package syntax

import (
	"os"
	"slices"
	"testing"
)

func TestSubsetBindsNamesAfresh(t *testing.T) {
	t.Chdir(t.TempDir())
	for name, text := range map[string]string{
		"use.h":  "void hook(void);\nstatic inline void use(void) { hook(); }\n",
		"a.c":    "#include \"use.h\"\nint main(void) { use(); }\n",
		"b.c":    "#include \"use.h\"\nint main(void) { use(); }\n",
		"mock.c": "void hook(void) {}\n",
		"real.c": "void hook(void) {}\n",
	} {
		if err := os.WriteFile(name, []byte(text), 0o644); err != nil {
			t.Fatal(err)
		}
	}
	hookOf := func(p *Program) *Function {
		use := p.Mains[0].Body.List[0].Expr.Callee()
		return use.Body.List[0].Expr.Callee()
	}
	for _, cache := range []string{"", t.TempDir()} {
		whole, err := Load(t.Context(), Config{Paths: []string{"a.c", "b.c", "mock.c", "real.c"}, Cache: cache})
		if err != nil {
			t.Fatal(err)
		}
		for i, definer := range []string{"mock.c", "real.c"} {
			subset, err := whole.Subset(t.Context(), []*Unit{whole.Units[i], whole.Units[2+i]})
			if err != nil {
				t.Fatal(err)
			}
			if hook := hookOf(subset); hook.Body == nil || hook.Unit != subset.Units[1] || hook.Span.File.Path != definer {
				t.Errorf("hook is not bound to %s", definer)
			}
			if len(subset.Mains) != 1 || subset.Mains[0].Span != whole.Mains[i].Span || slices.Contains(subset.Files, whole.Units[1-i].File) {
				t.Errorf("the subset with %s has the wrong mains or files", definer)
			}
		}
		if len(hookOf(whole).Candidates) != 2 {
			t.Error("the whole program has changed")
		}
	}
}

func TestSubsetTakesFromAnArchiveWhatItMayCall(t *testing.T) {
	t.Chdir(t.TempDir())
	for name, text := range map[string]string{
		"main.c": "void used(void), missing(void);\nint main(void) { used(); missing(); }\n",
		"lib.c":  "void used(void) {}\nvoid unused(void) {}\n",
	} {
		if err := os.WriteFile(name, []byte(text), 0o644); err != nil {
			t.Fatal(err)
		}
	}
	whole, err := Load(t.Context(), Config{Paths: []string{"main.c", "lib.c"}})
	if err != nil {
		t.Fatal(err)
	}
	for name, c := range map[string]struct {
		callsByName func(*Function) bool
		takesUnused bool
	}{
		"missing code calls nothing":  {func(*Function) bool { return false }, false},
		"missing code calls anything": {func(*Function) bool { return true }, true},
		"nothing is said of it":       {nil, true},
	} {
		library := slices.DeleteFunc(slices.Clone(whole.Units), func(u *Unit) bool { return u.File.Path != "lib.c" })
		subset, err := whole.SubsetWith(t.Context(), whole.Units, Archive{Units: library, CallsByName: c.callsByName})
		if err != nil {
			t.Fatal(err)
		}
		has := func(name string) bool {
			return slices.ContainsFunc(subset.Functions, func(f *Function) bool { return f.Name == name && f.Body != nil })
		}
		if !has("used") || has("unused") != c.takesUnused {
			t.Errorf("%s: has used %t and unused %t", name, has("used"), has("unused"))
		}
	}
}
