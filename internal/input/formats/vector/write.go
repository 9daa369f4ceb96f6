package vector

import (
	"encoding/json"
	"encoding/xml"
	"io"
	"math"
	"strconv"
)

// A Waypoint is a named place in WGS 84, with attributes that encode as a JSON object.
type Waypoint[T any] struct {
	Lon, Lat   float64
	Name, Note string // for a GPS receiver
	Attributes T
}

// rounded keeps nine decimals of a degree: a tenth of a millimetre.
func rounded(degrees float64) float64 { return math.Round(degrees*1e9) / 1e9 }

// WriteGeoJSON writes a layer of points as RFC 7946 has it.
func WriteGeoJSON[T any](w io.Writer, name string, points []Waypoint[T]) error {
	type geometry struct {
		Type        string     `json:"type"`
		Coordinates [2]float64 `json:"coordinates"`
	}
	type feature struct {
		Type       string   `json:"type"`
		Properties T        `json:"properties"`
		Geometry   geometry `json:"geometry"`
	}
	features := make([]feature, len(points))
	for i, p := range points {
		features[i] = feature{"Feature", p.Attributes, geometry{"Point", [2]float64{rounded(p.Lon), rounded(p.Lat)}}}
	}
	encoder := json.NewEncoder(w)
	encoder.SetIndent("", " ")
	return encoder.Encode(struct {
		Type     string    `json:"type"`
		Name     string    `json:"name"`
		Features []feature `json:"features"`
	}{"FeatureCollection", name, features})
}

// WriteGPX writes waypoints in version 1.1 of the GPS exchange format.
func WriteGPX[T any](w io.Writer, points []Waypoint[T]) error {
	type waypoint struct {
		Lat  string `xml:"lat,attr"` // the schema allows no exponent
		Lon  string `xml:"lon,attr"`
		Name string `xml:"name"`
		Note string `xml:"desc,omitempty"`
	}
	file := struct {
		XMLName xml.Name   `xml:"http://www.topografix.com/GPX/1/1 gpx"`
		Version string     `xml:"version,attr"`
		Creator string     `xml:"creator,attr"`
		Points  []waypoint `xml:"wpt"`
	}{Version: "1.1", Creator: "oed"}
	for _, p := range points {
		file.Points = append(file.Points, waypoint{strconv.FormatFloat(p.Lat, 'f', 9, 64), strconv.FormatFloat(p.Lon, 'f', 9, 64), p.Name, p.Note})
	}
	content, err := xml.MarshalIndent(file, "", " ")
	if err == nil {
		_, err = io.WriteString(w, xml.Header+string(content)+"\n")
	}
	return err
}
