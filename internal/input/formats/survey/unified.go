package survey

import (
	"fmt"
	"math"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"gonum.org/v1/gonum/floats"

	"github.com/oed/oed/internal/input/text"
	"github.com/oed/oed/internal/sys/fault"
	"github.com/oed/oed/prior"
)

// isUnified recognizes pyGIMLi's format: it opens with a count on its own, and
// a row of coordinates follows.
func isUnified(path, content string) bool {
	if strings.EqualFold(filepath.Ext(path), ".sgt") {
		return true
	}
	lines := text.Scan(path, content)
	count := nextFields(lines)
	if len(count) != 1 {
		return false
	}
	_, err := strconv.Atoi(count[0])
	first := nextFields(lines)
	if err != nil || len(first) == 0 {
		return false
	}
	_, err = text.Number(first[0])
	second := nextFields(lines)
	// A Geo-EAS file with a number for its title goes on with a name.
	return err == nil && len(second) > 0 && strings.ContainsAny(second[0][:1], "+-.0123456789")
}

// nextFields returns the next line that holds more than a comment, or nil.
func nextFields(lines *text.Scanner) []string {
	for lines.Next() {
		content, _, _ := strings.Cut(lines.Text(), "#")
		if fields := strings.Fields(content); len(fields) > 0 {
			return fields
		}
	}
	return nil
}

// A block is a count, perhaps a line of column names, and that many rows.
type block struct {
	what   string
	lines  *text.Scanner
	count  int
	names  []string // without units; nil if the columns are not named
	units  []string
	isCode func(float64) bool // of the columns t and err, which then are NaN; may be nil
}

// perUnit gives how many of a unit make the one that pyGIMLi works in.
var perUnit = map[string]float64{"": 1, "m": 1, "s": 1, "cm": 100, "mm": 1e3, "km": 1e-3, "ms": 1e3, "us": 1e6, "µs": 1e6, "ns": 1e9, "%": 100}

// synonyms are the other names of columns.
var synonyms = map[string]string{"std": "err", "error": "err"}

func openBlock(lines *text.Scanner, what string) (*block, error) {
	fields := nextFields(lines)
	if fields == nil {
		return nil, lines.Errorf("the file ends before the number of %s", what)
	}
	count, err := lines.Count(strings.Join(fields, " "), what)
	if err != nil {
		return nil, err
	}
	b := &block{what: what, lines: lines, count: count}
	if ahead := *lines; ahead.Next() && strings.HasPrefix(ahead.Text(), "#") {
		*lines = ahead
		header, _, _ := strings.Cut(strings.TrimLeft(lines.Text(), "#"), "#")
		for field := range strings.FieldsSeq(strings.ToLower(header)) {
			name, unit := cutUnit(field)
			if usual, ok := synonyms[name]; ok {
				name = usual
			}
			b.names, b.units = append(b.names, name), append(b.units, unit)
		}
	}
	return b, nil
}

// cutUnit splits t/ms, t/(ms), t(ms) or t[ms].
func cutUnit(field string) (name, unit string) {
	at := strings.IndexAny(field, "/([")
	if at < 0 {
		return field, ""
	}
	return field[:at], strings.Trim(field[at:], "/()[]")
}

func (b *block) has(name string) bool { return slices.Contains(b.names, name) }

// read passes each row's values in the wanted columns, in base units, to use. A
// column that the block lacks is 0.
func (b *block) read(wanted []string, use func(values []float64) error) error {
	at, per, values := make([]int, len(wanted)), make([]float64, len(wanted)), make([]float64, len(wanted))
	for j, name := range wanted {
		if at[j] = slices.Index(b.names, name); at[j] < 0 {
			continue
		}
		if slices.Contains(b.names[at[j]+1:], name) {
			return b.lines.Errorf("the %s have two columns %s", b.what, text.Quote(name))
		}
		if per[j] = perUnit[b.units[at[j]]]; per[j] == 0 {
			return b.lines.Errorf("the unit %s of the column %s is not known", text.Quote(b.units[at[j]]), text.Quote(name))
		}
	}
	for row := range b.count {
		fields := nextFields(b.lines)
		if fields == nil {
			return b.lines.Errorf("the file ends after %d of its %d %s", row, b.count, b.what)
		}
		if len(fields) <= slices.Max(at) {
			return b.lines.Errorf("row %d of the %d %s has %d values for the columns %s", row+1, b.count, b.what, len(fields), strings.Join(b.names, " "))
		}
		for j, col := range at {
			if col >= 0 {
				value, err := b.lines.Number(fields[col])
				if err != nil {
					return err
				}
				values[j] = b.scaled(wanted[j], value, per[j])
			}
		}
		if err := use(values); err != nil {
			return err
		}
	}
	return nil
}

