package crs

import (
	"fmt"
	"math"
	"strings"
	"testing"

	"github.com/paulmach/orb"

	"github.com/oed/oed/internal/sys/testfile"
)

const esriUTM = `PROJCS["ETRS_1989_UTM_Zone_32N",GEOGCS["GCS_ETRS_1989",DATUM["D_ETRS_1989",SPHEROID["GRS_1980",6378137.0,298.257222101]],` +
	`PRIMEM["Greenwich",0.0],UNIT["Degree",0.0174532925199433]],PROJECTION["Transverse_Mercator"],PARAMETER["False_Easting",500000.0],` +
	`PARAMETER["False_Northing",0.0],PARAMETER["Central_Meridian",9.0],PARAMETER["Scale_Factor",0.9996],PARAMETER["Latitude_Of_Origin",0.0],UNIT["Meter",1.0]]`

// The expected positions are gdaltransform's.
func TestKnownPositions(t *testing.T) {
	for _, c := range []struct {
		code           int
		lon, lat, x, y float64
	}{
		{32632, 11.9, 48.7, 713372.6580, 5398165.4423},
		{32733, 12.1, -33, 229046.6685, 6344976.4783},
		{2263, -73.5, 40.8, 1122681.7035, 231133.6462},
		{3035, 20, 60, 4878271.2213, 4139313.2586},
		{27700, -1.5, 53, 433653.2970, 344858.8827},
		{9473, 150, -30, 1711656.0509, -3384101.4692},
	} {
		there := Between(WGS84(), EPSG(c.code))
		x, y := there.Apply(c.lon, c.lat)
		lon, lat := there.Inverse().Apply(c.x, c.y)
		if !(math.Hypot(x-c.x, y-c.y) < 0.01 && math.Hypot(lon-c.lon, lat-c.lat) < 1e-7) {
			t.Errorf("EPSG:%d: got %.3f, %.3f and back %.9f, %.9f", c.code, x, y, lon, lat)
		}
	}
}

func TestEverySystemGoesThereAndBack(t *testing.T) {
	for _, e := range entries() {
		s := e.system()
		if s.Check() != nil || s.Axis == 0 {
			t.Fatalf("%v: %+v", e, s)
		}
		if s.Method == LonLat {
			continue
		}
		lat := s.Lat0/2 + 1
		if s.Lat1 != 0 {
			lat = s.Lat1
		}
		there := Between(WGS84(), s)
		if lon, got := there.Inverse().Apply(there.Apply(s.Lon0+1, lat)); !(math.Hypot(math.Remainder(lon-s.Lon0-1, 360), got-lat) < 1e-7) {
			t.Errorf("%s: %g, %g came back as %g, %g", s, s.Lon0+1, lat, lon, got)
		}
	}
}

func TestParse(t *testing.T) {
	for definition, want := range map[string]string{
		"EPSG:32632": "UTM zone 32N (EPSG:32632)", "epsg: 32632": "32632", "32632": "32632", "urn:ogc:def:crs:EPSG::32632": "32632",
		"urn:ogc:def:crs:EPSG:6.6:32632": "32632", "http://www.opengis.net/def/crs/EPSG/0/32632": "32632",
		"urn:ogc:def:crs:OGC:1.3:CRS84": "4326", "+proj=utm +zone=33 +south +datum=WGS84": "32733", esriUTM: "25832",
		"EPSG:28992": "EPSG:28992 is not covered", "+proj=sterea +lat_0=52": `the projection "sterea"`,
		"+proj=utm +zone=32 +ellps=intl": "a datum without its shift", "+proj=utm +zone=61": "no zone", "+proj=tmerc +axis=wsu": "not covered",
		strings.Replace(esriUTM, "D_ETRS_1989", "D_European_1950", 1): `the datum "D_European_1950"`, esriUTM[:200]: "cut short", "UTM": "no coordinate system",
	} {
		s, err := Parse(definition)
		if err == nil {
			err = s.Check()
		}
		if got := fmt.Sprint(s, err); !strings.Contains(got, want) {
			t.Errorf("%s: got %s, want %s", definition, got, want)
		}
	}
}

func TestFrame(t *testing.T) {
	degrees, metres := orb.Bound{Min: orb.Point{9, 48}, Max: orb.Point{9.1, 48.1}}, orb.Bound{Min: orb.Point{5e5, 54e5}, Max: orb.Point{6e5, 55e5}}
	for name, c := range map[string]struct {
		frame    Frame
		declared *System
		extent   orb.Bound
		projects bool
		fault    string
	}{
		"degrees":             {frame: Frame{System: EPSG(32632), Extent: &metres}, extent: degrees, projects: true},
		"metres":              {frame: Frame{System: EPSG(32632)}, extent: metres},
		"a small local grid":  {frame: Frame{System: EPSG(32632), Extent: &degrees}, extent: degrees},
		"the next zone":       {frame: Frame{System: EPSG(32632)}, declared: EPSG(32633), extent: metres, projects: true},
		"no system":           {declared: EPSG(28992), extent: metres},
		"degrees, no system":  {frame: Frame{Extent: &metres}, declared: WGS84(), extent: degrees, fault: "domain.crs"},
		"two systems":         {frame: Frame{first: EPSG(32632)}, declared: EPSG(32633), extent: metres, fault: "domain.crs"},
		"a system not known":  {frame: Frame{System: EPSG(32632)}, declared: EPSG(28992), extent: metres, fault: "EPSG:28992"},
		"a mislabelled layer": {frame: Frame{System: EPSG(32632)}, declared: WGS84(), extent: metres, fault: "by its own account"},
	} {
		got, err := c.frame.Into("layer", c.declared, c.extent)
		if c.fault != "" {
			testfile.WantFault(t, err, c.fault)
		} else if err != nil || got.Identity() == c.projects {
			t.Errorf("%s: got %v, %v", name, got, err)
		}
	}
}

func FuzzParse(f *testing.F) {
	for _, seed := range []string{esriUTM, "EPSG:2263", "+proj=lcc +lat_1=44 +lon_0=3 +a=6378137 +rf=298 +towgs84=1,2,3 +units=ft"} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, definition string) {
		s, err := Parse(definition)
		if err != nil || s.Check() != nil {
			return
		}
		Between(s, WGS84()).Apply(1000, 2000)
		if again, err := Parse(s.Definition()); err != nil || !again.Same(s) {
			t.Errorf("%+v came back as %+v, %v", s, again, err)
		}
	})
}
