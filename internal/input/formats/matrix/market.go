package matrix

import (
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/oed/oed/internal/input/text"
)

const marketBanner = "%%matrixmarket"

func isMarket(path, content string) bool {
	start := strings.TrimSpace(content[:min(len(content), 100)])
	return strings.HasPrefix(strings.ToLower(start), marketBanner) || strings.EqualFold(filepath.Ext(path), ".mtx")
}

// A market is a Matrix Market file that is being read.
type market struct {
	*text.Scanner
	pattern bool    // entries have no value, and are 1
	mirror  float64 // what (i, j) times gives (j, i); 0 if that is stored too
	fields  []string
}

var mirrors = map[string]float64{"general": 0, "symmetric": 1, "hermitian": 1, "skew-symmetric": -1}

func parseMarket(path, content string) (*Matrix, error) {
	f := &market{Scanner: text.Scan(path, content)}
	isSparse, err := f.readBanner()
	if err != nil {
		return nil, err
	}
	size, err := f.readSize(isSparse)
	if err != nil {
		return nil, err
	}
	var m *Matrix
	if isSparse {
		m, err = f.readCoordinates(path, size[0], size[1], size[2])
	} else {
		m, err = f.readArray(path, size[0], size[1])
	}
	if err == nil && f.nextFields() {
		return nil, f.Errorf("there are more entries than the file declares")
	}
	return m, err
}

func (f *market) readBanner() (isSparse bool, err error) {
	f.Next()
	words := strings.Fields(strings.ToLower(f.Text()))
	if len(words) != 5 || words[0] != marketBanner || words[1] != "matrix" || words[2] != "coordinate" && words[2] != "array" {
		return false, f.Errorf("a Matrix Market file opens with a line such as %q", "%%MatrixMarket matrix coordinate real general")
	}
	if !slices.Contains([]string{"real", "double", "integer", "unsigned-integer", "pattern"}, words[3]) {
		return false, f.Errorf("the entries are %s, and must be real", text.Quote(words[3]))
	}
	mirror, known := mirrors[words[4]]
	if !known {
		return false, f.Errorf("the symmetry %s is not known", text.Quote(words[4]))
	}
	f.pattern, f.mirror = words[3] == "pattern", mirror
	return words[2] == "coordinate", nil
}

func (f *market) nextFields() bool {
	for f.Next() {
		if !strings.HasPrefix(f.Text(), "%") {
			f.fields = slices.AppendSeq(f.fields[:0], strings.FieldsSeq(f.Text()))
			return true
		}
	}
	return false
}

func (f *market) readSize(isSparse bool) (size []int, err error) {
	parts := []string{"rows", "columns"}
	if isSparse {
		parts = append(parts, "entries")
	}
	if !f.nextFields() || len(f.fields) != len(parts) {
		return nil, f.Errorf("expected a line with the numbers of %s", strings.Join(parts, ", "))
	}
	size = make([]int, len(parts))
	for k, what := range parts {
		if size[k], err = f.Count(f.fields[k], what); err != nil {
			return nil, err
		}
	}
	if f.mirror != 0 && size[0] != size[1] {
		return nil, f.Errorf("a symmetric matrix must be square, not %d × %d", size[0], size[1])
	}
	return size, nil
}

// entry moves to the next entry, which has the given number of fields.
func (f *market) entry(fields int) error {
	if !f.nextFields() {
		return f.Errorf("the file ends before all the entries that it declares: it is cut off")
	}
	if len(f.fields) != fields {
		return f.Errorf("an entry has %d values, and this one has %d", fields, len(f.fields))
	}
	return nil
}

func (f *market) readCoordinates(path string, rows, cols, count int) (*Matrix, error) {
	m, err := shaped(path, rows, cols)
	if err != nil {
		return nil, err
	}
	var entries triplets
	side := 0 // of the diagonal, where only one is stored
	for range count {
		i, j, v, err := f.readCoordinate(m)
		if err != nil {
			return nil, err
		}
		entries.add(i, j, v)
		if f.mirror != 0 && i != j {
			if side*(i-j) < 0 {
				return nil, f.Errorf("the matrix is declared symmetric, but has entries on both sides of its diagonal; declare it general")
			}
			side = i - j
			entries.add(j, i, f.mirror*v)
		}
	}
	return m, m.setSparse(entries)
}

func (f *market) readCoordinate(m *Matrix) (i, j int, v float64, err error) {
	if v = 1; f.pattern {
		err = f.entry(2)
	} else if err = f.entry(3); err == nil {
		v, err = f.Number(f.fields[2])
	}
	if err != nil {
		return 0, 0, 0, err
	}
	// What is no whole number reads as 0, which is outside.
	i, _ = strconv.Atoi(f.fields[0])
	j, _ = strconv.Atoi(f.fields[1])
	if i < 1 || i > m.Rows || j < 1 || j > m.Cols {
		return 0, 0, 0, f.Errorf("row %s, column %s is not in a matrix of %d × %d, which counts from 1", text.Quote(f.fields[0]), text.Quote(f.fields[1]), m.Rows, m.Cols)
	}
	return i - 1, j - 1, v, nil
}

// readArray reads entries column by column; of a symmetric matrix, the lower triangle.
func (f *market) readArray(path string, rows, cols int) (*Matrix, error) {
	if rows*cols/2 > len(f.Rest()) {
		return nil, f.Errorf("the file is too short for a matrix of %d × %d: it is cut off", rows, cols)
	}
	m, err := zeros(path, rows, cols)
	if err != nil {
		return nil, err
	}
	for j := range cols {
		for i := f.firstRow(j); i < rows; i++ {
			if err := f.entry(1); err != nil {
				return nil, err
			}
			v, err := f.Number(f.fields[0])
			if err != nil {
				return nil, err
			}
			if m.Dense.Set(i, j, v); f.mirror != 0 && i != j {
				m.Dense.Set(j, i, f.mirror*v)
			}
		}
	}
	return m, nil
}

func (f *market) firstRow(col int) int {
	switch f.mirror {
	case 0:
		return 0
	case 1:
		return col
	}
	return col + 1 // a skew matrix has a zero diagonal
}
