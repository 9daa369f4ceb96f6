package survey

import (
	"cmp"
	"fmt"
	"maps"
	"math"
	"regexp"
	"slices"
	"strings"

	"github.com/oed/oed/internal/input/table"
	"github.com/oed/oed/internal/input/text"
	"github.com/oed/oed/internal/num/quadrupole"
	"github.com/oed/oed/internal/sys/fault"
	"github.com/oed/oed/prior"
)

func called(name string, aliases ...string) table.Column {
	return table.Column{Name: name, Aliases: aliases}
}

// The columns of a table of readings. A Syscal's export is one.
var (
	electrodeColumns = []table.Column{called("a", "c1"), called("b", "c2"), called("m", "p1"), called("n", "p2")}
	resistanceColumn = called("value", "r", "resistance", "rohm", "resistanceohm", "rmohm", "rkohm")
	voltageColumn    = called("u", "voltage", "vp", "vmn", "uv", "umv", "vpmv", "vmnmv")
	currentColumn    = called("i", "current", "in", "iab", "ia", "ima", "inma", "iabma")
	apparentColumn   = called("rhoa", "apparentresistivity", "rhoaohmm")
	factorColumn     = called("k", "geometricfactor")
	relativeColumn   = called("err", "relativeerror")
	absoluteColumn   = called("std", "sd", "stdev", "sigma", "stdohm")
	injectionColumn  = called("injection")
	readingColumns   = slices.Concat(electrodeColumns, []table.Column{
		resistanceColumn, voltageColumn, currentColumn, apparentColumn, factorColumn, relativeColumn, placeColumn(0, 0), placeColumn(2, 0)})
)

// placeColumn returns a coordinate of A, B, M or N, such as ax, xa or a Syscal's Spa.1.
func placeColumn(role, axis int) table.Column {
	electrode, coordinate := "abmn"[role:role+1], "xyz"[axis:axis+1]
	return called(electrode+coordinate, coordinate+electrode, fmt.Sprint("spa", 4*axis+role+1))
}

// farAway is where a Syscal puts a remote electrode.
const farAway = 9999999

// A readingsTable keeps the first error in reading its columns.
type readingsTable struct {
	*table.Table
	err error
}

// trailingUnit matches the end of a heading such as "u (mV)", "u/mV" or "err %".
var trailingUnit = regexp.MustCompile(`(?:[(\[]\s*([^)\]]*?)\s*[)\]]|[/_ ](m?[va]|[mk]?ohm)|(%))$`)

// numbers returns a column, or nil if it is absent or empty. Where gaps
// are allowed, an empty cell is 0.
func (t *readingsTable) numbers(c table.Column, gaps bool) (values []float64) {
	cells, err := t.Strings(c)
	if t.err = cmp.Or(t.err, err); t.err != nil || !slices.ContainsFunc(cells, func(cell string) bool { return cell != "" }) {
		return nil
	}
	if gaps {
		values, t.err = t.NumbersOr(c, 0)
	} else {
		values, t.err = t.Numbers(c)
	}
	return values
}

// data returns a column of measured numbers in its base unit, with NaN for a gap. It is nil if there are none.
func (t *readingsTable) data(c table.Column) (values []float64) {
	switch {
	case t.err != nil:
	case c.Name == resistanceColumn.Name && t.HasValues(c):
		values, t.err = t.Measured(c)
	case t.Has(c):
		values, t.err = t.NumbersOr(c, math.NaN())
	}
	if !slices.ContainsFunc(values, func(v float64) bool { return !math.IsNaN(v) }) {
		return nil
	}
	return t.rescale(c, values)
}

// rescale divides a column's values by the unit in which its heading may end.
func (t *readingsTable) rescale(c table.Column, values []float64) []float64 {
	col, _ := t.Find(c) // reading the values has met any error
	if header := t.Header(); values != nil && col >= 0 && col < len(header) {
		if unit := trailingUnit.FindStringSubmatch(strings.ToLower(strings.TrimSpace(header[col]))); unit != nil {
			per := electrical[strings.Join(unit[1:], "")]
			if per == 0 {
				t.err = fault.At(t.Path(), 0, "the unit of the column %s is not known", text.Quote(header[col]))
			}
			for i := range values {
				values[i] /= per
			}
		}
	}
	return values
}

func parseReadingsTable(path string, raw []byte, o Options) (*Readings, error) {
	options := o.Options
	options.Want = readingColumns
	parsed, err := table.Parse(path, raw, options)
	if err == nil && parsed.Header() == nil && parsed.Width() == len(electrodeColumns) {
		options.Columns = []string{"a", "b", "m", "n"}
		parsed, err = table.Parse(path, raw, options)
	}
	if err != nil {
		return nil, err
	}
	t, s := &readingsTable{Table: parsed}, &Readings{}
	if t.Has(table.Name) && t.Has(table.Kind) && !t.Has(electrodeColumns[0]) {
		return s, t.readNames(s)
	}
	if err := t.readElectrodes(s, o); err != nil {
		return nil, err
	}
	t.Reserve(relativeColumn)
	if t.Has(injectionColumn) {
		s.Injections, t.err = t.Strings(injectionColumn)
	}
	s.Relative, s.Std = t.rescale(relativeColumn, t.numbers(relativeColumn, true)), t.rescale(absoluteColumn, t.numbers(absoluteColumn, true))
	m := measured{r: t.data(resistanceColumn), k: t.numbers(factorColumn, true)}
	if m.r == nil && t.Has(voltageColumn) && t.Has(currentColumn) {
		m.u, m.i = t.data(voltageColumn), t.data(currentColumn)
	}
	if m.r == nil && m.u == nil {
		m.rhoa = t.data(apparentColumn)
	}
	return s, cmp.Or(t.err, s.setValues(path, m))
}

