package vector

import (
	"encoding/binary"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/paulmach/orb"

	"github.com/oed/oed/internal/input/crs"
	"github.com/oed/oed/internal/input/text"
	"github.com/oed/oed/internal/sys/fault"
)

const (
	shapeMagic  = 9994
	shapeHeader = 100
)

// readShapefile reads the .shp file, and those of .shx, .dbf, .prj and .cpg that
// lie beside it.
func readShapefile(path string) (*Layer, error) {
	l := &Layer{Path: path}
	beside := func(extension string) string { return crs.Sidecar(path, extension) }
	shapes, err := text.Bytes(path, maxSize)
	if err != nil {
		return nil, err
	}
	var index []byte
	if shx := beside(".shx"); shx != "" {
		if index, err = text.Bytes(shx, maxSize); err != nil {
			return nil, err
		}
	}
	if err := l.parseShapes(shapes, index); err != nil {
		return nil, err
	}
	if l.System, err = crs.ReadPrj(beside(".prj")); err != nil {
		return nil, err
	}
	if dbf := beside(".dbf"); dbf != "" {
		err = l.readAttributes(dbf, beside(".cpg"))
	}
	return l, err
}

// parseShapes follows the index if there is one: an edited file may hold shapes
// that are no longer used.
func (l *Layer) parseShapes(raw, index []byte) error {
	word := func(b []byte, at int) int { return int(binary.BigEndian.Uint32(b[at:])) }
	if len(raw) < shapeHeader || word(raw, 0) != shapeMagic {
		return fault.At(l.Path, 0, "this is not a shapefile")
	}
	end := 2 * word(raw, 24)
	if end > len(raw) {
		return fault.At(l.Path, 0, "the file is cut short: it has %d of %d bytes", len(raw), end)
	}
	indexed, used := len(index) >= shapeHeader, 0
	for at, entry := shapeHeader, shapeHeader; indexed && entry+8 <= len(index) || !indexed && at < end; entry += 8 {
		if indexed {
			at = 2 * word(index, entry)
		}
		f := Feature{Number: len(l.Features) + 1}
		if at+8 > len(raw) || 2*word(raw, at+4) > len(raw)-max(at+8, used) {
			return l.Errorf(f, "%v", errShort)
		}
		size := 2 * word(raw, at+4)
		if err := f.parseShape(raw[at+8 : at+8+size]); err != nil {
			return l.Errorf(f, "%v", err)
		}
		l.Features, at, used = append(l.Features, f), at+8+size, used+size
	}
	return nil
}

var errShort = errors.New("the shape is cut short or damaged")

// A record is the contents of a shape, in little-endian order.
type record []byte

func (r record) count(at int) int { return int(binary.LittleEndian.Uint32(r[at:])) }

func (r record) float(at int) float64 {
	return math.Float64frombits(binary.LittleEndian.Uint64(r[at:]))
}

func (f *Feature) parseShape(r record) (err error) {
	if len(r) < 4 {
		return errShort
	}
	switch kind := r.count(0); kind { // with heights the kind is 10 more, and with measures 20
	case 0:
	case 1, 11, 21:
		err = f.parsePoints(r, 4, 1, kind == 11, 0)
	case 8, 18, 28:
		if len(r) < 40 {
			return errShort
		}
		err = f.parsePoints(r, 40, r.count(36), kind == 18, 16)
	case 5, 15, 25:
		err = f.parsePolygon(r)
	case 3, 13, 23:
		f.Other = "line"
	case 31:
		f.Other = "multipatch"
	default:
		return fmt.Errorf("the shape is of the unknown kind %d", kind)
	}
	f.each(func(xy []float64) {
		if !(max(math.Abs(xy[0]), math.Abs(xy[1])) < 1e38) { // beyond which the format means no data
			err = errors.New("a coordinate is missing or not finite")
		}
	})
	return err
}

// parsePoints reads count pairs from start. Their heights follow after a gap.
func (f *Feature) parsePoints(r record, start, count int, heights bool, gap int) error {
	first := start + 16*count + gap
	if start+16*count > len(r) || heights && first+8*count > len(r) {
		return errShort
	}
	for i := range count {
		at := [3]float64{r.float(start + 16*i), r.float(start + 16*i + 8), math.NaN()}
		if heights && math.Abs(r.float(first+8*i)) < 1e38 {
			at[2] = r.float(first + 8*i)
		}
		f.Points = append(f.Points, at)
	}
	return nil
}

// parsePolygon keeps all the rings of a shape in one polygon. Counting the edges
// that a line crosses tells inside from outside, whichever way each ring runs.
func (f *Feature) parsePolygon(r record) error {
	if len(r) < 44 {
		return errShort
	}
	parts, points := r.count(36), r.count(40)
	start := 44 + 4*parts
	if start+16*points > len(r) {
		return errShort
	}
	var shape orb.Polygon
	for part, end := parts-1, points; part >= 0; part-- {
		first := r.count(44 + 4*part)
		if first > end {
			return errShort
		}
		ring := make(orb.Ring, end-first)
		for i := range ring {
			ring[i] = orb.Point{r.float(start + 16*(first+i)), r.float(start + 16*(first+i) + 8)}
		}
		shape, end = append(shape, ring), first
	}
	if slices.Reverse(shape); shape != nil {
		f.Polygons = []orb.Polygon{shape}
	}
	return nil
}
