package gram

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/oed/oed/internal/num/dense"
	"github.com/oed/oed/internal/sys/fault"
)

// A Target is a checked goal.
type Target struct {
	Weights []float64 // w, over the m + p unknowns
	Roots   []float64 // √w
	Total   float64   // Σw
	// Forms are the vectors c of criterion C. Each has m or m + p values.
	Forms [][]float64
}

// prediction has the fields of posterior.Prediction, which cannot be imported here.
type prediction = struct {
	Name    string
	Weights []float64
}

// TargetOf checks the weights and predictions of a goal, and fills in their defaults.
func TargetOf[P ~prediction](s *System, weights []float64, predictions []P) (*Target, error) {
	t := &Target{Weights: make([]float64, s.M+s.P), Roots: make([]float64, s.M+s.P)}
	switch len(weights) {
	case 0:
		floats.AddConst(1, t.Weights)
	case s.M, s.M + s.P:
		copy(t.Weights, weights)
	default:
		return nil, fault.Key("target", "has %d weights for %d cells and %d drift coefficients", len(weights), s.M, s.P)
	}
	for i, w := range t.Weights {
		if !(w >= 0) || math.IsInf(w, 1) {
			return nil, fault.Key("target", "weight %d is %g, and must be finite and not negative", i+1, w)
		}
		t.Roots[i] = math.Sqrt(w)
	}
	if t.Total = floats.Sum(t.Weights); t.Total == 0 {
		return nil, fault.Key("target", "gives no cell any weight")
	}
	for _, p := range predictions {
		c := prediction(p)
		if len(c.Weights) != s.M {
			return nil, fault.Key("predictions", "%q has %d weights for %d cells", c.Name, len(c.Weights), s.M)
		}
		if sum := floats.Norm(c.Weights, 1); math.IsNaN(sum) || math.IsInf(sum, 1) {
			return nil, fault.Key("predictions", "%q has a weight that is not finite", c.Name)
		}
		t.Forms = append(t.Forms, c.Weights)
	}
	if len(predictions) == 0 {
		t.Forms = [][]float64{t.Weights}
	}
	return t, nil
}

// PriorTrace returns trace(WΓ).
func (s *System) PriorTrace(t *Target) float64 {
	return dense.Dot(s.Covariance.Diagonal(), t.Weights[:s.M])
}
