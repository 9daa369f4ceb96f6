package catalog

import (
	"errors"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/oed/oed/design"
	"github.com/oed/oed/internal/input/formats/survey"
	"github.com/oed/oed/internal/input/spec"
	"github.com/oed/oed/internal/input/strictyaml"
	"github.com/oed/oed/internal/input/table"
	"github.com/oed/oed/internal/num/ert"
	"github.com/oed/oed/internal/num/quadrupole"
	"github.com/oed/oed/internal/sys/fault"
	"github.com/oed/oed/prior"
)

// Electrodes are those that readings number, from 1.
type Electrodes struct {
	At    []prior.Point // as sites have it: with an elevation under a surface
	Earth *ert.Earth

	setting ert.Setting
}

// plant puts admitted electrodes into the ground. A mistake is blamed on their origin.
func (r Rules) plant(at []prior.Point, from origin) (*Electrodes, error) {
	if len(at) > survey.MaxElectrodes {
		return nil, from.errorf("%d electrodes are more than the limit of %d", len(at), survey.MaxElectrodes)
	}
	grid, _ := r.Domain.(*prior.Grid) // the model's traits demand one
	e := &Electrodes{At: at, setting: ert.Setting{Grid: grid, Upward: !r.Depth && !r.hangs(), Ground: r.Surface}}
	if r.Gathered != nil {
		return e, nil
	}
	for _, p := range at {
		e.setting.Electrodes = append(e.setting.Electrodes, r.Surface.Hang(p))
	}
	var err error
	e.Earth, err = ert.New(e.setting)
	if mistake, ok := errors.AsType[*fault.Error](err); ok {
		return nil, from.errorf("%w", mistake.Cause)
	}
	return e, err
}

// AllAtBottom reports whether every electrode lies on the grid's lower face.
func (e *Electrodes) AllAtBottom() bool {
	lo, _ := e.setting.Grid.Bounds()
	last := e.setting.Grid.Dim() - 1
	return e.setting.Upward && !slices.ContainsFunc(e.At, func(at prior.Point) bool { return at[last] != lo[last] })
}

// electrodes reads the sets that a key gives. Without any, they are those of the candidates, or nil.
func (r *Reader) electrodes(key string, sets []spec.SiteSet) (*Electrodes, error) {
	if sets == nil {
		if r.Candidates == nil {
			return nil, nil
		}
		return r.Candidates.Electrodes, nil
	}
	var at []prior.Point
	for i, set := range sets {
		sites, err := r.expand(strictyaml.Index(key, i), design.Receiver, set, MaxSites-len(at))
		if err != nil {
			return nil, err
		}
		for _, s := range sites {
			at = append(at, s.At)
		}
	}
	return r.plant(at, origin{key: key})
}

// match returns for each position, from 1, the number of the electrode that stands there, or
// 0. It looks at so many axes, and allows for the rounding of a survey: 2% of the spacing.
func (e *Electrodes) match(positions []prior.Point, axes int) []uint16 {
	numbers := make([]uint16, len(positions)+1)
	for i, p := range positions {
		nearest, second, which := math.Inf(1), math.Inf(1), 0
		for j, q := range e.At {
			if d := floats.Distance(p[:axes], q[:axes], 2); d < nearest {
				nearest, second, which = d, nearest, j
			} else {
				second = min(second, d)
			}
		}
		if nearest < 0.02*second && !slices.Contains(numbers, uint16(which+1)) {
			numbers[i+1] = uint16(which + 1)
		}
	}
	return numbers
}

// spacedLike reports whether positions are these electrodes as a tape along the ground has them.
func (e *Electrodes) spacedLike(positions []prior.Point) bool {
	const slack = 0.15
	if len(positions) != len(e.At) {
		return false
	}
	for i := range positions[1:] {
		given, surveyed := floats.Distance(positions[i][:], positions[i+1][:], 2), floats.Distance(e.At[i][:], e.At[i+1][:], 2)
		if math.Abs(given-surveyed) > slack*surveyed {
			return false
		}
	}
	return true
}

