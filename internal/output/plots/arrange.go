package plots

import (
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/plot/vg"
)

// The room around the data of a view.
const (
	framePad    vg.Length = 7 // keeps the markers of sites on the boundary inside the frame
	roomBelow             = framePad + 32
	roomAbove             = framePad + titleHeight
	roomToRight           = framePad + 14
)

// oneView is the most height of a lone map, which leaves room for text and a table on a printed page.
const oneView = 290

// An arrangement sets views in rows and columns, all at one scale.
type arrangement struct {
	columns, rows []float64 // their sizes in the units of the data
	roomToLeft    vg.Length
	scale         float64 // points per unit
}

// arrange chooses the number of columns that shows the views largest.
func arrange(views []view, panels int) arrangement {
	choices := []int{1, 2, 3, 4}
	if slices := len(views) / panels; slices > 1 && panels > 1 {
		choices = []int{slices} // a row for each panel
	}
	tallest := vg.Length(min(330+70*len(views), 680))
	if len(views) == 1 {
		tallest = oneView
	}
	if len(choices) == 1 {
		tallest = max(tallest, vg.Length(190*panels))
	}
	var best arrangement
	for _, columns := range choices {
		// More columns make a shorter picture, which is worth a smaller scale.
		if a := newArrangement(views, min(columns, len(views)), tallest); a.scale > 0.62*best.scale {
			best = a
		}
	}
	return best
}

func newArrangement(views []view, columns int, tallest vg.Length) arrangement {
	a := arrangement{columns: make([]float64, columns), rows: make([]float64, (len(views)+columns-1)/columns)}
	for i, v := range views {
		a.columns[i%columns] = max(a.columns[i%columns], v.across.size())
		a.rows[i/columns] = max(a.rows[i/columns], v.up.size())
		a.roomToLeft = max(a.roomToLeft, framePad+22+widestLabel(fittingTicks(v.up.span, pageWidth, false)))
	}
	const leastRoom = 40
	// With no scale yet, the width and the height are those of the margins.
	across := max(pageWidth-2*margin-a.width(), leastRoom)
	up := max(tallest-a.height(), leastRoom)
	a.scale = math.Min(float64(across)/floats.Sum(a.columns), float64(up)/floats.Sum(a.rows))
	return a
}

func (a arrangement) length(size float64) vg.Length { return vg.Length(size * a.scale) }

func (a arrangement) width() vg.Length {
	return a.length(floats.Sum(a.columns)) + vg.Length(len(a.columns))*(a.roomToLeft+roomToRight)
}

func (a arrangement) height() vg.Length {
	return a.length(floats.Sum(a.rows)) + vg.Length(len(a.rows))*(roomAbove+roomBelow)
}

// place gives each view its rectangle, starting from the top left corner of them all.
func (a arrangement) place(views []view, corner vg.Point) {
	whole := func(l vg.Length) vg.Length { return vg.Length(math.Round(float64(l))) }
	at := corner
	for i := range views {
		v, column, row := &views[i], i%len(a.columns), i/len(a.columns)
		if column == 0 && row > 0 {
			at = pt(corner.X, at.Y-a.length(a.rows[row-1])-roomAbove-roomBelow)
		}
		left, top := whole(at.X+a.roomToLeft), whole(at.Y-roomAbove)
		width, height := max(whole(a.length(v.across.size())), 1), max(whole(a.length(v.up.size())), 1)
		v.rect = vg.Rectangle{Min: pt(left, top-height), Max: pt(left+width, top)}
		v.titleRoom = a.length(a.columns[column]) + roomToRight + framePad
		if column < len(a.columns)-1 {
			v.titleRoom += a.roomToLeft - 2*framePad - 4
		} else {
			v.titleRoom += corner.X - 2
		}
		at.X += a.length(a.columns[column]) + a.roomToLeft + roomToRight
	}
}
