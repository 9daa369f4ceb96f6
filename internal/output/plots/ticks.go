package plots

import (
	"math"
	"strconv"
	"strings"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/vg"
)

// A span is a range of values. The empty one has lo > hi.
type span struct{ lo, hi float64 }

func emptySpan() span { return span{math.Inf(1), math.Inf(-1)} }

// include widens the span to the finite values.
func (s *span) include(values ...float64) {
	for _, v := range values {
		if (v < s.lo || v > s.hi) && finite(v) {
			s.lo, s.hi = min(s.lo, v), max(s.hi, v)
		}
	}
}

// opened returns a span that ticks can divide: s itself, unless it is empty or all but a point.
func (s span) opened() span {
	size := max(math.Abs(s.lo), math.Abs(s.hi))
	switch {
	case s.lo > s.hi || size < 1/largest:
		return span{0, 1}
	case s.hi-s.lo <= 1e-9*size:
		return span{s.lo - size/20, s.hi + size/20}
	}
	return s
}

// fraction says how far v lies from lo to hi.
func (s span) fraction(v float64) float64 { return (v - s.lo) / (s.hi - s.lo) }

// roundUp returns the least of 1, 2 and 5 times a power of ten that is at least x.
func roundUp(x float64) float64 {
	power := math.Pow(10, math.Floor(math.Log10(x)))
	for _, m := range []float64{1, 2, 5} {
		if m*power >= x*(1-1e-9) {
			return m * power
		}
	}
	return 10 * power
}

// linearTicks marks the round values of a span, at least step apart. Unlike gonum's
// ticks they fill the axis, and write map coordinates in full.
func linearTicks(s span, step float64) []plot.Tick {
	const most = 50
	step = roundUp(step)
	size := max(math.Abs(s.lo), math.Abs(s.hi))
	first := math.Ceil(s.lo/step - 1e-9)
	var ticks []plot.Tick
	for i := 0.0; i < most && first+i <= s.hi/step+1e-9; i++ {
		v := (first + i) * step
		ticks = append(ticks, plot.Tick{Value: v, Label: tickLabel(v, step, size)})
	}
	return ticks
}

// tickLabel writes v to the precision of step, on an axis whose largest value has the given size.
func tickLabel(v, step, size float64) string {
	exponent := func(x float64) int { return int(math.Floor(math.Log10(x) + 1e-9)) }
	var label string
	switch {
	case v == 0:
		return "0"
	case size >= 1e-3 && size < 1e8:
		label = strconv.FormatFloat(v, 'f', max(0, -exponent(step)), 64)
	default:
		label = strconv.FormatFloat(v, 'e', max(0, exponent(math.Abs(v))-exponent(step)), 64)
		label = strings.NewReplacer("e-0", "e-", "e+0", "e", "e+", "e").Replace(strings.TrimSuffix(label, "e+00"))
	}
	if v < 0 {
		return "−" + label[1:]
	}
	return label
}

// logTicks marks at most about count round values of a positive span.
func logTicks(s span, count int) []plot.Tick {
	decades := math.Log10(s.hi) - math.Log10(s.lo)
	if decades < 1 {
		return linearTicks(s, (s.hi-s.lo)/float64(count))
	}
	multiples := []float64{1}
	if 3*decades <= float64(count)+1 {
		multiples = []float64{1, 2, 5}
	} else if 2*decades <= float64(count)+1 {
		multiples = []float64{1, 3}
	}
	stride := max(1, int(math.Ceil(decades/float64(count))))
	size := s.hi // decides between plain and exponent form
	if s.lo < 1e-4 || s.hi > 1e5 {
		size = 0
	}
	var ticks []plot.Tick
	for e := stride * int(math.Floor(math.Log10(s.lo)/float64(stride))); math.Pow10(e) <= s.hi; e += stride {
		for _, m := range multiples {
			if v := m * math.Pow10(e); v >= s.lo && v <= s.hi {
				ticks = append(ticks, plot.Tick{Value: v, Label: tickLabel(v, math.Pow10(e), size)})
			}
		}
	}
	return ticks
}

// fittingTicks returns as many linear ticks as are easy to read along an axis of the
// given length, whose labels are side by side or else one above the other.
func fittingTicks(s span, length vg.Length, sideBySide bool) []plot.Tick {
	const least, gap = 24, 14 // points from tick to tick, and between labels
	perPoint := (s.hi - s.lo) / float64(length)
	step := roundUp(max(least*perPoint, (s.hi-s.lo)/9))
	ticks := linearTicks(s, step)
	for sideBySide && len(ticks) > 1 && float64(widestLabel(ticks)+gap)*perPoint > step {
		step = roundUp(1.5 * step)
		if wider := linearTicks(s, step); len(wider) > 0 {
			ticks = wider
		} else {
			ticks = ticks[:1]
		}
	}
	if len(ticks) == 0 {
		return linearTicks(s, (s.hi-s.lo)/2.5)
	}
	return ticks
}

func widestLabel(ticks []plot.Tick) vg.Length {
	var width vg.Length
	for _, t := range ticks {
		width = max(width, tickStyle().Width(t.Label))
	}
	return width
}
