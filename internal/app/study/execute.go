package study

import (
	"context"

	"github.com/oed/oed/internal/app/run"
	"github.com/oed/oed/internal/sys/halt"
	"github.com/oed/oed/internal/sys/par"
	"github.com/oed/oed/internal/sys/progress"
	"github.com/oed/oed/results"
	"github.com/oed/oed/scenarios"
)

// A Notifier is told, in a line for people, what a study is doing.
type Notifier func(format string, args ...any)

// Run does here the runs that are missing or have failed, and returns the summary
// as Collect does. After an interruption that is the summary of what is done.
func (p *Plan) Run(ctx context.Context, note Notifier) (results.Result, error) {
	jobs, err := p.pending(ctx)
	if err != nil {
		return nil, err
	}
	note("%d of %d runs to do", len(jobs), len(p.jobs))
	p.store.sweep()
	late, release := halt.After(ctx, halt.ForWork/4) // to finish writing; a run that is cut short is not stored
	defer release()
	if _, err := halt.Run(late, func() (struct{}, error) { return struct{}{}, execute(ctx, p.study.recipe, p.store, jobs) }); err != nil && ctx.Err() == nil {
		return nil, err
	}
	return p.Collect(ctx)
}

// An executor does jobs and stores how they end. Its own errors are those that
// concern the whole study: an interruption, or a folder that cannot be written.
type executor struct {
	recipe recipe
	store  store
	step   func()
}

func execute(ctx context.Context, r recipe, s store, jobs []job) error {
	ctx, step := progress.Start(ctx, "runs", len(jobs))
	ctx, stop := context.WithCancelCause(ctx)
	defer stop(nil)
	e, pools := executor{r, s, step}, byPool(jobs)
	err := eachPool(ctx, r, pools, func(t turn) error {
		err := e.doPool(ctx, pools[t.index], t)
		if err != nil {
			stop(err) // other pools could not store their work either
		}
		return err
	})
	if err != nil {
		return context.Cause(ctx)
	}
	return nil
}

// doPool does the first job alone, so that all cores build what the rest share.
func (e executor) doPool(ctx context.Context, jobs []job, t turn) error {
	var shared pool
	broken := t.err
	if broken == nil {
		shared, broken = e.recipe.newPool(ctx, t.scenario)
	}
	do := func(i int) error {
		return e.do(ctx, jobs[i], func() (record, error) {
			if broken != nil {
				return record{}, broken
			}
			if i == 0 {
				return shared.record(ctx, t.scenario)
			}
			s, err := e.recipe.reload(jobs[i])
			if err != nil {
				return record{}, err
			}
			return shared.record(ctx, s)
		})
	}
	if err := do(0); err != nil {
		return err
	}
	return par.Limited(ctx, len(jobs)-1, t.workers, func(i int) error { return do(i + 1) })
}

func (p pool) record(ctx context.Context, s *scenarios.Scenario) (record, error) {
	result, err := run.Reviewed(ctx, p.first, func() (results.Result, error) { return p.compute(ctx, s) })
	r := record{Run: results.Run{Status: results.Done, Result: result}}
	if p.planner != nil {
		r.Peers = peersOf(p.planner.Problem.Pool, s)
	}
	return r, err
}

// do stores what compute gives, unless another process has done the job by then.
func (e executor) do(ctx context.Context, j job, compute func() (record, error)) error {
	defer e.step()
	if done, err := e.isDone(j); done || err != nil {
		return err
	}
	r, err := compute()
	if ctx.Err() != nil {
		return ctx.Err() // the best design so far is not the run's result
	}
	if err != nil {
		r = record{Run: results.Run{Status: results.Failed, Error: err.Error()}}
	}
	if done, err := e.isDone(j); done || err != nil {
		return err
	}
	r.Run.ID, r.Run.Set, r.Edition = j.ID, j.Variant.values(), edition
	return e.store.write(runsFolder, j.ID, r)
}

func (e executor) isDone(j job) (bool, error) {
	r, err := e.store.record(j)
	return r.Run.Status == results.Done, err
}
