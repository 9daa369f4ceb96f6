package table

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/oed/oed/internal/sys/testfile"
	"github.com/oed/oed/prior"
)

// wantWarnings checks that the ledger has one warning for each part, and no other.
func wantWarnings(t *testing.T, l *Ledger, parts ...string) {
	t.Helper()
	got := l.Warnings()
	for _, part := range parts {
		if !slices.ContainsFunc(got, func(w string) bool { return strings.Contains(w, part) }) {
			t.Errorf("no warning says %q", part)
		}
	}
	if t.Failed() || len(got) != len(parts) {
		t.Errorf("the warnings are %q", got)
	}
}

func TestEastingGoesBeforeLongitude(t *testing.T) {
	for raw, geographic := range map[string]bool{"Well,Latitude,Longitude,Easting,Northing\nP1,45,9,1,2\n": false, "lat,lon\n2,1\n": true} {
		table, err := ParseText("f", raw, Options{})
		if err != nil {
			t.Fatal(err)
		}
		if at, _, err := table.Points(2); err != nil || at[0] != (prior.Point{1, 2}) || table.Geographic() != geographic {
			t.Errorf("%q: got %v, %v", raw, at, err)
		}
	}
}

func TestPicksNameAnyColumn(t *testing.T) {
	l := &Ledger{}
	got, err := readSites("Report 7\nLoc,y,x,Quote (EUR),cost\nW1,1,2,30,4\n", Options{Ledger: l,
		Picks: []Pick{{"name", "loc"}, {"x", "y"}, {"northing", "3"}, {"cost", "Quote"}}})
	if err != nil || got.Names[0] != "W1" || got.Points[0] != (prior.Point{1, 2}) || got.Costs[0] != 30 {
		t.Errorf("got %v, %v", got, err)
	}
	wantWarnings(t, l, `column "cost" looks like a cost, and is not used`)
	_, err = readSites("x,y,Quote\n1,2,3\n", Options{Picks: []Pick{{"cost", "Qoute"}}})
	testfile.WantFault(t, err, `f.csv:1: there is no column "Qoute", which columns names; the nearest is "Quote"`)
}

func TestAReservedColumnIsNoAlias(t *testing.T) {
	table, err := ParseText("f", "time,drawdown\n1,2\n", Options{})
	if err != nil {
		t.Fatal(err)
	}
	table.Reserve(Named("time"))
	if got, err := table.Numbers(Column{"value", []string{"time", "drawdown"}}); err != nil || got[0] != 2 {
		t.Errorf("got %v, %v", got, err)
	}
}

const visits = `well,x,y,date,US date,analyte,depth
A,1,1,2020-05-03,5/3/2020,TCE,4
A,1,1,2021-05-12 08:30,5/12/2021,tce,4
B,2,1,13.06.2021,6/13/2021,PCE,10.0
C,3,1,,,TCE,NA
`

func TestWhereKeepsRows(t *testing.T) {
	for want, where := range map[string][]Condition{
		"[2 3 5]": {{Column: "Analyte", Is: []string{"TCE"}}},
		"[3 4]":   {{Column: "date", Is: []string{"2021"}}},
		"[3]":     {{Column: "date", To: "2021-05"}, {Column: "US date", From: "2020-05-04"}},
		"[4]":     {{Column: "depth", From: "5"}},
		"[2 3 4]": {{Column: "depth", Is: []string{"4", "1e1"}}},
		"[4 5]":   {{Column: "name", Not: []string{"a"}}},
		"[2]":     {{Column: "date", Not: []string{"", "2021"}}},
	} {
		table, err := ParseText("f", visits, Options{Where: where})
		if err != nil || fmt.Sprint(table.lines) != want {
			t.Errorf("%v: got %v, %v; want the lines %s", where, table.lines, err, want)
		}
	}
	for want, c := range map[string]Condition{
		`where leaves no row, once it has tested column "analyte", which holds "TCE", "tce", "PCE"`: {Column: "analyte", Is: []string{"lead"}},
		`f:2: column "analyte": "TCE" cannot be compared with "1"`:                                  {Column: "analyte", From: "1"},
		`no column "dat", which where names; the nearest is "date"`:                                 {Column: "dat", Is: []string{"1"}},
	} {
		_, err := ParseText("f", visits, Options{Where: []Condition{c}})
		testfile.WantFault(t, err, want)
	}
	_, err := ParseText("f", "x,date\n1,5/3/2020\n", Options{Where: []Condition{{Column: "date", From: "2020-04"}}})
	testfile.WantFault(t, err, "starts with the day or the month")
}

