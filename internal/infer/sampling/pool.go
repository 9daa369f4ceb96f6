// Package sampling serves pools of point samples that are too many for their
// matrices. A sample reads one unknown, so its covariances are entries of the
// kernel, and no product with the grid is needed to know them.
//
// A [Scout] finds where samples gain most, approximately and at a cost that does
// not grow with the pool or the target. [Pool.Additions] scores every candidate
// exactly, for a few products with Γ for each sample of the base. [Narrow] lets
// the engine forget the candidates that a layout does not use.
//
// Here a row is a sample of the pool, and noise is a variance.
package sampling

import (
	"context"
	"slices"

	"github.com/oed/oed/internal/infer/gram"
	"github.com/oed/oed/internal/infer/offsets"
	"github.com/oed/oed/internal/num/covariogram"
	"github.com/oed/oed/internal/num/dense"
	"github.com/oed/oed/internal/num/operator"
	"github.com/oed/oed/internal/num/sparse"
	"github.com/oed/oed/posterior"
	"github.com/oed/oed/prior"
)

// A field is the covariance of a kernel, as [prior.Stationary] returns it.
type field interface {
	prior.Covariance
	Domain() prior.Domain
	Covariogram() *covariogram.Sum
	// Squares returns Σ_t weights_t·Γ(t, i)² for each unknown i.
	Squares(ctx context.Context, weights []float64) ([]float64, error)
}

// A joined field has sites after its own unknowns, and can drop some of them.
type joined interface {
	field
	Own() int
	Only(sites []int) prior.Covariance
}

// A Pool is samples of a field with a goal. It is safe for concurrent use.
type Pool struct {
	problem posterior.Problem
	goal    posterior.Goal
	system  *gram.System
	target  *gram.Target
	field   field
	sum     *covariogram.Sum
	sill    float64 // with the nugget
	unknown []int   // per row
	shares  bool    // the samples share errors, which problem leaves out
	later   []bool  // per row, that an earlier visit stands for it; nil if none does
}

// Recognize returns the pool of a problem whose prior is a kernel and whose every
// measurement reads one unknown. For any other it returns nil.
//
// Each of visits is rows that are only ever taken together, and must read one unknown.
// The first then stands for them all.
func Recognize(p posterior.Problem, goal posterior.Goal, visits ...[]int) (*Pool, error) {
	f, isField := p.Prior.Covariance.(field)
	var shared offsets.Columns
	p.Jacobian, shared = offsets.Split(p.Jacobian)
	unknown := unknownsRead(p.Jacobian)
	if !isField || unknown == nil {
		return nil, nil
	}
	var later []bool
	if len(visits) > 0 {
		if p.NoiseStd, later = mergeVisits(unknown, p.NoiseStd, visits); later == nil {
			return nil, nil
		}
	}
	system, err := gram.New(p.Prior, p.Jacobian, p.NoiseStd)
	if err != nil {
		return nil, err
	}
	target, err := gram.TargetOf(system, goal.Weights, goal.Predictions)
	sum := f.Covariogram()
	return &Pool{p, goal, system, target, f, sum, sum.Sill() + sum.Nugget, unknown, shared != nil, later}, err
}

// Shares reports whether the samples have errors in common. Scouts then still find
// good places, but nothing here has the right criteria.
func (p *Pool) Shares() bool { return p.shares }

// HasSites reports whether sites joined the domain of a covariance, so that [Narrow] may drop some.
func HasSites(c prior.Covariance) bool {
	_, isJoined := c.(joined)
	return isJoined
}

// unknownsRead returns the unknown of each row, or nil unless each is one unknown as it is.
func unknownsRead(jacobian prior.Operator) []int {
	matrix, ok := jacobian.(*sparse.CSR)
	if !ok {
		return nil
	}
	rows, _ := matrix.Dims()
	unknown := make([]int, rows)
	for i := range unknown {
		index, value := matrix.Row(i)
		if len(index) != 1 || value[0] != 1 {
			return nil
		}
		unknown[i] = int(index[0])
	}
	return unknown
}

