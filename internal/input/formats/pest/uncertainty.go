package pest

import (
	"math"
	"slices"
	"strings"

	"gonum.org/v1/gonum/mat"

	"github.com/oed/oed/internal/input/formats/matrix"
	"github.com/oed/oed/internal/input/text"
	"github.com/oed/oed/internal/sys/fault"
)

// Uncertainty is a block-diagonal covariance from an uncertainty file.
type Uncertainty struct {
	Names []string // in the file's order, but for blocks that give only a range
	Files []string // every file that was read

	path   string
	blocks []block
}

// A block holds standard deviations or a covariance matrix.
type block struct {
	line        int
	names       []string
	std         []float64
	covariance  *matrix.Matrix
	listed      []string // the names, from a file, that replace the matrix's
	first, last string   // the range of parameters that replaces the matrix's names
	multiplier  float64  // of std, or of covariance
}

// ReadUncertainty reads an uncertainty file and the matrices that it names.
func ReadUncertainty(path string) (*Uncertainty, error) {
	content, err := text.Read(path, text.MaxSize)
	if err != nil {
		return nil, err
	}
	return parseUncertainty(path, content)
}

func parseUncertainty(path, content string) (*Uncertainty, error) {
	u := &Uncertainty{path: path, Files: []string{path}}
	for lines := text.Scan(path, content); lines.Next(); {
		var readLine func(*text.Scanner, *block, string, string) error
		switch opening := strings.ToLower(strings.Join(words(lines.Text()), " ")); opening {
		case "":
			continue
		case "start standard_deviation":
			readLine = readStd
		case "start covariance_matrix":
			readLine = u.readCovariance
		default:
			return nil, lines.Errorf("expected START STANDARD_DEVIATION or START COVARIANCE_MATRIX, and found %s", text.Quote(lines.Text()))
		}
		if err := u.readBlock(lines, readLine); err != nil {
			return nil, err
		}
	}
	if len(u.blocks) == 0 {
		return nil, fault.At(path, 0, "the file is empty")
	}
	return u, nil
}

func (u *Uncertainty) readBlock(lines *text.Scanner, readLine func(lines *text.Scanner, b *block, key, value string) error) error {
	b := block{line: lines.Line(), multiplier: 1}
	for lines.Next() {
		switch fields := words(lines.Text()); {
		case len(fields) == 0:
		case strings.EqualFold(fields[0], "end"):
			return u.add(b)
		case len(fields) < 2:
			return lines.Errorf("expected a name and a value, and found %s", text.Quote(lines.Text()))
		default:
			if err := readLine(lines, &b, strings.ToLower(fields[0]), fields[1]); err != nil {
				return err
			}
		}
	}
	return fault.At(u.path, b.line, "this block has no END: the file is cut off")
}

func (u *Uncertainty) add(b block) error {
	if b.listed != nil && b.covariance != nil {
		b.names = b.listed
	}
	switch {
	case b.std == nil && b.covariance == nil:
		return fault.At(u.path, b.line, "this block gives no values and names no file")
	case (b.first == "") != (b.last == ""):
		return fault.At(u.path, b.line, "first_parameter and last_parameter go together")
	case b.listed != nil && b.first != "":
		return fault.At(u.path, b.line, "give parameter_list_file, or first_parameter and last_parameter, and not both")
	case b.listed != nil && len(b.listed) != b.covariance.Rows:
		return fault.At(u.path, b.line, "the matrix has %d rows, and parameter_list_file has %d names", b.covariance.Rows, len(b.listed))
	case b.first == "" && b.names == nil:
		return fault.At(u.path, b.line, "the matrix has no names, so the block needs parameter_list_file, or first_parameter and last_parameter")
	case b.first == "":
		u.Names = append(u.Names, b.names...)
	}
	u.blocks = append(u.blocks, b)
	return nil
}

func positive(lines *text.Scanner, key, field string) (float64, error) {
	value, err := lines.Number(field)
	if err == nil && value <= 0 {
		return 0, lines.Errorf("the value for %s must be positive, not %v", text.Quote(key), value)
	}
	return value, err
}

func readStd(lines *text.Scanner, b *block, key, field string) error {
	value, err := positive(lines, key, field)
	if key == "std_multiplier" {
		b.multiplier = value
	} else {
		b.names, b.std = append(b.names, key), append(b.std, value)
	}
	return err
}

func (u *Uncertainty) readCovariance(lines *text.Scanner, b *block, key, value string) (err error) {
	switch key {
	case "file":
		path := beside(u.path, value)
		u.Files = append(u.Files, path)
		return b.readMatrix(path)
	case "parameter_list_file":
		path := beside(u.path, value)
		u.Files = append(u.Files, path)
		return b.readList(path)
	case "variance_multiplier":
		b.multiplier, err = positive(lines, key, value)
	case "first_parameter":
		b.first = strings.ToLower(value)
	case "last_parameter":
		b.last = strings.ToLower(value)
	default:
		err = lines.Errorf("%s is none of file, variance_multiplier, parameter_list_file, first_parameter and last_parameter", text.Quote(key))
	}
	return err
}

