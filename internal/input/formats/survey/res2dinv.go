package survey

import (
	"math"
	"slices"
	"strings"

	"github.com/oed/oed/internal/input/text"
	"github.com/oed/oed/internal/num/quadrupole"
	"github.com/oed/oed/internal/sys/fault"
	"github.com/oed/oed/prior"
)

// looseFields splits a line at blanks and commas.
func looseFields(line string) []string {
	return strings.FieldsFunc(line, func(r rune) bool { return strings.ContainsRune(" \t,;", r) })
}

// isRes2DInv recognizes a file whose second and third lines hold one number each: the
// spacing and the array. The first is a title, which may be empty. Geo-EAS has a name on
// its third line, and pyGIMLi's format opens with a count.
func isRes2DInv(path, content string) bool {
	title, rest, _ := strings.Cut(content, "\n")
	lines := text.Scan(path, rest)
	for range 2 {
		if !lines.Next() {
			return false
		}
		fields := looseFields(lines.Text())
		if len(fields) != 1 {
			return false
		}
		if _, err := text.Number(fields[0]); err != nil {
			return false
		}
	}
	if _, err := text.Number(strings.TrimSpace(title)); err != nil {
		return true
	}
	return strings.Trim(lines.Text(), ",;") == "11"
}

// A res2dinv is a file of Res2DInv's general array, as far as it is read.
type res2dinv struct {
	lines                 *text.Scanner
	err                   error
	resistances, overland bool // the values are no apparent resistivities; x is measured along the ground
	rows, chargeabilities int
	errors                bool // a last column holds them, in the values' unit
}

// next returns the number that opens the next line.
func (f *res2dinv) next(what string) (n int) {
	switch {
	case f.err != nil:
	case !f.lines.Next() || len(looseFields(f.lines.Text())) == 0:
		f.err = f.lines.Errorf("the file ends before %s", what)
	default:
		n, f.err = f.lines.Count(looseFields(f.lines.Text())[0], what)
	}
	return n
}

// choice is next for a line that must hold 0, 1, … most.
func (f *res2dinv) choice(what string, most int) int {
	n := f.next(what)
	if n > most && f.err == nil {
		f.err = f.lines.Errorf("%s must be from 0 to %d, not %d", what, most, n)
	}
	return n
}

func (f *res2dinv) skip(lines int) {
	for range lines {
		f.lines.Next()
	}
}

func (f *res2dinv) readHeader(titled bool) error {
	const general = 11
	if f.skip(1); titled {
		f.skip(1)
	}
	if array := f.next("the array's number"); array != general && f.err == nil {
		return f.lines.Errorf("this is Res2DInv's array %d; only its general array, %d, can be read: export the survey as that", array, general)
	}
	f.skip(2) // the sub-array and a caption
	f.resistances = f.choice("the type of measurement", 1) == 1
	f.rows = f.next("readings")
	f.overland = f.choice("the type of x", 2) == 2
	if f.chargeabilities = f.choice("the flag for IP", 1); f.chargeabilities == 1 {
		f.skip(3)
	}
	if ahead := *f.lines; ahead.Next() && strings.HasPrefix(strings.ToLower(ahead.Text()), "error") {
		f.skip(2)
		f.errors = f.choice("the type of error", 0) == 0
	}
	return f.err
}

// readRow returns the electrodes of the next row, its value and its error.
func (f *res2dinv) readRow(row int) (at placed, value, std float64, err error) {
	if !f.lines.Next() {
		return at, 0, 0, f.lines.Errorf("the file ends after %d of its %d readings", row, f.rows)
	}
	var numbers []float64
	for _, field := range looseFields(f.lines.Text()) {
		v, err := f.lines.Number(field)
		if err != nil {
			return at, 0, 0, err
		}
		numbers = append(numbers, v)
	}
	var roles []int // of the electrodes, among A, B, M and N
	if len(numbers) > 0 {
		roles = map[float64][]int{4: {0, 1, 2, 3}, 3: {0, 2, 3}, 2: {0, 2}}[numbers[0]]
	}
	first := 1 + 2*len(roles) // the value's place
	last := first
	if f.errors {
		last += 1 + f.chargeabilities
	}
	if roles == nil || len(numbers) <= last {
		return at, 0, 0, f.lines.Errorf("row %d of the %d readings needs 2, 3 or 4, then x and z of so many electrodes, then the values", row+1, f.rows)
	}
	for i, role := range roles {
		at[role] = &prior.Point{numbers[1+2*i], 0, numbers[2+2*i]}
	}
	if f.errors {
		std = numbers[last]
	}
	return at, numbers[first], std, nil
}

