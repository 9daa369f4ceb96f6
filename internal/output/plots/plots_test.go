package plots

import (
	"bytes"
	"image"
	"image/color"
	"image/png"
	"math"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/vg"
	"pgregory.net/rapid"

	"github.com/oed/oed/prior"
)

func must[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}

func decoded(data []byte, err error) *image.RGBA {
	return must(png.Decode(bytes.NewReader(must(data, err)))).(*image.RGBA)
}

// patch bounds the areas of a colour that are wider than its stripe in a colour bar.
func patch(img *image.RGBA, c color.RGBA) image.Rectangle {
	const wide = 8
	var bounds image.Rectangle
	for y := range img.Rect.Dy() {
		run := 0
		for x := range img.Rect.Dx() {
			if run++; img.RGBAAt(x, y) != c {
				run = 0
			} else if run >= wide {
				bounds = bounds.Union(image.Rect(x+1-run, y, x+1, y+1))
			}
		}
	}
	return bounds
}

func top(p Palette) color.RGBA    { return palettes[p]().at(1) }
func bottom(p Palette) color.RGBA { return palettes[p]().at(0) }

func near(got, want int) bool { return max(got-want, want-got) <= 2 }

func TestCellsAreInPlaceOnEqualAxes(t *testing.T) {
	grid := must(prior.NewGrid([]float64{512000, 4210000}, []float64{60, 20}, []int{3, 2}))
	for _, depth := range []bool{false, true} {
		img := decoded(Map{Domain: grid, Depth: depth, Quantity: "q", Palette: Property, Panels: []Panel{{Field: []float64{0, 0, 1, 0, 0, 0}}}}.PNG())
		cell, all := patch(img, top(Property)), patch(img, bottom(Property))
		if !near(all.Dx()/3, all.Dy()) || !near(cell.Dx()/2, cell.Dy()) || cell.Max.X != all.Max.X {
			t.Errorf("the third cell is at %v in %v", cell, all)
		}
		if onTop := cell.Min.Y == all.Min.Y; onTop != depth {
			t.Errorf("with depth %v, the first row is on top: %v", depth, onTop)
		}
	}
}

func TestPanelsShareOneScale(t *testing.T) {
	grid := must(prior.NewGrid(nil, []float64{1, 1}, []int{1, 1}))
	m := Map{Domain: grid, Panels: []Panel{{Field: []float64{9}}, {Field: []float64{1}}, {Field: []float64{4.01}}}}
	img := decoded(m.PNG())
	for _, position := range []float64{0, 0.501, 1} { // the standard deviations are 1, 2 and 3
		if patch(img, palettes[Uncertainty]().at(position)).Empty() {
			t.Errorf("no panel has the colour at %v", position)
		}
	}
}

func TestSlicesPassThroughTheTarget(t *testing.T) {
	grid := must(prior.NewGrid(nil, []float64{5, 5, 5}, []int{5, 5, 5}))
	field := make([]float64, grid.Len())
	field[4+5*0+25*1] = 1
	m := Map{Domain: grid, Palette: Property, Panels: []Panel{{Field: field}}}
	if !patch(decoded(m.PNG()), top(Property)).Empty() {
		t.Error("a slice through the middle shows a cell near the corner")
	}
	m.Target = []Outline{{Rings: [][][2]float64{{{4, 0}, {5, 0}, {5, 1}, {4, 1}}}, Z: &[2]float64{1, 2}}}
	if patch(decoded(m.PNG()), top(Property)).Empty() {
		t.Error("the slices miss the target")
	}
	titles := []string{}
	for _, v := range m.views() {
		titles = append(titles, v.title)
	}
	if want := []string{"z = 1.5", "x = 4.5", "y = 0.5"}; !slices.Equal(titles, want) {
		t.Errorf("the slices are %q", titles)
	}
}

func TestLatticeOfPointsHasNoGaps(t *testing.T) {
	var at []prior.Point
	for i := range 1600 {
		at = append(at, prior.Point{float64(i % 40), float64(i / 40)})
	}
	field := make([]float64, len(at))
	field[0] = 1
	img := decoded(Map{Domain: must(prior.NewPoints(2, at)), Palette: Property, Panels: []Panel{{Field: field}}}.PNG())
	inner := patch(img, bottom(Property)).Inset(50)
	if corner := patch(img, top(Property)); inner.Dx() < 300 || corner.Min.Y < inner.Max.Y || corner.Max.X > inner.Min.X {
		t.Fatalf("the first point is at %v, and the rest about %v", corner, inner)
	}
	for y := inner.Min.Y; y < inner.Max.Y; y++ {
		for x := inner.Min.X; x < inner.Max.X; x++ {
			if img.RGBAAt(x, y) != bottom(Property) {
				t.Fatalf("there is a gap at %d, %d", x, y)
			}
		}
	}
}

func TestThinAxisIsStretchedAndSaysSo(t *testing.T) {
	for height, want := range map[float64]string{100: "depth", 20: "depth (stretched ×10)"} {
		grid := must(prior.NewGrid(nil, []float64{1000, height}, []int{2, 2}))
		if got := (Map{Domain: grid, Depth: true}).axes()[1].label(); got != want {
			t.Errorf("a height of %v is labelled %q", height, got)
		}
	}
}

