package sampling

import (
	"context"
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/oed/oed/internal/infer/gram"
	"github.com/oed/oed/internal/num/covariogram"
	"github.com/oed/oed/internal/num/dense"
	"github.com/oed/oed/internal/num/operator"
	"github.com/oed/oed/internal/sys/pages"
	"github.com/oed/oed/internal/sys/par"
	"github.com/oed/oed/posterior"
)

const (
	// spotChecks is about how many variances an estimate is the mean of.
	spotChecks = 200
	// neighbours is about how many clusters stand for all the samples, seen from one place.
	neighbours = 160
)

// A crowd is very many samples, which are kriged from in clusters: each acts as one
// sample at its centre, with the precision of them all.
type crowd struct {
	*Atlas
	*cloud
	spaces pages.Shelf[dense.Matrix]
}

// Everything estimates A and D of very many rows, to a few percent, from the
// variances at some hundred places. The other criteria are NaN.
func (a *Atlas) Everything(ctx context.Context, rows []int) (posterior.Criteria, error) {
	rows = a.firstVisits(rows)
	precisions := make([]float64, len(rows))
	for i, row := range rows {
		precisions[i] = 1 / a.flooredNoise(row)
	}
	c, nan := &crowd{Atlas: a, cloud: a.newCloud(a.unknownsOf(rows), precisions)}, math.NaN()
	criteria := posterior.Criteria{A: nan, C: nan, D: nan, E: nan, G: nan}
	if a.shares {
		return criteria, nil
	}
	var err error
	if criteria.A, err = c.meanVariance(ctx); err == nil {
		criteria.D, err = c.entropy(ctx, rows)
	}
	return criteria, err
}

func (c *crowd) meanVariance(ctx context.Context) (float64, error) {
	var leaves []int
	var weights []float64
	if c.cells != nil {
		leaves, weights = c.cells.sample(spotChecks)
	}
	variances := make([]float64, len(leaves))
	err := par.For(ctx, len(leaves), func(i int) error {
		variances[i] = c.variance(c.cells.unknowns[c.cells.First(leaves[i])], 1)
		return nil
	})
	sum := floats.Dot(variances, weights)
	if onDrift := c.target.Weights[c.system.M:]; floats.Sum(onDrift) > 0 {
		_, spread := c.solve(c.Within(nil, c.Clusters[0].Centre, math.Inf(1), 4*neighbours), 1, new(dense.Matrix))
		for j, w := range onDrift {
			sum += w * dense.Dot(spread.Root.Row(j), spread.Root.Row(j))
		}
	}
	return sum / c.target.Total, err
}

// entropy integrates along the share t of their precision that the samples are given:
// −D grows with t by Σ variance/noise over the samples. It starts where t is so
// small that they tell of the drift alone.
func (c *crowd) entropy(ctx context.Context, rows []int) (float64, error) {
	total := c.Clusters[0].Weight
	least := min(1e-2/(c.sill*total), 1e-2)
	leaves, weights := c.sample(spotChecks)
	terms, span := make([]float64, len(leaves)), -math.Log(least)
	// The rate grows with t, so t is drawn with a density in log t that does too.
	const tilt = 0.4
	floor := math.Pow(least, tilt)
	err := par.For(ctx, len(leaves), func(i int) error {
		_, share := math.Modf((float64(i) + 0.5) * math.Phi)
		level := floor + share*(1-floor)
		t := math.Pow(level, 1/tilt)
		terms[i] = t * c.variance(c.unknowns[c.First(leaves[i])], t) * (1 - floor) / (tilt * level)
		return nil
	})
	if err != nil {
		return 0, err
	}
	drift, err := gram.NewDriftCovariance(c.system.Rows(rows).MeasuredDrift())
	return -floats.Dot(terms, weights) - least*c.sill*total - drift.LogDet + float64(c.system.P)*span, err
}

// solve returns L, with LLᵀ = K + R of some clusters, beside L⁻¹X, and the covariance of the drift.
func (c *crowd) solve(list []int, share float64, space *dense.Matrix) (dense.Matrix, gram.DriftCovariance) {
	n, p := len(list), c.system.P
	space.Resize(n, n+p)
	l, seen, places := space.ColRange(0, n), space.ColRange(n, n+p), covariogram.Places(nil).Gather(c.cloud.places, list)
	factorize(l, c.sill, func() {
		c.sum.Fill(l, places, places)
		for i, k := range list {
			cluster := &c.Clusters[k]
			l.Set(i, i, l.At(i, i)+c.sum.Nugget/float64(cluster.Len())+max(1/(share*cluster.Weight), 1e-3*leastNoise*c.sill))
		}
	})
	seen.Gather(c.drift, list)
	dense.SolveLeft(dense.N, l, seen)
	spread, _ := gram.NewDriftCovariance(seen) // all is finite, or the search would have failed
	return *space, spread
}

// variance returns that of an unknown, if each sample has a share of its precision.
func (c *crowd) variance(unknown int, share float64) float64 {
	place, ratio := c.placesOf([]int{unknown}), 0.5
	nodes := neighbours * c.nodes() / nodesInPlane
	list := c.Around(nil, place[c.term][0], 0, math.Inf(1), nodes, &ratio)
	space := c.spaces.Get()
	defer c.spaces.Put(space)
	factors, spread := c.solve(list, share, space)
	n, p := len(list), c.system.P
	k := dense.New(1, n)
	c.sum.Fill(k, place, covariogram.Places(nil).Gather(c.cloud.places, list))
	for i, cluster := range list {
		if c.Clusters[cluster].Len() == 1 && c.unknowns[c.First(cluster)] == unknown {
			k.Data[i] += c.sum.Nugget
		}
	}
	dense.SolveLeft(dense.N, factors.ColRange(0, n), dense.Column(k.Data))
	unexplained := dense.Shape(1, p, operator.Pick(c.system.Drift.Row(unknown), gram.Range(0, p)))
	dense.Gemm(dense.N, dense.N, -1, k, factors.ColRange(n, n+p), 1, unexplained)
	ofDrift := dense.Mul(dense.N, dense.N, unexplained, spread.Root)
	return max(c.sill-dense.Dot(k.Data, k.Data), 0) + gram.Inner(ofDrift, ofDrift)
}