func TestMeasuredValues(t *testing.T) {
	nan := math.NaN()
	for _, c := range []struct {
		cells    string
		o        Options
		want     []float64
		warnings []string
	}{
		{"1 NA -999 -9999.0 1e21 1.70141E+38 -3.4028235e38 dry", Options{}, []float64{1, nan, nan, nan, nan, nan, nan, nan}, []string{"7 of 8 rows have no value"}},
		{"1 -1.0 lost -999", Options{Missing: []string{"-1", "Lost"}}, []float64{1, nan, nan, nan}, []string{"3 of 4 rows"}},
		{"-999 -1200", Options{Missing: []string{}}, []float64{-999, -1200}, nil},
		{"1 2 9999", Options{}, []float64{1, 2, 9999}, []string{"9999 in column \"value\" (line 4) is taken as a value"}},
		{"3 <0.5 0.4U ND(2) nd <LOD 1.5J", Options{Values: ValueRules{NonDetects: "half", Limit: 6}}, []float64{3, 0.25, 0.2, 1, 3, 3, 1.5}, []string{"take half the detection limit", "a qualifier"}},
		{"3 <0,5", Options{Values: ValueRules{NonDetects: "limit"}}, []float64{3, 0.5}, []string{"take the detection limit"}},
		{"3 ND", Options{Values: ValueRules{NonDetects: "zero"}}, []float64{3, 0}, []string{"take 0"}},
		{"100 0 <1 >500", Options{Values: ValueRules{NonDetects: "skip", Transform: "log10"}}, []float64{2, nan, nan, nan}, []string{"3 of 4 rows have a non-detect"}},
		{"3 4", Options{Values: ValueRules{NonDetects: "half"}}, []float64{3, 4}, []string{"non_detects has no effect"}},
		{"3; 4;U 5;J", Options{}, []float64{3, 4, 5}, []string{"the mark of a non-detect (line 3)"}},
		{"3; 4;U ;<;8 ND;;2", Options{Values: ValueRules{NonDetects: "half"}}, []float64{3, 2, 4, 1}, []string{"3 of 4 rows have a non-detect"}},
	} {
		t.Run(c.cells, func(t *testing.T) {
			c.o.Ledger = &Ledger{}
			got, err := measured(c.cells, c.o)
			if err != nil || fmt.Sprintf("%.9g", got) != fmt.Sprintf("%.9g", c.want) {
				t.Errorf("got %v, %v", got, err)
			}
			wantWarnings(t, c.o.Ledger, c.warnings...)
		})
	}
	for want, c := range map[string]struct {
		cells string
		rules ValueRules
	}{
		`f:3: column "value": "<0.5" is a non-detect; say what`: {"1 <0.5", ValueRules{}},
		`"ND" has no limit`:            {"1 ND", ValueRules{NonDetects: "half"}},
		"is 0, which has no logarithm": {"1 0", ValueRules{Transform: "log"}},
		"above the range":              {"1 >5", ValueRules{NonDetects: "half"}},
		"name it with the key missing": {"1 lost", ValueRules{}},
		`in both "µg/L" and "mg/l"`:    {"1;;;µg/L 2;;;ug/l 3;;;mg/l", ValueRules{}},
	} {
		_, err := measured(c.cells, Options{Values: c.rules})
		testfile.WantFault(t, err, want)
	}
}

// measured reads rows that are given with blanks between them.
func measured(rows string, o Options) ([]float64, error) {
	table, err := ParseText("f", "x;value;Qualifier;RL;units\n1;"+strings.ReplaceAll(rows, " ", "\n1;"), o)
	if err != nil {
		return nil, err
	}
	_, _ = table.Numbers(X)
	return table.Measured(Value)
}

func TestCodesAmongCoordinatesAndCosts(t *testing.T) {
	_, err := readSites("x,y\n10,5\n-999,6\n5000,7\n", Options{})
	testfile.WantFault(t, err, `f.csv:3: column "x" is -999, a no-data code`)
	l := &Ledger{}
	got, err := readSites("x,y,cost\n-1000,5,-9999\n-999,6,n/a\n", Options{Ledger: l})
	if err != nil || got.Points[1][0] != -999 || !slices.Equal(got.Costs, []float64{1, 1}) {
		t.Errorf("got %v, %v", got, err)
	}
	wantWarnings(t, l, "is taken as a number since others come near it", `2 of 2 rows have a no-data code in column "cost"`)
}

