package design

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/oed/oed/internal/sys/fault"
	"github.com/oed/oed/posterior"
)

// An Accuracy is a standard deviation that a design may leave at most. Without Largest
// or a Prediction, it is the root of the score's MeanVariance.
type Accuracy struct {
	Std        float64
	Largest    bool   // it is the root of the score's MaxVariance
	Prediction string // it is that of the goal's prediction of this name
}

// Criterion returns the criterion that a search for the accuracy minimizes: A with equal
// weights on the cells of the target, G, or C of the one prediction.
func (a Accuracy) Criterion() posterior.Criterion {
	switch {
	case a.Prediction != "":
		return posterior.C
	case a.Largest:
		return posterior.G
	}
	return posterior.A
}

// Reached says how a design meets an accuracy. Across settings, each standard deviation
// is the worst, or the root of the mean variance.
type Reached struct {
	Accuracy
	Design float64 // the standard deviation that the design leaves
	// Short is that of the best design found that is any cheaper or smaller: +Inf if none
	// identifies the drift, and NaN if there is none.
	Short float64
	All   float64 // that of all the candidates, or NaN if it was not computed
}

func (a Accuracy) check() error {
	switch {
	case !isAmount(a.Std*a.Std) || a.Std <= 0:
		return fault.Key("design.until", "the standard deviation is %g, and must be positive and finite", a.Std)
	case a.Largest && a.Prediction != "":
		return fault.Key("design.until", "a prediction has one standard deviation, and no largest")
	}
	return nil
}

// words names what the accuracy limits.
func (a Accuracy) words() string {
	switch {
	case a.Prediction != "":
		return fmt.Sprintf("a standard deviation of the prediction %q", a.Prediction)
	case a.Largest:
		return "a largest standard deviation"
	}
	return "a typical standard deviation"
}

// measure returns p with a goal whose criterion is the accuracy's variance, and whether p's
// own is that already.
func (a Accuracy) measure(p Problem) (_ Problem, same bool, err error) {
	cells, terms := p.Prior.Covariance.Len(), 0
	if p.Prior.Drift != nil {
		_, terms = p.Prior.Drift.Dims()
	}
	weights := p.Goal.Weights
	if len(weights) == 0 {
		weights = slices.Repeat([]float64{1}, cells+terms)
	}
	switch {
	case a.Prediction != "":
		at := slices.IndexFunc(p.Goal.Predictions, func(c posterior.Prediction) bool { return c.Name == a.Prediction })
		if at < 0 {
			return p, false, fault.Key("design.until.prediction", "there is no prediction %q", a.Prediction)
		}
		only := p.Goal.Predictions[at]
		only.Importance = new(floats.Sum(weights)) // which C divides by
		p.Goal.Predictions = []posterior.Prediction{only}
		return p, false, nil
	case a.Largest || len(weights) < cells: // the engine refuses the latter
		return p, true, nil
	}
	equal := make([]float64, len(weights))
	for i, w := range weights[:cells] {
		if w > 0 {
			equal[i] = 1
		}
	}
	if same = slices.Equal(equal, weights); !same {
		p.Goal.Weights = equal
	}
	return p, same, nil
}

// rootOf turns a variance into a standard deviation.
func rootOf(variance float64) float64 { return math.Sqrt(max(variance, 0)) }
