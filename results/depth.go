package results

import (
	"fmt"
	"math"
	"slices"

	"github.com/oed/oed/internal/output/plots"
	"github.com/oed/oed/prior"
)

// informedShare is the most of its prior variance that an informed cell keeps.
const informedShare = 0.5

// InformedDepth says how far below the ground a layout at least halves the prior
// variance. Each column of cells has such a depth, which may be 0.
type InformedDepth struct {
	Max Number `json:"max"`
	// Median is over the columns between the outermost sites.
	Median Number `json:"median"`
	// Bottom says that the grid ends before the information does.
	Bottom bool `json:"bottom"`

	line [][][2]float64 // for maps; nil once read back
}

// A sounding is the informed depth of each column of a grid.
type sounding struct {
	grid   *prior.Grid
	down   bool // the last axis is depth
	depths []float64
}

// informedDepth returns how deep some sites inform, given the variance that they leave.
func (s scene) informedDepth(p prior.Prior, sites selection, variance []float64) *InformedDepth {
	if o := s.sound(p, variance); o != nil {
		return o.summary(sites)
	}
	return nil
}

// over draws the depth, if there is one, on the first panel of a map.
func (d *InformedDepth) over(m plots.Map) plots.Map {
	if d != nil {
		m.Panels[0].Reach = d.line
	}
	return m
}

// sound returns nil unless the model looks down from the ground, and the variances are known.
func (s scene) sound(p prior.Prior, variance []float64) *sounding {
	grid, isGrid := s.Domain.(*prior.Grid)
	if !isGrid || !modelOf(s.Model).Sounds || variance == nil || p.Covariance == nil {
		return nil
	}
	last := grid.Dim() - 1
	layers, before := grid.Cells()[last], p.Covariance.Diagonal()
	out := &sounding{grid, s.Depth, make([]float64, grid.Len()/layers)}
	shares := make([]float64, layers)
	for column := range out.depths {
		for layer := range shares {
			cell := column + layer*len(out.depths)
			if !s.Depth {
				cell = column + (layers-1-layer)*len(out.depths)
			}
			shares[layer] = variance[cell] / before[cell]
		}
		out.depths[column] = informedCells(shares) * grid.Spacing()[last]
	}
	return out
}

// informedCells returns how many cells down a column is informed, given the share of its
// variance that each keeps. The lowest cells may stand for all the ground beneath, and
// are then better known than those above them; a thin such layer does not count.
func informedCells(shares []float64) float64 {
	from := len(shares)
	for from > 0 && shares[from-1] <= informedShare {
		from--
	}
	if 4*(len(shares)-from) > len(shares) {
		return float64(len(shares))
	}
	for layer := from - 2; layer >= 0; layer-- {
		if share := shares[layer]; share <= informedShare {
			return float64(layer) + 0.5 + (informedShare-share)/(shares[layer+1]-share)
		}
	}
	return 0
}

// summary describes the sounding of some sites.
func (o *sounding) summary(sites selection) *InformedDepth {
	last := o.grid.Dim() - 1
	from, to := prior.Point{math.Inf(1), math.Inf(1)}, prior.Point{math.Inf(-1), math.Inf(-1)}
	for _, at := range sites.places() {
		for axis, x := range at[:last] {
			half := o.grid.Spacing()[axis] / 2
			from[axis], to[axis] = min(from[axis], x-half), max(to[axis], x+half)
		}
	}
	var between []float64
	for column, depth := range o.depths {
		at := o.grid.At(column)
		if at[0] >= from[0] && at[0] <= to[0] && (last == 1 || at[1] >= from[1] && at[1] <= to[1]) {
			between = append(between, depth)
		}
	}
	if between == nil {
		between = slices.Clone(o.depths)
	}
	slices.Sort(between)
	deepest, n := slices.Max(o.depths), len(between)
	return &InformedDepth{
		Max: Number(deepest), Median: Number((between[(n-1)/2] + between[n/2]) / 2),
		Bottom: deepest >= float64(o.grid.Cells()[last])*o.grid.Spacing()[last], line: o.line(),
	}
}

// line returns the informed depth of a section, in the grid's coordinates. It
// breaks where there is none.
func (o *sounding) line() (stretches [][][2]float64) {
	if o.grid.Dim() != 2 {
		return nil
	}
	lo, hi := o.grid.Bounds()
	for column, depth := range o.depths {
		if depth == 0 {
			continue
		}
		if column == 0 || o.depths[column-1] == 0 {
			stretches = append(stretches, nil)
		}
		at := [2]float64{o.grid.At(column)[0], hi[1] - depth}
		if o.down {
			at[1] = lo[1] + depth
		}
		stretches[len(stretches)-1] = append(stretches[len(stretches)-1], at)
	}
	return stretches
}

// depthNotes says how deep each score informs, where that is known.
func depthNotes(unit string, scores ...Score) (notes []string) {
	depth := func(d Number) string { return measure{unit: unit}.withUnit(fmt.Sprintf("%.3g", float64(d))) }
	for _, s := range scores[:min(len(scores), mostPanels)] {
		subject := "The survey"
		if len(scores) > 1 {
			subject = fmt.Sprintf("%q", s.Name)
		}
		switch d := s.InformedDepth; {
		case d == nil:
		case d.Max == 0:
			notef(&notes, "%s halves the prior variance at no depth.", subject)
		default:
			notef(&notes, "%s informs to a depth of %s%s, and typically of %s between its outermost sites: so far down it at least halves the prior variance.",
				subject, depth(d.Max), when(d.Bottom, " (the bottom of the grid)"), depth(d.Median))
		}
	}
	return notes
}
