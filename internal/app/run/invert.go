package run

import (
	"cmp"
	"context"
	"fmt"

	"github.com/oed/oed/design"
	"github.com/oed/oed/internal/infer/linearize"
	"github.com/oed/oed/internal/sys/fault"
	"github.com/oed/oed/internal/sys/halt"
	"github.com/oed/oed/internal/sys/memory"
	"github.com/oed/oed/posterior"
	"github.com/oed/oed/prior"
	"github.com/oed/oed/results"
	"github.com/oed/oed/scenarios"
)

// InvertOptions control Invert. The seed is the scenario's.
type InvertOptions struct {
	posterior.InvertOptions
	Truth        string // a file with the true field, to measure the error against
	Realizations int    // how many fields to draw from the posterior
}

// Invert estimates the field from a layout's data, and scores the layout there.
func Invert(ctx context.Context, s *scenarios.Scenario, layout string, o InvertOptions) (results.Result, error) {
	result, err := invert(ctx, s, layout, o)
	return result, s.Locate(err)
}

func invert(ctx context.Context, s *scenarios.Scenario, layout string, o InvertOptions) (results.Result, error) {
	setting := Setting(s)
	truth, err := readTruth(s, o.Truth, &setting)
	if err != nil {
		return nil, err
	}
	survey, err := s.Data(ctx, layout)
	if err != nil {
		return nil, err
	}
	bytes := 8 * float64(o.Realizations) * float64(survey.Problem.Prior.Covariance.Len())
	if err := memory.Check("", fmt.Sprintf("drawing %d realizations", o.Realizations), bytes); err != nil {
		return nil, err
	}
	o.Seed = setting.Seed
	halt.Keep(ctx, halt.Promise{})
	late, release := halt.After(ctx, halt.ForWork)
	defer release()
	keeping, latest := halt.Keeper[posterior.Estimate](ctx)
	estimate, stopped := halt.Run(late, func() (*posterior.Estimate, error) { return posterior.Invert(keeping, dataOf(survey), o.InvertOptions) })
	if estimate == nil && ctx.Err() != nil {
		estimate = latest.Load()
	}
	if estimate == nil {
		return nil, stopped
	}
	scored, err := halt.Run(late, func() (results.Layout, error) { return scoreAt(late, survey.Problem, estimate.Jacobian) })
	if err != nil && late.Err() == nil {
		return nil, err
	} else if err != nil { // an interruption must not lose the estimate
		scored = results.Layout{Problem: survey.Problem, Score: unscored(len(survey.Values), survey.Problem.Goal)}
	}
	scored.Name = layout
	var realizations [][]float64
	if o.Realizations > 0 && stopped == nil {
		realizations, stopped = halt.Run(ctx, func() ([][]float64, error) { return estimate.Realize(ctx, o.Realizations, setting.Seed) })
	}
	data := results.Data{Values: survey.Values, Names: survey.Names, Truth: truth}
	result, err := results.NewInversion(setting, scored, data, estimate, realizations)
	if err != nil {
		return nil, err
	}
	result.Storage, err = estimateStorage(ctx, survey, estimate, setting.Seed)
	return result, cmp.Or(err, stopped, ctx.Err())
}

// scoreAt scores all the measurements of a problem under another Jacobian.
func scoreAt(ctx context.Context, problem design.Problem, jacobian prior.Operator) (results.Layout, error) {
	problem.Pool.Jacobians = []prior.Operator{jacobian}
	scores, err := design.Compare(ctx, []design.Problem{problem})
	if err != nil {
		return results.Layout{}, err
	}
	return results.Layout{Problem: problem, Score: scores[0]}, nil
}

func dataOf(survey *scenarios.Survey) posterior.Data {
	return linearize.DataOf(survey.Problem, survey.Model, survey.Values)
}

// Fit estimates the kernel's parameters from a layout's data. The seed is the scenario's.
func Fit(ctx context.Context, s *scenarios.Scenario, layout string, o posterior.FitOptions) (results.Result, error) {
	survey, err := s.Data(ctx, layout)
	if err != nil {
		return nil, s.Locate(err)
	}
	if survey.Kernel == nil {
		return nil, s.Locate(fault.Key("prior", "only a spatial kernel, such as matern or exponential, has a variance and a length to fit"))
	}
	o.Seed = s.Summary().Seed
	fitted, stopped := posterior.Fit(ctx, dataOf(survey), survey.Domain, *survey.Kernel, o)
	if fitted == nil {
		return nil, s.Locate(stopped)
	}
	result, err := made(results.NewFit(Setting(s), layout, fitted, survey.Noise))
	return result, cmp.Or(err, s.Locate(stopped))
}
