package posterior

import (
	"context"
	"errors"
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/oed/oed/internal/infer/offsets"
	"github.com/oed/oed/physics"
	"github.com/oed/oed/prior"
)

// lesser measures the lesser of each two unknowns, as a first arrival does of two rays.
type lesser struct{ slope float64 } // that its Jacobian claims; 1 is right

func (lesser) Kinked() bool { return true }

func (l lesser) Linearize(_ context.Context, field []float64) ([]float64, prior.Operator, error) {
	values, jacobian := make([]float64, len(field)/2), mat.NewDense(len(field)/2, len(field), nil)
	for i := range values {
		first := 2 * i
		if field[first+1] < field[first] {
			first++
		}
		values[i] = field[first]
		jacobian.Set(i, first, l.slope)
	}
	return values, physics.Matrix(jacobian), nil
}

func TestInvertConvergesOnAKink(t *testing.T) {
	// A value above the mean lifts both of its unknowns alike, onto the kink: to v/(1 + 2σ²).
	const pairs, value, std = 4, 3, 0.5
	covariance, err := prior.Independent(slices.Repeat([]float64{1}, 2*pairs))
	if err != nil {
		t.Fatal(err)
	}
	invert := func(m Model) (*Estimate, error) {
		mean := slices.Repeat([]float64{0, 1e-3}, pairs)
		return Invert(t.Context(), Data{Prior: prior.Prior{Covariance: covariance, Mean: mean}, Model: m,
			Values: slices.Repeat([]float64{value}, pairs), NoiseStd: slices.Repeat([]float64{std}, pairs)}, InvertOptions{})
	}
	// An offset of variance w that all share takes its part: v/(1 + 2σ² + 2w·pairs).
	shared := &offsets.Model{Forward: lesser{1}}
	shared.Add(0.25, make([]int, pairs))
	for want, m := range map[float64]Model{value / (1 + 2*std*std): lesser{1}, value / (1 + 2*std*std + 2*0.25*0.25*pairs): shared} {
		e, err := invert(m)
		if err != nil || slices.ContainsFunc(e.Field, func(v float64) bool { return math.Abs(v-want) > 0.01 }) {
			t.Errorf("the estimate is %v (%v), and should be %g throughout", e.Field, err, want)
		}
	}
	if e, err := invert(lesser{-1}); !errors.Is(err, ErrNotConverged) || e.Converged {
		t.Errorf("a wrong Jacobian gives %v", err)
	}
}
