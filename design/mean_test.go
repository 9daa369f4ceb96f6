package design

import (
	"reflect"
	"testing"

	"github.com/oed/oed/posterior"
)

func TestEveryNumberOfAScoreIsTheMeanOverItsCases(t *testing.T) {
	scaled := func(x float64) posterior.Score {
		criteria := posterior.Criteria{A: x, C: 2 * x, D: 3 * x, E: 4 * x, G: 5 * x}
		return posterior.Score{
			Criteria: criteria, Error: criteria, DriftVariance: 6 * x, MeanVariance: 7 * x, MaxVariance: 8 * x,
			Predictions: []posterior.PredictionScore{{Name: "p", PriorVariance: 100, Variance: 9 * x}},
			Variance:    []float64{10 * x}, Eigenvalues: []float64{11 * x},
		}
	}
	got := meanScore([]weighted[posterior.Score]{{scaled(1), 0.75}, {scaled(5), 0.25}})
	if want := scaled(2); !reflect.DeepEqual(got, want) {
		t.Errorf("the mean is\n%+v, not\n%+v", got, want)
	}
}
