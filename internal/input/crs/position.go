package crs

import "math"

// Position is Apply for a site or a vertex that is taken into a projected system. It
// rounds to a millionth of the unit, above the error of the series, so that a corner that
// was drawn on round coordinates has them again, and a site on its edge stays on it.
func (t Transform) Position(x, y float64) (float64, float64) {
	if t.Identity() {
		return x, y
	}
	x, y = t.Apply(x, y)
	return math.Round(x*1e6) / 1e6, math.Round(y*1e6) / 1e6
}
