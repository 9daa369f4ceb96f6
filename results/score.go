package results

import (
	"cmp"
	"math"
	"slices"

	"github.com/oed/oed/design"
	"github.com/oed/oed/posterior"
)

// A Layout is a named set of sites or experiments, with all the measurements of its pool.
type Layout struct {
	Name    string
	Problem design.Problem
	Score   posterior.Score // not read where a result shows no score
}

// A Score says how uncertain a layout leaves the unknowns.
type Score struct {
	Name          string        `json:"name"`
	Measurements  int           `json:"measurements"`
	Criteria      Criteria      `json:"criteria"`
	Error         Criteria      `json:"error"` // estimated, absolute
	Rank          int           `json:"rank"`
	MissingDrift  int           `json:"missing_drift"` // directions of the drift that the data cannot identify
	DriftVariance Number        `json:"drift_variance"`
	FieldVariance FieldVariance `json:"field_variance"`
	Predictions   []Prediction  `json:"predictions"`
	// InformedDepth is nil unless the model looks down from the ground.
	InformedDepth *InformedDepth `json:"informed_depth,omitempty"`
	// ByTime is nil unless the layout's readings have several times.
	ByTime []Moment `json:"by_time,omitempty"`
}

// FieldVariance sums up the posterior variance over the cells of the target.
type FieldVariance struct {
	Mean Number `json:"mean"`
	Max  Number `json:"max"`
}

// A Prediction is a linear function of the field, with its variance before and after the data.
type Prediction struct {
	Name          string `json:"name"`
	PriorVariance Number `json:"prior_variance"`
	Variance      Number `json:"variance"`
}

func newScore(name string, s posterior.Score) Score {
	out := Score{
		Name:          name,
		Measurements:  s.Measurements,
		Criteria:      newCriteria(s.Criteria),
		Error:         newCriteria(s.Error),
		Rank:          s.Rank,
		MissingDrift:  s.MissingDrift,
		DriftVariance: Number(s.DriftVariance),
		FieldVariance: FieldVariance{Number(s.MeanVariance), Number(s.MaxVariance)},
		Predictions:   []Prediction{},
	}
	for _, p := range s.Predictions {
		out.Predictions = append(out.Predictions, Prediction{p.Name, Number(p.PriorVariance), Number(p.Variance)})
	}
	return out
}

// tied reports whether two scores differ in c by no more than their errors and rounding.
func tied(a, b Score, c posterior.Criterion) bool {
	const rounding = 1e-10
	x, y := a.Criteria.Of(c), b.Criteria.Of(c)
	if !x.finite() || !y.finite() {
		return false
	}
	return math.Abs(float64(x-y)) <= float64(a.Error.Of(c)+b.Error.Of(c))+rounding*math.Abs(float64(x))
}

// A Spread sums up a list of values.
type Spread struct {
	Mean Number `json:"mean"`
	Min  Number `json:"min"`
	Max  Number `json:"max"`
}

func newSpread(values []float64) Spread {
	sum, lo, hi := 0.0, math.Inf(1), math.Inf(-1)
	for _, v := range values {
		sum, lo, hi = sum+v, min(lo, v), max(hi, v)
	}
	return Spread{Number(sum / float64(len(values))), Number(lo), Number(hi)}
}

func numbers(values []float64) []Number {
	return convert(values, func(v float64) Number { return Number(v) })
}

// sortedBy returns the scores from the best by c to the worst.
func sortedBy(scores []Score, c posterior.Criterion) []Score {
	return slices.SortedStableFunc(slices.Values(scores), func(a, b Score) int {
		return cmp.Compare(a.Criteria.Of(c), b.Criteria.Of(c))
	})
}
