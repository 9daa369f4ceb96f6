package crs

import (
	"cmp"
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/oed/oed/internal/input/text"
)

var (
	epsgCode = regexp.MustCompile(`(?i)^(?:(?:urn:ogc:def:crs:|https?://www\.opengis\.net/def/crs/)?epsg[:/ ]+(?:[0-9.]+[:/])?)?([0-9]{1,9})$`)
	crs84    = regexp.MustCompile(`(?i)(^|[:/])crs:?84$`)
)

// Parse reads an EPSG code, alone or in a URN, a PROJ string or well-known text.
// A system that is not covered is no error here: see [System.Check].
func Parse(definition string) (*System, error) {
	definition = strings.TrimSpace(definition)
	switch code := epsgCode.FindStringSubmatch(definition); {
	case code != nil:
		number, _ := strconv.Atoi(code[1])
		return EPSG(number), nil
	case crs84.MatchString(definition):
		return WGS84(), nil
	case strings.HasPrefix(definition, "+"):
		return parseProj(definition)
	case strings.Contains(definition, "["):
		return parseWKT(definition)
	}
	return nil, fmt.Errorf("%s is no coordinate system; give a code such as EPSG:32632, a PROJ string or a .prj file", text.Quote(definition))
}

// Definition returns the text from which Parse makes the system again.
func (s *System) Definition() string {
	if s.Code != 0 {
		return fmt.Sprintf("EPSG:%d", s.Code)
	}
	return fmt.Sprintf("+proj=%s +lat_0=%v +lon_0=%v +lat_1=%v +lat_2=%v +k=%v +x_0=%v +y_0=%v +to_meter=%v +a=%v +rf=%v +towgs84=%s",
		s.Method, s.Lat0, s.Lon0, s.Lat1, s.Lat2, s.Scale, s.East, s.North, s.Metres, s.Axis, s.InvFlattening,
		strings.ReplaceAll(strings.Trim(fmt.Sprint(s.Shift), "[]"), " ", ","))
}

// projWords are the +key=value pairs of a PROJ string.
type projWords struct {
	numbers map[string]float64
	names   map[string]string
}

var (
	numberKeys = strings.Fields("zone lat_0 lon_0 lat_1 lat_2 k k_0 x_0 y_0 to_meter a b rf")
	nameKeys   = strings.Fields("proj south units datum ellps towgs84 no_defs type")
)

func splitProj(definition string) (projWords, error) {
	w := projWords{map[string]float64{}, map[string]string{}}
	for word := range strings.FieldsSeq(definition) {
		key, value, _ := strings.Cut(strings.TrimPrefix(word, "+"), "=")
		var err error
		switch {
		case slices.Contains(numberKeys, key):
			w.numbers[key], err = text.Number(value)
		case slices.Contains(nameKeys, key):
			w.names[key] = value
		default:
			err = errors.New("this setting is not covered")
		}
		if err != nil {
			return w, fmt.Errorf("%s: %w", text.Quote(word), err)
		}
	}
	return w, nil
}

func parseProj(definition string) (*System, error) {
	w, err := splitProj(definition)
	if err != nil {
		return nil, err
	}
	p, noProjection := w.projection()
	d, noDatum := w.datum()
	if lacks := cmp.Or(noProjection, noDatum); lacks != "" {
		return &System{Name: text.Quote(definition), Lacks: lacks}, nil
	}
	return identified(Custom("a local "+methodNames[p.Method]+" system", d, p)), nil
}

var methodNames = map[Method]string{
	LonLat: "longitude and latitude", TransverseMercator: "transverse Mercator", LambertConic: "Lambert conic",
	Albers: "Albers", LambertAzimuthal: "Lambert azimuthal", WebMercator: "Web Mercator",
}

// UTM returns the projection of a zone.
func UTM(zone int, south bool) Projection {
	p := Projection{Method: TransverseMercator, Lon0: float64(6*zone - 183), Scale: 0.9996, East: 500e3, Metres: 1}
	if south {
		p.North = 10e6
	}
	return p
}

func (w projWords) projection() (p Projection, lacks string) {
	n := w.numbers
	p = Projection{
		Method: Method(w.names["proj"]), Lon0: n["lon_0"], Lat0: n["lat_0"], Lat1: n["lat_1"], Lat2: n["lat_2"],
		Scale: cmp.Or(n["k"], n["k_0"], 1), East: n["x_0"], North: n["y_0"],
	}
	if _, two := n["lat_2"]; !two && p.Method == LambertConic {
		if _, given := n["lat_0"]; !given {
			p.Lat0 = p.Lat1
		}
		p.Lat2 = p.Lat1
	}
	if _, south := w.names["south"]; p.Method == "utm" {
		if zone := n["zone"]; zone < 1 || zone > 60 || zone != float64(int(zone)) {
			return p, "no zone from 1 to 60"
		}
		p = UTM(int(n["zone"]), south)
	}
	units := map[string]float64{"": 1, "m": 1, "km": 1000, "ft": foot, "us-ft": surveyFoot}
	if p.Metres = cmp.Or(n["to_meter"], units[w.names["units"]]); p.Metres == 0 {
		return p, "the unit " + text.Quote(w.names["units"])
	}
	if methodNames[p.Method] == "" {
		return p, "the projection " + text.Quote(string(p.Method))
	}
	return p, ""
}

// datum follows PROJ: the ellipsoids of WGS 84 and GRS 80 need no shift.
func (w projWords) datum() (d Datum, lacks string) {
	if name := w.names["datum"]; name != "" {
		if d, ok := namedDatum(name); ok {
			return d, ""
		}
		return d, "the datum " + text.Quote(name)
	}
	ellipsoids := map[string][2]float64{
		"": {6378137, 298.257222101}, "GRS80": {6378137, 298.257222101}, "WGS84": {6378137, 298.257223563},
		"bessel": {6377397.155, 299.1528128}, "airy": {6377563.396, 299.3249646}, "intl": {6378388, 297},
		"krass": {6378245, 298.3}, "clrk66": {6378206.4, 294.9786982},
	}
	shape, known := ellipsoids[w.names["ellps"]]
	if !known {
		return d, "the ellipsoid " + text.Quote(w.names["ellps"])
	}
	if a := w.numbers["a"]; a != 0 {
		shape = [2]float64{a, cmp.Or(w.numbers["rf"], a/(a-w.numbers["b"]))}
	}
	var shift []string
	if given, ok := w.names["towgs84"]; ok {
		shift = strings.Split(given, ",")
	} else if shape[0] == 6378137 {
		shift = []string{"0", "0", "0"}
	}
	return shiftedDatum(shape[0], shape[1], shift)
}

// shiftedDatum returns the datum of an ellipsoid and the three or seven numbers of its shift.
func shiftedDatum(axis, invFlattening float64, shift []string) (d Datum, lacks string) {
	d = Datum{Axis: axis, InvFlattening: invFlattening}
	if !(axis > 6.3e6 && axis < 6.4e6 && invFlattening > 250 && invFlattening < 350) {
		return d, "an ellipsoid unlike the Earth's"
	}
	if len(shift) != 3 && len(shift) != 7 {
		return d, "a datum without its shift to WGS 84"
	}
	for i, field := range shift {
		var err error
		if d.Shift[i], err = text.Number(field); err != nil || d.Shift[i] > 1e4 || d.Shift[i] < -1e4 {
			return d, "the datum shift " + text.Quote(field)
		}
	}
	return d, ""
}
