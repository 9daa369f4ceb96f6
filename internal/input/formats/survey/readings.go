package survey

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/oed/oed/internal/input/table"
	"github.com/oed/oed/internal/input/text"
	"github.com/oed/oed/internal/num/quadrupole"
	"github.com/oed/oed/internal/sys/fault"
	"github.com/oed/oed/prior"
)

// MaxElectrodes is the most that one survey or scenario may have.
const MaxElectrodes = 2000

// Readings are a resistivity survey, or the sequence that would measure one.
type Readings struct {
	Electrodes []prior.Point // nil where the file only numbers them
	Dim        int           // their axes: the domain's, or 3 by Options.Solid
	Upward     bool          // by the rules of the format, their last axis points up
	Level      bool          // the file has no vertical coordinate for them

	List       []quadrupole.Reading
	Lines      []int     // where each was read
	Injections []string  // nil, or for each reading a label that those taken together share
	Values     []float64 // in ohms, with NaN where there is none; or nil
	Apparent   bool      // Values are apparent resistivities, whose geometric factors the file lacks
	// Relative is the noise as a share of the reading, and Std that in ohms. Either may be
	// nil, or 0 for a reading that has none.
	Relative, Std []float64
	Warnings      []string
}

// ReadReadings reads a resistivity survey or a meter's sequence, in the format that the
// file's contents show. Options.Dim must be 2 or 3.
func ReadReadings(path string, o Options) (*Readings, error) {
	raw, err := text.Bytes(path, text.MaxSize)
	if err != nil {
		return nil, err
	}
	s, err := parseReadings(path, raw, o)
	if err != nil {
		return nil, err
	}
	if len(s.List) == 0 {
		return nil, fault.At(path, 0, "the file has no readings")
	}
	return s, s.checkNoise(path)
}

func parseReadings(path string, raw []byte, o Options) (*Readings, error) {
	if table.IsWorkbook(raw) {
		return parseReadingsTable(path, raw, o)
	}
	content, err := text.Decode(path, raw)
	var parse func(path, content string, o Options) (*Readings, error)
	unused := o.tableOnly()
	if o.Columns != nil {
		unused = "columns"
	}
	switch {
	case err != nil:
		return nil, err
	case strings.HasPrefix(strings.TrimSpace(content), "<"):
		parse = parseTerrameter
	case isElectre(path, content):
		parse = parseElectre
	case isRes2DInv(path, content):
		parse = parseRes2DInv
	case isUnified(path, content):
		parse, unused = parseUnifiedReadings, o.tableOnly()
	default:
		return parseReadingsTable(path, raw, o)
	}
	if unused != "" {
		return nil, fault.At(path, 0, "%s applies to tables, and this file has a format of its own", unused)
	}
	return parse(path, content, o)
}

// add appends the reading of four numbers, which are those of at most so many electrodes.
func (s *Readings) add(path string, line int, numbers []float64, electrodes int) error {
	var e [4]int
	for i, v := range numbers[:4] {
		if v != math.Trunc(v) || v < 0 || v > quadrupole.MaxElectrodes {
			return fault.At(path, line, "%v is not the number of an electrode: they count from 1, and 0 is remote", v)
		}
		e[i] = int(v)
	}
	r := quadrupole.Of(e[0], e[1], e[2], e[3])
	if err := r.Check(electrodes); err != nil {
		return fault.At(path, line, "%w", err)
	}
	s.List, s.Lines = append(s.List, r), append(s.Lines, line)
	return nil
}

// A placed reading is given by the positions of A, B, M and N; nil is remote.
type placed [4]*prior.Point

// number sets the electrodes and the list from readings on the given lines. It counts the
// electrodes in the order of x, then of y, then of the distance from 0 along z.
func (s *Readings) number(path string, readings []placed, lines []int) error {
	var seen sites
	for _, r := range readings {
		for _, at := range r {
			if at != nil {
				seen.add(*at)
			}
		}
	}
	s.Electrodes = slices.SortedFunc(slices.Values(seen.at), func(p, q prior.Point) int {
		return cmp.Or(cmp.Compare(p[0], q[0]), cmp.Compare(p[1], q[1]), cmp.Compare(math.Abs(p[2]), math.Abs(q[2])))
	})
	for i, at := range s.Electrodes {
		seen.index[at] = i + 1
	}
	for row, r := range readings {
		var numbers [4]float64
		for i, at := range r {
			if at != nil {
				numbers[i] = float64(seen.index[*at])
			}
		}
		if err := s.add(path, lines[row], numbers[:], len(s.Electrodes)); err != nil {
			return err
		}
	}
	return nil
}

// fit puts electrodes that have three coordinates into the domain's axes.
func (s *Readings) fit(path string, o Options) error {
	uses := func(axis int) bool {
		return slices.ContainsFunc(s.Electrodes, func(at prior.Point) bool { return at[axis] != 0 })
	}
	if s.Dim = o.Dim; o.Solid && uses(1) && uses(2) {
		s.Dim = 3
	}
	if s.Dim == 2 && !Flatten(s.Electrodes) {
		return fault.At(path, 0, "the electrodes vary in both y and z, and the domain has two axes; give domain.section to project them")
	}
	s.Level = !uses(s.Dim - 1)
	return nil
}

func (s *Readings) checkNoise(path string) error {
	for _, column := range [][]float64{s.Relative, s.Std} {
		if i := slices.IndexFunc(column, func(v float64) bool { return v < 0 }); i >= 0 {
			return fault.At(path, s.Lines[i], "the error %g is negative", column[i])
		}
	}
	if i := slices.IndexFunc(s.Relative, func(v float64) bool { return v >= 1 }); i >= 0 {
		s.warn(path, "err is a share of the reading, so the %g on line %d means %g%%; for percent, name the column err/%%",
			s.Relative[i], s.Lines[i], 100*s.Relative[i])
	}
	return nil
}

func (s *Readings) warn(path, format string, args ...any) {
	s.Warnings = append(s.Warnings, path+": "+fmt.Sprintf(format, args...))
}

// measured holds the columns from which resistances may come. Those that a file lacks are nil.
type measured struct{ r, u, i, rhoa, k []float64 }

// setValues takes the resistance, or else voltage over current, or else the apparent resistivity.
func (s *Readings) setValues(path string, m measured) error {
	quotient := func(top, bottom []float64, what string) error {
		s.Values = make([]float64, len(top))
		for row := range top {
			if s.Values[row] = top[row] / bottom[row]; bottom[row] == 0 || math.IsInf(s.Values[row], 0) {
				return fault.At(path, s.Lines[row], "the %s is %g, so the reading has no value; remove the row", what, bottom[row])
			}
		}
		return nil
	}
	switch {
	case m.r != nil:
		s.Values = m.r
	case m.u != nil && m.i != nil:
		return quotient(m.u, m.i, "current")
	case m.rhoa != nil && m.k != nil:
		return quotient(m.rhoa, m.k, "geometric factor")
	case m.rhoa != nil:
		s.Values, s.Apparent = m.rhoa, true
	}
	return nil
}

// electrical gives how many of a unit make a volt, an ampere, an ohm, an ohm metre or a whole.
var electrical = map[string]float64{
	"": 1, "v": 1, "a": 1, "ohm": 1, "ohms": 1, "ω": 1, "ohmm": 1, "ohm.m": 1, "ohm*m": 1, "ohm-m": 1, "ohm m": 1, "ωm": 1, "m": 1,
	"mv": 1e3, "ma": 1e3, "mohm": 1e3, "uv": 1e6, "µv": 1e6, "kohm": 1e-3, "%": 100,
}
