// Package ground places a two-dimensional grid in the world: under a [Surface]
// with topography, and in the vertical plane of a [Section].
//
// A grid that hangs from a surface has the axes x and depth, while sites have x
// and elevation.
package ground

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"sort"

	"github.com/oed/oed/prior"
)

// A Surface is the ground along a line. It runs straight from point to point, and
// level past the ends. It never changes, so it is safe to share.
type Surface struct {
	x, elevation []float64 // by ascending x
}

// A Cliff is two points of a surface at one x and two elevations.
type Cliff struct {
	First, Second int // their indices, as given
	X             float64
	Elevations    [2]float64
}

func (c *Cliff) String() string {
	return fmt.Sprintf("at x = %.12g the ground has the elevations %.12g and %.12g", c.X, c.Elevations[0], c.Elevations[1])
}

// NewSurface returns the ground through one or more finite points of x and
// elevation, in any order. A point may repeat. If there is a cliff, it returns that instead.
func NewSurface(points []prior.Point) (*Surface, *Cliff) {
	order := make([]int, len(points))
	for i := range order {
		order[i] = i
	}
	slices.SortStableFunc(order, func(a, b int) int { return cmp.Compare(points[a][0], points[b][0]) })
	s := &Surface{}
	for k, i := range order {
		p := points[i]
		if k == 0 || p[0] != points[order[k-1]][0] {
			s.x, s.elevation = append(s.x, p[0]), append(s.elevation, p[1])
		} else if before := points[order[k-1]]; before[1] != p[1] {
			return nil, &Cliff{First: order[k-1], Second: i, X: p[0], Elevations: [2]float64{before[1], p[1]}}
		}
	}
	return s, nil
}

// Points returns the surface's corners, by ascending x. Without a surface it returns nil.
func (s *Surface) Points() []prior.Point {
	if s == nil {
		return nil
	}
	points := make([]prior.Point, len(s.x))
	for i := range points {
		points[i] = prior.Point{s.x[i], s.elevation[i]}
	}
	return points
}

// At returns the elevation of the ground, and its rise for each unit of x. At a
// corner the slope is that to its left.
func (s *Surface) At(x float64) (elevation, slope float64) {
	switch i := sort.SearchFloat64s(s.x, x); i {
	case 0:
		return s.elevation[0], 0
	case len(s.x):
		return s.elevation[i-1], 0
	default:
		slope = (s.elevation[i] - s.elevation[i-1]) / (s.x[i] - s.x[i-1])
		return s.elevation[i] + slope*(x-s.x[i]), slope
	}
}

// Elevation returns the elevation of the ground.
func (s *Surface) Elevation(x float64) float64 {
	elevation, _ := s.At(x)
	return elevation
}

// Span returns the lowest and the highest ground between two values of x.
func (s *Surface) Span(from, to float64) (low, high float64) {
	a, b := s.Elevation(from), s.Elevation(to)
	low, high = math.Min(a, b), math.Max(a, b)
	for i := sort.SearchFloat64s(s.x, from); i < len(s.x) && s.x[i] < to; i++ {
		low, high = min(low, s.elevation[i]), max(high, s.elevation[i])
	}
	return low, high
}

// Hang turns x and elevation into x and depth. Without a surface it changes nothing.
func (s *Surface) Hang(at prior.Point) prior.Point {
	if s != nil {
		at[1] = s.Elevation(at[0]) - at[1]
	}
	return at
}

// Lift turns x and depth into x and elevation. Without a surface it changes nothing.
func (s *Surface) Lift(at prior.Point) prior.Point { return s.Hang(at) } // a reflection is its own inverse
