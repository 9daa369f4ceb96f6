package scenarios

import (
	"context"
	"slices"

	"github.com/oed/oed/internal/infer/gram"
	"github.com/oed/oed/internal/sys/fault"
	"github.com/oed/oed/posterior"
	"github.com/oed/oed/prior"
)

// checkImportance looks at the keys that say how much each prediction counts.
func (s *Scenario) checkImportance() error {
	if len(s.predictions) == 0 {
		if s.spec.RelativePredictions {
			s.warn("relative_predictions has no effect without predictions")
		}
		return nil
	}
	if !slices.ContainsFunc(s.predictions, func(p prediction) bool { return p.weight == nil || *p.weight > 0 }) {
		return fault.Key("predictions", "every weight is 0, so none would count")
	}
	return nil
}

// weigh gives the predictions their importance: their weight, over their prior variance if
// the scenario counts them relative to that. One that the prior does not let vary counts for nothing.
func (s *Scenario) weigh(ctx context.Context, p prior.Prior, predictions []posterior.Prediction) error {
	var vectors [][]float64
	for i, given := range s.predictions {
		predictions[i].Importance, vectors = given.weight, append(vectors, predictions[i].Weights)
	}
	if !s.spec.RelativePredictions {
		return nil
	}
	system, err := gram.New(p, nil, nil)
	if err != nil {
		return err
	}
	_, variances, err := system.Observe(ctx, vectors)
	if err != nil {
		return err
	}
	for i, variance := range variances {
		importance := 0.0
		if variance > 0 {
			importance = 1 / variance
		}
		if weight := predictions[i].Importance; weight != nil {
			importance *= *weight
		}
		predictions[i].Importance = &importance
	}
	return nil
}
