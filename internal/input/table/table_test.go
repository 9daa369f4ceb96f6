package table

import (
	"bytes"
	"encoding/csv"
	"fmt"
	"math"
	"reflect"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/oed/oed/internal/sys/testfile"
	"github.com/oed/oed/prior"
)

// sites is what a scenario reads from a list of sites.
type sites struct {
	Names  []string
	Points []prior.Point
	Costs  []float64
	Fixed  []bool
}

func readSites(raw string, o Options) (s sites, err error) {
	t, err := Parse("f.csv", []byte(raw), o)
	if err != nil {
		return s, err
	}
	if s.Points, _, err = t.Points(2); err != nil {
		return s, err
	}
	if s.Names, err = t.Strings(Name); err != nil {
		return s, err
	}
	if s.Costs, err = t.NumbersOr(Cost, 1); err != nil {
		return s, err
	}
	s.Fixed, err = t.Bools(Fixed)
	return s, err
}

var clean = sites{[]string{"W1", "Ø2"}, []prior.Point{{1500.5, 2}, {-3.25, 4.125}}, []float64{10, 1}, []bool{true, false}}

var savedForms = map[string]string{
	"clean":             "name,x,y,cost,fixed\nW1,1500.5,2,10,true\nØ2,-3.25,4.125,,false\n",
	"no last line end":  "name,x,y,cost,fixed\nW1,1500.5,2,10,true\nØ2,-3.25,4.125",
	"German Excel":      "Name;X;Y;Cost;Fixed\r\nW1;1500,5;2;10;WAHR\r\n\xd82;-3,25;4,125;;FALSCH\r\n;;;;\r\n",
	"German thousands":  "name;x;y;cost;fixed\nW1;1.500,5;2;10;1\nØ2;-3,25;4,125;1;0\n",
	"spaced thousands":  "name;x;y;cost;fixed\nW1;1\u00a0500,5;2;10;1\nØ2;-3,25;4,125;1;0\n",
	"English thousands": "name,x,y,cost,fixed\nW1,\"1,500.5\",2,10,yes\nØ2,-3.25,4.125,1,no\n",
	"quoted commas":     "name,x,y,cost,fixed\nW1,\"1500,5\",2,10,x\nØ2,\"-3,25\",\"4,125\",1,\n",
	"all quoted":        "\ufeff\"name\",\"x\",\"y\",\"cost\",\"fixed\"\n\"W1\",\"1500.5\",\"2\",\"10\",\"T\"\n\"Ø2\",\"-3.25\",\"4.125\",\"\",\"F\"\n",
	"tabs":              "name\tx\ty\tcost\tfixed\nW1\t1500,5\t2\t10\t1\nØ2\t-3,25\t4,125\t\t0\n",
	"aligned by tabs":   "name\tx\t\ty\tcost\tfixed\nW1\t1500.5\t2\t10\t1\nØ2\t-3.25\t\t4.125\t1\t0\n",
	"blanks":            "  name  x (m)  y [m] cost fixed\n  W1  1500.5 2 10 1 \n Ø2 -3.25\t4.125 1 0\n",
	"padded":            " name , x , y , cost , fixed \n W1 , 1500.5 , 2 , 10 , 1\n \"Ø2\" , -3.25 , 4.125 , , \n",
	"pipes":             "| name | x | y | cost | fixed |\n|---|---|---|---|---|\n| W1 | 1500.5 | 2 | 10 | 1 |\n| Ø2 | -3.25 | 4.125 | | |\n",
	"titles":            "sep=,\nWells of the north field, 2024\nDate,12,,,\n\nname,x,y,cost,fixed\n\nW1,1500.5,2,10,1\n,,,,\nØ2,-3.25,4.125,,\n",
	"title with names":  "East, north\nname,x,y,cost,fixed\nW1,1500.5,2,10,1\nØ2,-3.25,4.125,,\n",
	"title in quotes":   "\"North\" field\nname,x,y,cost,fixed\nW1,1500.5,2,10,1\nØ2,-3.25,4.125,,\n",
	"units row":         "name,x,y,cost,fixed\n,m,(m),EUR,\nW1,1500.5,2,10,1\nØ2,-3.25,4.125,,\n",
	"comments":          "# it's \"new\n# name x y cost fixed\nW1 1500.5 2 10 1\n# W9 1 2 3 0\nØ2 -3.25 4.125 1 0 \n",
	"usual names":       "Well ID,Easting (m),NORTHING_m,Price,Installed,elev\nW1,1500.5,2,10,1,NA\nØ2,-3.25,4.125,,,NA\n",
	"own name first":    "id,name,lon,lat,x,y,cost,fixed\n1,W1,9,48,1500.5,2,10,1\n2,Ø2,9,48,-3.25,4.125,,\n",
	"several names":     "id,site,well,x,y,cost,fixed\n1,North,W1,1500.5,2,10,1\n2,North,Ø2,-3.25,4.125,,\n",
	"currency":          "name;x;y;cost;fixed\nW1;1500,5;2;10,00\u00a0€;1\nØ2;-3,25;4,125;1 €;0\n",
	"section":           "name,x,depth,cost,fixed\nW1,1500.5,2,10,1\nØ2,-3.25,4.125,,\n",
	"note on two lines": "name,note,x,y,cost,fixed\nW1,\"a,\n\"\"b\"\"\",1500.5,2,10,1\nØ2,5\" pipe,-3.25,4.125,,\n",
	"R":                 "\"name\" \"x\" \"y\" \"cost\" \"fixed\"\n\"1\" \"W1\" 1500.5 2 10 TRUE\n\"2\" \"Ø2\" -3.25 4.125 1 FALSE\n",
	"Geo-EAS":           "wells\n5\nname\nEasting (m)\nNorthing (m)\ncost\nfixed\nW1 1.5005D+03 2 10 1\nØ2 -3.25 4.125 1 0\n",
}

