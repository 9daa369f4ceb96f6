package design

import (
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/oed/oed/posterior"
)

// addValue adds a share of v to a mean. A drift that is unidentified under any
// case is so in the mean.
func addValue(mean *posterior.Value, v posterior.Value, share float64) {
	mean.MissingDrift = max(mean.MissingDrift, v.MissingDrift)
	mean.Criterion += share * v.Criterion
}

func addCriteria(mean *posterior.Criteria, c posterior.Criteria, share float64) {
	mean.A += share * c.A
	mean.C += share * c.C
	mean.D += share * c.D
	mean.E += share * c.E
	mean.G += share * c.G
}

// meanScore averages the scores of one layout under several cases.
func meanScore(scores []weighted[posterior.Score]) posterior.Score {
	first := scores[0].of
	if len(scores) == 1 {
		return first
	}
	mean := posterior.Score{
		Measurements: first.Measurements,
		Predictions:  make([]posterior.PredictionScore, len(first.Predictions)),
		Variance:     make([]float64, len(first.Variance)),
		Eigenvalues:  make([]float64, len(first.Eigenvalues)),
	}
	for _, part := range scores {
		s, share := part.of, part.weight
		mean.Rank = max(mean.Rank, s.Rank)
		mean.MissingDrift = max(mean.MissingDrift, s.MissingDrift)
		addCriteria(&mean.Criteria, s.Criteria, share)
		addCriteria(&mean.Error, s.Error, share)
		mean.DriftVariance += share * s.DriftVariance
		mean.MeanVariance += share * s.MeanVariance
		mean.MaxVariance += share * s.MaxVariance
		for i, p := range s.Predictions {
			p.Variance = mean.Predictions[i].Variance + share*p.Variance
			mean.Predictions[i] = p
		}
		mean.Variance = addCommon(mean.Variance, s.Variance, share)
		mean.Eigenvalues = addCommon(mean.Eigenvalues, s.Eigenvalues, share)
		for _, warning := range s.Warnings {
			if !slices.Contains(mean.Warnings, warning) {
				mean.Warnings = append(mean.Warnings, warning)
			}
		}
	}
	return mean
}

// addCommon adds a share of v to mean, and cuts mean to the length of the shorter.
func addCommon(mean, v []float64, share float64) []float64 {
	n := min(len(mean), len(v))
	if n == 0 {
		return nil
	}
	floats.AddScaled(mean[:n], share, v[:n])
	return mean[:n]
}
