package plots

import (
	"image/color"
	"math"
	"sync"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/palette"
	"gonum.org/v1/plot/palette/moreland"
	"gonum.org/v1/plot/text"
	"gonum.org/v1/plot/vg"
)

// A Palette colours one sort of quantity. Lightness changes evenly along each.
type Palette int

// The palettes.
const (
	Uncertainty Palette = iota // given variances, shows their roots; on a logarithmic scale if they span much
	Property                   // the field itself
	Difference                 // signed, with white at zero
	Worth                      // from zero, darker for more
	Chance                     // in per cent, from 0 to 100
)

type shades [256]color.RGBA

var palettes = [...]func() *shades{
	Uncertainty: ramp(false, 0x440154, 0x414487, 0x2a788e, 0x22a884, 0x7ad151, 0xfde725),
	Property:    ramp(false, 0x150e38, 0x641a80, 0xb63679, 0xf7705c, 0xfeb078, 0xfcfdbf),
	Difference:  sync.OnceValue(func() *shades { return sample(moreland.SmoothBlueRed(), false) }),
	Worth:       ramp(true, 0x2c105c, 0x8c2981, 0xde4968, 0xfe9f6d, 0xfcf4b6),
	Chance:      ramp(true, 0x67001f, 0xc0302c, 0xf28b4b, 0xfdd49e, 0xfff8ee),
}

// ramp passes through colours of rising lightness, or through them backwards.
func ramp(backwards bool, stops ...uint32) func() *shades {
	return sync.OnceValue(func() *shades {
		controls := make([]color.Color, len(stops))
		for i, s := range stops {
			controls[i] = rgb(s)
		}
		m, err := moreland.NewLuminance(controls)
		if err != nil {
			panic(err) // the stops are constants
		}
		return sample(m, backwards)
	})
}

func sample(m palette.ColorMap, backwards bool) *shades {
	m.SetMin(0)
	m.SetMax(1)
	var out shades
	for i := range out {
		at := (float64(i) + 0.5) / float64(len(out))
		if backwards {
			at = 1 - at
		}
		c, err := m.At(at)
		if err != nil {
			panic(err) // at is within the map's range
		}
		out[i] = color.RGBAModel.Convert(c).(color.RGBA)
	}
	return &out
}

func rgb(hex uint32) color.RGBA {
	return color.RGBA{uint8(hex >> 16), uint8(hex >> 8), uint8(hex), 0xff}
}

// A colourScale maps a span of values to a palette.
type colourScale struct {
	span
	root   bool // of the values, which the span is of
	log    bool
	base   float64 // as in Map
	shades *shades
}

// newColourScale fits a palette to the span of some values.
func newColourScale(p Palette, base float64, s span) colourScale {
	const logAbove, widest = 20, 1e4
	c := colourScale{shades: palettes[p](), root: p == Uncertainty, base: base}
	switch {
	case s.lo > s.hi:
	case c.root:
		if s = (span{root(s.lo), root(s.hi)}); base == 0 && s.lo > 0 && s.hi > logAbove*s.lo {
			c.log, s.lo = true, max(s.lo, s.hi/widest)
		}
	case p == Difference:
		s.include(-s.lo, -s.hi)
	case p == Chance:
		s = span{0, 100}
	case p == Worth:
		s.include(0)
	}
	c.span = s.opened()
	return c
}

func (c colourScale) position(v float64) float64 {
	if c.log {
		return math.Log(max(v, c.lo)/c.lo) / math.Log(c.hi/c.lo)
	}
	return c.fraction(v)
}

func (c colourScale) colour(v float64) color.RGBA {
	if math.IsNaN(v) {
		return rule
	}
	if c.root {
		v = root(v)
	}
	return c.shades.at(c.position(v))
}

func root(variance float64) float64 { return math.Sqrt(max(variance, 0)) }

func (s *shades) at(position float64) color.RGBA {
	return s[int(min(max(position*float64(len(s)), 0), float64(len(s)-1)))]
}

// powerTicks marks round values of the quantity whose logarithm is shown. Where those
// would overflow, the logarithm keeps its own ticks.
func (c colourScale) powerTicks(own []plot.Tick, label string) ([]plot.Tick, string) {
	const most, tickCount = 200, 7
	if c.base*max(-c.lo, c.hi) > most {
		return own, "Logarithm of: " + label
	}
	ticks := logTicks(span{math.Exp(c.base * c.lo), math.Exp(c.base * c.hi)}, tickCount)
	var kept []plot.Tick
	for _, t := range ticks {
		if t.Value = math.Log(t.Value) / c.base; c.root {
			t.Label = "×" + t.Label
		}
		// Even steps of the quantity crowd towards the right.
		if last := len(kept) - 1; last < 0 || barWidth*vg.Length(c.fraction(t.Value)-c.fraction(kept[last].Value)) > widestLabel(ticks)+14 {
			kept = append(kept, t)
		}
	}
	return kept, label
}

const barWidth = 280

const colourBarHeight vg.Length = 42

// drawBar draws the scale as a labelled bar, centred below a point.
func (c colourScale) drawBar(s *sheet, top vg.Point, label string) {
	const width, thickness, tickCount = barWidth, 9, 7
	bar := vg.Rectangle{Min: top.Sub(pt(width/2, 4+thickness)), Max: top.Add(pt(width/2, -4))}
	area := s.area(bar)
	for x := area.Min.X; x < area.Max.X; x++ {
		shade := c.shades.at((float64(x-area.Min.X) + 0.5) / float64(area.Dx()))
		for y := area.Min.Y; y < area.Max.Y; y++ {
			s.pixels.SetRGBA(x, y, shade)
		}
	}
	s.line(stroke(muted, 0.5), corners(bar)...)
	ticks := fittingTicks(c.span, width, true)
	if c.log {
		ticks, label = logTicks(c.span, tickCount), label+" (logarithmic scale)"
	}
	if c.base != 0 {
		ticks, label = c.powerTicks(ticks, label)
	}
	for _, t := range ticks {
		at := pt(bar.Min.X+width*vg.Length(c.position(t.Value)), bar.Min.Y)
		s.line(stroke(muted, 0.5), at, at.Sub(pt(0, 3)))
		s.write(tickStyle(), text.XCenter, text.YTop, at.Sub(pt(0, 4)), t.Label)
	}
	s.write(labelStyle(), text.XCenter, text.YTop, pt(top.X, bar.Min.Y-16), shorten(labelStyle(), label, s.Max.X-2*margin))
}
