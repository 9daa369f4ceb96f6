package vector

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/paulmach/orb"

	"github.com/oed/oed/internal/input/crs"
	"github.com/oed/oed/internal/input/text"
	"github.com/oed/oed/internal/sys/fault"
)

// An object is any GeoJSON object. orb's own decoder is not used, as it reads a
// missing or null coordinate as 0.
type object struct {
	Type        string            `json:"type"`
	Coordinates json.RawMessage   `json:"coordinates"`
	Geometry    *object           `json:"geometry"`
	Geometries  []*object         `json:"geometries"`
	Features    []json.RawMessage `json:"features"`
	Properties  json.RawMessage   `json:"properties"`
	CRS         json.RawMessage   `json:"crs"`
}

// maxFields limits the attributes of a layer, as each feature may bring new ones.
const maxFields = 2000

// ParseGeoJSON reads a geometry, a feature, or a collection of either.
func ParseGeoJSON(path, content string) (*Layer, error) {
	var root object
	if err := json.Unmarshal([]byte(content), &root); err != nil {
		if syntax, ok := errors.AsType[*json.SyntaxError](err); ok {
			line := 1 + strings.Count(content[:max(syntax.Offset-1, 0)], "\n")
			return nil, fault.At(path, line, "this is not valid JSON: %w", err)
		}
		return nil, fault.At(path, 0, "this is JSON, but not GeoJSON")
	}
	l := &Layer{Path: path, System: root.system()}
	if !strings.EqualFold(root.Type, "FeatureCollection") {
		if err := l.add(Feature{Number: 1}, &root); err != nil {
			return nil, fault.At(path, 0, "%v", err)
		}
		return l, nil
	}
	line := 1
	for i, raw := range root.Features {
		start := max(strings.Index(content, string(raw)), 0)
		f := Feature{Number: i + 1, Line: line + strings.Count(content[:start], "\n")}
		line, content = f.Line+bytes.Count(raw, []byte("\n")), content[min(start+len(raw), len(content)):]
		var member *object
		if json.Unmarshal(raw, &member) != nil {
			return nil, l.Errorf(f, "this is JSON, but not GeoJSON")
		}
		if err := l.add(f, member); err != nil {
			return nil, l.Errorf(f, "%v", err)
		}
	}
	return l, nil
}

// system reads the member crs, which GDAL and QGIS write for a projected layer.
func (o *object) system() *crs.System {
	var given struct {
		Properties struct {
			Name string `json:"name"`
			Code int    `json:"code"`
		} `json:"properties"`
	}
	if len(o.CRS) == 0 || string(o.CRS) == "null" {
		return nil
	}
	if json.Unmarshal(o.CRS, &given) == nil && given.Properties.Code != 0 {
		return crs.EPSG(given.Properties.Code)
	}
	if s, err := crs.Parse(given.Properties.Name); err == nil {
		return s
	}
	name := "the coordinate system " + text.Quote(given.Properties.Name)
	return &crs.System{Name: name, Lacks: name}
}

func (l *Layer) add(f Feature, o *object) error {
	if err := f.addShape(o); err != nil {
		return err
	}
	if o != nil && bytes.HasPrefix(o.Properties, []byte("{")) {
		if err := l.readProperties(&f, o.Properties); err != nil {
			return err
		}
	}
	l.Features = append(l.Features, f)
	return nil
}

// readProperties keeps the fields in the order of the file.
func (l *Layer) readProperties(f *Feature, properties []byte) error {
	decoder := json.NewDecoder(bytes.NewReader(properties))
	_, err := decoder.Token()
	for err == nil && decoder.More() {
		key, _ := decoder.Token()
		name, _ := key.(string)
		var raw json.RawMessage
		err = decoder.Decode(&raw)
		value := ""
		if json.Unmarshal(raw, &value) != nil { // neither a string nor null
			value = string(raw)
		}
		field := slices.Index(l.Fields, name)
		if field < 0 {
			if field, l.Fields = len(l.Fields), append(l.Fields, name); field == maxFields {
				return fmt.Errorf("the layer has more than %d attributes", maxFields)
			}
		}
		f.Values = append(f.Values, make([]string, max(field+1-len(f.Values), 0))...)
		f.Values[field] = value
	}
	return err
}

func (f *Feature) addShape(o *object) error {
	if o == nil {
		return nil // a feature may have no geometry
	}
	listed := func() []byte { return slices.Concat([]byte("["), o.Coordinates, []byte("]")) }
	switch strings.ToLower(o.Type) {
	case "point":
		return f.addPoints(listed())
	case "multipoint":
		return f.addPoints(o.Coordinates)
	case "polygon":
		return f.addPolygons(listed())
	case "multipolygon":
		return f.addPolygons(o.Coordinates)
	case "linestring", "multilinestring":
		f.Other = o.Type
		return nil
	case "feature":
		return f.addShape(o.Geometry)
	case "geometrycollection":
		for i, member := range o.Geometries {
			if err := f.addShape(member); err != nil {
				return fmt.Errorf("geometry %d: %w", i+1, err)
			}
		}
		return nil
	}
	return fmt.Errorf("the type %s is not one of GeoJSON's", text.Quote(o.Type))
}

// A position holds nil for null.
type position []*float64

func (p position) whole() bool { return len(p) >= 2 && p[0] != nil && p[1] != nil }

func (f *Feature) addPoints(coordinates []byte) error {
	var positions []position
	if json.Unmarshal(coordinates, &positions) != nil || slices.ContainsFunc(positions, func(p position) bool { return !p.whole() }) {
		return errors.New("a point's coordinates must be [x, y] or [x, y, z]")
	}
	for _, p := range positions {
		at := [3]float64{*p[0], *p[1], math.NaN()}
		if len(p) > 2 && p[2] != nil {
			at[2] = *p[2]
		}
		f.Points = append(f.Points, at)
	}
	return nil
}

func (f *Feature) addPolygons(coordinates []byte) error {
	var nested [][][]position
	if err := json.Unmarshal(coordinates, &nested); err != nil {
		return errors.New("a polygon's coordinates must be a list of rings, each a list of [x, y]")
	}
	for _, rings := range nested {
		var shape orb.Polygon
		for _, positions := range rings {
			ring := make(orb.Ring, len(positions))
			for j, p := range positions {
				if !p.whole() {
					return fmt.Errorf("vertex %d of a polygon lacks x or y", j+1)
				}
				ring[j] = orb.Point{*p[0], *p[1]}
			}
			shape = append(shape, ring)
		}
		f.Polygons = append(f.Polygons, shape)
	}
	return nil
}
