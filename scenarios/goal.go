package scenarios

import (
	"context"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/oed/oed/internal/input/region"
	"github.com/oed/oed/internal/input/spec"
	"github.com/oed/oed/internal/input/strictyaml"
	"github.com/oed/oed/internal/input/text"
	"github.com/oed/oed/internal/sys/fault"
	"github.com/oed/oed/internal/sys/memory"
	"github.com/oed/oed/physics"
	"github.com/oed/oed/posterior"
	"github.com/oed/oed/prior"
)

// weighted is a region of the target.
type weighted struct {
	region.Region
	weight float64
}

// A prediction has exactly one of over, at and weights.
type prediction struct {
	key, name string
	over      area
	at        *prior.Point
	weights   []float64
	weight    *float64 // in criterion C; nil for 1
}

func (s *Scenario) readGoal() error {
	if err := s.readTarget(); err != nil {
		return err
	}
	if err := memory.Check("predictions", "a weight for each prediction and unknown", 8*float64(len(s.spec.Predictions))*float64(s.domain.Len())); err != nil {
		return err
	}
	names := map[string]bool{}
	for i, given := range s.spec.Predictions {
		p, err := s.readPrediction(strictyaml.Index("predictions", i), given)
		if err != nil {
			return err
		}
		if names[p.name] {
			return fault.Key(p.key+".name", "two predictions are named %s", text.Quote(p.name))
		}
		names[p.name] = true
		s.predictions = append(s.predictions, p)
	}
	for _, p := range s.forecasts {
		if names[p.name] {
			return fault.Key(p.key, "two forecasts are named %s", text.Quote(p.name))
		}
		names[p.name], s.predictions = true, append(s.predictions, p)
	}
	return nil
}

func (s *Scenario) readTarget() error {
	for i, given := range s.spec.Target {
		key := strictyaml.Index("target", i)
		r, err := s.readRegion(key, given.Region)
		if err != nil {
			return err
		}
		if err := s.requireUnknown(key, area{r}); err != nil {
			return err
		}
		part := weighted{r, 1}
		if given.Weight != nil {
			part.weight = *given.Weight
		}
		s.target = append(s.target, part)
	}
	if s.target != nil && !slices.ContainsFunc(s.target, func(part weighted) bool { return part.weight >= 1/spec.MaxAmount }) {
		return fault.Key("target", "every weight is 0 or next to it, so nothing would count")
	}
	return nil
}

func (s *Scenario) readPrediction(key string, given spec.Prediction) (p prediction, err error) {
	p = prediction{key: key, name: given.Name, weight: given.Weight}
	switch {
	case given.MeanOver != nil:
		if p.over, err = s.readArea(key+".mean_over", given.MeanOver); err == nil {
			err = s.requireUnknown(key+".mean_over", p.over)
		}
	case given.At != nil:
		p.at = new(prior.Point)
		*p.at, err = s.rules.InGrid().Position(key+".at", given.At)
	case given.File != "":
		p.weights, err = readFile(s, key+".file", given.File, s.unknowns.Field)
	default:
		var row int
		if row, err = s.jacobian.Find(key+".row", given.Row); err == nil {
			p.weights = s.jacobian.Row(row)
		}
	}
	if err == nil && p.weights != nil && floats.Norm(p.weights, 1) == 0 {
		s.warn("the prediction %s depends on no unknown: its sensitivities are all 0", text.Quote(p.name))
	}
	return p, err
}

// buildGoal returns the weights and the predictions for a prior on the domain.
func (s *Scenario) buildGoal(ctx context.Context, p prior.Prior) (posterior.Goal, error) {
	goal := posterior.Goal{Weights: s.weights(p)}
	for _, predicted := range s.predictions {
		weights, err := s.sensitivity(ctx, predicted, p.Mean)
		if err != nil {
			return goal, err
		}
		goal.Predictions = append(goal.Predictions, posterior.Prediction{Name: predicted.name, Weights: weights})
	}
	return goal, s.weigh(ctx, p, goal.Predictions)
}

// tabulate returns f of each of the domain's own unknowns, and 0 for the sites
// that joined them.
func (s *Scenario) tabulate(f func(prior.Point) float64) []float64 {
	values := make([]float64, s.domain.Len())
	for i := range s.unknowns.Domain.Len() {
		values[i] = f(s.domain.At(i))
	}
	return values
}

func (s *Scenario) weightAt(at prior.Point) float64 {
	weight := 0.0
	for _, part := range s.target {
		if part.weight > weight && part.Contains(at) {
			weight = part.weight
		}
	}
	return weight
}

func (s *Scenario) weights(p prior.Prior) []float64 {
	if s.target != nil {
		return s.tabulate(s.weightAt)
	}
	if s.domain.Len() == s.unknowns.Domain.Len() {
		return nil
	}
	weights := s.tabulate(func(prior.Point) float64 { return 1 })
	if p.Drift != nil {
		_, terms := p.Drift.Dims()
		weights = append(weights, slices.Repeat([]float64{1}, terms)...)
	}
	return weights
}

func (s *Scenario) sensitivity(ctx context.Context, p prediction, field []float64) ([]float64, error) {
	switch {
	case p.over != nil:
		weights := s.tabulate(func(at prior.Point) float64 {
			if p.over.contains(at) {
				return 1
			}
			return 0
		})
		floats.Scale(1/floats.Sum(weights), weights)
		return weights, nil
	case p.at != nil:
		sample, err := physics.Samples(s.domain, []prior.Point{*p.at})
		if err != nil {
			return nil, err
		}
		_, jacobian, err := sample.Linearize(ctx, field)
		if err != nil {
			return nil, err
		}
		weights := make([]float64, len(field))
		jacobian.ApplyTranspose(mat.NewDense(len(field), 1, weights), mat.NewDense(1, 1, []float64{1}))
		return weights, nil
	}
	weights := make([]float64, s.domain.Len())
	copy(weights, p.weights)
	return weights, nil
}
