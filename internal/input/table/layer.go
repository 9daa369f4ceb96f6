package table

import (
	"cmp"
	"math"
	"slices"
	"strings"

	"github.com/paulmach/orb"

	"github.com/oed/oed/internal/input/crs"
	"github.com/oed/oed/internal/input/formats/vector"
	"github.com/oed/oed/internal/input/text"
	"github.com/oed/oed/internal/sys/fault"
	"github.com/oed/oed/prior"
)

// readLayer makes a row of each point of a GIS layer. Its attributes come first,
// and then x, y and, if the points have any but 0, height.
func readLayer(path string, o Options) (*Table, error) {
	l, err := vector.Read(path)
	if err != nil {
		return nil, err
	}
	if err := l.Project(o.Frame); err != nil {
		return nil, err
	}
	if o.Frame != nil && o.Frame.System != nil {
		sharpen(l)
	}
	header := append(slices.Clone(l.Fields), X.Name, Y.Name)
	if slices.ContainsFunc(l.Features, hasHeight) {
		header = append(header, "height")
	}
	for i, name := range l.Fields { // the geometry says where a point is
		if slices.Contains(header[len(l.Fields):], name) {
			header[i] += " attribute"
		}
	}
	rows, lines, err := layerRows(l, len(header))
	if err != nil {
		return nil, err
	}
	o.Frame = nil
	t, err := New(path, header, rows, o)
	if err != nil {
		return nil, err
	}
	for row, number := range t.lines {
		t.lines[row] = lines[number-1]
	}
	return t, nil
}

// sharpen puts each point at the easting and northing of its attributes, where its
// geometry is those to within the rounding of degrees. A layout that was written as
// GeoJSON then has the very positions of its candidates. A point that was moved stays.
func sharpen(l *vector.Layer) {
	const rounding = 0.03 // seven decimals of a degree, in metres or feet
	field := func(name string) int {
		return slices.IndexFunc(l.Fields, func(f string) bool { return strings.EqualFold(f, name) })
	}
	east, north := field("easting"), field("northing")
	for _, f := range l.Features {
		if min(east, north) < 0 || max(east, north) >= len(f.Values) || len(f.Points) != 1 {
			continue
		}
		x, errX := text.Number(f.Values[east])
		y, errY := text.Number(f.Values[north])
		if p := &f.Points[0]; errX == nil && errY == nil && math.Hypot(x-p[0], y-p[1]) < rounding {
			p[0], p[1] = x, y
		}
	}
}

func hasHeight(f vector.Feature) bool {
	return slices.ContainsFunc(f.Points, func(p [3]float64) bool { return math.Abs(p[2]) > 0 })
}

// layerRows returns the rows, and the line of each or else its feature's number.
func layerRows(l *vector.Layer, width int) (rows [][]Cell, lines []int32, err error) {
	const cellSize = 40 // bytes
	for _, f := range l.Features {
		if f.Other != "" || f.Polygons != nil {
			return nil, nil, l.Errorf(f, "a %s is not a point; give a layer of points", cmp.Or(f.Other, "polygon"))
		}
		points := f.Points
		if points == nil { // a filter may yet drop the row
			points = [][3]float64{{math.NaN(), math.NaN(), math.NaN()}}
		}
		if err := text.Fits(l.Path, "this layer", cellSize*float64(width)*float64(len(rows)+len(points))); err != nil {
			return nil, nil, err
		}
		attributes := make([]Cell, len(l.Fields))
		for i, value := range f.Values {
			attributes[i] = attribute(value)
		}
		for _, p := range points {
			rows = append(rows, slices.Concat(attributes, []Cell{Number(p[0]), Number(p[1]), Number(p[2])})[:width])
			lines = append(lines, int32(cmp.Or(f.Line, f.Number)))
		}
	}
	if rows == nil {
		return nil, nil, fault.At(l.Path, 0, "the layer holds no points")
	}
	return rows, lines, nil
}

// attribute keeps a number as it is written, since 007 may be a name.
func attribute(value string) Cell {
	if _, err := text.Number(value); err == nil {
		return Cell{value, true}
	}
	return Text(value)
}

// project takes the positions of the rows into the table's frame.
func (t *Table) project(points []prior.Point, geographic bool) error {
	if t.frame == nil || len(points) == 0 {
		return nil
	}
	extent := orb.Point{points[0][0], points[0][1]}.Bound()
	for _, p := range points {
		extent = extent.Extend(orb.Point{p[0], p[1]})
	}
	var declared *crs.System
	if geographic && t.frame.System != nil {
		declared = crs.WGS84()
	}
	transform, err := t.frame.Into(t.path, declared, extent)
	if err != nil {
		return err
	}
	for row, p := range points {
		x, y := transform.Position(p[0], p[1])
		if math.IsNaN(x) || math.IsNaN(y) || math.IsInf(x, 0) || math.IsInf(y, 0) {
			return t.Errorf(row, "longitude %.12g and latitude %.12g lie beyond what %s can hold; are the two swapped?", p[0], p[1], t.frame.System)
		}
		points[row][0], points[row][1] = x, y
	}
	return nil
}
