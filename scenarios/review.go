package scenarios

import (
	"context"
	"fmt"
	"math"
	"runtime"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/oed/oed/design"
	"github.com/oed/oed/internal/infer/gram"
	"github.com/oed/oed/internal/input/catalog"
	"github.com/oed/oed/internal/num/dense"
	"github.com/oed/oed/internal/num/operator"
	"github.com/oed/oed/internal/sys/memory"
	"github.com/oed/oed/internal/sys/seed"
	"github.com/oed/oed/prior"
)

// A Review is what a scenario will take, and what looks mistaken in it.
type Review struct {
	Candidates design.Pool   // items and needs only; empty without candidates
	Layouts    []design.Pool // likewise, in the order of Scenario.Layouts
	Kernel     *prior.Kernel // nil for a prior without a spatial kernel
	// Memory, in bytes, and Seconds are rough. They are those of the design if the
	// scenario asks for one, and otherwise those of comparing its layouts.
	Memory, Seconds float64
	Warnings        []string // beyond the Summary's
}

// Review checks the search, tries a few of the measurements against the prior,
// and estimates the work.
func (s *Scenario) Review(ctx context.Context) (*Review, error) {
	r, err := s.review(ctx)
	return r, s.Locate(err)
}

func (s *Scenario) review(ctx context.Context) (*Review, error) {
	constraints, _ := s.Search()
	searches := len(constraints.Count) > 0 || constraints.Budget > 0 || s.accuracy() != nil || len(s.variants) > 0
	if searches {
		if err := s.CheckSearch(); err != nil {
			return nil, err
		}
	}
	candidates, err := s.candidatesToReview(searches)
	if err != nil {
		return nil, err
	}
	r := &Review{Candidates: candidates.Design(), Kernel: s.kernel()}
	pools := []*catalog.Pool{candidates}
	for _, name := range s.Layouts() {
		pool, err := s.layoutPool(name)
		if err != nil {
			return nil, err
		}
		r.Layouts, pools = append(r.Layouts, pool.Design()), append(pools, pool)
	}
	need := s.effortOf(searches, candidates, pools[1:])
	if r.Memory, r.Seconds = need.Bytes, need.Seconds; r.Memory > memory.Total() {
		r.warn("the run may need about %s of memory, and the limit is %s", memory.Format(r.Memory), memory.Format(memory.Total()))
	}
	probed, err := s.Probe(ctx)
	r.Warnings = append(r.Warnings, probed...)
	return r, err
}

// Probe returns the warnings that take some work, beyond the Summary's: it tries a
// few of the measurements against the prior. That is done once, and they are the
// same for scenarios with one PoolHash.
func (s *Scenario) Probe(ctx context.Context) ([]string, error) {
	warnings, err := s.probed.get(func() ([]string, error) {
		r, pools := &Review{}, s.measuringPools()
		if len(pools) == 0 {
			return nil, nil
		}
		// A few readings cost as much as all, so that model judges its noise in closed form.
		if err := s.reviewPools(ctx, r, pools); err != nil || s.spec.Physics.Wired() {
			return r.Warnings, err
		}
		ratios, err := s.ratios.get(func() ([]float64, error) { return s.signalToNoise(ctx, pools[0].Some(s.triedRows(pools[0])...)) })
		if err == nil {
			r.judgeNoise(slices.Sorted(slices.Values(ratios)))
		}
		return r.Warnings, err
	})
	return slices.Clone(warnings), s.Locate(err)
}

// measuringPools returns those that have measurements of the pools of the
// candidates and of the layouts. Loading has joined them all.
func (s *Scenario) measuringPools() []*catalog.Pool {
	candidates, _ := s.candidatesToCheck()
	pools := []*catalog.Pool{candidates}
	for _, layout := range s.layouts {
		pool, _ := s.layoutPool(layout.Name)
		pools = append(pools, pool)
	}
	return slices.DeleteFunc(pools, func(p *catalog.Pool) bool { return p == nil || len(p.Measurements) == 0 })
}

func (r *Review) warn(format string, args ...any) {
	if warning := fmt.Sprintf(format, args...); !slices.Contains(r.Warnings, warning) {
		r.Warnings = append(r.Warnings, warning)
	}
}

