package raster

import (
	"math"

	"github.com/oed/oed/prior"
)

// slack is the part of a pixel within which positions differ only by rounding.
const slack = 1e-6

// locate returns the column and the row of a position, as fractions.
func (r *Raster) locate(x, y float64) (col, row float64) {
	return r.place.invert(r.into.Inverse().Apply(x, y))
}

// interpolate is bilinear between the centres of those pixels that have data. It is
// NaN outside of all such pixels.
func (r *Raster) interpolate(col, row float64) float64 {
	if !(col >= -slack && col <= float64(r.Cols)+slack && row >= -slack && row <= float64(r.Rows)+slack) {
		return math.NaN()
	}
	// From the first centre; and exactly at a centre, so that a pixel's value stays as it is.
	centred := func(v float64) float64 {
		if v -= 0.5; math.Abs(v-math.Round(v)) < slack {
			return math.Round(v)
		}
		return v
	}
	u, v := centred(col), centred(row)
	sum, weights, inside := 0.0, 0.0, false
	for j := max(math.Floor(v), 0); j <= min(math.Ceil(v), float64(r.Rows-1)); j++ {
		for i := max(math.Floor(u), 0); i <= min(math.Ceil(u), float64(r.Cols-1)); i++ {
			if value := r.pixel(int(i), int(j)); !math.IsNaN(value) {
				du, dv := math.Abs(u-i), math.Abs(v-j)
				sum, weights = sum+(1-du)*(1-dv)*value, weights+(1-du)*(1-dv)
				inside = inside || max(du, dv) <= 0.5+2*slack
			}
		}
	}
	if !inside {
		return math.NaN()
	}
	return sum / weights
}

// At returns the value at each position, or NaN where the raster has none.
func (r *Raster) At(positions []prior.Point) ([]float64, error) {
	values := make([]float64, len(positions))
	for i, p := range positions {
		values[i] = r.interpolate(r.locate(p[0], p[1]))
	}
	return values, r.err
}

// On returns a value for each unknown of a domain, or NaN where the raster has none.
// A point takes the value at its position, as does a cell that is no larger than a
// pixel. A larger cell takes the mean over its area. Every layer of a 3-D grid is alike.
func (r *Raster) On(d prior.Domain) ([]float64, error) {
	values := make([]float64, d.Len())
	grid, ok := d.(*prior.Grid)
	layer := d.Len()
	if ok {
		layer = grid.Cells()[0] * grid.Cells()[1]
	}
	for i := range values {
		switch at := d.At(i); {
		case i >= layer:
			values[i] = values[i-layer]
		case ok:
			values[i] = r.meanOver(at, grid.Spacing())
		default:
			values[i] = r.interpolate(r.locate(at[0], at[1]))
		}
	}
	return values, r.err
}

// meanOver samples a cell as densely as the pixels lie, up to 64 times each way.
// Within a cell any projection is as good as linear.
func (r *Raster) meanOver(centre, size prior.Point) float64 {
	col, row := r.locate(centre[0], centre[1])
	var edge [2][2]float64
	var count [2]float64
	for axis := range edge {
		end := centre
		end[axis] += size[axis]
		c, w := r.locate(end[0], end[1])
		edge[axis] = [2]float64{c - col, w - row}
		count[axis] = min(max(math.Ceil(math.Hypot(c-col, w-row)-0.01), 1), 64)
	}
	sum, found := 0.0, 0.0
	for j := 0.5; j < count[1]; j++ {
		for i := 0.5; i < count[0]; i++ {
			s, t := i/count[0]-0.5, j/count[1]-0.5
			if value := r.interpolate(col+s*edge[0][0]+t*edge[1][0], row+s*edge[0][1]+t*edge[1][1]); !math.IsNaN(value) {
				sum, found = sum+value, found+1
			}
		}
	}
	return sum / found
}
