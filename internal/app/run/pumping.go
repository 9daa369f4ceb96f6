package run

import (
	"context"
	"math"
	"slices"

	"github.com/oed/oed/design"
	"github.com/oed/oed/internal/infer/linearize"
	"github.com/oed/oed/internal/infer/offsets"
	"github.com/oed/oed/internal/num/operator"
	"github.com/oed/oed/posterior"
	"github.com/oed/oed/results"
	"github.com/oed/oed/scenarios"
)

const (
	// mostMoments and mostTimedRows bound the scoring of shorter tests, which costs about
	// a third of mostMoments times as much as that of the whole.
	mostMoments   = 10
	mostTimedRows = 2000
)

// byTime scores some rows of a pool as if every test had ended at each of a few times. Nil
// rows are all. It returns nil unless they have several times, and are few enough.
func byTime(ctx context.Context, p design.Problem, rows []int) ([]results.Moment, error) {
	if p.Pool.Drawdowns == nil {
		return nil, nil
	}
	if rows == nil {
		rows = operator.All(len(p.Pool.Needs))
	}
	var times []float64
	for _, row := range rows {
		times = append(times, p.Pool.Drawdowns[row].Time)
	}
	slices.Sort(times)
	if times = slices.Compact(times); len(times) < 2 || len(rows) > mostTimedRows {
		return nil, nil
	}
	count := min(len(times), mostMoments)
	ends, shorter := make([]float64, count), make([]design.Problem, count)
	for k := range ends {
		ends[k] = times[k*(len(times)-1)/(count-1)]
		kept := slices.DeleteFunc(slices.Clone(rows), func(row int) bool { return p.Pool.Drawdowns[row].Time > ends[k] })
		shorter[k] = p.Only(kept)
	}
	scores, err := design.Compare(ctx, shorter)
	if err != nil {
		return nil, err
	}
	return results.NewMoments(ends, scores), nil
}

// rowsOf returns the measurements of a design.
func rowsOf(pool design.Pool, d design.Design) []int {
	if d.Measurements != nil {
		return d.Measurements
	}
	has := make([]bool, len(pool.Items))
	for _, i := range d.Items {
		has[i] = true
	}
	return slices.DeleteFunc(operator.All(len(pool.Needs)), func(row int) bool {
		return slices.ContainsFunc(pool.Needed(row), func(i int) bool { return !has[i] })
	})
}

// storageAt returns the storage that lies so many standard deviations from the scenario's.
func storageAt(survey *scenarios.Survey, offset float64) results.Number {
	return results.Number(survey.Storage * math.Exp(survey.StorageStd*offset))
}

// estimateStorage returns nil for a model without a storage.
func estimateStorage(ctx context.Context, survey *scenarios.Survey, e *posterior.Estimate, seed uint64) (*results.Storage, error) {
	switch {
	case survey.Storage == 0:
		return nil, nil
	case survey.StorageStd == 0:
		return &results.Storage{Value: storageAt(survey, 0)}, nil
	}
	mean, std, err := linearize.LastOffset(ctx, dataOf(survey), e, seed)
	if err != nil { // as after an interruption, which must not lose the value
		mean, std = offsets.At(e.Jacobian)[offsets.Count(survey.Model)-1], math.NaN()
	}
	return &results.Storage{Value: storageAt(survey, mean), Std: results.Number(std * survey.StorageStd)}, err
}

// drawnStorage returns the storage of a simulation, or nil unless that was drawn.
func drawnStorage(survey *scenarios.Survey, drawn []float64) *results.Number {
	if survey.StorageStd == 0 {
		return nil
	}
	return new(storageAt(survey, drawn[len(drawn)-1]))
}
