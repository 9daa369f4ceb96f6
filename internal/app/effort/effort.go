// Package effort estimates the time and the memory of a run from its sizes.
//
// It counts the leading operations at the rates of one core with AVX-512, and scales
// them by the Pace that it measures on this machine. It aims at a factor of three: the
// rank that a tolerance needs, and the sweeps of a search, are not known beforehand.
package effort

import (
	"cmp"
	"math"
	"runtime"

	"github.com/oed/oed/internal/infer/gram"
	"github.com/oed/oed/internal/input/spec"
	"github.com/oed/oed/internal/sys/memory"
	"github.com/oed/oed/prior"
)

// Seconds for one unit of work on one core.
const (
	perTransformed = 5e-10 // cell·log₂(cells), in a product with Γ by FFT
	perMove        = 2e-6  // candidate design, beside its algebra
)

// PerEntry is the seconds on one core for each entry of a matrix, in a product with it.
const PerEntry = 1e-10

// Seconds on one core for what every run does.
const (
	outputSeconds = 0.12 // the report and pictures of a comparison
	perItemRead   = 3e-6 // each site or measurement, in reading the scenario
)

// designOutput is how many times as much a design writes.
const designOutput = 1.7

// outputLanes is how many cores the pictures keep busy.
const outputLanes = 3

const (
	programBytes = 40e6
	pictureBytes = 12e6 // for the output of a comparison
	garbageBytes = 40e6 // what the collector lets a small heap gather
	itemBytes    = 600
	blockBytes   = 16 * 8 // of one unknown, in a block of vectors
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
	Pace      Pace // zero leaves the times those of the rates
}

// A Jacobian is what one linearization of a model takes.
type Jacobian struct {
	Build    float64 // seconds on one core
	Products float64 // likewise, for a product with it and one with its transpose
	Bytes    float64
}

// A Size counts the items and the measurements of a pool or a design.
type Size struct{ Items, Measurements float64 }

// A cost is time and memory.
type cost Need

func (c cost) plus(other cost) cost { return cost{c.Seconds + other.Seconds, c.Bytes + other.Bytes} }

func (s Setup) pace() Pace { return cmp.Or(s.Pace, Pace{1, 1}) }

// cores returns how many cores work of so many parts keeps busy. They share their
// memory's bandwidth, so each further one adds a little less.
func cores(parts float64) float64 {
	return math.Pow(max(1, min(parts, float64(runtime.GOMAXPROCS(0)))), 0.85)
}

// need adds the program's own to a cost: reading so many things, and so much output.
func (s Setup) need(c cost, read, outputs float64) Need {
	work := c.Bytes + read*itemBytes
	if s.Domain.Dim() == 0 {
		outputs /= 2 // there are no maps
	} else {
		work += outputs * pictureBytes
	}
	garbage := min(work, garbageBytes, memory.Total()/400) // it is collected sooner under a limit
	own := read*perItemRead + outputs*outputSeconds/cores(outputLanes)
	return Need{c.Seconds + own*s.pace().Plain, math.Round(programBytes + work + garbage)}
}

// Compare estimates the scoring of some layouts.
func (s Setup) Compare(layouts []Size) Need {
	total, _ := s.covariance()
	largest, read := 0.0, 0.0
	for _, layout := range layouts {
		held, _ := s.jacobian(layout)
		score := s.score(layout)
		total.Seconds += s.Jacobians * (held.Seconds + score.Seconds)
		total.Bytes += s.Jacobians * held.Bytes
		largest, read = max(largest, score.Bytes), read+layout.Items
	}
	return s.need(cost{total.Seconds / cores(math.Inf(1)), total.Bytes + largest}, read, 1)
}

// covariance returns the cost of building Γ with each core's work space, and the
// seconds of a product with it. From here on, times are those of one core.
func (s Setup) covariance() (built cost, product float64) {
	s, slowdown := s.withoutSites()
	m, entry := float64(s.Domain.Len()), s.perEntry()
	mLogM := m * math.Log2(m+1)
	blocks := float64(runtime.GOMAXPROCS(0)) * blockBytes * m
	_, isGrid := s.Domain.(*prior.Grid)
	switch p := s.Scenario.Prior; {
	case p.Covariance != "":
		return cost{m * m * m * entry / 6, 24*m*m + blocks}, m * m * entry
	case !p.Spatial():
		return cost{0, blocks}, m * entry
	case isGrid:
		padding := float64(s.Domain.Dim() - 1)
		return cost{0, 3 * padding * blocks}, slowdown * padding * mLogM * perTransformed * s.pace().Kernels
	}
	built, product = s.onPoints()
	return cost{built.Seconds * s.pace().mixed(), built.Bytes + 2*blocks}, product * s.pace().mixed()
}

// jacobian returns the cost of building H, and the seconds of a product with it
// and one with its transpose.
func (s Setup) jacobian(pool Size) (built cost, products float64) {
	h := s.Jacobian(pool)
	return cost{h.Build * s.pace().mixed(), h.Bytes}, h.Products * s.pace().Kernels
}

func (s Setup) perEntry() float64 { return PerEntry * s.pace().Kernels }

// sweep returns the seconds in which so many vectors pass twice through HΓHᵀ.
func (s Setup) sweep(pool Size, vectors float64) float64 {
	_, product := s.covariance()
	_, products := s.jacobian(pool)
	return vectors * (2*product + products)
}

func (s Setup) score(pool Size) cost {
	n, e := pool.Measurements, s.Scenario.Engine
	rank := min(n, likelyRank)
	if p := s.Scenario.Prior; n > likelyRank && (p.Kernel == "gaussian" || p.Nu > 2) {
		rank /= 3 // the spectrum of a smooth field falls fast
	}
	if e.Rank > 0 {
		rank = min(n, float64(e.Rank+e.Oversampling))
	} else if e.Cutoff != nil && *e.Cutoff == 0 {
		rank = n
	}
	vectors, spared := rank, 0.0
	if _, isGrid := s.Domain.(*prior.Grid); isGrid && s.Domain.Len() >= gram.SweepCells && (e.Rank > 0 || rank == n) {
		_, product := s.covariance()
		spared = rank * product // the variances come with the modes
	} else if rank < n {
		vectors *= 2 // a sketch takes a second pass
	}
	const worstPattern = 40 // the products of E and the error estimates, which come few at a time
	return cost{s.sweep(pool, vectors+worstPattern) - spared + 2*n*rank*rank*s.perEntry(), 32 * n * rank}
}

func (s Setup) surrogate(pool Size) cost {
	n := pool.Measurements
	if n <= gram.MostWhole {
		return cost{s.sweep(pool, n), 20 * n * n}
	}
	return cost{s.sweep(pool, 2*likelyRank) + 4*n*likelyRank*likelyRank*s.perEntry(), 16 * n * likelyRank}
}