func TestEverySavedFormGivesTheCleanResult(t *testing.T) {
	for name, raw := range savedForms {
		if got, err := readSites(raw, Options{}); err != nil || !reflect.DeepEqual(got, clean) {
			t.Errorf("%s: got %v, %v", name, got, err)
		}
	}
}

var mistakes = map[string]string{
	"":                                    "f.csv: the file is empty",
	"x,y\n":                               "f.csv:1: the table has no rows",
	"1,2\n3,4\n":                          "f.csv:1: the table has no header",
	"a,b\n1,2\n":                          `f.csv:1: there is no column "x"; the columns are "a", "b"`,
	"x,y\n1,2\n\nNaN,4\n":                 `f.csv:4: column "x": "NaN" is not a finite number`,
	"x,y\nnan,inf\n1,2\n":                 `f.csv:2: column "x": "nan" is not a finite`,
	"x,y\n1,1e999\n":                      "too large",
	"x,y\n1,\n":                           `f.csv:2: column "y" is empty`,
	"x,y\nabc,def\n1,2\n":                 `f.csv:2: column "x": "abc" is not a number`,
	"x,y\n1,5,2,5\n":                      "f.csv:2: the row has 4 values",
	"x,y\n1,5,2\n3,5,4\n":                 "f.csv:2: the row has 3 values",
	"name x y\nW1 1 2\nW 2 3 4\n":         "f.csv:3: the row has 4 values",
	"name x y cost\nW1 1 2 3\nW2 3 4\n":   "f.csv:3: the row has 3 values",
	"x,y,x\n1,2,3\n":                      "could both be x",
	"east,utm_x,y\n1,2,3\n":               `columns 1 ("east") and 2 ("utm_x") could both be x; pick one, as with columns: {x: "east"}`,
	"x\ty\n1,234\t5\n":                    `f.csv:2: column "x": "1,234" could mean 1.234 or 1234`,
	"x;y\n1.234;5,5\n":                    "could mean 1.234 or 1234",
	"x;y\n1,234;5.5\n":                    "could mean 1.234 or 1234",
	"x,y,name\n1,2,\"a\n3,4,b\n":          "f.csv:2: a quote opens here",
	"x,y,name\n1,2,a\n3,4,\"b\"c\n":       "f.csv:3: text follows a closing quote",
	"name,x,y\na,1,2\nb,3,4\nTotal,4,6\n": "f.csv:4: this row looks like a total",
	"x,y,fixed\n1,2,maybe\n":              "neither true nor false",
	"name,x,y\n#W1,1,2\nW2,3,4\n":         "commented out",
	"name,x,y,cost\n#W1,1,2,\nW2,3,4,\n":  "could be a name or a row",
	"x,y,cost\n#DIV/0!,2\n3,4,5\n":        `f.csv:2: column "x": "#DIV/0!" is not a number`,
	"x,y,cost\n1,2,$5\n3,4,€5\n":          "f.csv:3: column \"cost\" mixes the currencies",
	"x,y,price\n1,2,5 kr\n":               `"5 kr" is not a number`,
	"x,y,installed\n1,2,yes\n3,4,2019\n":  "f.csv:3: column \"installed\": \"2019\" is neither",
	"x,y,z\n1,0,5\n1,0,6\n":               "y is 0 throughout while z varies",
	"x,y\n1,2\nx,y\n3,4\n":                "f.csv:3: ",
	"x,y,n\n1,2,\"a\nb\"\n?,4,c\n":        "f.csv:4: ",
	oleMagic + "\x00":                     "old .xls",
	zipMagic + "cut":                      "cannot read this as an .xlsx",
}

