package posterior_test

import (
	"context"
	"math"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/oed/oed/physics"
	"github.com/oed/oed/posterior"
	"github.com/oed/oed/prior"
)

// bowl measures s and s² of one unknown.
type bowl struct{}

func (bowl) Linearize(_ context.Context, s []float64) ([]float64, prior.Operator, error) {
	return []float64{s[0], s[0] * s[0]}, physics.Matrix(mat.NewDense(2, 1, []float64{1, 2 * s[0]})), nil
}

// The objective is ((s − 0.1)² + (s + 0.1)² + (s² + 0.85)²)/2, which is least at 0.
// There each plain step overshoots by 85%.
func TestInvertDoesNotSwingAboutTheOptimum(t *testing.T) {
	covariance, err := prior.Independent([]float64{1})
	if err != nil {
		t.Fatal(err)
	}
	e, err := posterior.Invert(t.Context(), posterior.Data{
		Prior: prior.Prior{Covariance: covariance, Mean: []float64{0.1}}, Model: bowl{}, Values: []float64{-0.1, -0.85}, NoiseStd: []float64{1, 1},
	}, posterior.InvertOptions{MaxIterations: 8})
	if err != nil || math.Abs(e.Field[0]) > 1e-4 {
		t.Errorf("the estimate is %v after %d steps: %v", e.Field, e.Iterations, err)
	}
}