func (p *Pool) noise(row int) float64 { return p.problem.NoiseStd[row] * p.problem.NoiseStd[row] }

func (p *Pool) placesOf(unknowns []int) covariogram.Places {
	domain := p.field.Domain()
	return p.sum.Places(len(unknowns), func(i int) covariogram.Point { return domain.At(unknowns[i]) })
}

// part returns the problem of some rows.
func (p *Pool) part(rows []int) posterior.Problem {
	part := posterior.Problem{Prior: p.problem.Prior}
	if len(rows) > 0 {
		part.Jacobian, part.NoiseStd = operator.Rows(p.problem.Jacobian, rows), operator.Pick(p.problem.NoiseStd, rows)
	}
	return part
}

// fewIdle sites cost a product too little to be worth dropping.
const fewIdle = 32

// Narrow returns a problem and its goal without the sites that joined its domain
// and that nothing measures, weighs or predicts. The criteria stay as they are. It
// returns as they are those with few such sites, or with other measurements than samples.
func Narrow(p posterior.Problem, goal posterior.Goal) (posterior.Problem, posterior.Goal) {
	f, isJoined := p.Prior.Covariance.(joined)
	if !isJoined || len(goal.Weights) < f.Len() {
		return p, goal
	}
	plain, shared := offsets.Split(p.Jacobian)
	unknown := unknownsRead(plain)
	if unknown == nil && p.Jacobian != nil || slices.ContainsFunc(goal.Predictions, func(c posterior.Prediction) bool { return len(c.Weights) != f.Len() }) {
		return p, goal
	}
	own, sites := f.Own(), sitesInUse(f, unknown, goal)
	if f.Len()-own-len(sites) <= max(fewIdle, len(sites)/4) {
		return p, goal
	}
	keep := func(values []float64) []float64 {
		return slices.Concat(values[:own], operator.Pick(values, sites), values[f.Len():])
	}
	if p.Prior.Covariance = f.Only(sites); p.Prior.Mean != nil {
		p.Prior.Mean = keep(p.Prior.Mean)
	}
	if p.Prior.Drift != nil {
		all := dense.Of(p.Prior.Drift)
		drift := dense.New(own+len(sites), all.Cols)
		drift.Gather(all, append(gram.Range(0, own), sites...))
		p.Prior.Drift = drift.Mat()
	}
	goal.Weights, goal.Predictions = keep(goal.Weights), slices.Clone(goal.Predictions)
	for i := range goal.Predictions {
		goal.Predictions[i].Weights = keep(goal.Predictions[i].Weights)
	}
	if p.Jacobian != nil {
		rows, cols := make([]int32, len(unknown)), make([]int32, len(unknown))
		for row, i := range unknown {
			if at, isSite := slices.BinarySearch(sites, i); isSite {
				i = own + at
			}
			rows[row], cols[row] = int32(row), int32(i)
		}
		p.Jacobian = sparse.FromTriplets(len(rows), own+len(sites), rows, cols, slices.Repeat([]float64{1}, len(rows)))
	}
	if shared != nil {
		p.Jacobian = &offsets.Jacobian{Operator: p.Jacobian, Columns: shared}
	}
	return p, goal
}

// sitesInUse lists, ascending, the sites that are measured, weighed or predicted.
func sitesInUse(f joined, measured []int, goal posterior.Goal) []int {
	own := f.Own()
	sites := slices.DeleteFunc(slices.Clone(measured), func(i int) bool { return i < own })
	add := func(weights []float64) {
		for i, w := range weights[own:f.Len()] {
			if w != 0 {
				sites = append(sites, own+i)
			}
		}
	}
	add(goal.Weights)
	for _, p := range goal.Predictions {
		add(p.Weights)
	}
	slices.Sort(sites)
	return slices.Compact(sites)
}

// Own cuts the variances of a narrowed problem to the unknowns that are numbered as in the whole.
func Own(whole prior.Covariance, variances []float64) []float64 {
	if f, isJoined := whole.(joined); isJoined && variances != nil && len(variances) < f.Len() {
		return variances[:f.Own():f.Own()]
	}
	return variances
}
