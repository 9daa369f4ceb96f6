package sampling

import (
	"context"
	"math"
	"slices"

	"github.com/oed/oed/internal/infer/gram"
	"github.com/oed/oed/internal/num/clusters"
	"github.com/oed/oed/internal/num/covariogram"
	"github.com/oed/oed/internal/num/dense"
	"github.com/oed/oed/internal/num/operator"
	"github.com/oed/oed/internal/num/packing"
	"github.com/oed/oed/internal/sys/memory"
	"github.com/oed/oed/internal/sys/par"
	"github.com/oed/oed/posterior"
)

// An Atlas holds the target and the candidates in clusters, for scouts to share.
// Its distances are those of the kernel's largest term, in correlation lengths.
type Atlas struct {
	*Pool
	criterion posterior.Criterion // A, C or D
	term      int                 // the largest
	places    covariogram.Places  // per row

	cells *cloud // of the target; nil if it has none
	// forms has a column for each prediction c: Γc at each row, and then Xᵀc.
	forms      dense.Matrix
	priorForms float64 // Σ cᵀΓc

	offered   *clusters.Tree
	spokesman []int // per cluster of offered, the row that stands for it
}

// A cloud is unknowns in clusters, each with its mean position and drift.
type cloud struct {
	*clusters.Tree
	unknowns []int
	places   covariogram.Places
	drift    dense.Matrix
}

// Atlas prepares to choose among some rows by a criterion. It takes A for one that
// scouts do not know. Where prices differ, the cheapest of a cluster stands for it.
func (p *Pool) Atlas(ctx context.Context, c posterior.Criterion, offered []int, price func(row int) float64) (*Atlas, error) {
	if c != posterior.C && c != posterior.D {
		c = posterior.A
	}
	a := &Atlas{Pool: p, criterion: c, places: p.placesOf(p.unknown)}
	for k := range p.sum.Terms {
		if p.termSill(k) > p.termSill(a.term) {
			a.term = k
		}
	}
	var weighed []int
	for i, w := range p.target.Weights[:p.system.M] {
		if w > 0 {
			weighed = append(weighed, i)
		}
	}
	perPoint := 2 * float64(64+24*len(p.sum.Terms)+8*p.system.P)
	need := perPoint*float64(len(weighed)+2*len(p.unknown)) + 8*float64(len(p.target.Forms))*float64(len(p.unknown))
	if err := memory.Check("receivers", "the clusters of the target and of the candidates", need); err != nil {
		return nil, err
	}
	par.Do(2, func(k int) {
		if k == 0 && weighed != nil {
			a.cells = a.newCloud(weighed, operator.Pick(p.target.Weights, weighed))
		} else if k == 1 {
			a.offer(offered, price)
		}
	})
	if c == posterior.C {
		return a, a.observeForms(ctx)
	}
	return a, ctx.Err()
}

func (p *Pool) termSill(k int) float64 {
	return (&covariogram.Sum{Terms: p.sum.Terms[k : k+1]}).Sill()
}

func (a *Atlas) at(row int) clusters.Point { return a.places[a.term][row] }

func (a *Atlas) distance(i, j int) float64 { return math.Sqrt(packing.Distance2(a.at(i), a.at(j))) }

func (a *Atlas) newCloud(unknowns []int, weights []float64) *cloud {
	own := a.placesOf(unknowns)
	c := &cloud{Tree: clusters.New(own[a.term], weights), unknowns: unknowns, places: make(covariogram.Places, len(own))}
	n := len(c.Clusters)
	c.drift = dense.New(n, a.system.P)
	for term := range own {
		c.places[term] = make([]covariogram.Point, n)
	}
	for k := n - 1; k >= 0; k-- {
		if cluster := &c.Clusters[k]; cluster.Len() == 1 {
			for term := range own {
				c.places[term][k] = own[term][c.First(k)]
			}
			copy(c.drift.Row(k), a.system.Drift.Row(unknowns[c.First(k)]))
		} else {
			first, second := cluster.Halves()
			share := c.Clusters[second].Weight / cluster.Weight
			for _, places := range c.places {
				blend(places[k][:], places[first][:], places[second][:], share)
			}
			blend(c.drift.Row(k), c.drift.Row(first), c.drift.Row(second), share)
		}
	}
	return c
}

func blend(dst, from, to []float64, share float64) {
	for i := range dst {
		dst[i] = from[i] + share*(to[i]-from[i])
	}
}

// offer clusters the candidates, and has each cluster choose between the spokesmen of its halves.
func (a *Atlas) offer(rows []int, price func(row int) float64) {
	a.offered = clusters.New(operator.Pick(a.places[a.term], rows), nil)
	a.spokesman = make([]int, len(a.offered.Clusters))
	for k, cluster := range slices.Backward(a.offered.Clusters) {
		if cluster.Len() == 1 {
			a.spokesman[k] = rows[a.offered.First(k)]
			continue
		}
		first, second := cluster.Halves()
		i, j := a.spokesman[first], a.spokesman[second]
		better := price(j) < price(i)
		if price(j) == price(i) {
			better = a.noise(j) < a.noise(i) ||
				a.noise(j) == a.noise(i) && packing.Distance2(a.at(j), cluster.Centre) < packing.Distance2(a.at(i), cluster.Centre)
		}
		if a.spokesman[k] = i; better {
			a.spokesman[k] = j
		}
	}
}

func (a *Atlas) observeForms(ctx context.Context) error {
	plain, err := gram.New(a.problem.Prior, a.problem.Jacobian, slices.Repeat([]float64{1}, len(a.unknown)))
	if err != nil {
		return err
	}
	forms, variances, err := plain.Observe(ctx, a.target.Forms)
	for _, v := range variances {
		a.priorForms += v
	}
	a.forms = forms
	return err
}

// Spread returns about n of the offered rows that lie evenly among them all. There
// are fewer only if it returns them all.
func (a *Atlas) Spread(n int) []int {
	return operator.Pick(a.spokesman, a.offered.Within(nil, clusters.Point{}, math.Inf(1), n))
}
