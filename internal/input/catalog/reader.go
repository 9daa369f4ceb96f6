package catalog

import (
	"fmt"
	"math"
	"strings"

	"golang.org/x/text/unicode/norm"

	"github.com/oed/oed/design"
	"github.com/oed/oed/internal/input/crs"
	"github.com/oed/oed/internal/input/spec"
	"github.com/oed/oed/internal/input/table"
	"github.com/oed/oed/internal/input/unknowns"
	"github.com/oed/oed/internal/sys/fault"
	"github.com/oed/oed/prior"
)

// A Reader reads the catalogs of one scenario. Its errors name a data file and
// its line, or else a scenario key.
type Reader struct {
	Rules
	Physics     spec.Physics
	Quadrupoles spec.Quadrupoles
	Pest        spec.Pest
	Ledger      *table.Ledger      // is told of every table; may be nil
	Jacobian    *unknowns.Jacobian // of the model matrix
	// Find returns the path to open for a file that a key names.
	Find func(key, file string) (string, error)
	// Warn is told what was read otherwise than users might think.
	Warn func(format string, args ...any)
	// Frame takes the positions in files into the domain's coordinates.
	Frame *crs.Frame
	// Keeps, unless nil, clips the grids of sites that are given by their spacing.
	Keeps func(prior.Point) bool
	// Covariates take in what the files of sample sites say of them.
	Covariates []*Covariate
	// Candidates is what layouts choose from. Set it before reading one.
	Candidates *Catalog

	byName map[string][]int // the candidates of each folded name
	names  []string
}

// Sites reads the site sets or the survey of a section: a layout, or "" for the
// top level.
func (r *Reader) Sites(section string, s spec.Sites) (*Catalog, error) {
	if section != "" {
		section += "."
	}
	if s.Survey != nil {
		return r.survey(section+"survey", *s.Survey)
	}
	sources, err := r.siteSets(section+"sources", design.Source, s.Sources)
	if err != nil {
		return nil, err
	}
	receivers, err := r.siteSets(section+"receivers", design.Receiver, s.Receivers)
	if err != nil {
		return nil, err
	}
	return r.assemble(append(sources, receivers...))
}

// Fold returns the form in which names are compared: letter case, blanks at the
// ends and the way that accents are encoded do not matter.
func Fold(name string) string { return norm.NFC.String(strings.ToLower(strings.TrimSpace(name))) }

// An origin is where a site was given: a line of a data file, or a scenario key.
type origin struct {
	file string
	line int
	key  string
}

func (o origin) errorf(format string, args ...any) error {
	return &fault.Error{File: o.file, Line: o.line, Key: o.key, Cause: fmt.Errorf(format, args...)}
}

func (o origin) String() string {
	if o.file != "" {
		return fmt.Sprintf("%s:%d", o.file, o.line)
	}
	return o.key
}

// Position checks coordinates that a key gives against the domain.
func (r Rules) Position(key string, coordinates []float64) (prior.Point, error) {
	var at prior.Point
	if dim := r.Domain.Dim(); dim == 0 {
		return at, fault.Key(key, "the domain has no coordinates; give its file the columns x and y")
	} else if len(coordinates) != dim && !r.takes(len(coordinates)) {
		return at, fault.Key(key, "the domain has %d axes, so a position needs %d values, not %d", dim, dim, len(coordinates))
	}
	copy(at[:], coordinates)
	return r.settle(at, len(coordinates), origin{key: key})
}

// farthest bounds coordinates, so that their squares stay finite.
const farthest = 1e100

// admit refuses a site outside a grid, and moves one that misses it only by
// rounding onto the boundary. Scattered points have no outside.
func (r Rules) admit(at prior.Point, from origin) (prior.Point, error) {
	grid, bounded := r.Domain.(*prior.Grid)
	if !bounded || r.Unbounded {
		if max(math.Abs(at[0]), math.Abs(at[1]), math.Abs(at[2])) > farthest {
			return at, from.errorf("the position %s is out of range", r.Format(at))
		}
		return at, nil
	}
	lo, hi := grid.Bounds()
	for axis := range grid.Dim() {
		if axis == 1 && r.hangs() {
			return r.admitUnder(grid, at, from)
		}
		slack := 1e-8*grid.Spacing()[axis] + 1e-15*max(math.Abs(lo[axis]), math.Abs(hi[axis]))
		if axis == 0 && r.Section != nil { // its length is seldom a round number
			slack += 1e-3 * (hi[0] - lo[0])
		}
		if at[axis] < lo[axis]-slack || at[axis] > hi[axis]+slack {
			return at, from.errorf("the position %s is outside the domain, where %c runs from %.12g to %.12g%s",
				r.Format(at), "xyz"[axis], lo[axis], hi[axis], r.advice(axis))
		}
		at[axis] = min(max(at[axis], lo[axis]), hi[axis])
	}
	return at, nil
}

// Format writes a position for a message.
func (r Rules) Format(at prior.Point) string {
	return strings.ReplaceAll(fmt.Sprintf("%.12g", at[:r.Domain.Dim()]), " ", ", ")
}
