package vector

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/oed/oed/internal/input/crs"
	"github.com/oed/oed/internal/sys/fault"
	"github.com/oed/oed/internal/sys/testfile"
)

// describe gives a layer's positions in UTM to the centimetre, and its attributes.
func describe(t *testing.T, path string) (positions, attributes string) {
	t.Helper()
	l, err := Read(path)
	if err == nil {
		err = l.Project(&crs.Frame{System: crs.EPSG(32632)})
	}
	if err != nil {
		t.Fatal(err)
	}
	for _, f := range l.Features {
		f.each(func(xy []float64) { positions += fmt.Sprintf("%.2f", xy) })
		for _, p := range f.Points {
			positions += fmt.Sprint(p[2])
		}
		attributes += fmt.Sprintf("%q", f.Values[:min(len(f.Values), 2)])
	}
	return positions, fmt.Sprint(l.Fields, attributes)
}

// ogr2ogr made the shapefiles from the GeoJSON.
func TestShapefilesMatchTheirGeoJSON(t *testing.T) {
	for name, want := range map[string]string{"wells": `[name nitrate fixed]["Mühle" "12.5"]["007" ""]`, "site": "[][]"} {
		positions, attributes := describe(t, "testdata/"+name+".geojson")
		gotPositions, gotAttributes := describe(t, "testdata/"+name+".shp")
		if gotPositions != positions || gotAttributes != want || attributes != want {
			t.Errorf("got %s %s, and %s %s", gotPositions, gotAttributes, positions, attributes)
		}
	}
}

func TestMistakesInGeoJSON(t *testing.T) {
	wells := testfile.Read(t, "testdata/wells.geojson")
	for _, c := range [][3]string{
		{"48.79, 240", "null", "a.geojson:3: feature 2: a point's coordinates"}, {`"007"}`, `"007"`, "a.geojson:5: this is not valid JSON"},
		{`"Point"`, `"Spot"`, `a.geojson:2: feature 1: the type "Spot"`}, {"9.18, 48.79", "120, 9", "a.geojson:3: feature 2: the position [120 9]"},
		{`"features"`, `"crs": {"properties": {"name": "EPSG:28992"}}, "features"`, "EPSG:28992 is not covered"},
	} {
		l, err := ParseGeoJSON("a.geojson", strings.Replace(wells, c[0], c[1], 1))
		if err == nil {
			err = l.Project(&crs.Frame{System: crs.EPSG(32632)})
		}
		testfile.WantFault(t, err, c[2])
	}
}

func TestDamagedShapefiles(t *testing.T) {
	change := func(extension string, edit func(string) string) (*Layer, error) {
		folder := t.TempDir()
		if err := os.CopyFS(folder, os.DirFS("testdata")); err != nil {
			t.Fatal(err)
		}
		content, _ := os.ReadFile("testdata/wells" + extension)
		testfile.WriteIn(t, folder, "wells"+extension, edit(string(content)))
		return Read(filepath.Join(folder, "wells.shp"))
	}
	for _, extension := range []string{".shp", ".dbf"} {
		_, err := change(extension, func(s string) string { return s[:len(s)-9] })
		testfile.WantFault(t, err, "wells"+extension, "cut short")
	}
	_, err := change(".dbf", func(s string) string { return s[:4] + "\x01" + s[5:] })
	testfile.WantFault(t, err, "1 rows", "2 shapes")
	_, err = change(".cpg", func(string) string { return "runes" })
	testfile.WantFault(t, err, "wells.cpg", "runes")
	if l, err := change(".dbf", func(s string) string { return strings.Replace(s, " M\xfc", "*M\xfc", 1) }); err != nil || len(l.Features) != 1 || l.Features[0].Number != 2 {
		t.Errorf("with a deleted row: got %v, %v", l, err)
	}
}

func FuzzGeoJSON(f *testing.F) {
	f.Add(testfile.Read(f, "testdata/wells.geojson"))
	f.Add(testfile.Read(f, "testdata/site.geojson"))
	f.Fuzz(func(t *testing.T, content string) {
		l, err := ParseGeoJSON("a.geojson", content)
		if err == nil {
			err = l.Project(&crs.Frame{System: crs.EPSG(32632)})
		}
		if err != nil && !fault.Is(err) {
			t.Errorf("%v is no fault", err)
		}
	})
}

func FuzzShapefile(f *testing.F) {
	read := func(name string) []byte { return []byte(testfile.Read(f, "testdata/"+name)) }
	f.Add(read("wells.shp"), read("wells.shx"), read("wells.dbf"))
	f.Add(read("site.shp"), []byte{}, []byte{})
	f.Fuzz(func(t *testing.T, shapes, index, attributes []byte) {
		l := &Layer{Path: "a.shp"}
		err := l.parseShapes(shapes, index)
		if err == nil {
			err = l.parseAttributes("a.dbf", attributes, nil)
		}
		if err != nil && !fault.Is(err) {
			t.Errorf("%v is no fault", err)
		}
	})
}
