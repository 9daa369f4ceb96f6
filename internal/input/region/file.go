package region

import (
	"cmp"

	"github.com/paulmach/orb"

	"github.com/oed/oed/internal/input/crs"
	"github.com/oed/oed/internal/input/formats/raster"
	"github.com/oed/oed/internal/input/formats/vector"
	"github.com/oed/oed/internal/sys/fault"
)

// Read returns the union of the polygons in a GeoJSON file or a shapefile, or the
// pixels of a raster that are neither 0 nor missing, in the frame's coordinates.
// Heights are ignored.
func Read(path string, frame *crs.Frame) (Region, error) {
	if raster.Is(path) {
		return readMask(path, frame)
	}
	layer, err := vector.Read(path)
	if err != nil {
		return Region{}, err
	}
	return ofLayer(layer, frame)
}

func ofLayer(l *vector.Layer, frame *crs.Frame) (Region, error) {
	if err := l.Project(frame); err != nil {
		return Region{}, err
	}
	var shapes []orb.Polygon
	for _, f := range l.Features {
		if f.Other != "" || f.Points != nil {
			return Region{}, l.Errorf(f, "a %s has no area; buffer it into a polygon, or remove it", cmp.Or(f.Other, "Point"))
		}
		shapes = append(shapes, f.Polygons...)
	}
	if shapes == nil {
		return Region{}, fault.At(l.Path, 0, "the file holds no Polygon or MultiPolygon")
	}
	return unionIn(l.Path, shapes)
}

func readMask(path string, frame *crs.Frame) (Region, error) {
	mask, err := raster.Read(path, frame)
	if err != nil {
		return Region{}, err
	}
	rings, err := mask.Outline()
	if err != nil {
		return Region{}, err
	}
	if rings == nil {
		return Region{}, fault.At(path, 0, "every pixel is 0 or has no data, so the mask holds nothing")
	}
	return unionIn(path, []orb.Polygon{rings})
}

func unionIn(path string, shapes []orb.Polygon) (Region, error) {
	r, err := union(shapes)
	if err != nil {
		return Region{}, fault.At(path, 0, "%v", err)
	}
	return r, nil
}
