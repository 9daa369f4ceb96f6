package hmatrix

import "github.com/oed/oed/internal/sys/memory"

// The limits that the comment on prior.Stationary states.
const (
	// MostExact is the most points whose matrix is exact.
	MostExact      = 8000
	mostTight3D    = 50_000
	tightTolerance = 1e-8
	// LooseTolerance is that of more than mostTight3D points in three dimensions.
	LooseTolerance = 1e-6
)

// ampleBytes, for each point, store all of a matrix in two dimensions.
const ampleBytes = 19_000

// OptionsFor returns those of each of some matrices on so many points, which are solid
// if they differ along three axes.
func OptionsFor(points, matrices int, solid bool) Options {
	// Memory beyond the budget would only save time, and others need some too.
	o := Options{Budget: min(memory.Limit()/2, max(3e9, ampleBytes*float64(points))) / float64(matrices)}
	switch {
	case solid && points > mostTight3D:
		o.Tolerance = LooseTolerance
	case points > MostExact:
		o.Tolerance = tightTolerance
	}
	return o
}
