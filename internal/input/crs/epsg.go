package crs

import (
	_ "embed"
	"fmt"
	"slices"
	"strconv"
	"strings"
	"sync"
)

//go:embed epsg.tsv
var dataset string

// An entry is a row of the dataset.
type entry struct {
	code       int
	name       string
	datum      string // a geographic system's names for it; a projected one's code
	definition string
}

func (e entry) geographic() bool { return strings.HasPrefix(e.definition, "+proj=longlat") }

var entries = sync.OnceValue(func() (all []entry) {
	for line := range strings.Lines(dataset) {
		if cells := strings.Split(strings.TrimSpace(line), "\t"); len(cells) == 4 {
			code, _ := strconv.Atoi(cells[0])
			all = append(all, entry{code, cells[1], cells[2], cells[3]})
		}
	}
	return all
})

// EPSG returns the system of a code. One that is not covered lacks itself.
func EPSG(code int) *System {
	switch code {
	case 3857, 900913:
		s := Custom("Web Mercator", WGS84().Datum, Projection{Method: WebMercator, Scale: 1, Metres: 1})
		s.Code = 3857
		return s
	case 4979: // with heights
		code = 4326
	}
	i := slices.IndexFunc(entries(), func(e entry) bool { return e.code == code })
	if i < 0 {
		return &System{Code: code, Lacks: fmt.Sprintf("EPSG:%d", code)}
	}
	return entries()[i].system()
}

// system relies on a test, which finds every row sound.
func (e entry) system() *System {
	words, _ := splitProj(e.definition)
	var d Datum
	if e.geographic() {
		d, _ = words.datum()
		d.Code, d.Name = e.code, e.name
	} else {
		base, _ := strconv.Atoi(e.datum)
		d = EPSG(base).Datum
	}
	p, _ := words.projection()
	s := Custom(e.name, d, p)
	s.Code = e.code
	return s
}

// namedDatum finds a datum by the name that the EPSG dataset or Esri gives it.
func namedDatum(name string) (Datum, bool) {
	name = strings.TrimSuffix(plain(name), "ensemble")
	if name == "worldgeodeticsystem1984" || name == "wgs84" {
		return WGS84().Datum, true
	}
	for _, e := range entries() {
		if e.geographic() && slices.ContainsFunc(strings.Split(e.datum+"|"+e.name, "|"), func(known string) bool { return plain(known) == name }) {
			return e.system().Datum, true
		}
	}
	return Datum{}, false
}

// identified returns the system of the dataset that s is, or else s. Of several, the
// one with the shortest name is the usual one.
func identified(s *System) *System {
	if s.Lacks != "" || s.Datum.Code == 0 {
		return s
	}
	if s.Method == LonLat {
		return EPSG(s.Datum.Code)
	}
	base, found := strconv.Itoa(s.Datum.Code), s
	for _, e := range entries() {
		if e.datum != base {
			continue
		}
		words, _ := splitProj(e.definition)
		if p, _ := words.projection(); Custom("", s.Datum, p).Same(s) && (found == s || len(e.name) < len(found.Name)) {
			found = e.system()
		}
	}
	return found
}

// UTMAt returns the UTM zone of a longitude and latitude.
func UTMAt(lon, lat float64) *System {
	zone := min(max(int((lon+180)/6), 0), 59) + 1
	if lat < 0 {
		return EPSG(32700 + zone)
	}
	return EPSG(32600 + zone)
}
