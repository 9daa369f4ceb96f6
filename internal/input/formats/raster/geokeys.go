package raster

import (
	"cmp"
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"

	"github.com/oed/oed/internal/input/crs"
)

// The keys by which GeoTIFF gives a coordinate system.
const (
	keyModel         = 1024
	keyRasterType    = 1025
	keyGeographic    = 2048
	keyDatum         = 2050
	keyAngleUnit     = 2054
	keyEllipsoid     = 2056
	keyAxis          = 2057
	keyInvFlattening = 2059
	keyShift         = 2062
	keyProjected     = 3072
	keyProjection    = 3074
	keyMethod        = 3075
	keyUnit          = 3076
	keyUnitSize      = 3077
	keyLat1          = 3078
	keyLat2          = 3079
	keyLon0          = 3080 // of the natural origin; that of a false origin is 4 more, and of a centre 8
	keyLat0          = 3081
	keyEast          = 3082
	keyNorth         = 3083
	keyScale         = 3092
)

// Values of those keys.
const (
	modelProjected  = 1
	modelGeographic = 2
	pixelIsArea     = 1
	pixelIsPoint    = 2
	userDefined     = 32767
	degree          = 9102
	oneParallelCone = 9
)

var (
	methodCodes = map[int]crs.Method{1: crs.TransverseMercator, 8: crs.LambertConic, oneParallelCone: crs.LambertConic, 10: crs.LambertAzimuthal, 11: crs.Albers}
	unitCodes   = map[int]float64{0: 1, 9001: 1, 9002: 0.3048, 9003: 1200.0 / 3937, 9036: 1000}
)

// geoKeys are codes, numbers and the text that names the system.
type geoKeys struct {
	codes    map[int]int
	numbers  map[int][]float64
	citation string
}

func (k geoKeys) code(key int) int { return k.codes[key] }

// number returns the first of some keys that is there.
func (k geoKeys) number(fallback float64, keys ...int) float64 {
	for _, key := range keys {
		if values := k.numbers[key]; len(values) > 0 {
			return values[0]
		}
	}
	return fallback
}

func (d directory) geoKeys() geoKeys {
	k := geoKeys{map[int]int{}, map[int][]float64{}, d.text(tagGeoText)}
	if d.tags[tagGeoKeys].kind != typeShort {
		return k
	}
	list, numbers := d.numbers(tagGeoKeys), d.numbers(tagGeoNumbers)
	for at := 4; at+4 <= len(list); at += 4 {
		switch key, place, count, value := int(list[at]), int(list[at+1]), int(list[at+2]), int(list[at+3]); {
		case place == 0:
			k.codes[key] = value
		case place == tagGeoNumbers && value+count <= len(numbers):
			k.numbers[key] = numbers[value:][:count]
		}
	}
	return k
}

func listed(code int) bool { return code > 0 && code != userDefined }

// system returns nil if the keys give none.
func (k geoKeys) system() *crs.System {
	if code := k.code(keyProjected); listed(code) {
		return crs.EPSG(code)
	}
	if _, esri, ok := strings.Cut(k.citation, "ESRI PE String = "); ok {
		if s, err := crs.Parse(esri); err == nil {
			return s
		}
	}
	name, _, _ := strings.Cut(k.citation, "|")
	name = fmt.Sprintf("the raster's own system %.60q", name)
	p, noProjection := crs.Projection{Method: crs.LonLat}, ""
	switch model := k.code(keyModel); {
	case model == modelProjected:
		p, noProjection = k.projection()
	case model != modelGeographic:
		return nil
	case listed(k.code(keyGeographic)):
		return crs.EPSG(k.code(keyGeographic))
	}
	d, noDatum := k.datum()
	if lacks := cmp.Or(noProjection, noDatum); lacks != "" {
		return &crs.System{Name: name, Lacks: lacks}
	}
	return crs.Custom(name, d, p)
}

