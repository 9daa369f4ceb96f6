package ert

import (
	"context"
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/oed/oed/internal/num/ground"
	"github.com/oed/oed/internal/num/quadrupole"
	"github.com/oed/oed/prior"
)

func must[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}

func line(from, step prior.Point, count int) (at []prior.Point) {
	for i := range count {
		t := float64(i)
		at = append(at, prior.Point{from[0] + t*step[0], from[1] + t*step[1], from[2] + t*step[2]})
	}
	return at
}

func grid(origin, size []float64, cells ...int) *prior.Grid {
	return must(prior.NewGrid(origin, size, cells))
}

// layers returns the voltages on the surface of a layer of unit resistivity over ground of
// resistivity rho, by the series of images.
func layers(at []r3.Vec, thickness, rho float64) (poles []float64) {
	for i, p := range at {
		for _, q := range at[:i] {
			r := r3.Norm(r3.Sub(p, q))
			sum := 1 / r
			for n := 1.0; n < 2000; n++ {
				sum += 2 * math.Pow((rho-1)/(rho+1), n) / math.Hypot(r, 2*n*thickness)
			}
			poles = append(poles, sum/(2*math.Pi))
		}
	}
	return poles
}

// contact returns the voltages on the surface across a vertical contact at x, from unit resistivity to rho.
func contact(at []r3.Vec, x, rho float64) (poles []float64) {
	reflection := (rho - 1) / (rho + 1)
	for i, p := range at {
		for _, q := range at[:i] {
			direct, mirrored := 1/math.Abs(p.X-q.X), 1/math.Abs(2*x-p.X-q.X)
			v := (1 + reflection) * direct
			if p.X < x && q.X < x {
				v = direct + reflection*mirrored
			} else if p.X > x && q.X > x {
				v = rho * (direct - reflection*mirrored)
			}
			poles = append(poles, v/(2*math.Pi))
		}
	}
	return poles
}

type closedForm struct {
	name    string
	setting Setting
	field   func(at prior.Point) float64 // resistivity; nil is 1
	poles   func(at []r3.Vec) []float64  // nil is the half-space
	maxK    float64
}

func closedForms() []closedForm {
	section := grid([]float64{-5, 0}, []float64{40, 10}, 40, 10)
	surface := line(prior.Point{}, prior.Point{2}, 16)
	uneven, random := line(prior.Point{}, prior.Point{2}, 16), rand.New(rand.NewPCG(1, 2))
	for i := range uneven {
		uneven[i][0] += random.Float64() - 0.5
	}
	layered := func(axis int, thickness, rho float64) func(prior.Point) float64 {
		return func(at prior.Point) float64 { return map[bool]float64{true: 1, false: rho}[at[axis] < thickness] }
	}
	slope := func(rise float64) closedForm {
		return closedForm{name: "slope", maxK: 2200,
			setting: Setting{Grid: section, Electrodes: uneven, Ground: through([]prior.Point{{-1e5, -1e5 * rise}, {1e5, 1e5 * rise}})},
			poles: func(at []r3.Vec) []float64 {
				for i := range at {
					at[i].X *= math.Hypot(1, rise)
				}
				return quadrupole.HalfSpace(at).Poles
			}}
	}
	two := func(name string, thickness, rho float64) closedForm {
		return closedForm{name, Setting{Grid: section, Electrodes: surface}, layered(1, thickness, rho),
			func(at []r3.Vec) []float64 { return layers(at, thickness, rho) }, 2200}
	}
	holes := append(line(prior.Point{0.3, -1.1}, prior.Point{0, -1}, 8), line(prior.Point{5, -1}, prior.Point{0.1, -1}, 8)...)
	rows := append(line(prior.Point{}, prior.Point{2}, 5), line(prior.Point{0.5, 2.3}, prior.Point{2}, 3)...)
	block := grid([]float64{-2, -2, 0}, []float64{12, 6, 4}, 6, 3, 2)
	return []closedForm{
		{name: "half-space", setting: Setting{Grid: section, Electrodes: surface}, maxK: 2200},
		{name: "off the nodes", setting: Setting{Grid: section, Electrodes: uneven}, maxK: 2200},
		{name: "three cells on a map", maxK: 2200, setting: Setting{Grid: grid([]float64{512300, 0}, []float64{21, 9}, 3, 1),
			Electrodes: line(prior.Point{512297}, prior.Point{2}, 16)}},
		{name: "fine cells", maxK: 2200, setting: Setting{Grid: grid([]float64{-1, 0}, []float64{16, 4}, 70, 20), Electrodes: surface[:8]}},
		two("over a conductor", 2, 0.1), two("over a resistor", 3, 10), two("thin layer", 1, 0.2),
		{"contact", Setting{Grid: section, Electrodes: surface}, layered(0, 13, 5), func(at []r3.Vec) []float64 { return contact(at, 13, 5) }, 500},
		{name: "boreholes", maxK: 300, setting: Setting{Grid: grid([]float64{-2, -10}, []float64{10, 10}, 20, 20), Upward: true, Electrodes: holes}},
		slope(0.3), slope(-0.7),
		{name: "3-D buried", maxK: 200, setting: Setting{Grid: block, Electrodes: append(rows[:4:4], prior.Point{3, 2, 1}, prior.Point{3, 2, 3})}},
		{"3-D layers", Setting{Grid: block, Electrodes: rows}, layered(2, 2, 4), func(at []r3.Vec) []float64 { return layers(at, 2, 4) }, 200},
	}
}

