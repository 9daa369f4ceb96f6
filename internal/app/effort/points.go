package effort

import (
	"math"
	"slices"

	"github.com/oed/oed/internal/input/spec"
	"github.com/oed/oed/internal/num/hmatrix"
	"github.com/oed/oed/internal/num/particlemesh"
)

// What a matrix on scattered points takes in a plane: seconds on one core, and memory.
const (
	perClustered    = 4e-9 // point·log₂(points), in a product with a hierarchical matrix
	perClusterBuilt = 3e-6 // the same, in building it
	clusterBytes    = 1000 // and in storing it
	perMeshed       = 5e-8 // point, in a product through a mesh
	perMeshBuilt    = 1e-5 // the same, in setting it up
	meshBytes       = 3500 // and in storing it
)

// In three dimensions they take so many times as much.
const solidClusters, solidMesh = 3, 2

// meshSpacings is about the shortest length that a mesh resolves, in spacings of the points.
const meshSpacings = 5

// onPoints returns the cost of the matrices of Γ on scattered points, and the seconds of a
// product with them, both at the pace of the rates.
func (s Setup) onPoints() (built cost, product float64) {
	terms, m := s.Scenario.Prior.Structures(), float64(s.Domain.Len())
	axes, spacing := s.filling()
	o, mLogM := hmatrix.OptionsFor(s.Domain.Len(), len(terms), axes == 3), m*math.Log2(m+1)
	clusters, mesh := 1.0, 1.0
	if axes == 3 {
		clusters, mesh = solidClusters, solidMesh
	}
	for _, term := range terms {
		switch {
		case o.Tolerance == 0: // one triangle is stored whole
			built, product = built.plus(cost{mLogM * perClusterBuilt, 4 * m * m}), product+mLogM*perClustered
		case m >= particlemesh.Least && suitsMesh(term, axes, spacing, o.Tolerance):
			built, product = built.plus(cost{m * perMeshBuilt, m * meshBytes}), product+mesh*m*perMeshed
		default:
			built = built.plus(cost{clusters * mLogM * perClusterBuilt, min(clusters*mLogM*clusterBytes, o.Budget)})
			product += clusters * mLogM * perClustered
		}
	}
	return built, product
}

// filling returns the number of axes along which the points differ, and their spacing if
// they fill their box evenly.
func (s Setup) filling() (axes int, spacing float64) {
	lo, hi := s.Domain.Bounds()
	volume := 1.0
	for axis := range lo {
		if hi[axis] > lo[axis] {
			axes, volume = axes+1, volume*(hi[axis]-lo[axis])
		}
	}
	return axes, math.Pow(volume/float64(s.Domain.Len()), 1/float64(max(axes, 1)))
}

// suitsMesh guesses whether a mesh will pass its test against exact rows.
func suitsMesh(term spec.Term, axes int, spacing, tolerance float64) bool {
	if term.Kernel == "spherical" || slices.Min(term.Length) < meshSpacings*spacing {
		return false
	}
	return axes == 2 || axes == 3 && (tolerance >= hmatrix.LooseTolerance || term.Kernel == "gaussian")
}
