package ert

import (
	"context"
	"fmt"
	"math"
	"slices"
	"sync"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/oed/oed/internal/num/ground"
	"github.com/oed/oed/internal/num/quadrupole"
	"github.com/oed/oed/internal/sys/fault"
	"github.com/oed/oed/prior"
)

// Setting is the ground and what is in it.
type Setting struct {
	Grid       *prior.Grid
	Upward     bool            // whether the grid's last axis points up, so that its greatest value is the ground
	Ground     *ground.Surface // from which a section hangs; nil is flat
	Electrodes []prior.Point   // in the grid's coordinates
}

// Depth returns how far below the ground a point lies. What differs from 0 only by the
// rounding of a survey, a thousandth of a cell, is 0.
func (s Setting) Depth(at prior.Point) float64 {
	lo, hi := s.Grid.Bounds()
	last := s.Grid.Dim() - 1
	depth := at[last] - lo[last]
	if s.Upward {
		depth = hi[last] - at[last]
	}
	if math.Abs(depth) <= 1e-3*s.Grid.Spacing()[last] {
		return 0
	}
	return depth
}

// Places returns the electrodes as a quadrupole.Spread has them.
func (s Setting) Places() []r3.Vec {
	places := make([]r3.Vec, len(s.Electrodes))
	for i, at := range s.Electrodes {
		places[i] = r3.Vec{X: at[0], Z: s.Depth(at)}
		if s.Grid.Dim() == 3 {
			places[i].Y = at[1]
		}
	}
	return places
}

// elevation returns that of the ground.
func (s Setting) elevation(x float64) float64 {
	if s.Ground == nil {
		return 0
	}
	return s.Ground.Elevation(x)
}

// kinks returns the places, from x = origin, at which the ground may bend. Level ground has none.
func (s Setting) kinks(origin float64) (kinks []float64) {
	if s.Ground == nil {
		return nil
	}
	points := s.Ground.Points()
	if !slices.ContainsFunc(points, func(p prior.Point) bool { return p[1] != points[0][1] }) {
		return nil
	}
	for _, p := range points {
		kinks = append(kinks, p[0]-origin)
	}
	return kinks
}

// steepness returns the root of the mean fourth power of the ground's slope at the
// electrodes: the squared slope, with the steep places counting most. It is at most 1.
func (s Setting) steepness(gaps []float64) float64 {
	var sum float64
	for i, at := range s.Electrodes {
		sum += math.Pow((s.elevation(at[0]+gaps[i]/2)-s.elevation(at[0]-gaps[i]/2))/gaps[i], 4)
	}
	return min(math.Sqrt(sum/float64(len(gaps))), 1)
}

// An Earth computes the voltages between the electrodes of a Setting. It is safe for
// concurrent use, and gives the same bits at any thread count.
type Earth struct {
	setting Setting
	mesh    mesh
	sources []source
	waves   []wave

	mu     sync.Mutex
	spread *quadrupole.Spread
}

// New lays out the mesh, which takes little time and memory.
func New(s Setting) (*Earth, error) {
	places := s.Places()
	gaps, far, err := s.distances(places)
	if err != nil {
		return nil, err
	}
	e := &Earth{setting: s, waves: []wave{{0, 1}}}
	lo, _ := s.Grid.Bounds()
	size, cells := s.Grid.Spacing(), s.Grid.Cells()
	plan := axisPlan{reach: 10 * far, growth: 1.5}
	if s.Grid.Dim() == 2 {
		size, cells, lo[1] = prior.Point{size[0], 0, size[1]}, [3]int{cells[0], 1, cells[1]}, 0
		plan, e.waves = axisPlan{reach: 40 * far, growth: 1.2}, waves(slices.Min(gaps), 1.5*far)
	}
	plan.scale = 1 / (1 + s.steepness(gaps))
	local := make([][3]float64, len(places))
	for i, p := range places {
		local[i] = [3]float64{p.X - lo[0], p.Y - lo[1], p.Z}
	}
	near := nearShare
	if s.Grid.Dim() == 2 && (s.kinks(0) != nil || slices.Max(gaps) > 1.01*slices.Min(gaps) || !onFaces(local, size)) {
		near = roughShare
	}
	e.mesh = mesh{cells: cells, upward: s.Upward}
	for k := range e.mesh.axes {
		p := plan
		p.cells, p.width, p.surface = cells[k], size[k], k == 2
		for i, at := range local {
			p.foci = append(p.foci, focus{at[k], near * gaps[i]})
		}
		if k == 0 {
			p.kinks = s.kinks(lo[0])
		}
		if e.mesh.axes[k] = flatAxis(); p.width > 0 {
			e.mesh.axes[k] = p.build()
		}
	}
	for _, x := range e.mesh.axes[0].spans {
		e.mesh.slopes = append(e.mesh.slopes, (s.elevation(lo[0]+x.from+x.width)-s.elevation(lo[0]+x.from))/x.width)
	}
	for _, at := range local {
		e.sources = append(e.sources, e.mesh.source(at))
	}
	return e, nil
}