// readNames reads a layout that has a row for each injection, as a study writes it.
func (t *readingsTable) readNames(s *Readings) error {
	names, err := t.Strings(table.Name)
	for _, c := range []table.Column{table.Kind, table.Cost, table.Fixed, table.Borehole} {
		_, _ = t.Find(c) // they say nothing of readings, and need no warning
	}
	for row, name := range names {
		injection := quadrupole.ParseName(name)
		if injection == nil {
			return t.Errorf(row, "%s is not the name of an injection, such as \"1 2 | 3 4\"", text.Quote(name))
		}
		for _, r := range injection {
			err = cmp.Or(err, s.add(t.Path(), t.Line(row), []float64{float64(r.A), float64(r.B), float64(r.M), float64(r.N)}, quadrupole.MaxElectrodes))
			s.Injections = append(s.Injections, fmt.Sprint(row))
		}
	}
	return err
}

// readElectrodes reads their numbers, their positions, or both.
func (t *readingsTable) readElectrodes(s *Readings, o Options) error {
	numbered, located := t.Has(electrodeColumns[0]) && t.Has(electrodeColumns[2]), t.Has(placeColumn(0, 0)) && t.Has(placeColumn(2, 0))
	if !numbered && !located {
		found := "the table has no header"
		if header := t.Header(); header != nil {
			found = "the columns are " + text.List(header)
		}
		return fault.At(t.Path(), 0, "readings need the columns a, b, m, n with the electrodes' numbers, or ax, bx, mx, nx with their positions, and %s; name them with `columns`", found)
	}
	if t.EndsInTotal() {
		return t.Errorf(t.Len()-1, "this row looks like a total, not a reading; delete it")
	}
	lines := make([]int, t.Len())
	for row := range lines {
		lines[row] = t.Line(row)
	}
	if numbered {
		if err := t.readNumbers(s, lines); err != nil || !located {
			return err
		}
	}
	places := t.readPlaces(o.Dim, numbered)
	col, _ := t.Find(placeColumn(0, 0)) // readPlaces has met any error
	switch {
	case t.err != nil:
		return t.err
	case numbered:
		t.err = s.locate(t.Path(), places)
	default:
		s.Upward = strings.HasPrefix(strings.ToLower(strings.TrimSpace(t.Header()[col])), "spa")
		t.err = s.number(t.Path(), places, lines)
	}
	if t.err != nil {
		return t.err
	}
	return s.fit(t.Path(), o)
}

func (t *readingsTable) readNumbers(s *Readings, lines []int) error {
	var columns [4][]float64
	for role, c := range electrodeColumns {
		if columns[role] = t.numbers(c, false); columns[role] == nil { // B and N may be left out of all rows, as remote
			columns[role] = make([]float64, t.Len())
		}
	}
	for row := 0; row < t.Len() && t.err == nil; row++ {
		t.err = s.add(t.Path(), lines[row], []float64{columns[0][row], columns[1][row], columns[2][row], columns[3][row]}, quadrupole.MaxElectrodes)
	}
	return t.err
}

// readPlaces returns the positions in each row. With gaps, an electrode may have none.
func (t *readingsTable) readPlaces(dim int, gaps bool) []placed {
	places := make([]placed, t.Len())
	for role := range 4 {
		cells, _ := t.Strings(placeColumn(role, 0)) // numbers meets any error
		var axes [3][]float64
		for axis := range axes {
			axes[axis] = t.numbers(placeColumn(role, axis), gaps)
		}
		if dim == 2 && !t.Has(placeColumn(role, 2)) { // y is the vertical
			axes[1], axes[2] = nil, axes[1]
		}
		for row, x := range axes[0] {
			if cells[row] == "" || x >= farAway {
				continue
			}
			places[row][role] = new(prior.Point)
			for axis, column := range axes {
				if column != nil {
					places[row][role][axis] = column[row]
				}
			}
		}
	}
	return places
}

// locate sets the electrodes of numbered readings from their positions. They keep their
// order, and numbers that no reading uses are closed up.
func (s *Readings) locate(path string, places []placed) error {
	at := map[int]prior.Point{}
	for row, r := range s.List {
		for role, e := range r.Electrodes() {
			switch known, seen := at[e]; {
			case e == quadrupole.Remote:
			case places[row][role] == nil:
				return fault.At(path, s.Lines[row], "electrode %d has no position", e)
			case seen && known != *places[row][role]:
				return fault.At(path, s.Lines[row], "electrode %d has another position than in an earlier row", e)
			default:
				at[e] = *places[row][role]
			}
		}
	}
	numbers := make([]uint16, quadrupole.MaxElectrodes+1)
	for _, e := range slices.Sorted(maps.Keys(at)) {
		s.Electrodes = append(s.Electrodes, at[e])
		numbers[e] = uint16(len(s.Electrodes))
	}
	for row, r := range s.List {
		s.List[row] = r.Renumbered(numbers)
	}
	return nil
}
