package pest

import (
	"slices"
	"strings"

	"github.com/oed/oed/internal/input/table"
	"github.com/oed/oed/internal/input/text"
)

// A field is a value of a parameter or an observation, named as PEST names it.
type field string

const (
	parName      field = "parnme"
	parTransform field = "partrans"
	parValue     field = "parval1"
	parLower     field = "parlbnd"
	parUpper     field = "parubnd"
	parScale     field = "scale"
	parOffset    field = "offset"
	obsName      field = "obsnme"
	obsValue     field = "obsval"
	obsWeight    field = "weight"
	obsGroup     field = "obgnme"
	parGroup     field = "pargp"
)

// The fields that only external tables have.
const (
	givenStd      field = "standard_deviation"
	atX           field = "x"
	atY           field = "y"
	atZ           field = "z"
	obsCost       field = "cost"
	obsExperiment field = "experiment"
)

// The fields in their order on a line.
var (
	parameterFields   = []field{parName, parTransform, "parchglim", parValue, parLower, parUpper, parGroup, parScale, parOffset}
	observationFields = []field{obsName, obsValue, obsWeight, obsGroup}
	parameterExtras   = []field{givenStd, atX, atY, atZ}
	observationExtras = []field{givenStd, obsCost, obsExperiment}
)

// plainNames may head the fields in an external table.
var plainNames = map[field][]string{
	parName: {"name"}, parTransform: {"transform"}, parValue: {"value"}, parLower: {"lowerbound"}, parUpper: {"upperbound"},
	obsName: {"name"}, obsValue: {"value"}, obsGroup: {"group"}, parGroup: {"group"},
	atX: table.X.Aliases, atY: table.Y.Aliases,
}

// A record is a line of the control file or a row of an external table.
type record interface {
	cell(field) string // empty if it is not given
	errorf(format string, args ...any) error
}

type lineRecord struct {
	lines *text.Scanner
	words []string
	order []field
}

func (l lineRecord) cell(f field) string {
	if k := slices.Index(l.order, f); k >= 0 && k < len(l.words) {
		return l.words[k]
	}
	return ""
}

func (l lineRecord) errorf(format string, args ...any) error { return l.lines.Errorf(format, args...) }

type rowRecord struct {
	table   *table.Table
	row     int
	columns map[field]int
	missing string // what stands for no value
}

func (r rowRecord) cell(f field) string {
	j, ok := r.columns[f]
	if !ok {
		return ""
	}
	cell := r.table.TextAt(r.row, j)
	if strings.EqualFold(cell, r.missing) || f != parName && f != obsName && slices.Contains(pandasMissing, cell) {
		return ""
	}
	if code, err := text.Number(r.missing); err == nil { // -999 is also written -999.0
		if value, err := text.Number(cell); err == nil && value == code {
			return ""
		}
	}
	return cell
}

// pandasMissing are the commonest words that pyEMU, through pandas, takes for no value.
var pandasMissing = []string{"NA", "N/A", "NaN", "nan", "<NA>", "#N/A", "null", "NULL"}

func (r rowRecord) errorf(format string, args ...any) error {
	return r.table.Errorf(r.row, format, args...)
}

// readExternal passes add the rows of the table that a line names.
func (r *controlReader) readExternal(line []string, fields []field, add func(record) error) error {
	path := beside(r.path, line[0])
	var columns []table.Column
	for _, f := range fields {
		columns = append(columns, table.Column{Name: string(f), Aliases: plainNames[f]})
	}
	t, err := table.Read(path, table.Options{Want: columns})
	if err != nil {
		return err
	}
	r.Files = append(r.Files, path)
	row := rowRecord{table: t, columns: map[field]int{}}
	for k, c := range columns {
		if j, err := t.Find(c); err != nil {
			return err
		} else if j >= 0 {
			row.columns[fields[k]] = j
		}
	}
	// Options are written "key value" or "key=value"; the table shows its own sep.
	options := strings.Fields(strings.ToLower(strings.ReplaceAll(strings.Join(line[1:], " "), "=", " ")))
	if k := slices.IndexFunc(options, func(key string) bool { return strings.TrimSuffix(key, "s") == "missing_value" }); k >= 0 && k+1 < len(options) {
		row.missing = options[k+1]
	}
	for row.row = range t.Len() {
		if err := add(row); err != nil {
			return err
		}
	}
	return nil
}

// An entry reads the fields of a record, and keeps the first error.
type entry struct {
	record
	err error
}

func (e *entry) fail(format string, args ...any) {
	if e.err == nil {
		e.err = e.errorf(format, args...)
	}
}

func (e *entry) word(f field, fallback string) string {
	if cell := e.cell(f); cell != "" {
		return strings.ToLower(cell)
	}
	return fallback
}

// name reads a name that is not among those seen, and adds it to them.
func (e *entry) name(f field, seen map[string]bool) string {
	name := e.word(f, "")
	if name == "" {
		e.fail("%s is missing", f)
	} else if seen[name] {
		e.fail("%s is listed twice", text.Quote(name))
	}
	seen[name] = true
	return name
}

func (e *entry) number(f field) float64 {
	if e.cell(f) == "" {
		e.fail("%s is missing", f)
	}
	return e.numberOr(f, 0)
}

func (e *entry) numberOr(f field, fallback float64) float64 {
	if e.cell(f) == "" {
		return fallback
	}
	value, err := text.Number(e.cell(f))
	if err != nil {
		e.fail("%s: %w", f, err)
	}
	return value
}
