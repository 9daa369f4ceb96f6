package table

import (
	"bytes"
	"encoding/csv"
	"math"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/oed/oed/prior"
)

func TestNamesAreNoFormulasAndReadBack(t *testing.T) {
	pieces := []string{"=", "+", "-", "@", "'", `"`, " ", "\t", "\n", ",", ";", "|", "#", "SUM(A1)", "x", "y", "name", "1", "é", "2,5"}
	name := rapid.Map(rapid.SliceOfN(rapid.SampledFrom(pieces), 1, 5), func(p []string) string { return strings.Join(p, "") }).
		Filter(func(s string) bool { return strings.TrimSpace(s) != "" })
	rapid.Check(t, func(t *rapid.T) {
		names := rapid.SliceOfN(name, 1, 5).Draw(t, "names")
		var out bytes.Buffer
		var points []prior.Point
		w := NewWriter(&out, "name", "x", "y")
		for _, name := range names {
			p := prior.Point{rapid.Float64().Draw(t, "x"), float64(rapid.IntRange(-9999, 9999).Draw(t, "y")) / 1000}
			points = append(points, p)
			w.Row(Text(name), Number(p[0]), Number(p[1]))
		}
		if err := w.Flush(); err != nil {
			t.Fatal(err)
		}
		got, err := readSites(out.String(), Options{Missing: []string{}})
		if err != nil || !slices.Equal(got.Names, names) || !slices.Equal(got.Points, points) {
			t.Fatalf("%q read back as %q, %v, %v", out.String(), got.Names, got.Points, err)
		}
		rows, err := csv.NewReader(&out).ReadAll()
		if err != nil {
			t.Fatal(err)
		}
		for _, row := range rows {
			if strings.ContainsAny(strings.TrimSpace(row[0])[:1], "=+-@") {
				t.Fatalf("a spreadsheet would run %q", row[0])
			}
		}
	})
}

func TestCells(t *testing.T) {
	var out strings.Builder
	w := NewWriter(&out, "=a")
	w.Row(Number(-5812345.5), Number(2.5e-7), Number(math.NaN()), Number(math.Inf(1)), Int(-3), Bool(true), Cell{}, Text("-3"))
	if err, want := w.Flush(), "'=a\n-5812345.5,2.5e-07,,,-3,true,,'-3\n"; err != nil || out.String() != want {
		t.Errorf("got %q, %v", out.String(), err)
	}
}
