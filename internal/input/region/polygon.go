package region

import (
	"math"
	"slices"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/planar"

	"github.com/oed/oed/internal/sys/fault"
)

// A polygon keeps its edges sorted into bands of y, so that a point is tested
// against few of them however detailed the outline is.
type polygon struct {
	rings []orb.Ring
	bound orb.Bound
	bands [][][2]orb.Point
}

func newPolygon(shape orb.Polygon) (polygon, error) {
	if len(shape) == 0 {
		return polygon{}, fault.New("a polygon has no vertices")
	}
	p := polygon{}
	var edges [][2]orb.Point
	for _, ring := range shape {
		if err := checkRing(ring); err != nil {
			return polygon{}, err
		}
		if ring[0] != ring[len(ring)-1] {
			ring = append(slices.Clone(ring), ring[0])
		}
		p.rings = append(p.rings, ring)
		for i := 1; i < len(ring); i++ {
			edges = append(edges, [2]orb.Point{ring[i-1], ring[i]})
		}
	}
	p.bound = shape.Bound()
	for _, ring := range shape[1:] { // those of a shapefile or a mask are not all holes
		p.bound = p.bound.Union(ring.Bound())
	}
	p.index(edges)
	return p, nil
}

func checkRing(ring orb.Ring) error {
	if len(ring) < 3 {
		return fault.New("a polygon needs at least 3 vertices, not %d", len(ring))
	}
	area := 0.0 // of a fan of triangles, without their signs, which cancel in a bow tie
	for i, vertex := range ring {
		if !finite(vertex[:]) {
			return fault.New("vertex %d of the polygon is not finite", i+1)
		}
		area += math.Abs(planar.Area(orb.Ring{ring[0], ring[max(i-1, 0)], vertex, ring[0]}))
	}
	if !(area > 0) || math.IsInf(area, 0) {
		return fault.New("the polygon encloses no area that can be measured: its vertices lie on one line, or too far apart")
	}
	return nil
}

// index makes as many bands as keeps the lists to a few times the edges.
func (p *polygon) index(edges [][2]orb.Point) {
	crossings := 0.0 // of the edges with a typical line of constant y
	for _, e := range edges {
		crossings += min(1, math.Abs(e[1][1]-e[0][1])/(p.bound.Top()-p.bound.Bottom()))
	}
	p.bands = make([][][2]orb.Point, 1+int(float64(len(edges))/max(crossings, 1)))
	for _, e := range edges {
		for band := p.band(min(e[0][1], e[1][1])); band <= p.band(max(e[0][1], e[1][1])); band++ {
			p.bands[band] = append(p.bands[band], e)
		}
	}
}

func (p *polygon) band(y float64) int {
	share := (y - p.bound.Bottom()) / (p.bound.Top() - p.bound.Bottom())
	if !(share > 0) {
		return 0
	}
	return min(int(min(share, 1)*float64(len(p.bands))), len(p.bands)-1)
}

// contains counts the edges to the right of at: an odd number means inside.
func (p *polygon) contains(at orb.Point, slack float64) bool {
	if !p.bound.Pad(slack).Contains(at) {
		return false
	}
	for band := p.band(at[1] - slack); band <= p.band(at[1]+slack); band++ {
		for _, e := range p.bands[band] {
			if planar.DistanceFromSegmentSquared(e[0], e[1], at) <= slack*slack {
				return true
			}
		}
	}
	inside := false
	for _, e := range p.bands[p.band(at[1])] {
		a, b := e[0], e[1]
		if (a[1] > at[1]) != (b[1] > at[1]) && at[0] < a[0]+(b[0]-a[0])*(at[1]-a[1])/(b[1]-a[1]) {
			inside = !inside
		}
	}
	return inside
}
