package physics

import (
	"context"
	"math"
	"slices"

	"github.com/oed/oed/internal/num/operator"
	"github.com/oed/oed/internal/num/sparse"
	"github.com/oed/oed/internal/sys/fault"
)

// maxLogConductivity bounds |ln K|, so that squares of K and of 1/K stay in range.
const maxLogConductivity = 300

// An aquifer is a basin with a conductivity in each cell.
type aquifer struct {
	*basin
	resistance []float64  // 1/K
	halfCell   [3]float64 // along each axis, half a cell's width over the area of its face, in the domain
}

func newAquifer(b *basin, field []float64) (*aquifer, error) {
	if err := checkField(field, b.domain.len()); err != nil {
		return nil, err
	}
	a := &aquifer{basin: b, resistance: make([]float64, len(field))}
	for i, s := range field {
		if math.Abs(s) > maxLogConductivity {
			return nil, fault.New("the field is %g in cell %d, but it is ln K, which must be between -%d and %[3]d",
				s, i+1, maxLogConductivity)
		}
		a.resistance[i] = math.Exp(-s)
	}
	if b.extended() {
		a.resistance = operator.Pick(a.resistance, b.owners())
	}
	for axis, width := range b.width {
		a.halfCell[axis] = width / 2 / (b.width[(axis+1)%3] * b.width[(axis+2)%3])
	}
	return a, nil
}

// A face is one side of one cell.
type face struct {
	neighbour   int     // the cell beyond it, or -1 on the boundary
	conductance float64 // the flow for a unit difference in drawdown
	slope       float64 // its derivative with respect to ln K in this cell
}

// face puts the half cells on either side in series, which gives the harmonic mean.
func (a *aquifer) face(cell int, place [3]int, side Side) face {
	axis, own, halfCell := side.axis(), a.resistance[cell], a.halfCell[side.axis()]
	widths := a.widths[axis]
	if a.extended() {
		halfCell = widths[place[axis]] * widths[place[axis]] / 2 / a.volume(place)
	}
	if next := place[axis] + side.step(); next >= 0 && next < a.cells[axis] {
		neighbour := cell + side.step()*a.stride[axis]
		both := own + a.resistance[neighbour]*(widths[next]/widths[place[axis]])
		conductance := 1 / (halfCell * both)
		return face{neighbour, conductance, conductance * (own / both)}
	}
	if a.closed[side] {
		return face{neighbour: -1}
	}
	conductance := 1 / (halfCell * own)
	return face{-1, conductance, conductance}
}

// matrix returns the A of Aφ = q, where each unit of volume loses leakance·φ. It
// fills drains with what leaves the basin from each cell at unit drawdown.
func (a *aquifer) matrix(ctx context.Context, leakance float64, drains []float64) (*sparse.CSR, error) {
	room := slices.Repeat([]int{2*a.dim + 1}, a.len())
	return sparse.Build(ctx, a.len(), room, func(cell int, cols []int32, entries []float64) int {
		place, n := a.cell(cell), 0
		total := leakance * a.volume(place)
		drains[cell] = total
		couple := func(side Side) {
			f := a.face(cell, place, side)
			total += f.conductance
			if f.neighbour >= 0 {
				cols[n], entries[n] = int32(f.neighbour), -f.conductance
				n++
			} else {
				drains[cell] += f.conductance
			}
		}
		// This order makes the columns ascend, which spares a sort.
		for axis := a.dim - 1; axis >= 0; axis-- {
			couple(Side(2 * axis))
		}
		diagonal := n
		n++
		for axis := range a.dim {
			couple(Side(2*axis + 1))
		}
		cols[diagonal], entries[diagonal] = int32(cell), total
		return n
	})
}
