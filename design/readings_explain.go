package design

import (
	"cmp"
	"context"
	"slices"

	"github.com/oed/oed/internal/infer/criteria"
	"github.com/oed/oed/internal/infer/sequence"
	"github.com/oed/oed/internal/num/quadrupole"
)

// curvePoints is about how many points a curve has, where each takes the engine.
const curvePoints = 12

func (s *sequencing) addCurve(ctx context.Context) error {
	steps, err := s.found.Curve(ctx, max(minBeyond, int(beyondPart*float64(s.count))))
	if err != nil {
		return err
	}
	stride, costly := 1, criteria.Of(s.Criterion).Costly
	if costly {
		stride += s.count / curvePoints
	}
	curve, next := []Step{{}}, Step{}
	var made []sequence.Injection
	for n, step := range steps {
		made = append(made, step.Injection)
		next = Step{Added: append(next.Added, s.Pool.itemsOf(step.Injection)...), Count: n + 1, Value: step.Value, Beyond: n >= s.count}
		if (next.Count-s.count)%stride != 0 {
			continue
		}
		if costly {
			value, err := s.value(ctx, s.rowsOf(made), s.Criterion)
			if err != nil {
				return err
			}
			next.Value = reported(value)
		}
		curve, next = append(curve, next), Step{}
	}
	s.res.Curve = curve
	return nil
}

// baseline scores injections as a baseline, which lists each reading's item once.
func (s *sequencing) baseline(ctx context.Context, injections []sequence.Injection) (*Baseline, error) {
	score, err := s.quickScore(ctx, s.rowsOf(injections), false)
	if err != nil {
		return nil, err
	}
	items := slices.Compact(slices.Sorted(slices.Values(s.Pool.itemsOf(injections...))))
	return &Baseline{Items: append(s.Pool.fixed(), items...), Criteria: score.Criteria, Measurements: s.rowsOf(injections)}, nil
}

func (s *sequencing) addBound(ctx context.Context) (err error) {
	if !s.truncated() {
		s.bound, err = s.found.Bound(ctx)
	}
	return err
}

func (s *sequencing) addRandom(ctx context.Context) error {
	random, err := s.found.Random(ctx)
	if err == nil {
		s.res.Random, err = s.baseline(ctx, random)
	}
	return err
}

// addArrays scores each standard array at the design's effort. The best is the even
// baseline or, where the candidates hold none, an even pick from their list.
func (s *sequencing) addArrays(ctx context.Context) error {
	var arrays []ArrayBaseline
	for _, array := range s.Pool.Meter.Arrays {
		var variants [][]quadrupole.Reading
		for _, readings := range array.Variants {
			variants = append(variants, quadrupoles(readings))
		}
		rival, err := s.rival(ctx, array.Name, variants...)
		if err != nil {
			return err
		}
		arrays = append(arrays, rival...)
	}
	slices.SortStableFunc(arrays, func(a, b ArrayBaseline) int {
		return cmp.Compare(a.Criteria.Of(s.Criterion), b.Criteria.Of(s.Criterion))
	})
	even := arrays
	if even == nil {
		var err error
		if even, err = s.rival(ctx, "", quadrupoles(s.Pool.Meter.Readings)); err != nil || even == nil {
			return err
		}
	}
	score, err := s.quickScore(ctx, even[0].Measurements, true)
	even[0].Variance, s.res.Arrays, s.res.Even = score.Variance, arrays, &even[0].Baseline
	return err
}

// rival returns the baseline of an array, or none if the candidates hold too little of it.
func (s *sequencing) rival(ctx context.Context, name string, variants ...[]quadrupole.Reading) ([]ArrayBaseline, error) {
	injections, err := s.found.Rival(ctx, variants)
	if err != nil || injections == nil {
		return nil, err
	}
	b, err := s.baseline(ctx, injections)
	if err != nil {
		return nil, err
	}
	return []ArrayBaseline{{Name: name, Baseline: *b}}, nil
}