// reviewPools shows the model each pool.
func (s *Scenario) reviewPools(ctx context.Context, r *Review, pools []*catalog.Pool) error {
	for _, pool := range pools {
		if s.model.ReviewPool == nil {
			break
		}
		if err := s.model.ReviewPool(ctx, s.setting(), pool, r.warn); err != nil {
			return err
		}
	}
	return nil
}

// The ratios of signal to noise between which a scenario looks sound.
const (
	faintSignal   = 0.2
	glaringSignal = 1000
)

// tried is how many measurements the ratio is taken from: one block of vectors.
const tried = 16

func (s *Scenario) triedRows(pool *catalog.Pool) []int {
	order := seed.Stream(s.spec.Seed, "review", 0).Perm(len(pool.Measurements))
	return order[:min(tried, len(order))]
}

// judgeNoise is given the ratios in ascending order.
func (r *Review) judgeNoise(ratios []float64) {
	if best := ratios[len(ratios)-1]; best < faintSignal {
		r.warn("the noise is far above the signal: under the prior, measurements vary by at most %.2g of their noise, so each tells little; check the units of noise and prior.variance", best)
	}
	if typical := ratios[len(ratios)/2]; typical > glaringSignal {
		r.warn("the noise is far below the signal: under the prior, a measurement varies by %.2g times its noise, and few models are that exact; check the units of noise and prior.variance", typical)
	}
}

// probeEarly takes the ratios from a pool's Jacobian at the mean, if they are that pool's
// and solving for them again would be dear.
func (s *Scenario) probeEarly(ctx context.Context, pool *catalog.Pool, jacobian prior.Operator, noise []float64) {
	if s.domain.Len() < gram.SweepCells || s.model.Linear || s.spec.Physics.Wired() || s.spec.Physics.Transient() || slices.Index(s.measuringPools(), pool) != 0 {
		return
	}
	_, _ = s.ratios.get(func() ([]float64, error) { // Probe meets a failure again
		rows := s.triedRows(pool)
		defer runtime.GC() // the work then takes the same pages
		return s.ratiosOf(ctx, operator.Rows(jacobian, rows), operator.Pick(noise, rows))
	})
}

// signalToNoise returns the prior standard deviation of each measurement, in
// units of its noise.
func (s *Scenario) signalToNoise(ctx context.Context, pool *catalog.Pool) ([]float64, error) {
	if s.domain.Len() >= gram.SweepCells {
		runtime.GC() // fresh pages would cost more than the products
	}
	model, err := s.roughForward(pool)
	if err != nil {
		return nil, err
	}
	values, jacobian, err := model.Linearize(ctx, s.mean())
	if err != nil {
		return nil, err
	}
	noise, err := s.noiseOf(pool, values)
	if err != nil {
		return nil, err
	}
	return s.ratiosOf(ctx, jacobian, noise)
}

func (s *Scenario) ratiosOf(ctx context.Context, jacobian prior.Operator, noise []float64) ([]float64, error) {
	signal, err := s.signalOf(ctx, jacobian)
	if err != nil {
		return nil, err
	}
	return floats.DivTo(signal, signal, noise), nil
}

// signalOf returns √diag(HΓHᵀ).
func (s *Scenario) signalOf(ctx context.Context, jacobian prior.Operator) ([]float64, error) {
	rows, _ := jacobian.Dims()
	if s.spec.Prior.Spatial() && s.spec.Physics.Sampled() { // no need to build Γ
		return slices.Repeat([]float64{math.Sqrt(s.sill())}, rows), nil
	}
	shared, err := s.common(ctx)
	if err != nil {
		return nil, err
	}
	system, _, err := gram.NewApart(shared.prior, jacobian, slices.Repeat([]float64{1}, rows))
	if err != nil {
		return nil, err
	}
	var signal []float64
	if s.model.Linear && system.M >= gram.SweepCells { // its rows are cheap to measure, and two digits are shown
		signal, err = system.At(system.Quickest()).Diagonal(ctx)
	} else {
		signal, err = system.Residuals(ctx, nil, dense.Identity(rows))
	}
	for i, variance := range signal {
		signal[i] = math.Sqrt(max(variance, 0))
	}
	return signal, err
}
