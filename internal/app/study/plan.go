package study

import (
	"context"
	"os"
	"slices"
	"sync"

	"github.com/oed/oed/internal/app/run"
	"github.com/oed/oed/internal/input/text"
	"github.com/oed/oed/internal/sys/par"
	"github.com/oed/oed/internal/sys/progress"
	"github.com/oed/oed/results"
	"github.com/oed/oed/scenarios"
)

// A Plan is a study whose runs are all valid, with the folder that stores them.
type Plan struct {
	study   *Study
	store   store
	jobs    []job // in the study's order; variants that come to the same share an ID
	setting results.Setting
	slots   int // how many scenarios fit into the memory at once
}

// Plan validates every run. It writes nothing.
func (s *Study) Plan(ctx context.Context, dir string) (*Plan, error) {
	p := &Plan{study: s, store: store{dir}, jobs: make([]job, len(s.variants))}
	first, err := p.admit(0)
	if err != nil {
		return nil, err
	}
	if err := p.describe(first); err != nil {
		return nil, err
	}
	p.slots = slots(loadedSize(first))

	var mu sync.Mutex
	ctx, step := progress.Start(ctx, "checking runs", len(p.jobs))
	err = par.Limited(ctx, len(p.jobs), p.slots, func(i int) (err error) {
		defer step()
		scenario := first
		if i > 0 {
			if scenario, err = p.admit(i); err != nil {
				return err
			}
		}
		mu.Lock()
		defer mu.Unlock()
		p.addInputs(scenario.Summary().Inputs)
		return nil
	})
	slices.SortFunc(p.setting.Inputs[1:], compareInputs)
	return p, err
}

// admit validates run i, and enters its job.
func (p *Plan) admit(i int) (*scenarios.Scenario, error) {
	recipe, v := p.study.recipe, p.study.variants[i]
	s, err := recipe.load(v)
	if err == nil {
		err = recipe.validate(s)
	}
	if err != nil {
		return nil, p.study.blame(i, err)
	}
	p.jobs[i] = recipe.identify(s, v)
	return s, nil
}

// describe sets what the summary is about: the scenario without any variation or,
// where that is not valid by itself, the first run's.
func (p *Plan) describe(first *scenarios.Scenario) error {
	base, err := p.study.recipe.load(nil)
	if err != nil {
		base = first
	}
	path := p.study.recipe.Study
	hash, err := text.Hash(path)
	p.setting = run.Setting(base)
	p.setting.Name = p.study.Name
	p.setting.Inputs = []results.Input{{Path: path, SHA256: hash}}
	return err
}

// addInputs lists the files of a run, which saving the summary must not replace.
func (p *Plan) addInputs(inputs []scenarios.Input) {
	for _, in := range inputs {
		if !slices.Contains(p.setting.Inputs, results.Input(in)) {
			p.setting.Inputs = append(p.setting.Inputs, results.Input(in))
		}
	}
}

func compareInputs(a, b results.Input) int {
	return slices.Compare([]string{a.Location, a.Path}, []string{b.Location, b.Path})
}

// loadedSize guesses the memory that loading a scenario takes, from its files.
func loadedSize(s *scenarios.Scenario) float64 {
	const growth = 8 // from a compressed or single-precision matrix to two copies of it
	size := 0.0
	for _, in := range s.Summary().Inputs {
		if info, err := os.Stat(in.Location); err == nil {
			size += growth * float64(info.Size())
		}
	}
	return size
}

// pending returns the jobs that are not done, once each.
func (p *Plan) pending(ctx context.Context) ([]job, error) {
	status, err := p.statuses(ctx)
	var jobs []job
	seen := map[string]bool{}
	for i, j := range p.jobs {
		if status[i].Status != results.Done && !seen[j.ID] {
			jobs, seen[j.ID] = append(jobs, j), true
		}
	}
	return jobs, err
}

// groupBy splits items by a key, and keeps the order in which keys and items came.
func groupBy[T any](items []T, key func(T) string) [][]T {
	var groups [][]T
	index := map[string]int{}
	for _, item := range items {
		k := key(item)
		if _, seen := index[k]; !seen {
			index[k], groups = len(groups), append(groups, nil)
		}
		groups[index[k]] = append(groups[index[k]], item)
	}
	return groups
}

func byPool(jobs []job) [][]job { return groupBy(jobs, func(j job) string { return j.Pool }) }
