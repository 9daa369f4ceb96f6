package run

import (
	"cmp"
	"context"
	"math"
	"slices"
	"sync"

	"github.com/oed/oed/design"
	"github.com/oed/oed/internal/sys/halt"
	"github.com/oed/oed/posterior"
	"github.com/oed/oed/results"
	"github.com/oed/oed/scenarios"
)

// designInTime returns what a search does. If that is interrupted and hands in
// nothing in time, it returns the best design that the search had left, or else an
// even one, without a score.
func designInTime(ctx context.Context, s *scenarios.Scenario, search func(context.Context) (results.Result, error)) (results.Result, error) {
	halt.Keep(ctx, halt.Promise{})
	ctx, best := halt.Keeper[design.Result](ctx)
	ctx, outline := halt.Keeper[func() design.Problem](ctx)
	standIn := sync.OnceValues(func() (design.Design, error) {
		constraints, options := s.Search()
		return (*outline.Load())().Spread(constraints, options.Criterion)
	})
	defer context.AfterFunc(ctx, func() {
		if best.Load() == nil && outline.Load() != nil {
			_, _ = standIn() // while the search winds down
		}
	})()
	late, release := halt.After(ctx, halt.ForWork)
	defer release()
	result, err := halt.Run(late, func() (results.Result, error) { return search(ctx) })
	if result != nil || ctx.Err() == nil || outline.Load() == nil {
		return result, err
	}
	var found design.Result
	if kept := best.Load(); kept != nil {
		found = *kept
	} else if found.Best, err = standIn(); err == nil {
		found.Warnings = []string{"The search was interrupted before it began, so the sites are merely spread evenly."}
	} else {
		return nil, ctx.Err()
	}
	_, options := s.Search()
	found.Criterion, found.Interrupted, found.Share, found.ShareFrom = options.Criterion, true, math.NaN(), math.NaN()
	problem := (*outline.Load())()
	found.Best.Score, found.Before = unscored(found.Best.Score.Measurements, posterior.Goal{}), unscored(fixedMeasurements(problem.Pool), posterior.Goal{})
	result, err = made(results.NewDesign(Setting(s), problem, &found))
	return result, cmp.Or(err, ctx.Err())
}

func fixedMeasurements(pool design.Pool) (n int) {
	for row := range pool.Needs {
		if !slices.ContainsFunc(pool.Needed(row), func(i int) bool { return !pool.Items[i].Fixed }) {
			n++
		}
	}
	return n
}

// unscored stands for a score that there was no time for.
func unscored(measurements int, goal posterior.Goal) posterior.Score {
	nan := math.NaN()
	none := posterior.Criteria{A: nan, C: nan, D: nan, E: nan, G: nan}
	score := posterior.Score{Measurements: measurements, Criteria: none, Error: none, DriftVariance: nan, MeanVariance: nan, MaxVariance: nan}
	for _, p := range goal.Predictions {
		score.Predictions = append(score.Predictions, posterior.PredictionScore{Name: p.Name, PriorVariance: nan, Variance: nan})
	}
	return score
}
