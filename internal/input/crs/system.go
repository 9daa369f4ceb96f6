// Package crs knows coordinate reference systems, and takes positions from one to
// another.
//
// The first coordinate is always the easting or the longitude, as in GIS files,
// whatever order the EPSG dataset gives. Heights are left alone.
package crs

import (
	"fmt"
	"math"
	"strings"

	"github.com/wroge/wgs84"
)

// A Method is a kind of projection, under the name that PROJ gives it.
type Method string

// The methods that are covered.
const (
	LonLat             Method = "longlat"
	TransverseMercator Method = "tmerc"
	LambertConic       Method = "lcc"
	Albers             Method = "aea"
	LambertAzimuthal   Method = "laea"
	WebMercator        Method = "webmerc"
)

// Covered tells users which systems they can have.
const Covered = "oed covers UTM and other transverse Mercator, Lambert and Albers projections, " +
	"on WGS 84, on the modern datums that match it (such as ETRS89, NAD83 and GDA2020), and on OSGB36 and GGRS87"

// A Projection is a method with its parameters, in degrees and metres.
type Projection struct {
	Method      Method
	Lon0, Lat0  float64 // the origin
	Lat1, Lat2  float64 // the standard parallels of a cone
	Scale       float64
	East, North float64 // the coordinates of the origin
	Metres      float64 // in a unit of the coordinates
}

// A Datum is an ellipsoid, and where it lies.
type Datum struct {
	Code                int // of its geographic system in the EPSG dataset, or 0
	Name                string
	Axis, InvFlattening float64
	Shift               [7]float64 // to WGS 84: metres, seconds of arc (position vector) and parts per million
}

// A System is a coordinate reference system. One that a file declares may be
// known only by its name.
type System struct {
	Code int // in the EPSG dataset, or 0
	Name string
	Datum
	Projection
	// Lacks names what keeps oed from using the system, such as "the datum NAD27".
	Lacks string
}

// WGS84 returns longitude and latitude as GeoJSON and GPS receivers have them.
func WGS84() *System { return EPSG(4326) }

// String names the system for people.
func (s *System) String() string {
	switch {
	case s.Code == 0:
		return s.Name
	case s.Name == "":
		return fmt.Sprintf("EPSG:%d", s.Code)
	}
	return fmt.Sprintf("%s (EPSG:%d)", s.Name, s.Code)
}

// Check says why the system cannot be used, if it cannot.
func (s *System) Check() error {
	if s.Lacks == "" {
		return nil
	}
	if name := s.String(); s.Lacks != name {
		return fmt.Errorf("%s has %s, which is not covered: %s", name, s.Lacks, Covered)
	}
	return fmt.Errorf("%s is not covered: %s", s, Covered)
}

// Shifted reports whether the datum differs from WGS 84. A shift holds to a few metres.
func (d Datum) Shifted() bool { return d.Shift != [7]float64{} }

// Unit returns the symbol of the coordinates' unit, or "" for an unusual one.
func (s *System) Unit() string {
	switch {
	case s.Metres == 1:
		return "m"
	case math.Abs(s.Metres-foot) < 1e-5:
		return "ft"
	case s.Metres == 1000:
		return "km"
	}
	return ""
}

// UnitSymbol returns what Unit gives for a name of a unit, or "" if it is not known.
func UnitSymbol(name string) string {
	return map[string]string{
		"m": "m", "metre": "m", "metres": "m", "meter": "m", "meters": "m", "km": "km", "ft": "ft", "foot": "ft", "feet": "ft",
	}[plain(name)]
}

const (
	foot       = 0.3048
	surveyFoot = 1200.0 / 3937
)

// Same reports whether two systems give a place the same coordinates, to a millimetre or so.
func (s *System) Same(o *System) bool {
	if s.Lacks != "" || o.Lacks != "" {
		return s.Code != 0 && s.Code == o.Code || s.Name != "" && plain(s.Name) == plain(o.Name)
	}
	near := func(a, b, within float64) bool { return math.Abs(a-b) <= within }
	const degrees = 1e-8
	return s.Method == o.Method && s.Shift == o.Shift && near(s.Axis, o.Axis, 1e-3) && near(s.InvFlattening, o.InvFlattening, 1e-5) &&
		near(s.Lon0, o.Lon0, degrees) && near(s.Lat0, o.Lat0, degrees) &&
		near(min(s.Lat1, s.Lat2), min(o.Lat1, o.Lat2), degrees) && near(max(s.Lat1, s.Lat2), max(o.Lat1, o.Lat2), degrees) &&
		near(s.Scale, o.Scale, 1e-10) && near(s.East, o.East, 1e-3) && near(s.North, o.North, 1e-3) && near(s.Metres, o.Metres, 1e-11)
}

// plain reduces a name to its letters and digits, in lower case.
func plain(name string) string {
	return strings.Map(func(r rune) rune {
		if 'a' <= r && r <= 'z' || '0' <= r && r <= '9' {
			return r
		}
		return -1
	}, strings.ToLower(name))
}

// Custom returns the system of a datum and a projection. If they make no sense,
// it lacks them.
func Custom(name string, d Datum, p Projection) *System {
	s := &System{Name: name, Datum: d, Projection: p}
	if p.Method == LonLat {
		s.Projection = Projection{Method: LonLat}
		return s
	}
	cone := p.Method == LambertConic || p.Method == Albers
	switch {
	case !(p.Scale > 0.5 && p.Scale < 2 && p.Metres > 1e-4 && p.Metres < 1e4 && math.Abs(p.Lon0) <= 360 &&
		max(math.Abs(p.Lat0), math.Abs(p.Lat1), math.Abs(p.Lat2)) <= 90 && max(math.Abs(p.East), math.Abs(p.North)) < 1e10),
		cone && math.Abs(p.Lat1+p.Lat2) < 1e-6:
		s.Lacks = "parameters out of range"
	case p.Method == LambertAzimuthal && !(p.Lat0 > 0 && p.Lat0 < 90):
		s.Lacks = "an azimuthal projection about a pole or a southern centre"
	}
	if !cone {
		s.Lat1, s.Lat2 = 0, 0
	}
	return s
}

func (d Datum) library() wgs84.Datum {
	h := d.Shift
	return wgs84.Helmert(d.Axis, d.InvFlattening, h[0], h[1], h[2], h[3], h[4], h[5], h[6])
}
