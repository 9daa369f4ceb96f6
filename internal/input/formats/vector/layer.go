// Package vector reads the points and polygons of GeoJSON files and shapefiles,
// and writes points as GeoJSON and GPX.
package vector

import (
	"math"
	"path/filepath"
	"strings"

	"github.com/paulmach/orb"

	"github.com/oed/oed/internal/input/crs"
	"github.com/oed/oed/internal/input/text"
	"github.com/oed/oed/internal/sys/fault"
)

// maxSize limits a file, in bytes.
const maxSize = 200e6

// A Layer is the features of one file.
type Layer struct {
	Path     string
	System   *crs.System // nil unless the file declares one
	Fields   []string
	Features []Feature
}

// A Feature is a shape with its attributes. It may have no shape.
type Feature struct {
	Number   int          // from 1
	Line     int          // where it starts in a text file; else 0
	Points   [][3]float64 // with NaN for no height
	Polygons []orb.Polygon
	Other    string   // the name of a shape that is neither, such as "LineString"
	Values   []string // by field; the last ones may be missing
}

// Is reports whether a file is named like a layer.
func Is(path string) bool {
	switch strings.ToLower(filepath.Ext(path)) {
	case ".geojson", ".json", ".shp", ".gpkg", ".kml", ".kmz", ".gpx", ".shx":
		return true
	}
	return false
}

// Read reads a shapefile or, under any other name, GeoJSON.
func Read(path string) (*Layer, error) {
	switch extension := strings.ToLower(filepath.Ext(path)); extension {
	case ".shp":
		return readShapefile(path)
	case ".dbf", ".shx", ".prj":
		return nil, fault.At(path, 0, "this is a part of a shapefile; name its .shp file")
	case ".gpkg", ".kml", ".kmz", ".gpx", ".dxf", ".zip":
		return nil, fault.At(path, 0, "%s files are not read; export the layer as GeoJSON or as a shapefile", extension)
	}
	content, err := text.Read(path, maxSize)
	if err != nil {
		return nil, err
	}
	return ParseGeoJSON(path, content)
}

// Errorf reports a mistake in a feature.
func (l *Layer) Errorf(f Feature, format string, args ...any) error {
	return fault.At(l.Path, f.Line, "feature %d: "+format, append([]any{f.Number}, args...)...)
}

// each visits the x and y of every point and vertex.
func (f *Feature) each(visit func(xy []float64)) {
	for i := range f.Points {
		visit(f.Points[i][:2])
	}
	for _, polygon := range f.Polygons {
		for _, ring := range polygon {
			for i := range ring {
				visit(ring[i][:])
			}
		}
	}
}

// Extent returns the least box around the shapes, which is empty if there are none.
func (l *Layer) Extent() orb.Bound {
	b := orb.Bound{Min: orb.Point{math.Inf(1), math.Inf(1)}, Max: orb.Point{math.Inf(-1), math.Inf(-1)}}
	for i := range l.Features {
		l.Features[i].each(func(xy []float64) {
			for axis, v := range xy {
				b.Min[axis], b.Max[axis] = min(b.Min[axis], v), max(b.Max[axis], v)
			}
		})
	}
	return b
}

// Project takes the shapes into a frame. As in a GIS, edges stay straight between
// their vertices.
func (l *Layer) Project(frame *crs.Frame) error {
	t, err := frame.Into(l.Path, l.System, l.Extent())
	for i := 0; i < len(l.Features) && err == nil && !t.Identity(); i++ {
		l.Features[i].each(func(xy []float64) {
			x, y := t.Position(xy[0], xy[1])
			if err == nil && (math.IsNaN(x+y) || math.IsInf(x+y, 0)) {
				err = l.Errorf(l.Features[i], "the position %.12g lies beyond what %s can hold; longitude comes before latitude", xy, frame.System)
			}
			xy[0], xy[1] = x, y
		})
	}
	return err
}