// readList reads a name from each line of a file.
func (b *block) readList(path string) error {
	content, err := text.Read(path, text.MaxSize)
	b.listed = []string{}
	for line := range strings.Lines(content) {
		if fields := words(line); len(fields) > 0 {
			b.listed = append(b.listed, strings.ToLower(fields[0]))
		}
	}
	return err
}

// ReadCovariance reads an uncertainty file, or a matrix with names as if it were
// the one block of such a file.
func ReadCovariance(path string) (*Uncertainty, error) {
	if IsUncertainty(path) {
		return ReadUncertainty(path)
	}
	u, b := &Uncertainty{path: path, Files: []string{path}}, block{multiplier: 1}
	if err := b.readMatrix(path); err != nil {
		return nil, err
	}
	if b.names == nil {
		return nil, fault.At(path, 0, "the matrix has no names, and a control file's covariance goes by name")
	}
	return u, u.add(b)
}

func (b *block) readMatrix(path string) error {
	m, err := matrix.ReadCovariance(path)
	if err != nil {
		return err
	}
	if m.Rows != m.Cols {
		return fault.At(path, 0, "a covariance matrix is square, and this one is %d × %d", m.Rows, m.Cols)
	}
	b.covariance, b.names = m, nil
	if m.RowNames == nil {
		return nil
	}
	for _, name := range m.RowNames {
		b.names = append(b.names, strings.ToLower(name))
	}
	cols, err := m.FindCols(m.RowNames, "its rows")
	if err == nil {
		b.covariance, err = m.Select(nil, cols)
	}
	return err
}

// Select returns the standard deviations of the named parameters, which are in the
// order of the control file, and their covariance, or nil if they are independent.
func (u *Uncertainty) Select(names []string) (std []float64, covariance *mat.Dense, err error) {
	places, err := u.places(names)
	if err != nil {
		return nil, nil, err
	}
	std = make([]float64, len(names))
	for k, b := range u.blocks {
		for i, place := range places[k] {
			if place == unused {
				continue
			}
			if b.covariance == nil {
				std[place] = b.multiplier * b.std[i]
			} else if std[place] = math.Sqrt(b.multiplier * b.covariance.Row(i)[i]); !(std[place] > 0) {
				return nil, nil, fault.At(b.covariance.Path, 0, "the variance of %s is not positive", text.Quote(names[place]))
			}
		}
	}
	covariance, err = u.correlated(places, std)
	return std, covariance, err
}

// unused is the place of a parameter that was not asked for.
const unused = -1

// places returns where, among names, each entry of each block belongs.
func (u *Uncertainty) places(names []string) ([][]int, error) {
	lower, index := make([]string, len(names)), make(map[string]int, len(names))
	for i, name := range names {
		lower[i] = strings.ToLower(name)
		index[lower[i]] = i
	}
	places, given := make([][]int, len(u.blocks)), map[string]bool{}
	for k, b := range u.blocks {
		if b.first != "" {
			first, last := slices.Index(lower, b.first), slices.Index(lower, b.last)
			if first < 0 || last-first+1 != b.covariance.Rows {
				return nil, fault.At(u.path, b.line, "the matrix has %d rows, and there are not that many parameters from %s to %s",
					b.covariance.Rows, text.Quote(b.first), text.Quote(b.last))
			}
			b.names = lower[first : last+1]
		}
		for _, name := range b.names {
			if given[name] {
				return nil, fault.At(u.path, b.line, "this block gives %s a second time", text.Quote(name))
			}
			place, wanted := index[name]
			if !wanted {
				place = unused
			}
			places[k], given[name] = append(places[k], place), true
		}
	}
	if missing := slices.DeleteFunc(lower, func(name string) bool { return given[name] }); len(missing) > 0 {
		return nil, fault.At(u.path, 0, "the file gives no uncertainty for %s", text.List(missing))
	}
	return places, nil
}

// correlated returns the covariance, or nil if it has nothing off its diagonal.
func (u *Uncertainty) correlated(places [][]int, std []float64) (*mat.Dense, error) {
	var c *mat.Dense
	for k, b := range u.blocks {
		for i, row := range places[k] {
			if b.covariance == nil || row == unused {
				continue
			}
			for j, v := range b.covariance.Row(i) {
				col := places[k][j]
				if v == 0 || col == row || col == unused {
					continue
				}
				if c == nil {
					var err error
					if c, err = u.diagonal(std); err != nil {
						return nil, err
					}
				}
				c.Set(row, col, b.multiplier*v)
			}
		}
	}
	return c, nil
}

func (u *Uncertainty) diagonal(std []float64) (*mat.Dense, error) {
	n := len(std)
	if err := text.Fits(u.path, "the covariance of these parameters", 8*float64(n)*float64(n)); err != nil {
		return nil, err
	}
	c := mat.NewDense(n, n, nil)
	for i, s := range std {
		c.Set(i, i, s*s)
	}
	return c, nil
}
