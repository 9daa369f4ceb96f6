package survey

import (
	"bytes"
	"fmt"
	"io"
	"reflect"
	"slices"
	"testing"

	"github.com/oed/oed/internal/input/table"
	"github.com/oed/oed/internal/sys/testfile"
	"github.com/oed/oed/prior"
)

var section = Survey{
	Dim: 2, Sources: []prior.Point{{0, -1}}, Receivers: []prior.Point{{5, -1}, {5, -2.5}},
	Pairs: [][2]int{{0, 0}, {0, 1}, {0, 0}}, Values: []float64{0.5, 0.25, 0.75}, Std: []float64{0.125, 0.125, 0.25},
}

var savedForms = map[string]string{
	"csv":          "sx,sy,rx,ry,value,std\n0,-1,5,-1,.5,.125\n0,-1,5,-2.5,.25,.125\n0,-1,5,-1,.75,.25\n",
	"usual names":  "Time (s);Error;Source X;Source depth;xr;zr\n0,5;0,125;0;-1;5;-1\n0,25;0,125;0;-1;5;-2,5\n0,75;0,25;0;-1;5;-1\n",
	"flat in y":    "sx,sy,sz,rx,ry,rz,t,sd\n0,0,-1,5,0,-1,.5,.125\n0,0,-1,5,0,-2.5,.25,.125\n0,0,-1,5,0,-1,.75,.25\n",
	"Geo-EAS":      "2024\n6\nSx\nSy\nRx\nRy\ntime [ms]\nstd\n0 -1 5 -1 .5 .125\n0 -1 5 -2.5 .25 .125\n0 -1 5 -1 .75 .25\n",
	"unified":      "3\n0 -1\n5 -1\n5 -2.5\n3\n#s g t err\n1 2 .5 .125\n1 3 .25 .125\n1 2 .75 .25\n",
	"unified in z": "# a line\r\n4# sensors\r\n# x/mm z\r\n0 -1\r\n5000 -1\r\n5000 -2.5 # deep\r\n5000 -1\r\n5\r\n# G S std/ms t/ms valid\r\n2 1 125 500 1\r\n1 1 1 1 1\r\n0 1 1 1 1\r\n3 1 125 250 0\r\n4 1 250 750 1\r\n1\r\n0 0\r\n",
}

func same(got *Survey, want Survey) bool {
	bare := *got
	bare.Lines, bare.Warnings = nil, nil
	return reflect.DeepEqual(bare, want)
}

func TestEveryFormatGivesOneSurvey(t *testing.T) {
	for name, raw := range savedForms {
		if got, err := parse("f", []byte(raw), Options{Dim: 2}); err != nil || !same(got, section) {
			t.Errorf("%s: got %+v, %v", name, got, err)
		}
	}
}

func TestRowsThatAreLeftOutOrDoubtfulAreCounted(t *testing.T) {
	got, err := parse("f", []byte(savedForms["unified in z"]), Options{})
	if err != nil || !slices.Equal(got.Lines, []int{10, 13, 14}) || len(got.Warnings) != 2 || got.Warnings[0][:29] != "f: 2 of the rows are left out" {
		t.Errorf("got %+v, %v", got, err)
	}
}

func TestWhatIsWrittenReadsBack(t *testing.T) {
	plan := Survey{Dim: 3, Sources: []prior.Point{{5e5, 6e6 + 0.1, 1}}, Receivers: []prior.Point{{1, 2, 3}}, Pairs: [][2]int{{0, 0}}}
	for _, want := range []Survey{section, plan} {
		var out bytes.Buffer
		if err := WriteUnified(&out, &want); err != nil {
			t.Fatal(err)
		}
		if got, err := parse("f", out.Bytes(), Options{}); err != nil || !same(got, want) {
			t.Errorf("%q read back as %+v, %v", out.String(), got, err)
		}
	}
	if err := WriteUnified(io.Discard, &Survey{Dim: 2, Pairs: [][2]int{{0, 0}}}); err == nil {
		t.Error("a pair without sites was written")
	}
}

func TestSamplesHaveNoSource(t *testing.T) {
	want := Survey{Dim: 2, Receivers: section.Receivers, Pairs: [][2]int{{NoSource, 0}, {NoSource, 1}}, Values: []float64{0, 3}}
	if got, err := parse("f", []byte("x,y,value,std\n5,-1,0,\n5,-2.5,3,\n"), Options{}); err != nil || !same(got, want) {
		t.Errorf("got %+v, %v", got, err)
	}
}

