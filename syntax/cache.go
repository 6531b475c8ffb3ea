package syntax

import (
	"context"
	"fmt"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"sync"
	"sync/atomic"

	"golang.org/x/sync/errgroup"

	"github.com/ptsannotate/ptsannotate/internal/front/cparse"
	"github.com/ptsannotate/ptsannotate/internal/front/preprocess"
	"github.com/ptsannotate/ptsannotate/internal/support/cache"
)

// Fingerprint returns what Program.Fingerprint would be after a Load, without
// running a compiler. It returns "" if the cache has not seen every file.
// Where a file has changed, it may differ from any Program's.
func Fingerprint(config Config) string {
	l, err := newLoader(config)
	if err != nil {
		return ""
	}
	return l.cachedFingerprint()
}

func (l *loader) cachedFingerprint() string {
	if l.cache == nil {
		return ""
	}
	states := make([]cache.Key, len(l.jobs))
	var group errgroup.Group
	group.SetLimit(runtime.GOMAXPROCS(0))
	for i, job := range l.jobs {
		group.Go(func() error {
			defer func() { _ = recover() }() // the state stays unknown, and reading the unit reports the fault
			states[i] = l.cache.state(job)
			return nil
		})
	}
	_ = group.Wait()
	return l.fingerprint(states)
}

func (l *loader) fingerprint(states []cache.Key) string {
	if slices.Contains(states, cache.Key{}) {
		return ""
	}
	parts := []string{l.files.directory, fmt.Sprint(l.warnings)}
	for i, job := range l.jobs {
		parts = append(parts, states[i].String(), fmt.Sprint(job.Searched, job.Outputs))
	}
	return cache.NewKey(parts...).String()
}

// A unitCache has two entries for each job: the inputs that it had last time,
// and, under the state of those inputs, the parsed unit. If other units come to
// take another share of its declarations, that parse gets an entry of its own.
type unitCache struct {
	store    *cache.Store
	snapshot *cache.Snapshot
	setting  []string // what all jobs share
	repeated map[string]bool
	states   sync.Map // a job's key to its state
	grown    atomic.Bool
	spare    sync.Pool // of trees that have been checked, for their room
}

func (l *loader) newUnitCache() *unitCache {
	if l.config.Cache == "" || l.compiler.Command == nil {
		return nil
	}
	setting := append(l.compiler.Identity(cache.Stamp), fmt.Sprint(l.config.KeepExpanded, l.files.foreign, l.wholes))
	return &unitCache{store: cache.Open(l.config.Cache), setting: setting, repeated: l.repeated, snapshot: cache.NewSnapshot(func(path string) ([]byte, error) {
		opened, err := l.files.open(path)
		return opened.file.Content, err
	}, l.files.overlay)}
}

func (u *unitCache) key(job preprocess.Job) cache.Key {
	return cache.NewKey(slices.Concat(u.setting, []string{job.File, job.Directory, fmt.Sprint(u.repeated[job.File])}, job.Flags)...)
}

// state returns the key of a job's unit, or the zero Key if its inputs are not known.
func (u *unitCache) state(job preprocess.Job) cache.Key {
	key := u.key(job)
	if state, known := u.states.Load(key); known {
		return state.(cache.Key)
	}
	var inputs cache.Inputs
	if u.store.Read(key, inputs.Carry) {
		if state, readable := u.snapshot.State(key, &inputs); readable {
			u.states.Store(key, state)
			return state
		}
	}
	return cache.Key{}
}

func (p *parsedUnit) carry(c *cache.Codec) {
	p.tree.Carry(c)
	cache.Value(c, &p.target)
	cache.Flat(c, &p.expanded)
	c.Strings(&p.flags)
	cache.Flat(c, &p.keys)
	cache.Flat(c, &p.taken)
}

func (l *loader) parseOrRecall(ctx context.Context, job preprocess.Job, c *claim) (*parsedUnit, error) {
	var first *parsedUnit
	if l.cache != nil {
		state := l.cache.state(job)
		if first = l.cache.get(state, state); first != nil && first.suits(c) {
			return first, nil
		}
		if first != nil && c != nil {
			if variant := l.cache.get(state, variantKey(state, c.taken)); variant != nil {
				return variant, nil
			}
		}
	}
	parsed, err := l.parse(ctx, job, c)
	if err != nil {
		return parsed, err
	}
	if l.cache != nil && len(parsed.warnings) == 0 && parsed.includePath != nil && (c != nil || l.config.KeepExpanded) {
		l.cache.put(job, parsed, first != nil)
	}
	parsed.includes = nil
	return parsed, nil
}

func variantKey(state cache.Key, taken []bool) cache.Key {
	marks := make([]byte, len(taken))
	for i, each := range taken {
		marks[i] = byte(truth(each))
	}
	return cache.NewKey(state.String(), string(marks))
}

func (u *unitCache) get(state, entry cache.Key) *parsedUnit {
	parsed := &parsedUnit{tree: &cparse.Tree{}, state: state}
	if old, ok := u.spare.Get().(*cparse.Tree); ok {
		parsed.tree.Nodes, parsed.tree.Match = old.Nodes, old.Match
	}
	if !u.store.Read(entry, parsed.carry) {
		return nil
	}
	return parsed
}

// recycle takes a parse that nothing uses any more. Its text lives on in the unit.
func (u *unitCache) recycle(parsed *parsedUnit) {
	if u != nil && parsed != nil {
		u.spare.Put(parsed.tree)
	}
}

func (u *unitCache) put(job preprocess.Job, parsed *parsedUnit, isVariant bool) {
	inputs := inputsOf(job, parsed)
	if !u.snapshot.Complete(inputs) {
		return
	}
	state, readable := u.snapshot.State(u.key(job), inputs)
	if !readable {
		return
	}
	if parsed.state = state; isVariant {
		u.store.Write(variantKey(state, parsed.taken), parsed.carry)
	} else {
		u.store.Write(state, parsed.carry)
		u.store.Write(u.key(job), inputs.Carry)
	}
	u.grown.Store(true)
}

func inputsOf(job preprocess.Job, parsed *parsedUnit) *cache.Inputs {
	inputs := &cache.Inputs{Directories: parsed.includePath, Names: []string{"stdc-predef.h"}}
	for _, file := range parsed.tree.Files {
		if !file.System {
			inputs.Sources = append(inputs.Sources, file.Path)
		} else if !strings.HasPrefix(file.Path, "<") {
			inputs.Headers = append(inputs.Headers, file.Path)
		}
	}
	for _, include := range parsed.includes {
		if inputs.Names = append(inputs.Names, include.Name); include.Quoted {
			directory, _ := filepath.Split(parsed.tree.Files[include.From].Path)
			inputs.Beside = append(inputs.Beside, directory+include.Name)
		}
	}
	for i, flag := range job.Flags {
		if (flag == "-include" || flag == "-imacros") && i+1 < len(job.Flags) {
			inputs.Names = append(inputs.Names, job.Flags[i+1])
		}
	}
	return inputs
}

func (u *unitCache) close() {
	if u != nil && u.grown.Load() {
		u.store.Trim()
	}
}
