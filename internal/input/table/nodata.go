package table

import (
	"math"
	"slices"
	"strings"

	"github.com/oed/oed/internal/input/text"
)

// IsNoData reports whether a number is one that programs write for no value:
// −999 and its kin, a power of ten from 10²⁰ as GSLIB and MODFLOW have it, or
// about the largest float32, as in rasters and netCDF.
func IsNoData(v float64) bool {
	if size := math.Abs(v); size >= 1e20 {
		return size >= 1e36 || math.Abs(math.Remainder(math.Log10(size), 1)) < 1e-6
	}
	return v <= -999 && slices.Contains(negativeCodes, v)
}

var (
	negativeCodes = []float64{-999, -999.25, -999.9, -999.99, -999.999, -9999, -9999.9, -9999.99, -99999, -999999, -9999999, -32767, -32768}
	// doubtfulCodes may be no-data codes, and may well be values.
	doubtfulCodes = []float64{-9, -9.99, -99, -99.9, -99.99, -777, -888, -8888, -1000, 999, 999.9, 999.99, 9999, 9999.9, 9999.99, 99999, 999999}
	// noValueWords are what people and programs write for no value, in lower case.
	noValueWords = []string{"", "na", "n/a", "n.a.", "#n/a", "#nv", "<na>", "nan", "null", "<null>", "none", "nodata", "no data", "missing", "-", "--", "---", "\u2013", "\u2014", ".", "?",
		"ns", "nm", "nr", "not sampled", "not measured", "not analyzed", "not analysed", "dry", "n.b.", "k.a."}
)

// codes are the no-data codes of a table.
type codes struct {
	words   []string // the user's, in lower case
	numbers []float64
	usual   bool // those of IsNoData count too
}

func newCodes(missing []string) codes {
	c := codes{usual: missing == nil || len(missing) > 0}
	for _, code := range missing {
		code = strings.TrimSpace(code)
		c.words = append(c.words, strings.ToLower(code))
		if number, err := text.Number(code); err == nil {
			c.numbers = append(c.numbers, number)
		}
	}
	return c
}

// lacksValue reports whether a cell is empty, or holds a word for no value or a
// code as the user has written it.
func (t *Table) lacksValue(cell string) bool {
	if cell != "" && isDigit(cell[len(cell)-1]) && t.codes.words == nil {
		return false
	}
	cell = strings.ToLower(cell)
	return slices.Contains(noValueWords, cell) || slices.Contains(t.codes.words, cell)
}

func (c codes) holds(v float64) bool { return c.usual && IsNoData(v) || slices.Contains(c.numbers, v) }

// gaps returns a test of whether a row has no number in a column that does not
// hold measured values. There a usual code is a number if others come near it, as
// −999 may be a coordinate; the ledger is told.
func (t *Table) gaps(col int) func(row int) bool {
	least, largest, scanned := 0.0, 0.0, false
	return func(row int) bool {
		if t.lacksValue(t.trimmed(row, col)) {
			return true
		}
		v, err := t.NumberAt(row, col)
		if err != nil || !t.codes.holds(v) {
			return false
		}
		if !scanned {
			least, largest = t.reach(col)
			scanned = true
		}
		if slices.Contains(t.codes.numbers, v) || math.Abs(v) >= 1e20 && largest < math.Abs(v)/1e3 || math.Abs(v) < 1e20 && least > v/2 {
			return true
		}
		t.Warnf("%s holds %g, a usual no-data code, which is taken as a number since others come near it; missing: [%[2]g] makes it a code, and missing: [] a number", t.label(col), v)
		return false
	}
}

// reach returns the least of a column's numbers and their largest size, codes apart.
func (t *Table) reach(col int) (least, largest float64) {
	for row := range t.Len() {
		if v, err := t.NumberAt(row, col); err == nil && !t.codes.holds(v) {
			least, largest = min(least, v), max(largest, math.Abs(v))
		}
	}
	return least, largest
}

// noteDoubtful reports a value that looks like a code and stands far from the others.
func (t *Table) noteDoubtful(col int, values []float64) {
	lo, hi := math.Inf(1), math.Inf(-1)
	for _, v := range values {
		if !math.IsNaN(v) && !slices.Contains(doubtfulCodes, v) {
			lo, hi = min(lo, v), max(hi, v)
		}
	}
	for row, v := range values {
		apart := max(lo-v, v-hi) > hi-lo || v < 0 && lo >= 0
		if t.codes.usual && lo < hi && apart && slices.Contains(doubtfulCodes, v) {
			t.Warnf("%g in %s (line %d) is taken as a value, and the others run from %g to %g; if it is a no-data code, give missing: [%[1]g]", v, t.label(col), t.Line(row), lo, hi)
			return
		}
	}
}

// IsCode returns a test for the no-data codes that hold under the options.
func (o Options) IsCode() func(float64) bool { return newCodes(o.Missing).holds }