// scaled returns a value in its base unit, or NaN if it is a no-data code.
func (b *block) scaled(name string, value, per float64) float64 {
	if b.isCode != nil && (name == "t" || name == "err") && b.isCode(value) {
		return math.NaN()
	}
	return value / per
}

func parseUnified(path, content string, o Options) (*Survey, error) {
	lines := text.Scan(path, content)
	sensors, solid, err := readSensors(lines)
	if err != nil {
		return nil, err
	}
	s := &Survey{Dim: o.Dim}
	if o.Solid && solid {
		s.Dim = 3
	}
	if s.Dim != 3 {
		switch flat := Flatten(sensors); {
		case flat:
			s.Dim = 2
		case s.Dim == 2:
			return nil, fault.At(path, 0, "the sensors vary in both y and z, and the domain has two axes; "+offPlane)
		default:
			s.Dim = 3
		}
	}
	data, err := openBlock(lines, "measurements")
	if err != nil {
		return nil, err
	}
	if len(o.Columns) > 0 {
		data.names, data.units = slices.Clone(o.Columns), make([]string, len(o.Columns))
	}
	data.isCode = o.IsCode()
	if err := s.readData(path, data, sensors); err != nil {
		return nil, err
	}
	if extra := nextFields(lines); len(extra) > 1 { // a lone count opens the topography
		return nil, lines.Errorf("there are more measurements than the %d that the file declares", data.count)
	}
	return s, nil
}

// readSensors also reports whether they have three coordinates.
func readSensors(lines *text.Scanner) (sensors []prior.Point, solid bool, err error) {
	b, err := openBlock(lines, "sensors")
	if err != nil {
		return nil, false, err
	}
	axes := []string{"x", "y", "z"}
	if !slices.ContainsFunc(axes, b.has) {
		ahead := *lines
		given := max(1, min(len(nextFields(&ahead)), len(axes)))
		b.names, b.units = axes[:given], make([]string, given)
	}
	err = b.read(axes, func(values []float64) error {
		sensors = append(sensors, prior.Point(values))
		return nil
	})
	return sensors, b.has("y") && b.has("z"), err
}

func (s *Survey) readData(path string, b *block, sensors []prior.Point) error {
	if !b.has("s") || !b.has("g") {
		return lacksPairs(b)
	}
	var from, to []prior.Point
	unpaired, invalid := 0, 0
	err := b.read([]string{"s", "g", "t", "err", "valid"}, func(values []float64) error {
		for _, sensor := range values[:2] {
			if sensor != math.Trunc(sensor) || sensor < 0 || sensor > float64(len(sensors)) {
				return b.lines.Errorf("there is no sensor %v; they count from 1 to %d", sensor, len(sensors))
			}
		}
		shot, geophone := int(values[0])-1, int(values[1])-1
		if shot < 0 || geophone < 0 || sensors[shot] == sensors[geophone] {
			unpaired++
			return nil
		}
		if b.has("valid") && values[4] == 0 {
			invalid++
		}
		from, to = append(from, sensors[shot]), append(to, sensors[geophone])
		s.Values, s.Std, s.Lines = append(s.Values, values[2]), append(s.Std, values[3]), append(s.Lines, b.lines.Line())
		return nil
	})
	if err != nil {
		return err
	}
	if len(to) == 0 {
		return b.lines.Errorf("no measurement joins two different sensors")
	}
	s.connect(from, to)
	s.Values, s.Std = unlessZero(s.Values), unlessZero(s.Std)
	s.warn(path, floats.Count(math.IsNaN, s.Values), "have a no-data code for their time; invert and fit leave them out")
	s.warn(path, floats.Count(math.IsNaN, s.Std), "have a no-data code for their error, and take the scenario's noise")
	s.warn(path, unpaired, "are left out, as they lack a sensor or have both at one place")
	s.warn(path, invalid, "are marked as not valid, and are used all the same, as pyGIMLi does on loading")
	return nil
}

// unlessZero drops a column that is absent, or that pyGIMLi has filled with zeros
// for want of data.
func unlessZero(values []float64) []float64 {
	if slices.Min(values) == 0 && slices.Max(values) == 0 {
		return nil
	}
	return values
}

func (s *Survey) warn(path string, rows int, what string) {
	if rows > 0 {
		s.Warnings = append(s.Warnings, fmt.Sprintf("%s: %d of the rows %s", path, rows, what))
	}
}

func lacksPairs(b *block) error {
	const lack = "the file lacks the columns s and g (shot and geophone) and t of a travel-time survey"
	switch {
	case b.names == nil:
		return b.lines.Errorf("%s; name the columns on the next line, such as \"# s g t\"", lack)
	case b.has("a") && b.has("m"):
		return b.lines.Errorf("%s; its columns, %s, are those of a resistivity survey, which `physics.model: ert` reads", lack, strings.Join(b.names, " "))
	}
	return b.lines.Errorf("%s; its columns are %s", lack, text.List(b.names))
}