func TestReadingsAgreeWithClosedForms(t *testing.T) {
	for _, c := range closedForms() {
		t.Run(c.name, func(t *testing.T) {
			e, field := must(New(c.setting)), make([]float64, c.setting.Grid.Len())
			for i := range field {
				if c.field != nil {
					field[i] = math.Log(c.field(c.setting.Grid.At(i)))
				}
			}
			spread := quadrupole.HalfSpace(c.setting.Places())
			got, want := must(e.solve(t.Context(), field, 0)).poles(), spread.Poles
			if c.poles != nil {
				want = c.poles(c.setting.Places())
			}
			var standard []quadrupole.Reading
			for _, array := range quadrupole.Arrays {
				standard = append(standard, spread.Array(array, quadrupole.Extent{MaxK: c.maxK})...)
			}
			// Where the terms of a reading nearly cancel, a relative error means little.
			all := must(spread.Candidates(t.Context(), quadrupole.Limits{MaxK: c.maxK, Remote: 2}))
			m1, r1 := worst(standard, got, want, 0)
			m2, r2 := worst(all, got, want, 0.1)
			t.Logf("%d nodes: arrays within %.2f%%, candidates within %.2f%%", e.Cost(0).Nodes, 100*m1, 100*m2)
			if !(m1 > 0 && m1 < 0.01 && m2 < 0.015) {
				t.Errorf("the reading %s of an array is off by %.2f%%, and the candidate %s by %.2f%%", r1, 100*m1, r2, 100*m2)
			}
		})
	}
}

func BenchmarkPoles(b *testing.B) {
	e := must(New(Setting{Grid: grid([]float64{-5, 0}, []float64{136, 24}, 136, 24), Electrodes: line(prior.Point{}, prior.Point{2}, 64)}))
	for b.Loop() {
		if _, _, err := e.Poles(context.Background(), make([]float64, 136*24)); err != nil {
			b.Fatal(err)
		}
	}
}

// worst returns the largest error of the readings, each relative to its true value, or
// to a share of its largest term if that is more.
func worst(readings []quadrupole.Reading, got, want []float64, share float64) (most float64, where quadrupole.Reading) {
	for _, r := range readings {
		size := math.Abs(r.From(want))
		for _, pair := range r.Terms() {
			if pair >= 0 {
				size = max(size, share*want[pair])
			}
		}
		if miss := math.Abs(r.From(got)-r.From(want)) / size; !(miss <= most) {
			most, where = miss, r
		}
	}
	return most, where
}

// through returns the ground through points, of which no two share an x.
func through(points []prior.Point) *ground.Surface {
	surface, _ := ground.NewSurface(points)
	return surface
}
