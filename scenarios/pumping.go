package scenarios

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/oed/oed/design"
	"github.com/oed/oed/internal/input/catalog"
	"github.com/oed/oed/internal/input/spec"
	"github.com/oed/oed/internal/num/operator"
	"github.com/oed/oed/internal/sys/fault"
	"github.com/oed/oed/internal/sys/memory"
	"github.com/oed/oed/physics"
	"github.com/oed/oed/prior"
)

// readingsOf describes a pool's measurements, given their values at the mean, if any has
// a time or a rate of its own.
func (s *Scenario) readingsOf(pool *catalog.Pool, values []float64) []design.Drawdown {
	if !slices.ContainsFunc(pool.Measurements, func(m catalog.Measurement) bool { return m.Rate != 0 || m.Time != 0 }) {
		return nil
	}
	readings := make([]design.Drawdown, len(values))
	for i, m := range pool.Measurements {
		readings[i] = design.Drawdown{Rate: cmp.Or(m.Rate, s.spec.Physics.Rate), Time: m.Time, Expected: values[i]}
	}
	return readings
}

// checkEarlyNoise refuses noise that is only relative where drawdown has yet to arrive.
// Such readings would count as exact, far beyond the accuracy of any model.
func (s *Scenario) checkEarlyNoise(values []float64) error {
	const faint = 1e-5
	if !s.spec.Physics.Transient() || s.spec.Noise.Std > 0 {
		return nil
	}
	if largest := floats.Norm(values, math.Inf(1)); slices.ContainsFunc(values, func(v float64) bool { return math.Abs(v) < faint*largest }) {
		return fault.Key("noise.relative", "some readings have next to no drawdown, under %g of the largest, and would count as exact; give noise.std as well, such as the logger's resolution", faint)
	}
	return nil
}

// prepare does the work that Jacobians put off until they are used.
func (s *Scenario) prepare(ctx context.Context, jacobians []prior.Operator) error {
	if len(jacobians) > 1 && s.spec.Physics.Transient() {
		rows, cols := jacobians[0].Dims()
		each := min(8*float64(rows)*float64(cols), memory.Limit()/4)
		if err := memory.Check("physics.linearize.samples", fmt.Sprintf("linearizing %d readings at %d fields", rows, len(jacobians)), each*float64(len(jacobians))); err != nil {
			return err
		}
	}
	for _, jacobian := range jacobians {
		if err := operator.Prepare(ctx, jacobian); err != nil {
			return err
		}
	}
	return nil
}

// Additions is [Scenario.Candidates] for ranking them one by one. The sites of the base
// stay in place, whereas a design whose receivers move takes its campaign as over.
func (s *Scenario) Additions(ctx context.Context, base ...string) (design.Problem, error) {
	pool, err := s.searchPool(base, catalog.Base)
	if err != nil {
		return design.Problem{}, s.Locate(err)
	}
	return s.problem(ctx, pool)
}

// baseRole returns what the base layouts are to a design.
func (s *Scenario) baseRole() catalog.Role {
	if s.spec.Design.ReceiversPerSource > 0 {
		return catalog.Past
	}
	return catalog.Base
}

// roughForward is forward for a look at the size of the signal. Drawdown after pumping for
// a time t is much like steady drawdown with a leakance of S/2t, which takes one solve.
func (s *Scenario) roughForward(pool *catalog.Pool) (physics.Model, error) {
	a := s.spec.Physics.Aquifer
	if !a.Transient() {
		return s.forward(pool)
	}
	last := slices.MaxFunc(pool.Measurements, func(a, b catalog.Measurement) int { return cmp.Compare(a.Time, b.Time) }).Time
	steady, setting := *s.spec, s.setting()
	steady.Physics.Aquifer = spec.Aquifer{Extend: a.Extend, Leakance: a.Leakance + a.Storage/2/min(last, cmp.Or(a.Duration, last))}
	setting.Scenario = &steady
	return s.model.Build(setting, pool)
}
