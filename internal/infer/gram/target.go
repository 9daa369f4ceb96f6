package gram

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/oed/oed/internal/num/dense"
	"github.com/oed/oed/internal/sys/fault"
)

// A Target is a checked goal.
type Target struct {
	Weights []float64 // w, over the m + p unknowns
	Roots   []float64 // √w
	Total   float64   // Σw
	// Forms are the vectors c of criterion C. Each has m or m + p values, and is
	// a prediction times the root of its importance.
	Forms [][]float64
	// Unweighted has the predictions themselves, or is nil if they are the Forms.
	Unweighted [][]float64
}

// prediction has the fields of posterior.Prediction, which cannot be imported here.
type prediction = struct {
	Name       string
	Weights    []float64
	Importance *float64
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
	weighted := slices.ContainsFunc(predictions, func(p P) bool { return prediction(p).Importance != nil })
	for _, p := range predictions {
		form, err := formOf(prediction(p), s.M)
		if err != nil {
			return nil, err
		}
		if t.Forms = append(t.Forms, form); weighted {
			t.Unweighted = append(t.Unweighted, prediction(p).Weights)
		}
	}
	if len(predictions) == 0 {
		t.Forms = [][]float64{t.Weights}
	}
	return t, nil
}

// formOf checks a prediction on so many cells, and scales it by its importance.
func formOf(c prediction, cells int) ([]float64, error) {
	switch sum := floats.Norm(c.Weights, 1); {
	case len(c.Weights) != cells:
		return nil, fault.Key("predictions", "%q has %d weights for %d cells", c.Name, len(c.Weights), cells)
	case math.IsNaN(sum) || math.IsInf(sum, 1):
		return nil, fault.Key("predictions", "%q has a weight that is not finite", c.Name)
	case c.Importance == nil:
		return c.Weights, nil
	case !(*c.Importance >= 0) || math.IsInf(*c.Importance, 1):
		return nil, fault.Key("predictions", "the importance of %q is %g, and must be finite and not negative", c.Name, *c.Importance)
	}
	return floats.ScaleTo(make([]float64, cells), math.Sqrt(*c.Importance), c.Weights), nil
}

// PriorTrace returns trace(WΓ).
func (s *System) PriorTrace(t *Target) float64 {
	return dense.Dot(s.Covariance.Diagonal(), t.Weights[:s.M])
}
