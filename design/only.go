package design

import "github.com/oed/oed/internal/num/operator"

// Only returns the problem with the same items and just some of its measurements, such
// as those of [Design.Measurements]. A row that is out of range panics.
func (p Problem) Only(rows []int) Problem {
	whole := p.Pool
	if p.Pool = whole.needsOf(rows); len(rows) == 0 {
		return p
	}
	if whole.NoiseStd != nil {
		p.Pool.NoiseStd = operator.Pick(whole.NoiseStd, rows)
	}
	if whole.Drawdowns != nil {
		p.Pool.Drawdowns = operator.Pick(whole.Drawdowns, rows)
	}
	for _, jacobian := range whole.Jacobians {
		p.Pool.Jacobians = append(p.Pool.Jacobians, operator.Rows(jacobian, rows))
	}
	return p
}
