package design

import (
	"context"
	"math"

	"github.com/oed/oed/internal/infer/criteria"
	"github.com/oed/oed/posterior"
	"github.com/oed/oed/surrogate"
)

// A yardstick turns a criterion under one setting into a ratio, which is 1 plus its loss.
type yardstick struct {
	best float64
	// measurements is what the difference of a logarithmic criterion is spread over, or 0.
	measurements float64
}

// mostExponent keeps the ratio of a hopeless design finite.
const mostExponent = 300

func newYardstick(c posterior.Criterion, best float64, measurements int) yardstick {
	if criteria.Of(c).Logarithmic {
		return yardstick{best, float64(max(measurements, 1))}
	}
	// Where the best design leaves no variance, any other loses all but everything.
	return yardstick{best: max(best, 1e-150)}
}

func (y yardstick) ratio(value float64) float64 {
	if y.measurements == 0 {
		return value / y.best
	}
	return math.Exp(min((value-y.best)/y.measurements, mostExponent))
}

// blend returns the worst or the mean of the ratios of a design's values under each setting.
func (b Brief) blend(yardsticks []yardstick, values []posterior.Value) posterior.Value {
	var blended posterior.Value
	ratios := make([]float64, 0, 8)
	for k, v := range values {
		if v == worst {
			return worst
		}
		blended.MissingDrift, ratios = max(blended.MissingDrift, v.MissingDrift), append(ratios, yardsticks[k].ratio(v.Criterion))
	}
	blended.Criterion = b.combine(ratios)
	return blended
}

// blended is the method that scores by the blend of several settings.
type blended struct {
	brief      Brief
	yardsticks []yardstick
	methods    []method
}

func (m blended) scorer(ctx context.Context, c posterior.Criterion, typical []int) (scorer, error) {
	s := &blendScorer{blended: m, screens: criteria.Of(c).Costly && !m.brief.Mean}
	for _, method := range m.methods {
		part, err := method.scorer(ctx, c, typical)
		if err != nil {
			return nil, err
		}
		s.parts = append(s.parts, part)
	}
	return s, nil
}

// tariff is that of one setting, so that the blend is polished as well as each.
func (m blended) tariff(n int) tariff { return m.methods[0].tariff(n) }

type blendScorer struct {
	blended
	parts []scorer
	// screens tells that a move must pass a bar under every setting, and that each finds
	// whether any does far sooner than it scores them all.
	screens bool
}

func (s *blendScorer) Score(base []int, moves []surrogate.Move) []posterior.Value {
	bySetting := make([][]posterior.Value, len(s.parts))
	for k, part := range s.parts {
		bySetting[k] = part.Score(base, moves)
	}
	values, each := make([]posterior.Value, len(moves)), make([]posterior.Value, len(s.parts))
	for i := range values {
		for k := range each {
			each[k] = bySetting[k][i]
		}
		values[i] = s.brief.blend(s.yardsticks, each)
	}
	return values
}

func (s *blendScorer) Best(base []int, moves []surrogate.Move, bar posterior.Value) (int, posterior.Value) {
	if s.screens && bar.MissingDrift == 0 && len(moves) > 1 {
		for k, part := range s.parts {
			if i, _ := part.Best(base, moves, posterior.Value{Criterion: bar.Criterion * s.yardsticks[k].best}); i < 0 {
				return -1, bar
			}
		}
	}
	return least(s.Score(base, moves), bar)
}

// Soften softens each part.
func (s *blendScorer) Soften(share float64) {
	for _, part := range s.parts {
		soften(part, share)
	}
}
