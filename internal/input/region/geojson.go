package region

import (
	"encoding/json"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/paulmach/orb"

	"github.com/oed/oed/internal/input/text"
	"github.com/oed/oed/internal/sys/fault"
)

// maxSize limits a GeoJSON file, in bytes.
const maxSize = 200e6

// Read returns the union of the polygons in a GeoJSON file, which may hold a
// geometry, a feature, or a collection of either. Coordinates are taken as they
// are, and heights are ignored.
func Read(path string) (Region, error) {
	content, err := text.Read(path, maxSize)
	if err != nil {
		return Region{}, err
	}
	return parse(path, content)
}

// An object is any GeoJSON object. orb's own decoder is not used, as it reads a
// missing or null coordinate as 0.
type object struct {
	Type        string          `json:"type"`
	Coordinates json.RawMessage `json:"coordinates"`
	Geometry    *object         `json:"geometry"`
	Geometries  []*object       `json:"geometries"`
	Features    []*object       `json:"features"`
}

func parse(path, content string) (Region, error) {
	var root object
	if err := json.Unmarshal([]byte(content), &root); err != nil {
		if syntax, ok := errors.AsType[*json.SyntaxError](err); ok {
			line := 1 + strings.Count(content[:max(syntax.Offset-1, 0)], "\n")
			return Region{}, fault.At(path, line, "this is not valid JSON: %w", err)
		}
		return Region{}, fault.At(path, 0, "this is JSON, but not GeoJSON")
	}
	shapes, err := root.polygons()
	if err == nil && len(shapes) == 0 {
		err = errors.New("the file holds no Polygon or MultiPolygon")
	}
	var r Region
	if err == nil {
		r, err = union(shapes)
	}
	if err != nil {
		return Region{}, fault.At(path, 0, "%v", err)
	}
	return r, nil
}

func (o *object) polygons() ([]orb.Polygon, error) {
	if o == nil {
		return nil, nil // a feature may have no geometry
	}
	switch strings.ToLower(o.Type) {
	case "polygon":
		return decodePolygons(slices.Concat([]byte("["), o.Coordinates, []byte("]")))
	case "multipolygon":
		return decodePolygons(o.Coordinates)
	case "feature":
		return o.Geometry.polygons()
	case "featurecollection":
		return gather("feature", o.Features)
	case "geometrycollection":
		return gather("geometry", o.Geometries)
	case "point", "multipoint", "linestring", "multilinestring":
		return nil, fmt.Errorf("a %s has no area; buffer it into a polygon, or remove it", o.Type)
	}
	return nil, fmt.Errorf("the type %s is not one of GeoJSON's", text.Quote(o.Type))
}

func gather(kind string, members []*object) ([]orb.Polygon, error) {
	var all []orb.Polygon
	for i, member := range members {
		shapes, err := member.polygons()
		if err != nil {
			return nil, fmt.Errorf("%s %d: %w", kind, i+1, err)
		}
		all = append(all, shapes...)
	}
	return all, nil
}

func decodePolygons(coordinates []byte) ([]orb.Polygon, error) {
	var nested [][][][]*float64
	if err := json.Unmarshal(coordinates, &nested); err != nil {
		return nil, errors.New("a polygon's coordinates must be a list of rings, each a list of [x, y]")
	}
	shapes := make([]orb.Polygon, len(nested))
	for i, rings := range nested {
		for _, positions := range rings {
			ring := make(orb.Ring, len(positions))
			for j, position := range positions {
				if len(position) < 2 || position[0] == nil || position[1] == nil {
					return nil, fmt.Errorf("vertex %d of a polygon lacks x or y", j+1)
				}
				ring[j] = orb.Point{*position[0], *position[1]}
			}
			shapes[i] = append(shapes[i], ring)
		}
	}
	return shapes, nil
}
