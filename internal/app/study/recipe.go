package study

import (
	"context"
	"crypto/sha256"
	"encoding/hex"
	"encoding/json"
	"errors"
	"slices"

	"github.com/oed/oed/internal/app/run"
	"github.com/oed/oed/internal/sys/fault"
	"github.com/oed/oed/results"
	"github.com/oed/oed/scenarios"
)

const (
	commandDesign  = "design"
	commandCompare = "compare"
	commandRank    = "rank"
)

// A recipe is what all the runs of a study have in common.
type recipe struct {
	Study    string   `json:"study"`
	Scenario string   `json:"scenario"`
	Set      []string `json:"set"`
	Work     work     `json:"work"`
}

// work is what is done with each scenario. Its JSON is part of every run's ID.
type work struct {
	Command string   `json:"command"`
	Layouts []string `json:"layouts,omitempty"`
	Base    []string `json:"base,omitempty"`
	Rank    string   `json:"rank,omitempty"`
}

// A job is a run that has been validated.
type job struct {
	ID      string  `json:"id"`
	Pool    string  `json:"pool"` // equal for runs that have one problem, and differ in their search
	Variant variant `json:"set"`
}

// digest returns a hash of values as JSON. At 80 bits, no two runs will share one.
func digest(values ...any) string {
	sum := sha256.New()
	_ = json.NewEncoder(sum).Encode(values) // the values are plain data
	return hex.EncodeToString(sum.Sum(nil)[:10])
}

func (r recipe) load(v variant) (*scenarios.Scenario, error) {
	return scenarios.Load(r.Scenario, scenarios.Options{
		Set:     slices.Concat(r.Set, v.assignments()),
		SetBy:   r.Study,
		Layouts: slices.Concat(r.Work.Layouts, r.Work.Base),
	})
}

// identify hashes the resolved scenario. The files that it names, those of
// layouts too, count by their contents.
func (r recipe) identify(s *scenarios.Scenario, v variant) job {
	about := s.Summary()
	return job{ID: digest(r.Work, about.Hash), Pool: digest(r.Work, about.PoolHash), Variant: v}
}

// validate finds what can be known to be wrong without computing.
func (r recipe) validate(s *scenarios.Scenario) error {
	switch w := r.Work; {
	case w.Command == commandDesign:
		return s.CheckSearch(w.Base...)
	case (w.Command == commandCompare || w.Rank == "layouts") && len(s.Layouts()) == 0:
		return fault.At(r.Scenario, 0, "the scenario has no layouts to %s", w.Command)
	}
	return nil
}

var errChanged = errors.New("the scenario or one of its files has changed since the study started; run the study again")

// reload loads a job's scenario again, as a study cannot hold them all.
func (r recipe) reload(j job) (*scenarios.Scenario, error) {
	s, err := r.load(j.Variant)
	if err == nil && r.identify(s, j.Variant).ID != j.ID {
		return nil, errChanged
	}
	return s, err
}

// A pool computes the runs that have one problem.
type pool struct {
	work    work
	first   *scenarios.Scenario // whose review holds for them all
	planner *run.Planner        // of a design study
}

func (r recipe) newPool(ctx context.Context, s *scenarios.Scenario) (p pool, err error) {
	p.work, p.first = r.Work, s
	if r.Work.Command == commandDesign {
		p.planner, err = run.NewPlanner(ctx, s, r.Work.Base...)
	}
	return p, err
}

func (p pool) compute(ctx context.Context, s *scenarios.Scenario) (results.Result, error) {
	switch w := p.work; w.Command {
	case commandCompare:
		return run.Compare(ctx, s, w.Layouts...)
	case commandRank:
		return run.Rank(ctx, s, run.RankOptions{Base: w.Base, Remove: w.Rank == "remove", Layouts: w.Rank == "layouts"})
	}
	return p.planner.Design(ctx, s)
}
