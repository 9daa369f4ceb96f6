package prior

import (
	"math"
	"math/rand/v2"
	"slices"

	"github.com/oed/oed/internal/num/bessel"
	"github.com/oed/oed/internal/num/dense"
	"github.com/oed/oed/internal/sys/par"
)

// waves draws fields of variance 1 anywhere, as sums of plane waves.
//
// Each draw takes new frequencies from the kernel's spectrum, which makes the
// covariance exact. High frequencies get more waves than their share of the
// variance, and smaller ones, so that a single field has its fine detail too.
type waves struct {
	points [][3]float64      // scaled
	parts  []bessel.Gaussian // none for the spherical kernel
	// The first points are the cells of a grid with rows of this length, or it is 0.
	row, cells int
}

const waveCount = 4096

// A wave is amplitude·cos(2π(frequency·x + phase)).
type wave struct {
	frequency        Point
	phase, amplitude float64
}

func newWaves(points [][3]float64, k Kernel) *waves {
	size := 0.0
	for _, p := range points {
		size = max(size, math.Abs(p[0]), math.Abs(p[1]), math.Abs(p[2]))
	}
	// All that is shorter than this is uncorrelated between distinct points.
	shortest := 1e-10 * size
	w := &waves{points: points, parts: k.gaussians(shortest)}
	rest := 1.0
	for _, part := range w.parts {
		rest -= part.Weight
	}
	if k.Family != Spherical && rest > died {
		w.parts = append(w.parts, bessel.Gaussian{Weight: rest, Length: max(shortest, 1e-200)})
	}
	return w
}

// onGrid notes the cells among the points, if the domain has any.
func (w *waves) onGrid(d Domain) {
	if g, ok := ownPart(d).(*Grid); ok {
		w.row, w.cells = g.cells[0], g.Len()
	}
}

// addToCells takes cos(a + b) apart, with a the phase at the start of a row and b
// that along it, which makes the sum over the waves a product of two matrices.
func (w *waves) addToCells(field []float64, all []wave) {
	const wavesAtOnce = 256
	rows := w.cells / w.row
	var starts, along dense.Matrix
	for part := range slices.Chunk(all, wavesAtOnce) {
		starts.Resize(rows, 2*len(part))
		along.Resize(w.row, 2*len(part))
		par.Do(rows, func(i int) {
			for k, v := range part {
				turns := v.turns(w.points[i*w.row]) + v.phase
				starts.Set(i, 2*k, v.amplitude*cosineOfTurns(turns))
				starts.Set(i, 2*k+1, v.amplitude*cosineOfTurns(turns+0.25))
			}
		})
		par.Do(w.row, func(i int) {
			for k, v := range part {
				turns := v.turns(w.points[i]) - v.turns(w.points[0])
				along.Set(i, 2*k, cosineOfTurns(turns))
				along.Set(i, 2*k+1, cosineOfTurns(turns-0.25))
			}
		})
		dense.Gemm(dense.N, dense.T, 1, starts, along, 1, dense.Shape(rows, w.row, field))
	}
}

func (v wave) turns(p [3]float64) float64 {
	return v.frequency[0]*p[0] + v.frequency[1]*p[1] + v.frequency[2]*p[2]
}

func (w *waves) draw(rng *rand.Rand) []float64 {
	all, field := w.choose(rng), make([]float64, len(w.points))
	if w.cells > 0 {
		w.addToCells(field, all)
	}
	par.Chunks(len(field)-w.cells, 512, func(lo, hi int) {
		lo, hi = lo+w.cells, hi+w.cells
		sums := field[lo:hi]
		for _, v := range all {
			for i, p := range w.points[lo:hi] {
				sums[i] += v.amplitude * cosineOfTurns(v.turns(p)+v.phase)
			}
		}
	})
	return field
}

func (w *waves) choose(rng *rand.Rand) []wave {
	if w.parts == nil {
		return sphericalWaves(rng)
	}
	share := func(part bessel.Gaussian) float64 { return math.Pow(part.Weight, 0.25) }
	total := 0.0
	for _, part := range w.parts {
		total += share(part)
	}
	var all []wave
	for _, part := range w.parts {
		n := math.Ceil(waveCount * share(part) / total)
		for range int(n) {
			all = append(all, newWave(rng, normalPoint(rng), 1/part.Length, part.Weight/n))
		}
	}
	return all
}

// sphericalWaves samples half the wave number, u, from strata of a density with a
// heavy tail, and weighs each wave by the true density 6(sin u − u cos u)²/(πu⁴).
func sphericalWaves(rng *rand.Rand) []wave {
	all := make([]wave, waveCount)
	for i := range all {
		tail := (float64(i+1) - rng.Float64()) / waveCount
		u, proposed := max(math.Pow(tail, -3)-1, 1e-9), math.Pow(tail, 4)/3
		ball := (math.Sin(u) - u*math.Cos(u)) / (u * u)
		d := normalPoint(rng)
		all[i] = newWave(rng, d, 2*u/math.Sqrt(d[0]*d[0]+d[1]*d[1]+d[2]*d[2]), 6/math.Pi*ball*ball/proposed/waveCount)
	}
	return all
}

func normalPoint(rng *rand.Rand) Point {
	return Point{rng.NormFloat64(), rng.NormFloat64(), rng.NormFloat64()}
}

// newWave returns a wave of random phase whose wave vector is scale·direction.
func newWave(rng *rand.Rand, direction Point, scale, variance float64) wave {
	w := wave{phase: rng.Float64(), amplitude: math.Sqrt(2 * variance)}
	for axis, v := range direction {
		w.frequency[axis] = v * scale / (2 * math.Pi)
	}
	return w
}

// cosineOfTurns returns cos(2π·t) to 10⁻⁹. Unlike math.Cos it has no branches,
// which random phases would make unpredictable.
func cosineOfTurns(t float64) float64 {
	x := math.Pi/2 - 2*math.Pi*math.Abs(t-math.RoundToEven(t))
	y := x * x
	return x * (1 - y*(1.0/6-y*(1.0/120-y*(1.0/5040-y*(1.0/362880-y*(1.0/39916800-y*(1.0/6227020800)))))))
}
