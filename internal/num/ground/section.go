package ground

import (
	"math"

	"github.com/oed/oed/prior"
)

// A Section is the vertical plane through two points of the map. Its x is the
// distance from the first towards the second.
type Section struct {
	origin, along [2]float64
}

// NewSection returns the plane through two points, or false if they coincide.
func NewSection(from, to [2]float64) (*Section, bool) {
	dx, dy := to[0]-from[0], to[1]-from[1]
	length := math.Hypot(dx, dy)
	return &Section{origin: from, along: [2]float64{dx / length, dy / length}}, length > 0 && !math.IsInf(length, 0)
}

// Project returns the point of the section that is nearest to a position in three
// dimensions, and the distance between the two.
func (s *Section) Project(at prior.Point) (on prior.Point, off float64) {
	dx, dy := at[0]-s.origin[0], at[1]-s.origin[1]
	return prior.Point{dx*s.along[0] + dy*s.along[1], at[2]}, math.Abs(dy*s.along[0] - dx*s.along[1])
}

// Place returns the position in three dimensions of a point of the section.
func (s *Section) Place(on prior.Point) prior.Point {
	return prior.Point{s.origin[0] + on[0]*s.along[0], s.origin[1] + on[0]*s.along[1], on[1]}
}
