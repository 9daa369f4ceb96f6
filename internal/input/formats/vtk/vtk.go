// Package vtk writes fields in VTK's legacy binary format, for ParaView.
package vtk

import (
	"bufio"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"math"
	"net/url"

	"github.com/oed/oed/internal/num/ground"
	"github.com/oed/oed/prior"
)

// A Field has a value for each cell of a grid, or for each point of a set.
type Field struct {
	Name   string
	Values []float64
}

// Hung is a grid of x and depth, to be written at its true elevation.
type Hung struct {
	*prior.Grid
	Surface *ground.Surface
}

// Write writes a grid, hung or not, with the fields as cell data, or any other
// domain as vertices with the fields as point data.
func Write(w io.Writer, d prior.Domain, fields ...Field) error {
	for _, f := range fields {
		if len(f.Values) != d.Len() {
			return fmt.Errorf("the field %q has %d values for a domain of %d", f.Name, len(f.Values), d.Len())
		}
		if f.Name == "" {
			return errors.New("a field has no name")
		}
	}
	out := writer{bufio.NewWriter(w)}
	out.line("# vtk DataFile Version 3.0\noed\nBINARY")
	switch d := d.(type) {
	case *prior.Grid:
		out.grid(d)
	case Hung:
		out.hung(d)
	default:
		out.points(d)
	}
	// Readers load every array of a FIELD, but only the first of several SCALARS.
	out.line("FIELD fields %d", len(fields))
	for _, f := range fields {
		out.line("%s 1 %d double", url.PathEscape(f.Name), len(f.Values))
		out.floats(f.Values)
		out.line("")
	}
	return out.Flush()
}

// A writer leaves errors to Flush, which reports the first.
type writer struct{ *bufio.Writer }

func (w writer) line(format string, args ...any) { _, _ = fmt.Fprintf(w, format+"\n", args...) }

func (w writer) floats(values []float64) {
	for _, v := range values {
		_, _ = w.Write(binary.BigEndian.AppendUint64(w.AvailableBuffer(), math.Float64bits(v)))
	}
}

func (w writer) grid(g *prior.Grid) {
	origin, _ := g.Bounds()
	nodes, spacing := [3]int{1, 1, 1}, prior.Point{1, 1, 1}
	for axis := range g.Dim() {
		nodes[axis], spacing[axis] = g.Cells()[axis]+1, g.Spacing()[axis]
	}
	w.line("DATASET STRUCTURED_POINTS")
	w.line("DIMENSIONS %d %d %d", nodes[0], nodes[1], nodes[2])
	w.line("ORIGIN %v %v %v", origin[0], origin[1], origin[2])
	w.line("SPACING %v %v %v", spacing[0], spacing[1], spacing[2])
	w.line("CELL_DATA %d", g.Len())
}

func (w writer) hung(g Hung) {
	origin, _ := g.Bounds()
	across, down := g.Cells()[0]+1, g.Cells()[1]+1
	w.line("DATASET STRUCTURED_GRID\nDIMENSIONS %d %d 1\nPOINTS %d double", across, down, across*down)
	for i := range across * down {
		corner := g.Surface.Lift(prior.Point{origin[0] + float64(i%across)*g.Spacing()[0], float64(i/across) * g.Spacing()[1]})
		w.floats(corner[:])
	}
	w.line("\nCELL_DATA %d", g.Len())
}

func (w writer) points(d prior.Domain) {
	n := d.Len()
	w.line("DATASET POLYDATA\nPOINTS %d double", n)
	for i := range n {
		at := d.At(i)
		w.floats(at[:])
	}
	w.line("\nVERTICES %d %d", n, 2*n)
	for i := range n {
		vertex := binary.BigEndian.AppendUint32(w.AvailableBuffer(), 1)
		_, _ = w.Write(binary.BigEndian.AppendUint32(vertex, uint32(i)))
	}
	w.line("\nPOINT_DATA %d", n)
}
