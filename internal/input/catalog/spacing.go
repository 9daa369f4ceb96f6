package catalog

import (
	"math"
	"strconv"

	"github.com/oed/oed/internal/input/spec"
	"github.com/oed/oed/internal/sys/fault"
	"github.com/oed/oed/prior"
)

// spaced returns the sites of a lattice with a spacing that Reader.Keeps accepts.
// They fill the box between its corners from the first or, without corners, the
// domain on the multiples of the spacing.
func (r *Reader) spaced(key string, lattice spec.Lattice, room int) ([]prior.Point, error) {
	axes, err := r.spacedAxes(key, lattice)
	if err != nil {
		return nil, err
	}
	var positions []prior.Point
	count := 0
	for i := range axes[0].count * axes[1].count * axes[2].count {
		var at prior.Point
		for axis, a := range axes {
			at[axis], i = a.at(i%a.count), i/a.count
		}
		if r.Keeps != nil && !r.Keeps(at) {
			continue
		}
		if count++; count <= room {
			positions = append(positions, at)
		}
	}
	switch {
	case count > room:
		return nil, tooManySites(key+".spacing", float64(count))
	case count == 0:
		return nil, fault.Key(key+".spacing", "no site of the grid lies in the area where sites may be; give a smaller spacing")
	}
	return r.admitAll(positions, false, key)
}

// A spacedAxis is count coordinates within limits.
type spacedAxis struct {
	first, step, lo, hi float64
	count               int
}

// at drops the digits that rounding adds, as in 3 × 0.1.
func (a spacedAxis) at(i int) float64 {
	v := a.first + float64(i)*a.step
	if math.Abs(v) < 1e-9*math.Abs(a.step) {
		v = 0
	} else if v != math.Round(v) {
		v, _ = strconv.ParseFloat(strconv.FormatFloat(v, 'g', 14, 64), 64)
	}
	return min(max(v, a.lo), a.hi)
}

func (r *Reader) spacedAxes(key string, lattice spec.Lattice) (axes [3]spacedAxis, err error) {
	const slack, mostTried = 1e-7, 40 * MaxSites
	dim := r.Domain.Dim()
	from, to := r.Domain.Bounds()
	switch n := len(lattice.Spacing); {
	case dim == 0 || n != 1 && n != dim:
		err = fault.Key(key+".spacing", "the domain has %d axes; give one spacing, or one for each axis", dim)
	case lattice.From != nil:
		from, to, err = r.ends(key, lattice.From, lattice.To)
	case r.hangs():
		err = fault.Key(key, "under domain.surface, a grid of sites needs its corners from and to")
	}
	if err != nil {
		return axes, err
	}
	total := 1.0
	for axis := range axes {
		a := spacedAxis{first: from[axis], step: 1, lo: min(from[axis], to[axis]), hi: max(from[axis], to[axis])}
		if axis < dim {
			a.step = math.Copysign(lattice.Spacing[min(axis, len(lattice.Spacing)-1)], to[axis]-from[axis])
		}
		if lattice.From == nil {
			a.first = math.Ceil(a.first/a.step-slack) * a.step
		}
		count := math.Floor((to[axis]-a.first)/a.step+slack) + 1
		if total *= count; !(total <= mostTried) {
			return axes, fault.Key(key+".spacing", "the grid would have far more than the limit of %d sites; give a larger spacing", MaxSites)
		}
		a.count = int(count)
		axes[axis] = a
	}
	return axes, nil
}
