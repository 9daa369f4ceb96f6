// Package cover spreads positions evenly over an area, by k-means: each position
// is the centroid of the part that is nearer to it than to any other.
// In soil survey that is known as spatial coverage sampling.
package cover

import (
	"cmp"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/oed/oed/internal/num/packing"
	"github.com/oed/oed/prior"
)

const (
	// lloydSteps bounds the iterations that even out the centres.
	lloydSteps = 30
	// An area is thinned to no fewer masses than fewest, or perCentre for each centre.
	fewest    = 1024
	perCentre = 24
)

// A Mass is a place with a positive weight.
type Mass struct {
	At     prior.Point
	Weight float64
}

func (m Mass) place() prior.Point { return m.At }

// An Area is what is to be covered. It serves one goroutine.
type Area struct {
	Masses  []Mass
	thinned map[int][]Mass // by the least number asked for
}

// Uniform returns the area in which all the points weigh alike.
func Uniform(points []prior.Point) *Area {
	a := &Area{Masses: make([]Mass, len(points))}
	for i, at := range points {
		a.Masses[i] = Mass{at, 1}
	}
	return a
}

// Centres returns n positions that share the area evenly among themselves and the
// taken positions. Lloyd's iteration starts from the means of n equal parts or,
// with rng, from random places (k-means++). It takes O(n log n) for an area of any
// size, once that is thinned.
func (a *Area) Centres(n int, taken []prior.Point, rng *rand.Rand) []prior.Point {
	if n <= 0 || len(a.Masses) == 0 {
		return nil
	}
	masses := a.Thinned(n + len(taken))
	var all []prior.Point
	if rng == nil {
		all = bisect(slices.Clone(masses), n)
	} else {
		all = scatter(masses, n, taken, rng)
	}
	all = append(all, taken...)
	cells := make([][]Mass, len(all))
	for step, moved := 0, true; moved && step < lloydSteps; step++ {
		index := NewIndex(all)
		for _, m := range masses {
			k := index.Nearest(m.At, nil)
			cells[k] = append(cells[k], m)
		}
		moved = false
		for k, cell := range cells {
			if k < n && len(cell) > 0 && centroid(cell) != all[k] {
				all[k], moved = centroid(cell), true
			}
			cells[k] = cell[:0]
		}
	}
	return all[:n]
}

// Thinned returns masses enough to place n centres by: all of them or, if they are
// far more, the centroids of those in each cube of a lattice.
func (a *Area) Thinned(n int) []Mass {
	want := fewest
	for want < perCentre*n {
		want *= 2
	}
	if len(a.Masses) <= 2*want {
		return a.Masses
	}
	if a.thinned == nil {
		a.thinned = map[int][]Mass{}
	}
	if a.thinned[want] == nil {
		a.thinned[want] = thin(a.Masses, want)
	}
	return a.thinned[want]
}

func thin(masses []Mass, want int) (merged []Mass) {
	lo, hi := bounds(masses, Mass.place)
	axis := widest(lo, hi)
	side := (hi[axis] - lo[axis]) / math.Cbrt(float64(want))
	// The cubes shrink until enough are occupied, unless the masses lie in few places.
	for try := 0; try < 32 && len(merged) < want && side > 0; try++ {
		merged = merged[:0]
		cubes := map[[3]int]int{}
		for _, m := range masses {
			var cube [3]int
			for axis := range cube {
				cube[axis] = int((m.At[axis] - lo[axis]) / side)
			}
			k, seen := cubes[cube]
			if !seen {
				k, cubes[cube] = len(merged), len(merged)
				merged = append(merged, Mass{At: m.At})
			}
			merged[k].Weight += m.Weight
			for axis, x := range m.At {
				merged[k].At[axis] += (x - merged[k].At[axis]) * m.Weight / merged[k].Weight
			}
		}
		side /= max(1.2, math.Cbrt(float64(want)/float64(len(merged))))
	}
	if merged == nil {
		return masses[:1]
	}
	return merged
}

// Stretch moves centres apart along each axis until the outermost are at the ends
// of the area, as on a line whose ends are included.
func (a *Area) Stretch(centres []prior.Point) {
	if len(centres) == 0 {
		return
	}
	lo, hi := bounds(a.Masses, Mass.place)
	from, to := bounds(centres, func(p prior.Point) prior.Point { return p })
	for axis := range lo {
		// Centres in a row across this axis stay in their row.
		if span := to[axis] - from[axis]; span > (hi[axis]-lo[axis])/4 && hi[axis] > lo[axis] {
			for k := range centres {
				centres[k][axis] = lo[axis] + (centres[k][axis]-from[axis])/span*(hi[axis]-lo[axis])
			}
		}
	}
}

// bisect cuts the masses across their widest axis into n parts of equal weight,
// reordering them, and returns the mean of each.
func bisect(masses []Mass, n int) []prior.Point {
	if n == 1 || len(masses) == 1 {
		return slices.Repeat([]prior.Point{centroid(masses)}, n)
	}
	axis := widest(bounds(masses, Mass.place))
	slices.SortStableFunc(masses, func(a, b Mass) int { return cmp.Compare(a.At[axis], b.At[axis]) })
	cut, left := 1, total(masses)*float64(n/2)/float64(n)-masses[0].Weight
	for ; cut < len(masses)-1 && masses[cut].Weight/2 <= left; cut++ {
		left -= masses[cut].Weight
	}
	return append(bisect(masses[:cut], n/2), bisect(masses[cut:], n-n/2)...)
}

// scatter draws n places, each by its weight times its squared distance from the
// places drawn and taken. That takes O(n) for each mass.
func scatter(masses []Mass, n int, taken []prior.Point, rng *rand.Rand) []prior.Point {
	lo, hi := bounds(masses, Mass.place)
	away := slices.Repeat([]float64{packing.Distance2(lo, hi)}, len(masses))
	settle := func(at prior.Point) {
		for i, m := range masses {
			away[i] = min(away[i], packing.Distance2(at, m.At))
		}
	}
	for _, at := range taken {
		settle(at)
	}
	centres := make([]prior.Point, n)
	for k := range centres {
		sum := 0.0
		for i, m := range masses {
			sum += m.Weight * away[i]
		}
		i, left := 0, sum*rng.Float64()
		for ; i < len(masses)-1 && left >= masses[i].Weight*away[i]; i++ {
			left -= masses[i].Weight * away[i]
		}
		centres[k] = masses[i].At
		settle(centres[k])
	}
	return centres
}

func total(masses []Mass) (weight float64) {
	for _, m := range masses {
		weight += m.Weight
	}
	return weight
}

func centroid(masses []Mass) (mean prior.Point) {
	weight := total(masses)
	for _, m := range masses {
		for axis, x := range m.At {
			mean[axis] += x * m.Weight / weight
		}
	}
	return mean
}