func TestMeasurementsMayLackAValue(t *testing.T) {
	for _, raw := range []string{
		"sx,sy,rx,ry,t,std\n0,0,1,1,0.005,\n0,0,1,1,NA,0.5\n,,,,7,\n",
		"2\n0 0\n1 1\n2\n#s g t/(ms) err[s]\n1 2 5 -999\n1 2 -9999 0.5\n",
	} {
		if got, err := parse("f", []byte(raw), Options{}); err != nil || fmt.Sprint(got.Values, got.Std) != "[0.005 NaN] [NaN 0.5]" {
			t.Errorf("%q: got %+v, %v", raw, got, err)
		}
	}
}

var mistakes = map[string]string{
	"a,b\n1,2\n":                              "needs the columns sx",
	"sx,sy,rx\n1,2,3\n":                       `no column "ry"`,
	"sx,sy,rx,ry,t\n1,2,3,4,5\n1,2,3,,6\n":    `f:3: column "ry" is empty`,
	"sx,sy,sz,rx,ry,rz\n1,2,3,4,5,6\n":        "name the columns with `columns`",
	"2000000000\n0 0\n1 1\n":                  "ends after 2 of its 2000000000 sensors",
	"2\n0 0\n1 1\n":                           "ends before the number of measurements",
	"2\n0 0\n1 1\n2\n#s g\n1 2\n":             "ends after 1 of its 2",
	"2\n0 0\n1 1\n1\n#s g\n1 2\n2 1\n":        "f:7: there are more measurements",
	"2\n0 0\n1 1\n1\n#s g\n1 3\n":             "f:6: there is no sensor 3",
	"2\n0 0\n1 1\n1\n#s g t\n1 2\n":           "f:6: row 1 of the 1 measurements has 2 values",
	"2\n0 0\n1 1\n1\n#s g t\n1 2 nan\n":       "f:6: \"nan\" is not a finite",
	"2\n0 0\n1 1\n1\n#s g t/week\n1 2 3\n":    "unit \"week\"",
	"2\n0 0\n1 1\n1\n1 2 3\n":                 "name the columns on the next line",
	"2\n0 0\n1 1\n1\n#a b m n r\n1 2 1 2 3\n": "resistivity",
	"2\n0 0 0\n1 1 1\n1\n#s g\n1 2\n":         "vary in both y and z",
}

func TestMistakesAreNamed(t *testing.T) {
	for raw, want := range mistakes {
		_, err := parse("f", []byte(raw), Options{Dim: 2})
		testfile.WantFault(t, err, want)
	}
}

func TestPublicSurveys(t *testing.T) {
	for _, c := range []struct {
		name       string
		columns    []string
		dim, pairs int
		first      float64
	}{
		{"pygimli/koenigsee.sgt", nil, 2, 714, 0.00455},
		{"pygimli/picking_NS_20240607.sgt", nil, 2, 211, 0.0861},
		{"pygimli/traveltime.dat", nil, 2, 100, 3.82593350124401e-02},
		{"arrenaes/AM13_data.eas", []string{"sx", "sy", "rx", "ry", "value", "std"}, 2, 702, 39.9667},
		{"arrenaes/AM1234_data.eas", nil, 3, 1404, 39.9667},
	} {
		s, err := Read(testfile.Shared(t, "data/"+c.name), Options{Options: table.Options{Columns: c.columns}})
		if err != nil {
			t.Fatal(err)
		}
		if s.Dim != c.dim || len(s.Pairs) != c.pairs || s.Values[0] != c.first {
			t.Errorf("%s: %d axes, %d pairs, first value %v, warnings %q", c.name, s.Dim, len(s.Pairs), s.Values[0], s.Warnings)
		}
	}
	_, err := Read(testfile.Shared(t, "data/pygimli/ert_2dxh_00.dat"), Options{})
	testfile.WantFault(t, err, ":148: ", "lacks the columns s and g", "resistivity")
}

func FuzzParse(f *testing.F) {
	for _, raw := range savedForms {
		f.Add(raw)
	}
	for raw := range mistakes {
		f.Add(raw)
	}
	f.Fuzz(func(t *testing.T, raw string) {
		s, err := parse("file", []byte(raw), Options{})
		if err != nil {
			testfile.WantFault(t, err, "file")
		} else if err := s.check(); err != nil || len(s.Lines) != len(s.Pairs) {
			t.Errorf("got %+v: %v", s, err)
		}
	})
}