func TestRowsWithoutAPositionAreDropped(t *testing.T) {
	l := &Ledger{}
	table, err := ParseText("f", "name,x,y\nA,1,2\nblank,,\nB,-9999,-9999\nC,3,4\n", Options{Ledger: l})
	if err != nil {
		t.Fatal(err)
	}
	table.DropUnplaced(X, Y)
	if at, _, err := table.Points(2); err != nil || !slices.Equal(at, []prior.Point{{1, 2}, {3, 4}}) {
		t.Errorf("got %v, %v", at, err)
	}
	wantWarnings(t, l, "2 of 4 rows have no position, and are left out (lines 3, 4)")
}

func TestUnreadColumnsThatLookAsIfTheyMattered(t *testing.T) {
	for heading, kind := range map[string]string{
		"sd": "noise", "Pick error (%)": "noise", "TCE_sigma": "noise", "weight": "noise", "Q (m3/d)": "a rate", "PumpingRate": "a rate",
		"Drilling cost": "a cost", "Quote ($)": "a cost", "is_existing": "a mark", "depth": "a third coordinate",
		"Screen depth": "", "nitrate": "", "terrace": "", "Remark": "",
	} {
		t.Run(heading, func(t *testing.T) {
			for _, ignore := range [][]string{nil, {heading}} {
				l := &Ledger{}
				if _, err := readSites("x,y,"+heading+"\n1,2,3\n", Options{Ledger: l, Ignore: ignore}); err != nil {
					t.Fatal(err)
				}
				if kind == "" || ignore != nil {
					wantWarnings(t, l)
				} else {
					wantWarnings(t, l, "looks like "+kind)
				}
			}
		})
	}
}

func TestTheLedgerJoinsTheReadingsOfAFile(t *testing.T) {
	const raw = "Well,Easting (m),Northing (ft),sd,Remark\nA,1,2,3,dry\nB,1,3,3,\n"
	l := &Ledger{}
	if _, err := readSites(raw, Options{Ledger: l, Where: []Condition{{Column: "well", Is: []string{"A", "Z"}}}}); err != nil {
		t.Fatal(err)
	}
	again, _ := Parse("f.csv", []byte(raw), Options{Ledger: l})
	_, _ = again.Numbers(Std)
	wantWarnings(t, l, `where names "Z"`, "are in different units")
	const want = `f.csv: 1 of 2 rows; name from column "Well"; x from column "Easting (m)"; y from column "Northing (ft)"; std from column "sd"; not read: "Remark"`
	if got := l.Readings(); !slices.Equal(got, []string{want}) {
		t.Errorf("got %q", got)
	}
}

func TestGeoEASNamesMayGoOn(t *testing.T) {
	table, err := ParseText("f", "Samples\n3\nXlocation\nNorthing  in the mine grid\nZn    ppm\n1 2 3\n", Options{Values: ValueRules{Column: "zn"}})
	if err != nil {
		t.Fatal(err)
	}
	at, _, err := table.Points(2)
	values, valuesErr := table.Measured(Value)
	if err != nil || valuesErr != nil || at[0] != (prior.Point{1, 2}) || values[0] != 3 {
		t.Errorf("got %v, %v, %v, %v", at, values, err, valuesErr)
	}
}

func TestTypedCellsAreNotGuessedAt(t *testing.T) {
	table, err := New("f", []string{"name", "x", "y", "remark"}, [][]Cell{{Text("-a"), Number(12.125), Text("2,5"), Text("1.200,50")}}, Options{})
	if err != nil {
		t.Fatal(err)
	}
	if at, _, err := table.Points(2); err != nil || at[0] != (prior.Point{12.125, 2.5}) || table.TextAt(0, 0) != "-a" {
		t.Errorf("got %v, %v", at, err)
	}
	_, err = readSites("x,y,remark\n12.125,2,\"1.200,50\"\n", Options{})
	testfile.WantFault(t, err, "could mean 12.125 or 12125")
}

func TestValuesOfSeveralAnalytesAreReported(t *testing.T) {
	for want, where := range map[string][]Condition{`holds "TCE", "tce", "PCE", and their values are read as one field`: nil, "": {{Column: "analyte", Is: []string{"tce"}}}} {
		l := &Ledger{}
		table, err := ParseText("f", visits, Options{Ledger: l, Where: where, Values: ValueRules{Column: "y"}, Ignore: []string{"depth"}})
		if err == nil {
			_, err = table.Measured(Value)
		}
		if got := strings.Join(l.Warnings(), "\n"); err != nil || !strings.Contains(got, want) || want == "" && got != "" {
			t.Errorf("got %q, %v", got, err)
		}
	}
}