func TestHatchingLeavesHoles(t *testing.T) {
	outer, hole := vg.Rectangle{Max: pt(120, 120)}, vg.Rectangle{Min: pt(30, 30), Max: pt(90, 90)}
	length := 0.0
	for _, line := range hatching(outer, [][]vg.Point{corners(outer), corners(hole)}) {
		length += distance(line[0], line[1])
	}
	if area := length * 6 / math.Sqrt2; math.Abs(area-(120*120-60*60)) > 1 {
		t.Errorf("the lines cover an area of %v", area)
	}
}

func labels(ticks []plot.Tick) string {
	var all []string
	for _, tick := range ticks {
		all = append(all, tick.Label)
	}
	return strings.Join(all, " ")
}

func TestTickLabels(t *testing.T) {
	for want, ticks := range map[string][]plot.Tick{
		"4210000 4210020 4210040": linearTicks(span{4210000, 4210045}, 15),
		"−0.5 0 0.5 1.0":          linearTicks(span{-0.7, 1}, 0.5),
		"5e-5 1.0e-4 1.5e-4":      linearTicks(span{4e-5, 1.6e-4}, 5e-5),
		"0.01 0.1 1 10":           logTicks(span{0.005, 20}, 4),
		"1e-5 1 1e5 1e10":         logTicks(span{1e-7, 1e11}, 4),
	} {
		if got := labels(ticks); got != want {
			t.Errorf("the ticks are %s, not %s", got, want)
		}
	}
}

func TestTicksAreDistinctAndOnTheAxis(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		lo := rapid.Float64Range(-1e12, 1e12).Draw(t, "lo")
		s := span{lo, lo + rapid.Float64Range(0, 1e12).Draw(t, "width")}.opened()
		ticks := fittingTicks(s, vg.Length(rapid.IntRange(1, 500).Draw(t, "length")), rapid.Bool().Draw(t, "sideBySide"))
		if len(ticks) == 0 {
			t.Fatalf("%v has no tick", s)
		}
		for i, tick := range ticks {
			if f := s.fraction(tick.Value); f < -1e-6 || f > 1+1e-6 || i > 0 && tick.Label == ticks[i-1].Label {
				t.Fatalf("%v has the ticks %v", s, ticks)
			}
		}
	})
}

func TestAnyValuesCanBeDrawn(t *testing.T) {
	nan, inf := math.NaN(), math.Inf(1)
	domains := []prior.Domain{
		must(prior.NewGrid(nil, []float64{1e6, 1e-3}, []int{2, 1})),
		must(prior.NewPoints(2, []prior.Point{{5, 1}, {5, 2}})),
		must(prior.NewPoints(3, []prior.Point{{1e-9, 0, 0}, {0, 0, 0}})),
	}
	for i, values := range [][]float64{{0, 0}, {3, 3}, {nan, inf}, {-inf, -1}, {1e-320, 1e300}, {1, 1 + 1e-15}, {-1.7e308, 1.7e308}} {
		d := domains[i%len(domains)]
		sites := Group{Label: "a\x00\n" + strings.Repeat("long ", 1000), At: []prior.Point{d.At(0), {1e7}}, Values: values, Names: []string{"井", ""}}
		panel := Panel{Title: sites.Label, Field: values, Groups: []Group{sites}, Rays: [][]prior.Point{{d.At(0), d.At(0)}, {d.At(0), d.At(1)}}}
		series := []Series{{X: values, Y: values, Line: true, Dots: true}, {Y: values[1:], Dashed: true}}
		for _, draw := range []func() ([]byte, error){
			Map{
				Domain: d, Quantity: "q", Palette: Palette(i % len(palettes)), Panels: []Panel{panel}, Correlation: &Ellipse{Radii: prior.Point{values[0], 1e9, 1}},
				Excluded: []Outline{{}, {Rings: [][][2]float64{{{-1e15, -1e15}, {1e15, 0}, {0, 1e15}}}}},
			}.PNG,
			Charts{{Series: series}, {X: Axis{Log: true}, Y: Axis{Log: true}, Series: series}}.PNG,
			Bars{Groups: []BarGroup{{Name: sites.Label, Bars: []Bar{{Length: values[0]}, {Length: values[1]}}}}}.PNG,
		} {
			size := must(png.DecodeConfig(bytes.NewReader(must(draw()))))
			if size.Width > 1200 || size.Height > 1600 || size.Height < 100 {
				t.Errorf("%v gives a picture of %d × %d", values, size.Width, size.Height)
			}
		}
	}
}

func TestBarsAreInProportion(t *testing.T) {
	img := decoded(Bars{Groups: []BarGroup{{Name: "a", Bars: []Bar{{Length: 1}, {Length: 4, Colour: 1}}}}}.PNG())
	short, long := patch(img, seriesColour(0)), patch(img, seriesColour(1))
	if short.Min.X != long.Min.X || !near(short.Dx(), long.Dx()/4) {
		t.Errorf("the bars are %v and %v", short, long)
	}
}