// electrodesOf returns the electrodes of a file's readings. Where they are among the known
// ones, which may be nil, those are returned, and the readings take their numbers.
func (r *Reader) electrodesOf(path string, s *survey.Readings, known *Electrodes) (*Electrodes, error) {
	if s.Electrodes == nil {
		return known, checkNumbers(path, s, known)
	}
	adopt := func(axes int) bool {
		numbers := known.match(s.Electrodes, axes)
		if slices.Contains(numbers[1:], 0) {
			return false
		}
		for i, reading := range s.List {
			s.List[i] = reading.Renumbered(numbers)
		}
		return true
	}
	if known != nil && s.Level {
		if adopt(r.Domain.Dim() - 1) {
			return known, nil
		}
		if known.spacedLike(s.Electrodes) {
			r.Warn("%s: its electrodes have no elevations, and are taken to be the scenario's, in their order", path)
			return known, nil
		}
	}
	if err := r.settleElectrodes(path, s); err != nil {
		return nil, err
	}
	if known != nil && adopt(r.Domain.Dim()) {
		return known, nil
	}
	if known != nil && r.Gathered == nil {
		r.Warn("%s: its electrodes are not all among the scenario's, and stay where the file has them", path)
	}
	return r.plant(s.Electrodes, origin{file: path})
}

func checkNumbers(path string, s *survey.Readings, known *Electrodes) error {
	if known == nil {
		return fault.At(path, 0, "the file numbers its electrodes and does not place them; give the key electrodes")
	}
	for i, reading := range s.List {
		if err := reading.Check(len(known.At)); err != nil {
			return fault.At(path, s.Lines[i], "%w", err)
		}
	}
	return nil
}

// settleElectrodes admits a file's electrodes. Those without a vertical coordinate go on
// the ground, and negative elevations become depths where the domain has those.
func (r *Reader) settleElectrodes(path string, s *survey.Readings) (err error) {
	lo, hi := r.Domain.Bounds()
	last := r.Domain.Dim() - 1
	flip := s.Upward && r.Depth && !r.hangs() && !slices.ContainsFunc(s.Electrodes, func(at prior.Point) bool { return -at[s.Dim-1] < lo[last] })
	for i, at := range s.Electrodes {
		switch {
		case s.Level && r.Surface != nil:
			at[1] = r.Surface.Elevation(at[0])
		case s.Level && r.Depth && !r.hangs():
			at[last] = lo[last]
		case s.Level && !r.hangs():
			at[last] = hi[last]
		case flip:
			at[s.Dim-1] = 0 - at[s.Dim-1]
		}
		if s.Electrodes[i], err = r.settle(at, s.Dim, origin{file: path}); err != nil {
			return r.adviseOnTopography(err, s)
		}
	}
	return nil
}

// adviseOnTopography adds a remedy to the error of an electrode that is outside a flat section.
func (r *Reader) adviseOnTopography(err error, s *survey.Readings) error {
	mistake, ok := errors.AsType[*fault.Error](err)
	if !ok || s.Level || r.hangs() || r.Domain.Dim() != 2 {
		return err
	}
	return fault.At(mistake.File, mistake.Line, "%w; for electrodes with elevations, give domain.surface: sites", mistake.Cause)
}

// HalfSpace returns the electrodes' spread as if the ground were flat.
func (e *Electrodes) HalfSpace() *quadrupole.Spread { return quadrupole.HalfSpace(e.setting.Places()) }

// sitePositions is positionsIn, which also takes the electrodes of a section as meters and
// their programs list them: with x, y and z, of which y is the same throughout.
func (r *Reader) sitePositions(t *table.Table) ([]prior.Point, int, error) {
	if !r.Physics.Wired() || r.Domain.Dim() != 2 || r.Section != nil || t.Axes() != 3 {
		return r.positionsIn(t)
	}
	points, _, err := t.Points(3)
	if err == nil && !survey.Flatten(points) {
		err = fault.At(t.Path(), 0, "the electrodes vary in both y and z, and the domain has two axes; give domain.section to project them")
	}
	return points, 2, err
}
