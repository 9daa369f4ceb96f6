//go:build gdal

package crs

import (
	"fmt"
	"math"
	"strings"
	"testing"

	"github.com/oed/oed/internal/sys/testfile"
)

// zones are systems of every method, unit and kind of datum, with a box of west,
// south, east and north.
var zones = []struct {
	definition string
	box        [4]float64
}{
	{"EPSG:32632", [4]float64{3, 0, 15, 84}}, // half of each neighbour too
	{"EPSG:32733", [4]float64{12, -80, 18, 0}},
	{"EPSG:32660", [4]float64{174, 0, 183, 84}},
	{"EPSG:25833", [4]float64{4, 57, 32, 72}}, // as Norway uses it
	{"EPSG:26915", [4]float64{-96, 30, -90, 49}},
	{"EPSG:7855", [4]float64{144, -44, 150, -10}},
	{"EPSG:2193", [4]float64{166, -48, 179, -34}},
	{"EPSG:2180", [4]float64{14, 49, 24, 55}},
	{"EPSG:6455", [4]float64{-89.3, 37, -87, 42.5}},
	{"EPSG:6563", [4]float64{-80.5, 40.6, -74.7, 42.5}},
	{"EPSG:2154", [4]float64{-5, 41.5, 9.5, 51}},
	{"EPSG:3112", [4]float64{113, -44, 154, -10}},
	{"EPSG:6350", [4]float64{-124, 25, -67, 49}},
	{"EPSG:9473", [4]float64{113, -44, 154, -10}},
	{"EPSG:3035", [4]float64{-10, 35, 35, 71}},
	{"EPSG:3857", [4]float64{-179, -80, 179, 80}},
	{"EPSG:27700", [4]float64{-5, 50.5, 1.5, 58.5}},
	{"EPSG:2100", [4]float64{20, 35, 28, 41.7}},
	{"+proj=tmerc +lat_0=47 +lon_0=8.5 +k=1.00002 +x_0=2000 +y_0=-300 +datum=WGS84 +units=ft", [4]float64{5, 44, 12, 50}},
	{"+proj=lcc +lat_1=44 +lat_0=44 +lon_0=-121 +k_0=1.00012 +x_0=80000 +y_0=130000 +datum=WGS84", [4]float64{-123, 42, -119, 46}},
	{"+proj=tmerc +lon_0=9 +x_0=3500000 +ellps=bessel +towgs84=598.1,73.7,418.2,0.202,0.045,-2.455,6.7", [4]float64{7, 47, 11, 55}},
}

func TestProjectionsAgreeWithGDAL(t *testing.T) {
	for _, zone := range zones {
		s, err := Parse(zone.definition)
		if err != nil || s.Check() != nil {
			t.Fatalf("%s: %v, %v", zone.definition, s, err)
		}
		var places [][2]float64
		var input strings.Builder
		for i := range 21 * 21 {
			b := zone.box
			places = append(places, [2]float64{b[0] + (b[2]-b[0])*float64(i%21)/20, b[1] + (b[3]-b[1])*float64(i/21)/20})
			fmt.Fprintln(&input, places[i][0], places[i][1])
		}
		output := strings.NewReader(testfile.Run(t, "", input.String(), "gdaltransform", "-s_srs", "EPSG:4326", "-t_srs", zone.definition, "-output_xy"))
		there, worst := Between(WGS84(), s), 0.0
		for _, p := range places {
			var wantX, wantY float64
			if _, err := fmt.Fscan(output, &wantX, &wantY); err != nil {
				t.Fatal(zone.definition, err)
			}
			x, y := there.Apply(p[0], p[1])
			lon, lat := there.Inverse().Apply(wantX, wantY)
			worst = max(worst, s.Metres*math.Hypot(x-wantX, y-wantY), 111e3*math.Hypot(math.Remainder(lon-p[0], 360)*math.Cos(lat*radians), lat-p[1]))
		}
		if t.Logf("%s: %.2g m", s, worst); !(worst < 0.01) {
			t.Errorf("%s differs from GDAL by %g m", s, worst)
		}
	}
}

func TestReadsTheDefinitionsThatGDALWrites(t *testing.T) {
	for _, zone := range zones {
		want, _ := Parse(zone.definition)
		for _, form := range []string{"wkt_esri", "wkt1", "wkt2"} {
			if want.Code == 0 && (form == "wkt2" || form == "wkt_esri" && want.Datum.Code == 0) {
				continue // these forms lose the datum, or the code that stands for it
			}
			definition := testfile.Run(t, "", "", "gdalsrsinfo", "-o", form, zone.definition)
			if got, err := Parse(definition); err != nil || !got.Same(want) || got.Code != want.Code {
				t.Errorf("%s as %s: got %+v, %v from %s", want, form, got, err, definition)
			}
		}
	}
}

func TestRefusesWhatGDALWouldShiftByAGrid(t *testing.T) {
	for code, cause := range map[string]string{"31467": "Hauptdreiecksnetz", "26715": "North_American_1927", "28992": "Stereographic", "2056": "Oblique"} {
		s, err := Parse(testfile.Run(t, "", "", "gdalsrsinfo", "-o", "wkt_esri", "EPSG:"+code))
		if err != nil || s.Check() == nil || !strings.Contains(s.Check().Error(), cause) {
			t.Errorf("EPSG:%s: got %+v, %v", code, s, err)
		}
	}
}
