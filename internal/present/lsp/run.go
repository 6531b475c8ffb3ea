package lsp

import (
	"bytes"
	"cmp"
	"context"
	"slices"

	"github.com/ptsannotate/ptsannotate/internal/check"
	"github.com/ptsannotate/ptsannotate/internal/check/config"
	"github.com/ptsannotate/ptsannotate/internal/project"
	"github.com/ptsannotate/ptsannotate/internal/support/memory"
	"github.com/ptsannotate/ptsannotate/syntax"
	"github.com/ptsannotate/ptsannotate/treewalk"
)

// A run is one analysis of a tree, as the commands would make it.
type run struct {
	server *server
	tree   *tree
	ctx    context.Context
	cancel context.CancelFunc

	buffers []*document
	edited  *document // the last to be, or nil
	last    *snapshot // or nil

	input    syntax.Config
	settings *config.Config
	disk     *diskState
	progress *progress
}

func (r *run) analyse() (err error) {
	r.progress = r.server.startProgress()
	defer r.progress.end()
	if r.last != nil { // garbage can wait until the hints are fresh
		memory.CollectFrom(memory.Live() + memory.ToAnalyse(r.last.program().ExprCount))
	}
	defer memory.CollectFrom(0)
	r.input = r.tree.input
	r.input.Overlay = map[string][]byte{}
	for _, d := range r.buffers {
		if !d.isOnDisk() {
			r.input.Overlay[d.path] = d.text.bytes
		}
	}
	if r.settings, err = r.tree.readSettings(); err == nil {
		r.analyseDraft()
	}
	if r.disk = newDiskState(r.tree.location); err != nil {
		return err
	}
	r.disk.add(r.settings.Baseline)

	r.input.Progress = r.progress.counter("reading", "files")
	program, err := r.loadLastGood()
	if program == nil {
		return err
	}
	analysis, err := r.analyseWhole(program)
	if err != nil {
		return err
	}
	return r.check(analysis)
}

// update changes the tree's state, unless an edit has overtaken the run.
func (r *run) update(change func(*treeState)) {
	r.server.mutex.Lock()
	defer r.server.mutex.Unlock()
	if r.ctx.Err() == nil {
		change(&r.tree.state)
	}
}

// loadLastGood loads the tree, with each buffer that is half typed as it last
// was. It returns nil if that leaves nothing new to analyse.
func (r *run) loadLastGood() (*syntax.Program, error) {
	program, err := syntax.Load(r.ctx, r.input)
	broken := r.toBlame(program)
	r.update(func(s *treeState) {
		// What is saved is taken as it is, also if it was saved during this run.
		broken = slices.DeleteFunc(broken, func(d *document) bool { now := r.server.documents[d.uri]; return now == nil || !now.edited })
		s.halfTyped = len(broken) > 0
	})
	if len(broken) > 0 {
		if program == nil || !r.differsBesides(program, broken) {
			r.disk.addSources(r.last.program())
			return nil, nil
		}
		for _, d := range broken {
			r.input.Overlay[d.path] = r.last.files[d.identity].Content
		}
		program, err = syntax.Load(r.ctx, r.input)
	}
	if err == nil {
		r.disk.addSources(program)
	}
	return program, err
}

// toBlame returns the buffers that may be at fault if more code is unreadable than before. Program may be nil.
func (r *run) toBlame(program *syntax.Program) []*document {
	if r.last == nil || program != nil && len(program.Diagnostics) <= len(r.last.program().Diagnostics) {
		return nil
	}
	var changed, faulty []*document
	for _, d := range r.buffers {
		was := r.last.files[d.identity]
		if was == nil || bytes.Equal(was.Content, d.text.bytes) {
			continue
		}
		if changed = append(changed, d); program != nil && warningsIn(program, was.Path) > warningsIn(r.last.program(), was.Path) {
			faulty = append(faulty, d)
		}
	}
	if len(faulty) == 0 { // a header's fault may show only in the files that include it
		return changed
	}
	return faulty
}

func warningsIn(program *syntax.Program, path string) (count int) {
	for _, d := range program.Diagnostics {
		if d.Position.Path == path {
			count++
		}
	}
	return count
}

// differsBesides reports whether any file but the broken ones has changed since the last snapshot.
func (r *run) differsBesides(program *syntax.Program, broken []*document) bool {
	for identity, file := range filesByIdentity(program) {
		was := r.last.files[identity]
		if was != nil && !bytes.Equal(was.Content, file.Content) && !slices.ContainsFunc(broken, func(d *document) bool { return d.identity == identity }) {
			return true
		}
	}
	return false
}

func (r *run) prepare(program *syntax.Program) error {
	if prepare := r.server.options.Prepare; prepare != nil {
		if err := prepare(program); err != nil {
			return err
		}
	}
	return r.settings.Apply(program)
}

func (r *run) analysisOptions() treewalk.Options {
	options := r.server.options.Analysis.ForIndex()
	options.Raw = r.settings.Raw
	return options
}

func (r *run) analyseWhole(program *syntax.Program) (*project.Analysis, error) {
	given := r.server.options
	layout := project.Divide(program, project.Options{
		Directory: r.tree.directory, Exports: cmp.Or(given.Exports, r.settings.Exports), Programs: r.settings.Programs,
	})
	parts := []*project.Part{layout.Whole()}
	if len(given.Analysis.Entries) == 0 {
		parts = layout.Parts()
	}
	if err := r.prepare(program); err != nil {
		return nil, err
	}
	options := r.analysisOptions()
	options.Raw = r.settings.Raw
	options.Progress = r.progress.counter("analysing", "functions")
	analysis, err := project.Analyze(r.ctx, parts, options, r.prepare)
	if err != nil {
		return nil, err
	}
	whole := r.snapshotOf(analysis.Result())
	r.update(func(s *treeState) { s.whole, s.draft = whole, nil })
	r.last = nil // so that it can be collected during the search
	r.server.refreshHints()
	memory.CollectFrom(0)
	return analysis, nil
}

// snapshotOf also words the hints of the open files, so that no request has to.
func (r *run) snapshotOf(result *treewalk.Result) *snapshot {
	s := newSnapshot(result, r.server.options.Comments)
	for _, d := range r.buffers {
		if file := s.files[d.identity]; file != nil && r.ctx.Err() == nil {
			_, _ = s.annotations[file]() // the request that needs them reports the error
		}
	}
	return s
}

func (r *run) check(analysis *project.Analysis) error {
	r.progress.set("checking")
	given := r.server.options
	findings, err := analysis.Check(r.ctx, check.Options{All: given.All, Config: r.settings, Budget: given.Analysis.Budget, Cache: given.Input.Cache})
	if err != nil {
		return err
	}
	if r.settings.Baseline != "" {
		var baseline *check.Baseline
		if baseline, err = check.ReadBaseline(r.settings.Baseline); err == nil {
			findings = baseline.Filter(findings)
		}
	}
	r.update(func(s *treeState) { s.findings, s.checked = findings, true })
	return err
}
