//go:build gdal

package vector

import (
	"fmt"
	"path/filepath"
	"strings"
	"testing"

	"github.com/oed/oed/internal/sys/testfile"
)

func TestReadsTheLayersThatGDALWrites(t *testing.T) {
	folder := t.TempDir()
	for _, name := range []string{"wells", "site"} {
		source := "testdata/" + name + ".geojson"
		want, wantAttributes := describe(t, source)
		for i, options := range []string{
			"shp", "shp -t_srs EPSG:32633 -lco ENCODING=UTF-8", "shp -t_srs EPSG:3857 -lco ENCODING=CP850", "shp -t_srs EPSG:3035 -lco ENCODING=ISO-8859-15",
			"shp -nlt PROMOTE_TO_MULTI -dim XYZM", "geojson -t_srs EPSG:25832", "geojson -t_srs EPSG:2154", "geojson",
		} {
			words := strings.Fields(options)
			path := filepath.Join(folder, fmt.Sprint(name, i, ".", words[0]))
			if strings.Contains(options, "MULTI") && name == "wells" {
				words[2] = "MULTIPOINT"
			}
			testfile.Run(t, "", "", "ogr2ogr", append(words[1:], path, source)...)
			if got, attributes := describe(t, path); got != want || name == "wells" && attributes != wantAttributes {
				t.Errorf("%s as %s: got %s %s, want %s", name, options, got, attributes, want)
			}
		}
	}
}

func TestGDALReadsOurLayers(t *testing.T) {
	type attributes struct {
		Name string `json:"name"`
	}
	const name = `Mühle <1> & "2"`
	points := []Waypoint[attributes]{{Lon: -1e-7, Lat: 48.123456789, Name: name, Attributes: attributes{name}}}
	var geoJSON, gpx strings.Builder
	if WriteGeoJSON(&geoJSON, "waypoints", points) != nil || WriteGPX(&gpx, points) != nil {
		t.Fatal("cannot write")
	}
	for file, content := range map[string]string{"a.geojson": geoJSON.String(), "a.gpx": gpx.String()} {
		got := testfile.Run(t, "", "", "ogrinfo", testfile.Write(t, file, content), "waypoints")
		for _, want := range []string{"name (String) = " + name, "POINT (-0.0000001 48.123456789)", `"EPSG",4326`} {
			if !strings.Contains(got, want) {
				t.Errorf("%s: GDAL does not find %s in %s", file, want, got)
			}
		}
	}
}
