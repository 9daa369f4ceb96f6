package physics

import (
	"errors"
	"math"

	"github.com/oed/oed/internal/num/sparse"
	"github.com/oed/oed/internal/sys/fault"
	"github.com/oed/oed/prior"
)

// Samples returns the model that reads the field at each site.
//
// On a grid it interpolates the cell centres multilinearly, and holds the value
// constant past the outermost centres. That averages away the nugget and the
// variance at short range. On a joined grid and on scattered points it is exact,
// and each site must be one of the unknowns: [prior.Grid.With] and
// [prior.Points.With] add those that are not.
func Samples(d prior.Domain, at []prior.Point) (Model, error) {
	if len(at) == 0 {
		return nil, fault.New("there is no site to sample")
	}
	switch d := d.(type) {
	case *prior.Grid:
		return sampleGrid(d, at)
	case *prior.Points:
		if d == nil || d.Dim() == 0 {
			return nil, fault.Key("physics.model", "point samples need a domain with coordinates")
		}
		return samplePoints(d, d.Index, at)
	case *prior.Joined:
		return samplePoints(d, d.Index, at)
	}
	return nil, errors.New("samples need a *prior.Grid, a *prior.Joined or a *prior.Points as their domain")
}

func sampleGrid(g *prior.Grid, at []prior.Point) (Model, error) {
	m, err := newMesh(g)
	if err != nil {
		return nil, err
	}
	sites, err := m.locateAll("site", at)
	if err != nil {
		return nil, err
	}
	return Linear(m.interpolation(sites)), nil
}

func samplePoints(points prior.Domain, index func(prior.Point) (int, bool), at []prior.Point) (Model, error) {
	rows, cols, ones := make([]int32, len(at)), make([]int32, len(at)), make([]float64, len(at))
	for i, site := range at {
		point, ok := index(site)
		if !ok {
			return nil, fault.New("site %d at %.10g is not a point of the domain", i+1, site[:points.Dim()])
		}
		rows[i], cols[i], ones[i] = int32(i), int32(point), 1
	}
	return Linear(sparse.FromTriplets(len(at), points.Len(), rows, cols, ones)), nil
}

// interpolation returns the multilinear weights of the cell centres, a row a site.
func (m *mesh) interpolation(sites []position) *sparse.CSR {
	var rows, cols []int32
	var weights []float64
	for i, site := range sites {
		for corner := range 1 << m.dim {
			if cell, weight := m.corner(site, corner); weight > 0 {
				rows, cols, weights = append(rows, int32(i)), append(cols, int32(cell)), append(weights, weight)
			}
		}
	}
	return sparse.FromTriplets(len(sites), m.len(), rows, cols, weights)
}

// corner returns one of the centres around a site and its weight. Bit k of corner
// picks the upper one along axis k. Beyond the last centre the weight is 0.
func (m *mesh) corner(site position, corner int) (cell int, weight float64) {
	weight = 1
	for axis := range m.dim {
		whole, share := math.Modf(min(max(site[axis]-0.5, 0), float64(m.cells[axis]-1)))
		upper := corner >> axis & 1
		if upper == 0 {
			share = 1 - share
		}
		cell += (int(whole) + upper) * m.stride[axis]
		weight *= share
	}
	return cell, weight
}
