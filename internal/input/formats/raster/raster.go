// Package raster reads ESRI ASCII grids and GeoTIFF files, samples them at
// positions and over cells, and writes GeoTIFF.
package raster

import (
	"bytes"
	"math"
	"path/filepath"
	"strings"

	"github.com/paulmach/orb"

	"github.com/oed/oed/internal/input/crs"
	"github.com/oed/oed/internal/input/text"
	"github.com/oed/oed/internal/sys/fault"
)

// A Raster is a layer of pixels on a map. It unpacks them as they are asked for,
// and so is not safe for concurrent use.
type Raster struct {
	Path       string
	Cols, Rows int
	System     *crs.System // nil unless the file declares one

	place affine
	pixel func(col, row int) float64 // NaN for no data
	err   error                      // the first that unpacking met
	into  crs.Transform              // from the file's coordinates to the domain's
}

// An affine map takes column and row, counted from the outer corner of the first
// pixel, to x = a[0] + a[1]·col + a[2]·row and y = a[3] + a[4]·col + a[5]·row.
type affine [6]float64

func (a affine) apply(col, row float64) (x, y float64) {
	return a[0] + a[1]*col + a[2]*row, a[3] + a[4]*col + a[5]*row
}

func (a affine) determinant() float64 { return a[1]*a[5] - a[2]*a[4] }

func (a affine) invert(x, y float64) (col, row float64) {
	x, y = x-a[0], y-a[3]
	return (a[5]*x - a[2]*y) / a.determinant(), (a[1]*y - a[4]*x) / a.determinant()
}

// Is reports whether a file is a raster: by its name, or by the header of an ASCII
// grid, which has no fixed extension.
func Is(path string) bool {
	if extension := strings.ToLower(filepath.Ext(path)); extension == ".tif" || extension == ".tiff" || extension == ".gtiff" {
		return true
	}
	file, _, err := text.Open(path, text.MaxBinarySize)
	if err != nil {
		return false
	}
	defer func() { _ = file.Close() }()
	start := make([]byte, 64)
	n, _ := file.Read(start)
	return asciiStart.Match(bytes.ReplaceAll(start[:n], []byte{0}, nil))
}

// Read reads a raster, whose positions are then those of the frame.
func Read(path string, frame *crs.Frame) (*Raster, error) {
	raw, err := text.Bytes(path, text.MaxBinarySize)
	if err != nil {
		return nil, err
	}
	r, err := parse(path, raw)
	if err != nil {
		return nil, err
	}
	if prj := crs.Sidecar(path, ".prj"); r.System == nil && prj != "" {
		if r.System, err = crs.ReadPrj(prj); err != nil {
			return nil, err
		}
	}
	r.into, err = frame.Into(path, r.System, r.Extent())
	return r, err
}

func parse(path string, raw []byte) (r *Raster, err error) {
	if bytes.HasPrefix(raw, []byte("II")) || bytes.HasPrefix(raw, []byte("MM")) {
		r, err = parseTIFF(path, raw)
	} else if content, textErr := text.Decode(path, raw); textErr == nil && asciiStart.MatchString(content) {
		r, err = parseASCII(path, content)
	} else {
		err = fault.At(path, 0, "this is neither a GeoTIFF nor an ESRI ASCII grid")
	}
	if err != nil {
		return nil, err
	}
	b := r.Extent()
	if area := math.Abs(r.place.determinant()); !(area > 1e-200 && max(-b.Min[0], -b.Min[1], b.Max[0], b.Max[1]) < 1e100) {
		return nil, fault.At(path, 0, "the raster's position or its size of pixel is out of range")
	}
	return r, nil
}

// corner returns the position of a point between pixels.
func (r *Raster) corner(col, row int) orb.Point {
	x, y := r.into.Apply(r.place.apply(float64(col), float64(row)))
	return orb.Point{x, y}
}

// Extent returns the least box around the raster's corners.
func (r *Raster) Extent() orb.Bound {
	return orb.MultiPoint{r.corner(0, 0), r.corner(r.Cols, 0), r.corner(0, r.Rows), r.corner(r.Cols, r.Rows)}.Bound()
}