func parseRes2DInv(path, content string, o Options) (*Readings, error) {
	f, s := &res2dinv{lines: text.Scan(path, content)}, &Readings{Upward: true}
	title, _, _ := strings.Cut(content, "\n")
	if err := f.readHeader(strings.TrimSpace(title) != ""); err != nil {
		return nil, err
	}
	var readings []placed
	var lines []int
	for row := range f.rows {
		at, value, std, err := f.readRow(row)
		if err != nil {
			return nil, err
		}
		readings, lines = append(readings, at), append(lines, f.lines.Line())
		s.Values, s.Std = append(s.Values, value), append(s.Std, std)
	}
	if err := f.readRest(path, s); err != nil {
		return nil, err
	}
	if err := s.number(path, readings, lines); err != nil {
		return nil, err
	}
	if f.overland {
		if err := levelOut(path, s.Electrodes); err != nil {
			return nil, err
		}
	}
	if !f.resistances {
		if err := s.divideByPlainFactors(path); err != nil {
			return nil, err
		}
	}
	return s, s.fit(path, o)
}

// readRest passes over the zeros that end the file.
func (f *res2dinv) readRest(path string, s *Readings) error {
	if f.chargeabilities > 0 {
		s.warn(path, "its IP data are not used")
	}
	for first := true; f.lines.Next(); first = false {
		fields := looseFields(f.lines.Text())
		if first && len(fields) >= 6 && slices.Contains([]string{"2", "3", "4"}, fields[0]) {
			return f.lines.Errorf("there are more readings than the %d that the file declares", f.rows)
		}
		if _, err := text.Number(strings.Join(fields, " ")); err == nil && fields[0] != "0" {
			s.warn(path, "what follows the readings, from line %d, is not used; give a list of topography to domain.surface", f.lines.Line())
			break
		}
	}
	return nil
}

// levelOut turns distances along the ground, which ascend, into horizontal ones from the first electrode.
func levelOut(path string, electrodes []prior.Point) error {
	given := slices.Clone(electrodes)
	for i := 1; i < len(given); i++ {
		along, rise := given[i][0]-given[i-1][0], given[i][2]-given[i-1][2]
		if math.Abs(rise) >= along {
			return fault.At(path, 0, "x is measured along the ground, and from %g to %g the elevation changes by %g", given[i-1][0], given[i][0], rise)
		}
		electrodes[i][0] = electrodes[i-1][0] + math.Sqrt(along*along-rise*rise)
	}
	return nil
}

// divideByPlainFactors turns apparent resistivities into resistances by the factor that
// meters use: that of the surface of a half-space, with the straight distances.
func (s *Readings) divideByPlainFactors(path string) error {
	var plain quadrupole.Spread
	if len(s.Electrodes) > MaxElectrodes {
		return fault.At(path, 0, "%d electrodes are more than the limit of %d", len(s.Electrodes), MaxElectrodes)
	}
	for i, p := range s.Electrodes {
		for _, q := range s.Electrodes[:i] {
			plain.Poles = append(plain.Poles, 1/(2*math.Pi*math.Hypot(p[0]-q[0], p[2]-q[2])))
		}
	}
	for row, r := range s.List {
		k := plain.K(r)
		if math.IsInf(k, 0) {
			return fault.At(path, s.Lines[row], "the reading has no geometric factor, so it has no apparent resistivity")
		}
		s.Values[row], s.Std[row] = s.Values[row]/k, s.Std[row]/math.Abs(k)
	}
	return nil
}
