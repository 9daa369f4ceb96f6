// Package effort estimates the time and the memory of a run from its sizes.
//
// It counts the leading operations, at rates taken from one core with AVX-512. The
// result tells seconds from minutes and minutes from hours, and no more: the rank
// that a tolerance needs is not known beforehand.
package effort

import (
	"math"
	"runtime"

	"github.com/oed/oed/internal/input/spec"
	"github.com/oed/oed/prior"
)

// Seconds for one unit of work on one core.
const (
	perTransformed  = 5e-10 // cell·log₂(cells), in a product with Γ by FFT
	perClustered    = 2e-8  // point·log₂(points), in a product with a hierarchical Γ
	perClusterBuilt = 2e-5  // the same, in building it
	perMove         = 2e-6  // candidate design, beside its algebra
)

// PerEntry is the seconds on one core for each entry of a matrix, in a product with it.
const PerEntry = 1e-10

// Seconds on one core, whatever the sizes.
const (
	outputSeconds = 0.2 // for the pictures and the report
	polishSeconds = 0.6 // for the kicks that end an exchange, whose work is rationed
)

const (
	programBytes = 40e6
	blockBytes   = 16 * 8 // of one unknown, in a block of vectors
	wholePool    = 9000   // the most measurements for which the surrogate is exact
	likelyRank   = 1000   // of a larger problem
)

// A Need is the time of a run on the cores that are allowed, and its peak memory.
type Need struct{ Seconds, Bytes float64 }

// A Setup is what all the pools of a scenario share.
type Setup struct {
	Domain    prior.Domain
	Scenario  *spec.Scenario
	Jacobians float64 // per pool
	Jacobian  func(pool Size) Jacobian
}

// A Jacobian is what one linearization of a model takes.
type Jacobian struct {
	Build    float64 // seconds on one core
	Products float64 // likewise, for a product with it and one with its transpose
	Bytes    float64
}

// A Size counts the items and the measurements of a pool or a design.
type Size struct{ Items, Measurements float64 }

// A cost is time on one core, and memory.
type cost Need

func (c cost) plus(other cost) cost { return cost{c.Seconds + other.Seconds, c.Bytes + other.Bytes} }

func (c cost) need() Need {
	return Need{(c.Seconds + outputSeconds) / float64(runtime.GOMAXPROCS(0)), math.Round(c.Bytes + programBytes)}
}

// Compare estimates the scoring of some layouts.
func (s Setup) Compare(layouts []Size) Need {
	total, _ := s.covariance()
	largest := 0.0
	for _, layout := range layouts {
		held, _ := s.jacobian(layout)
		score := s.score(layout)
		total.Seconds += s.Jacobians * (held.Seconds + score.Seconds)
		total.Bytes += s.Jacobians * held.Bytes
		largest = max(largest, score.Bytes)
	}
	total.Bytes += largest
	return total.need()
}

// Search estimates the search of a pool for a design.
func (s Setup) Search(pool, design Size) Need {
	if need, scouted := s.plan(pool, design); scouted {
		return need
	}
	d := s.Scenario.Design
	const sweeps = 4       // over the design's items, in each start
	const borderPasses = 6 // over the base's factor, for a bordered row and its moves
	steps, polish := float64(max(d.Starts, 1))*sweeps*design.Items, polishSeconds
	if d.Optimizer == "greedy" {
		steps, polish = design.Items, 0
	}
	moves := steps * pool.Items
	each, _ := s.jacobian(pool)
	each = each.plus(s.score(pool))
	if d.Scoring == "rebuild" {
		each.Seconds += moves * s.score(design).Seconds
	} else {
		// The steps of a sweep share their base, and the rows that are bordered on it.
		bordered := steps / max(design.Items, 1) * pool.Items * design.Measurements / max(design.Items, 1)
		each = each.plus(s.surrogate(pool))
		each.Seconds += borderPasses*bordered*design.Measurements*design.Measurements*PerEntry + moves*perMove
	}
	shared, _ := s.covariance()
	return shared.plus(cost{s.Jacobians*each.Seconds + polish, s.Jacobians * each.Bytes}).need()
}

// covariance returns the cost of building Γ with each core's work space, and the
// seconds of a product with it.
func (s Setup) covariance() (built cost, product float64) {
	s, slowdown := s.withoutSites()
	m := float64(s.Domain.Len())
	mLogM := m * math.Log2(m+1)
	blocks := float64(runtime.GOMAXPROCS(0)) * blockBytes * m
	_, isGrid := s.Domain.(*prior.Grid)
	switch p := s.Scenario.Prior; {
	case p.Covariance != "":
		return cost{m * m * m * PerEntry / 6, 24*m*m + blocks}, m * m * PerEntry
	case !p.Spatial():
		return cost{0, blocks}, m * PerEntry
	case isGrid:
		padding := float64(s.Domain.Dim() - 1)
		return cost{0, 3 * padding * blocks}, slowdown * padding * mLogM * perTransformed
	}
	return cost{mLogM * perClusterBuilt, 1000*mLogM + 2*blocks}, mLogM * perClustered
}

// jacobian returns the cost of building H, and the seconds of a product with it
// and one with its transpose.
func (s Setup) jacobian(pool Size) (built cost, products float64) {
	h := s.Jacobian(pool)
	return cost{h.Build, h.Bytes}, h.Products
}

// sweep returns the seconds in which so many vectors pass twice through HΓHᵀ.
func (s Setup) sweep(pool Size, vectors float64) float64 {
	_, product := s.covariance()
	_, products := s.jacobian(pool)
	return vectors * (2*product + products)
}

func (s Setup) score(pool Size) cost {
	n, e := pool.Measurements, s.Scenario.Engine
	rank := min(n, likelyRank)
	if e.Rank > 0 {
		rank = min(n, float64(e.Rank+e.Oversampling))
	} else if e.Cutoff != nil && *e.Cutoff == 0 {
		rank = n
	}
	vectors := rank
	if rank < n {
		vectors *= 2 // a sketch takes a second pass
	}
	return cost{s.sweep(pool, vectors) + 2*n*rank*rank*PerEntry, 32 * n * rank}
}

func (s Setup) surrogate(pool Size) cost {
	n := pool.Measurements
	if n <= wholePool {
		return cost{s.sweep(pool, n), 32 * n * n}
	}
	return cost{s.sweep(pool, 2*likelyRank) + 4*n*likelyRank*likelyRank*PerEntry, 16 * n * likelyRank}
}
