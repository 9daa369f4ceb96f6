package crs

import (
	"math"

	"github.com/wroge/wgs84"
)

// A Transform takes positions from one system to another. The zero value leaves
// them as they are. A position that a system cannot hold becomes NaN.
type Transform struct{ from, to *plane }

// Between returns the transform between two systems that pass Check.
func Between(from, to *System) Transform {
	if from.Same(to) {
		return Transform{}
	}
	return Transform{newPlane(from), newPlane(to)}
}

// Identity reports whether positions stay as they are.
func (t Transform) Identity() bool { return t.from == nil }

// Inverse returns the way back.
func (t Transform) Inverse() Transform { return Transform{t.to, t.from} }

// Apply returns the new coordinates of a position.
func (t Transform) Apply(x, y float64) (float64, float64) {
	if t.Identity() {
		return x, y
	}
	lon, lat := t.from.toLonLat(x, y)
	if t.from.Shift != t.to.Shift {
		lon, lat = t.to.fromWGS84(t.from.toWGS84(lon, lat))
	}
	return t.to.fromLonLat(lon, lat)
}

// A plane is a system with its projection about longitude 0, in metres from its
// origin and at scale 1.
type plane struct {
	*System
	datum      wgs84.Datum
	projection wgs84.Projection
}

func newPlane(s *System) *plane {
	p := &plane{System: s, datum: s.library()}
	switch s.Method {
	case TransverseMercator:
		p.projection = newKrueger(s.Axis, 1/s.InvFlattening, s.Lat0)
	case LambertConic:
		p.projection = p.datum.LambertConformalConic2SP(0, s.Lat0, s.Lat1, s.Lat2, 0, 0).Projection
	case Albers:
		p.projection = p.datum.AlbersEqualAreaConic(0, s.Lat0, s.Lat1, s.Lat2, 0, 0).Projection
	case LambertAzimuthal:
		p.projection = p.datum.LambertAzimuthalEqualArea(0, s.Lat0, 0, 0).Projection
	case WebMercator:
		p.projection = p.datum.WebMercator().Projection
	}
	return p
}

func (p *plane) fromLonLat(lon, lat float64) (x, y float64) {
	if p.projection == nil {
		return math.Remainder(lon, 360), lat
	}
	x, y = p.projection.FromLonLat(math.Remainder(lon-p.Lon0, 360), lat, p.datum)
	return (p.East + p.Scale*x) / p.Metres, (p.North + p.Scale*y) / p.Metres
}

// toLonLat trusts an inverse only if it projects back to within a centimetre.
func (p *plane) toLonLat(x, y float64) (lon, lat float64) {
	if p.projection == nil {
		if math.Abs(x) > 360 || math.Abs(y) > 90 {
			return math.NaN(), math.NaN()
		}
		return x, y
	}
	east, north := (x*p.Metres-p.East)/p.Scale, (y*p.Metres-p.North)/p.Scale
	if east == 0 && north == 0 { // where the azimuthal inverse divides by 0
		return p.Lon0, p.Lat0
	}
	lon, lat = p.projection.ToLonLat(east, north, p.datum)
	if e, n := p.projection.FromLonLat(lon, lat, p.datum); !(math.Hypot(e-east, n-north) < 0.01) {
		return math.NaN(), math.NaN()
	}
	return lon + p.Lon0, lat
}

func (p *plane) toWGS84(lon, lat float64) (float64, float64) {
	if p.Shifted() {
		lon, lat, _ = wgs84.Transform(p.datum.LonLat(), wgs84.LonLat())(lon, lat, 0)
	}
	return lon, lat
}

// fromWGS84 inverts toWGS84 by iteration. The library's own inverse only negates
// the shift, which is a centimetre or two off.
func (p *plane) fromWGS84(lon, lat float64) (float64, float64) {
	x, y := lon, lat
	for i := 0; i < 3 && p.Shifted(); i++ {
		gotLon, gotLat := p.toWGS84(x, y)
		x, y = x+math.Remainder(lon-gotLon, 360), y+lat-gotLat
	}
	return x, y
}
