package scenarios

import (
	"context"
	"fmt"
	"math"
	"slices"
	"sync"

	"github.com/oed/oed/design"
	"github.com/oed/oed/internal/infer/gram"
	"github.com/oed/oed/internal/input/catalog"
	"github.com/oed/oed/internal/sys/halt"
	"github.com/oed/oed/internal/sys/memory"
	"github.com/oed/oed/physics"
	"github.com/oed/oed/posterior"
	"github.com/oed/oed/prior"
)

// Layout returns the problem whose pool is one layout.
func (s *Scenario) Layout(ctx context.Context, name string) (design.Problem, error) {
	pool, err := s.layoutPool(name)
	if err != nil {
		return design.Problem{}, s.Locate(err)
	}
	return s.problem(ctx, pool)
}

// Union returns the problem that [design.RankLayouts] takes: that of the added
// layouts together with the fixed candidates, the layouts of design.base and
// those of base, whose items are all fixed.
func (s *Scenario) Union(ctx context.Context, base []string, added ...string) (design.Problem, error) {
	pool, err := s.unionPool(base, added)
	if err != nil {
		return design.Problem{}, s.Locate(err)
	}
	return s.problem(ctx, pool)
}

// Candidates returns the problem of the candidates. The layouts of design.base
// and those of base are among its fixed items.
func (s *Scenario) Candidates(ctx context.Context, base ...string) (design.Problem, error) {
	pool, err := s.searchPool(base, s.baseRole())
	if err != nil {
		return design.Problem{}, s.Locate(err)
	}
	// What it takes to spread sites evenly, should the work be interrupted.
	halt.Keep(ctx, sync.OnceValue(func() design.Problem {
		goal := posterior.Goal{Weights: s.weights(prior.Prior{})}
		outline := design.Problem{Goal: goal, Pool: pool.Design(), Domain: s.rules.Surface.Lifted(s.unknowns.Domain)}
		outline.Pool.Drawdowns = s.readingsOf(pool, slices.Repeat([]float64{math.NaN()}, len(pool.Measurements))) // for the rates
		if outline.Pool.Meter != nil {
			s.describeMeter(outline.Pool.Meter)
		}
		return outline
	}))
	return s.problem(ctx, pool)
}

// common is what all the problems of a scenario share.
type common struct {
	prior prior.Prior
	goal  posterior.Goal
}

func (s *Scenario) common(ctx context.Context) (*common, error) {
	return s.built.get(func() (*common, error) {
		p, err := s.buildPrior(ctx)
		if err != nil {
			return nil, err
		}
		goal, err := s.buildGoal(ctx, p)
		return &common{p, goal}, err
	})
}

// problem returns a pool's problem, linearized as the scenario asks.
func (s *Scenario) problem(ctx context.Context, pool *catalog.Pool) (design.Problem, error) {
	problem, _, err := s.linearized(ctx, pool, s.spec.Physics.Linearize.Elsewhere())
	if err == nil {
		err = s.prepare(ctx, problem.Pool.Jacobians)
	}
	return problem, s.Locate(err)
}

// linearized returns a pool's problem and its model. The Jacobian is that at the
// mean, or with elsewhere those at the scenario's other fields.
func (s *Scenario) linearized(ctx context.Context, pool *catalog.Pool, elsewhere bool) (p design.Problem, model physics.Model, err error) {
	if len(pool.Measurements) > 0 { // its quick refusals come before the prior's work
		if model, err = s.forward(pool); err != nil {
			return p, nil, err
		}
	}
	shared, err := s.common(ctx)
	if err != nil {
		return p, nil, err
	}
	p = design.Problem{Prior: shared.prior, Goal: shared.goal, Engine: s.engine(), Pool: pool.Design(), Domain: s.rules.Surface.Lifted(s.unknowns.Domain)}
	if model == nil {
		return p, nil, nil
	}
	if err := s.completeMeter(ctx, p.Pool.Meter, pool); err != nil {
		return p, nil, err
	}
	values, atMean, err := model.Linearize(ctx, shared.prior.Mean)
	if err != nil {
		return p, nil, err
	}
	if p.Pool.NoiseStd, err = s.noiseOf(pool, values); err != nil {
		return p, nil, err
	}
	p.Pool.Drawdowns = s.readingsOf(pool, values)
	if elsewhere {
		p.Pool.Jacobians, err = s.jacobiansElsewhere(ctx, model, len(pool.Items))
	} else {
		p.Pool.Jacobians = []prior.Operator{atMean}
	}
	if err != nil {
		return p, nil, err
	}
	what := fmt.Sprintf("working on %d measurements of %d unknowns", len(pool.Measurements), s.domain.Len())
	if err = memory.Settle("domain", what, gram.BatchBytes(s.domain.Len())); err == nil {
		s.probeEarly(ctx, pool, atMean, p.Pool.NoiseStd)
	}
	return p, model, err
}

func (s *Scenario) engine() posterior.Options {
	e := s.spec.Engine
	o := posterior.Options{Tolerance: e.Tolerance, Rank: e.Rank, Oversampling: e.Oversampling, SinglePass: e.Passes == 1, Seed: s.spec.Seed}
	if e.Cutoff != nil {
		o.Cutoff, o.Exact = *e.Cutoff, *e.Cutoff == 0
	}
	if e.Oversampling == 0 {
		o.Oversampling = -1 // the engine's word for none
	}
	return o
}
