package posterior

import (
	"context"
	"fmt"
	"sync"

	"gonum.org/v1/gonum/mat"

	"github.com/oed/oed/internal/infer/gram"
	"github.com/oed/oed/internal/num/dense"
	"github.com/oed/oed/internal/sys/fault"
)

// A Posterior is what is known after measuring. It is safe for concurrent use.
type Posterior struct {
	measurements int
	system       *gram.System // of fewer rows, if the measurements combine those
	goal         Goal
	target       *gram.Target
	options      Options

	update
	measuredDrift dense.Matrix // HX
	seenDrift     dense.Matrix // RᵀHX
	drift         gram.DriftCovariance

	allowed    gram.Precision // the least that a sweep may have
	swept      gram.Precision // that of the sweep, if any, and of the estimates of its errors
	compressed bool           // the system's Jacobian stands in for the exact one

	mu    sync.Mutex
	score *Score    // once it is known
	worst []float64 // the direction of E, if the score's errors need it
}

// An update lowers the covariance by ΓHᵀ·RRᵀ·HΓ, where RRᵀ stands for (I + K)⁻¹.
type update struct {
	root     dense.Matrix // R
	logDet   float64      // of I + K, as far as it is accounted for
	values   []float64    // the eigenvalues, unless they are still to be found from gram
	warnings []string

	explained []float64    // the diagonal of ΓHᵀ·RRᵀ·HΓ, if it came with R
	gram      dense.Matrix // K, if it was formed and kept
	truncated *truncation  // nil if every mode is kept
}

// New computes the posterior. Measurements that cannot identify the drift are no
// error here: see [Score.MissingDrift].
//
// Each mode takes two products with Γ, or each measurement one if all are kept.
func New(ctx context.Context, p Problem, g Goal, o Options) (*Posterior, error) {
	o, err := o.resolved()
	if err != nil {
		return nil, err
	}
	system, err := gram.New(p.Prior, p.Jacobian, p.NoiseStd)
	if err != nil {
		return nil, err
	}
	target, err := gram.TargetOf(system, g.Weights, g.Predictions)
	if err != nil {
		return nil, err
	}
	measurements := system.N
	if system, err = system.Condensed(ctx); err != nil {
		return nil, err
	}
	post := &Posterior{measurements: measurements, system: system, goal: g, target: target, options: o, measuredDrift: system.MeasuredDrift()}
	switch quick, err := post.byShortcuts(ctx); {
	case err != nil:
		return nil, err
	case quick != nil:
		return quick, nil
	}
	if err := post.build(ctx); err != nil {
		return nil, err
	}
	return post, nil
}

// adopt makes u the posterior's update, and derives the drift's covariance.
func (p *Posterior) adopt(u update) (err error) {
	p.update, p.score = u, nil
	p.seenDrift = dense.Mul(dense.T, dense.N, u.root, p.measuredDrift)
	p.drift, err = gram.NewDriftCovariance(p.seenDrift)
	return err
}

// split projects a block of the constraints on the modes and on the drift. The
// posterior variance of a column is its prior one, less |modes|², plus |drift|².
func (p *Posterior) split(constraints dense.Matrix) (modes, drift dense.Matrix) {
	n := p.system.N
	modes = dense.Mul(dense.T, dense.N, p.root, constraints.RowRange(0, n))
	unexplained := constraints.RowRange(n, constraints.Rows).Clone()
	dense.Gemm(dense.T, dense.N, -1, p.seenDrift, modes, 1, unexplained)
	return modes, dense.Mul(dense.T, dense.N, p.drift.Root, unexplained)
}

// solve is the posterior's [gram.Solver].
func (p *Posterior) solve(constraints dense.Matrix) {
	modes, drift := p.split(constraints)
	onDrift := constraints.RowRange(p.system.N, constraints.Rows)
	dense.Gemm(dense.N, dense.N, -1, p.drift.Root, drift, 0, onDrift)
	dense.Gemm(dense.N, dense.N, -1, p.seenDrift, onDrift, 1, modes)
	dense.Gemm(dense.N, dense.N, 1, p.root, modes, 0, constraints.RowRange(0, p.system.N))
}

// Len returns the number of unknowns: the cells, then the drift coefficients.
func (p *Posterior) Len() int { return p.system.M + p.system.P }

// Apply sets dst = Γ_post·x, for blocks of [Posterior.Len] rows; dst may be x.
// Each column takes two products with Γ. It fails if the drift is not identified.
func (p *Posterior) Apply(dst, x *mat.Dense) error {
	if err := p.identified(); err != nil {
		return err
	}
	from, to := dense.Of(x), dense.Of(dst)
	if from.Rows != p.Len() || to.Rows != from.Rows || to.Cols != from.Cols {
		return fmt.Errorf("posterior: blocks of %d×%d and %d×%d, where both need %d rows and equal columns",
			to.Rows, to.Cols, from.Rows, from.Cols, p.Len())
	}
	p.system.Condition(to, from.Clone(), p.solve)
	return nil
}

func (p *Posterior) identified() error {
	if p.drift.Missing > 0 {
		return fault.Key("prior.drift", "the measurements cannot identify %d of the drift's %d coefficients", p.drift.Missing, p.system.P)
	}
	return nil
}