func (k geoKeys) datum() (d crs.Datum, lacks string) {
	const datumAbove = 2000 // a datum's code over that of its geographic system
	for _, code := range []int{k.code(keyGeographic), k.code(keyDatum) - datumAbove} {
		if s := crs.EPSG(code); s.Lacks == "" && s.Method == crs.LonLat {
			return s.Datum, ""
		}
	}
	if unit := k.code(keyAngleUnit); unit != 0 && unit != degree {
		return d, "angles that are not degrees"
	}
	d.Axis, d.InvFlattening = k.number(0, keyAxis), k.number(0, keyInvFlattening)
	shift := k.numbers[keyShift]
	copy(d.Shift[:], shift)
	modern := math.Abs(d.Axis-6378137) < 0.01 && !listed(k.code(keyGeographic)) && !listed(k.code(keyDatum))
	if !(d.Axis > 6.3e6 && d.Axis < 6.4e6 && d.InvFlattening > 250 && d.InvFlattening < 350) || shift == nil && !modern {
		return d, "a datum without its shift to WGS 84"
	}
	return d, ""
}

func (k geoKeys) projection() (p crs.Projection, lacks string) {
	unit := cmp.Or(unitCodes[k.code(keyUnit)], k.number(0, keyUnitSize))
	if code := k.code(keyProjection); code/100 >= 160 && code/100 <= 161 && code%100 >= 1 && code%100 <= 60 {
		p = crs.UTM(code%100, code/100 == 161)
		p.Metres = unit
		return p, ""
	}
	origin := func(key int) float64 { return k.number(0, key, key+4, key+8) }
	p = crs.Projection{
		Method: methodCodes[k.code(keyMethod)], Lon0: origin(keyLon0), Lat0: origin(keyLat0),
		Scale: k.number(1, keyScale), East: unit * origin(keyEast), North: unit * origin(keyNorth), Metres: unit,
	}
	p.Lat1, p.Lat2 = k.number(p.Lat0, keyLat1), k.number(p.Lat0, keyLat2)
	if p.Method == "" {
		return p, fmt.Sprintf("the projection that GeoTIFF numbers %d", cmp.Or(k.code(keyMethod), k.code(keyProjection)))
	}
	return p, ""
}

// keysOf is the inverse of system, for a projected one.
func keysOf(s *crs.System) geoKeys {
	k := geoKeys{codes: map[int]int{keyModel: modelProjected, keyRasterType: pixelIsArea, keyProjected: s.Code}}
	if s.Code > 0 && s.Code < userDefined {
		return k
	}
	k.numbers = map[int][]float64{keyAxis: {s.Axis}, keyInvFlattening: {s.InvFlattening}, keyShift: s.Shift[:], keyUnitSize: {s.Metres}}
	for _, key := range []int{keyProjected, keyProjection, keyGeographic, keyDatum, keyEllipsoid, keyUnit} {
		k.codes[key] = userDefined
	}
	k.codes[keyAngleUnit] = degree
	if s.Metres == 1 {
		k.codes[keyUnit] = 9001
		delete(k.numbers, keyUnitSize)
	}
	if s.Datum.Code != 0 {
		k.codes[keyGeographic] = s.Datum.Code
		delete(k.codes, keyDatum)
		delete(k.codes, keyEllipsoid)
		delete(k.numbers, keyShift)
	}
	codes := slices.Sorted(maps.Keys(methodCodes))
	k.codes[keyMethod] = codes[slices.IndexFunc(codes, func(code int) bool { return methodCodes[code] == s.Method })]
	if s.Method == crs.LambertConic && s.Lat1 == s.Lat0 && s.Lat2 == s.Lat0 {
		k.codes[keyMethod] = oneParallelCone
	}
	for key, value := range map[int]float64{
		keyLat1: s.Lat1, keyLat2: s.Lat2, keyLon0: s.Lon0, keyLat0: s.Lat0, keyEast: s.East / s.Metres, keyNorth: s.North / s.Metres, keyScale: s.Scale,
	} {
		k.numbers[key] = []float64{value}
	}
	return k
}

// encode returns the contents of the two tags that hold the keys.
func (k geoKeys) encode() (list []uint16, numbers []float64) {
	keys := slices.AppendSeq(slices.Collect(maps.Keys(k.codes)), maps.Keys(k.numbers))
	slices.Sort(keys)
	list = []uint16{1, 1, 0, uint16(len(keys))}
	for _, key := range keys {
		if values, ok := k.numbers[key]; ok {
			list, numbers = append(list, uint16(key), tagGeoNumbers, uint16(len(values)), uint16(len(numbers))), append(numbers, values...)
		} else {
			list = append(list, uint16(key), 0, 1, uint16(k.codes[key]))
		}
	}
	return list, numbers
}