func TestMistakesAreNamedByLine(t *testing.T) {
	for raw, want := range mistakes {
		t.Run(want, func(t *testing.T) {
			_, err := readSites(raw, Options{})
			testfile.WantFault(t, err, want)
		})
	}
}

func TestColumnsReplaceAnyHeader(t *testing.T) {
	want := []prior.Point{{2.5, 1}, {4, 3}}
	for _, raw := range []string{"1,2.5\n3,4\n", "1;2,5\n3;4\n", "1 2,5\n3 4,0\n", "x,y\n1,2.5\n3,4\n", "A title of mine\nfirst one  second one\n1 2.5\n3 4\n", "t\n2\na\nb\n1 2.5\n3 4\n"} {
		if got, err := readSites(raw, Options{Columns: []string{"y", "x"}}); err != nil || !slices.Equal(got.Points, want) {
			t.Errorf("%q: got %v, %v", raw, got.Points, err)
		}
	}
	_, err := readSites("1,2\n", Options{Columns: []string{"x", "y", "cost"}})
	testfile.WantFault(t, err, "3 columns are named")
}

func TestUsersOwnColumnsAreIgnored(t *testing.T) {
	got, err := readSites("well,x,y,installed,price\nW1,1,2,2019,high\nW1,1,3,2021-05-01,low\n", Options{})
	want := sites{[]string{"", ""}, []prior.Point{{1, 2}, {1, 3}}, []float64{1, 1}, []bool{false, false}}
	if err != nil || !reflect.DeepEqual(got, want) {
		t.Errorf("got %v, %v", got, err)
	}
}

func TestNamesWithBlanksUnderEveryDelimiter(t *testing.T) {
	for _, delimiter := range []string{"\t", ";", ",", ", ", "; ", " | "} {
		for _, name := range []string{"Well 1", "B 2 3", "old well"} {
			raw := strings.ReplaceAll("name_x_y\n"+name+"_1_2\n"+name+"0_3_4\n", "_", delimiter)
			if got, err := readSites(raw, Options{}); err != nil || got.Names[0] != name || got.Points[1] != (prior.Point{3, 4}) {
				t.Errorf("%q: got %v, %v", raw, got, err)
			}
		}
	}
}

