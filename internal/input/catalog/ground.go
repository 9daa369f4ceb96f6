package catalog

import (
	"math"

	"github.com/oed/oed/internal/input/table"
	"github.com/oed/oed/internal/input/text"
	"github.com/oed/oed/internal/num/ground"
	"github.com/oed/oed/internal/sys/fault"
	"github.com/oed/oed/prior"
)

// Ground says how a domain of two axes lies in the world. Its zero value changes
// no position.
type Ground struct {
	// Surface is what the grid hangs from. Sites then have x and elevation.
	Surface *ground.Surface
	// Section takes in positions of three coordinates.
	Section *ground.Section
	// Moves records the sites that these two move. It may be nil.
	Moves *Moves
	// Gathered, if not nil, collects the sites instead of a Surface that is not
	// known yet, and any elevation is then admitted.
	Gathered *[]prior.Point
}

// Moves are the farthest that a site was moved onto the section, and onto the ground.
type Moves struct{ OffSection, AboveGround Move }

// A Move is how far a site was from where it was put.
type Move struct {
	Distance float64
	From     string // where it was given
}

func (m *Move) keep(distance float64, from origin) {
	if distance > m.Distance {
		*m = Move{distance, from.String()}
	}
}

// InGrid returns the rules for positions that have a depth, and no elevation.
func (r Rules) InGrid() Rules {
	r.Surface = nil
	return r
}

// hangs reports whether sites have elevations over a grid of depths.
func (g Ground) hangs() bool { return g.Surface != nil || g.Gathered != nil }

// takes reports whether a position may have so many coordinates beside the
// domain's number: three on a section, and x alone on the ground.
func (g Ground) takes(coordinates int) bool {
	return coordinates == 3 && g.Section != nil || coordinates == 1 && g.hangs()
}

// advice ends the message on a position that is outside along an axis.
func (g Ground) advice(axis int) string {
	if axis == 0 && g.Section != nil {
		return "; x is the distance along domain.section, and a position on the map needs three coordinates"
	}
	return ""
}

// settle admits a position of so many coordinates.
func (r Rules) settle(at prior.Point, coordinates int, from origin) (prior.Point, error) {
	switch {
	case !r.takes(coordinates):
	case coordinates == 3:
		var off float64
		if at, off = r.Section.Project(at); r.Moves != nil {
			r.Moves.OffSection.keep(off, from)
		}
	case r.Surface == nil: // it tells nothing of the ground
		return at, nil
	default:
		at[1] = r.Surface.Elevation(at[0])
	}
	return r.admit(at, from)
}

// admitUnder is admit for a site with an elevation. One that is less than half a
// cell above the ground is put on it, since a surface is seldom known better.
func (r Rules) admitUnder(grid *prior.Grid, at prior.Point, from origin) (prior.Point, error) {
	if r.Gathered != nil {
		*r.Gathered = append(*r.Gathered, at)
		return at, nil
	}
	level := r.Surface.Elevation(at[0])
	_, hi := grid.Bounds()
	depth, slack := level-at[1], 1e-8*grid.Spacing()[1]+1e-14*math.Abs(level)
	switch {
	case depth < -grid.Spacing()[1]/2:
		return at, from.errorf("the position %s is %.4g above the ground, which is at %.12g there; give x alone for a site on the ground", r.Format(at), -depth, level)
	case depth > hi[1]+slack:
		return at, from.errorf("the position %s is %.4g below the ground, and the grid is %.12g deep; under domain.surface a site has an elevation, not a depth", r.Format(at), depth, hi[1])
	case depth < 0:
		if at[1] = level; r.Moves != nil {
			r.Moves.AboveGround.keep(-depth, from)
		}
	}
	return at, nil
}

// admitAll admits sites that lie between admitted ends, which the ground need not
// cover. With draped they are put on the ground.
func (r Rules) admitAll(positions []prior.Point, draped bool, key string) (_ []prior.Point, err error) {
	if !r.hangs() {
		return positions, nil
	}
	coordinates := 2
	if draped {
		coordinates = 1
	}
	for i := range positions {
		if positions[i], err = r.settle(positions[i], coordinates, origin{key: key}); err != nil {
			return nil, err
		}
	}
	return positions, nil
}

// positionsIn returns a table's positions as they stand, and their number of coordinates.
func (r Rules) positionsIn(t *table.Table) ([]prior.Point, int, error) {
	if axes := t.Axes(); r.takes(axes) {
		return t.Points(axes)
	}
	return t.Points(r.Domain.Dim())
}

// ReadSurface reads the ground from a table of x and elevation or, for a section,
// of three coordinates.
func (r Rules) ReadSurface(path string) (*ground.Surface, error) {
	t, err := table.Read(path, table.Options{Elevations: true})
	if err != nil {
		return nil, err
	}
	switch axes := t.Axes(); {
	case axes < 2:
		return nil, fault.At(path, 0, "a surface needs the columns x and elevation, and the columns are %s", text.List(t.Header()))
	case axes == 3 && r.Section == nil:
		return nil, fault.At(path, 0, "a surface has the columns x and elevation, and this has three coordinates; give domain.section, or delete the column that is neither")
	}
	points, coordinates, err := r.positionsIn(t)
	if err != nil {
		return nil, err
	}
	if len(points) == 0 {
		return nil, fault.At(path, 0, "a surface needs at least one row of x and elevation")
	}
	for row := range points {
		if coordinates == 3 {
			points[row], _ = r.Section.Project(points[row])
		}
		if max(math.Abs(points[row][0]), math.Abs(points[row][1])) > farthest {
			return nil, t.Errorf(row, "the position %s is out of range", r.Format(points[row]))
		}
	}
	surface, cliff := ground.NewSurface(points)
	if cliff != nil {
		return nil, t.Errorf(cliff.Second, "%v, the first on line %d; give each x one", cliff, t.Line(cliff.First))
	}
	return surface, nil
}