// onFaces reports whether all electrodes of a section lie on corners of its cells.
func onFaces(electrodes [][3]float64, cell prior.Point) bool {
	return !slices.ContainsFunc(electrodes, func(at [3]float64) bool {
		return max(math.Abs(math.Remainder(at[0]/cell[0], 1)), math.Abs(math.Remainder(at[2]/cell[2], 1))) > 0.01
	})
}

// distances returns how far each electrode is from the next, leaving out the ground's
// slope, and the greatest distance from one to the image of another above the ground.
func (s Setting) distances(places []r3.Vec) (gaps []float64, far float64, err error) {
	const key = "electrodes"
	switch {
	case len(places) < 2:
		return nil, 0, fault.Key(key, "a reading needs at least two electrodes, not %d", len(places))
	case s.Ground != nil && s.Grid.Dim() != 2:
		return nil, 0, fault.Key("domain.surface", "topography needs a section; in 3-D the ground is flat")
	}
	for i, p := range places {
		if !(p.Z >= 0) {
			return nil, 0, fault.Key(key, "electrode %d lies %.4g above the ground, which is the top of the grid", i+1, -p.Z)
		}
		gap, next := math.Inf(1), 0
		for j, q := range places {
			if d := r3.Norm(r3.Sub(p, q)); j != i && d < gap {
				gap, next = d, j
			}
			rise := s.elevation(p.X) - s.elevation(q.X)
			far = max(far, r3.Norm(r3.Vec{X: p.X - q.X, Y: p.Y - q.Y, Z: p.Z + q.Z + math.Abs(rise)}))
		}
		if !(gap > 1e-7*far) {
			return nil, 0, fault.Key(key, "electrodes %d and %d are at one place", min(i, next)+1, max(i, next)+1)
		}
		gaps = append(gaps, gap)
	}
	return gaps, far, nil
}

// Spread returns the electrodes with their voltages on uniform ground: in closed form
// where it is flat, and otherwise from one solution, which is kept.
func (e *Earth) Spread(ctx context.Context) (*quadrupole.Spread, error) {
	e.mu.Lock()
	defer e.mu.Unlock()
	if e.spread != nil {
		return e.spread, nil
	}
	spread := quadrupole.HalfSpace(e.setting.Places())
	if e.setting.kinks(0) != nil {
		s, err := e.solve(ctx, make([]float64, e.setting.Grid.Len()), 0)
		if err != nil {
			return nil, err
		}
		spread.Poles = s.poles()
	}
	e.spread = spread
	return spread, nil
}

// Cost is what one linearization takes.
type Cost struct {
	Nodes, Waves int
	Seconds      float64 // roughly, on one core
	Bytes        float64
}

// Cost returns that of a Jacobian with so many stored rows.
func (e *Earth) Cost(rows int) Cost {
	const flopsPerSecond, secondsPerEntry, entryBytes = 25e9, 15e-9, 28
	// A factor is written about once, so the system's work for fresh memory counts.
	const secondsPerByte = 2e-9
	factor, entries := e.mesh.grid().Estimate(), e.mesh.entries()
	nodes, count, waves := float64(e.mesh.nodes()), float64(len(e.sources)), float64(len(e.waves))
	stored := float64(rows) * float64(e.setting.Grid.Len())
	flops := waves * (factor.Flops + 4*factor.Entries*count + 4*nodes*count*count)
	bytes := factor.Bytes() + entryBytes*entries + 8*(waves*nodes*count+stored)
	return Cost{
		Nodes: e.mesh.nodes(), Waves: len(e.waves), Bytes: bytes,
		Seconds: flops/flopsPerSecond + (waves*factor.Entries+entries+stored/2)*secondsPerEntry + bytes*secondsPerByte,
	}
}

func (e *Earth) String() string {
	return fmt.Sprintf("the current of %d electrodes on a mesh of %d nodes", len(e.sources), e.mesh.nodes())
}