func TestPricesHaveThousands(t *testing.T) {
	for _, cell := range []string{"$1,200", "$ 1,200.00", "1.200 €", "1.200,00 EUR", "CHF 1'200", "£1200"} {
		if got, err := readSites("x\ty\tcost\n1.5\t2\t"+cell+"\n", Options{}); err != nil || got.Costs[0] != 1200 {
			t.Errorf("%s: got %v, %v", cell, got.Costs, err)
		}
	}
}

func TestRowsThatLookLikeCommentsAreKept(t *testing.T) {
	for _, raw := range []string{"name,x,y,cost\n#3,1,2,\n#4,3,4,5\n", "#DIV/0!,1\n2,3\n", "value\n#N/A\n1\n"} {
		if table, err := ParseText("f", raw, Options{}); err != nil || table.Len() != 2 {
			t.Errorf("%q: got %v, %v", raw, table, err)
		}
	}
}

func TestOneColumn(t *testing.T) {
	for _, raw := range []string{"value\n1.5\n2\n", "value\n1,5\n2\n", "My mean field\nValue\n1.5\n2\n", "t\n1\nvalue\n1.5\n2\n"} {
		table, err := ParseText("f", raw, Options{})
		if err != nil {
			t.Fatalf("%q: %v", raw, err)
		}
		if got, err := table.Numbers(Value); err != nil || !slices.Equal(got, []float64{1.5, 2}) {
			t.Errorf("%q: got %v, %v", raw, got, err)
		}
	}
}

func TestColumnsDecideTheDimension(t *testing.T) {
	for header, want := range map[string]int{"x,y,z": 3, "east,north,depth": 3, "x,y,elev": 2, "x,z,std": 2, "id,std,cost": 0} {
		table, err := ParseText("f", header+"\n1,2,3\n", Options{})
		if err != nil {
			t.Fatal(err)
		}
		if _, dim, err := table.Points(0); dim != want || err != nil {
			t.Errorf("%s: got %d, %v", header, dim, err)
		}
	}
}

func FuzzParse(f *testing.F) {
	for _, raw := range savedForms {
		f.Add(raw)
	}
	for raw := range mistakes {
		f.Add(raw)
	}
	f.Add(workbook(f, sheet{"wells", cleanRows}))
	f.Fuzz(func(t *testing.T, raw string) {
		got, err := readSites(raw, Options{})
		if err != nil {
			testfile.WantFault(t, err, "f.csv")
		}
		for _, p := range got.Points {
			if math.IsNaN(p[0]*0 + p[1]*0) {
				t.Errorf("read the point %v", p)
			}
		}
	})
}

// BenchmarkMillionRows sets the reader beside encoding/csv with strconv.
func BenchmarkMillionRows(b *testing.B) {
	var raw bytes.Buffer
	raw.WriteString("x,y,z\n")
	for i := range 1_000_000 {
		fmt.Fprintf(&raw, "%.2f,%.2f,%.3f\n", 5e5+float64(i)/7, 6e6+float64(i)/3, float64(i%900)/11)
	}
	b.Run("table", func(b *testing.B) {
		for b.Loop() {
			t, err := Parse("f", raw.Bytes(), Options{})
			if err == nil {
				_, _, err = t.Points(3)
			}
			if err != nil {
				b.Fatal(err)
			}
		}
	})
	b.Run("standard library", func(b *testing.B) {
		for b.Loop() {
			rows, _ := csv.NewReader(bytes.NewReader(raw.Bytes())).ReadAll()
			points := make([]prior.Point, len(rows))
			for i, row := range rows {
				for j, cell := range row {
					points[i][j], _ = strconv.ParseFloat(strings.TrimSpace(cell), 64)
				}
			}
		}
	})
}
