package matrix

import (
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"github.com/oed/oed/internal/input/text"
)

// pestHeader is the rows, the columns, and a code: 2 for separate lists of names,
// 1 for one list, and −1 for one list and only the diagonal.
var pestHeader = regexp.MustCompile(`^(\d+)[\s,]+(\d+)[\s,]+(-1|1|2)$`)

func hasPESTHeader(path, content string) bool {
	lines := text.Scan(path, content)
	return lines.Next() && pestHeader.MatchString(lines.Text())
}

func isPESTText(path, content string) bool {
	return hasPESTHeader(path, content) &&
		(strings.Contains(content, "*") || slices.Contains([]string{".mat", ".cov", ".vec", ".jco", ".jcb"}, strings.ToLower(filepath.Ext(path))))
}

// ReadCovariance is Read for a file that PEST takes for a covariance, and that is
// in its text format if it starts like it, whatever its name.
func ReadCovariance(path string) (*Matrix, error) {
	m, err := Read(path)
	if err == nil && m.Rows == m.Cols {
		return m, nil
	}
	if content, readErr := text.Read(path, text.MaxSize); readErr == nil && hasPESTHeader(path, content) {
		return parsePESTText(path, content)
	}
	return m, err
}

func parsePESTText(path, content string) (*Matrix, error) {
	lines := text.Scan(path, content)
	lines.Next()
	header := pestHeader.FindStringSubmatch(lines.Text())
	rows, err := lines.Count(header[1], "rows")
	if err != nil {
		return nil, err
	}
	cols, err := lines.Count(header[2], "columns")
	if err != nil {
		return nil, err
	}
	if header[3] != "2" && rows != cols {
		return nil, lines.Errorf("a PEST matrix with code %s must be square, not %d × %d", header[3], rows, cols)
	}
	m, err := readPESTEntries(path, lines, rows, cols, header[3] == "-1")
	if err != nil {
		return nil, err
	}
	if header[3] != "2" && strings.TrimSpace(lines.Rest()) == "" {
		return m, nil // as PLPROC writes it
	}
	heading, err := readPESTNames(lines, &m.RowNames, rows, "row")
	if err != nil {
		return nil, err
	}
	if strings.Contains(heading, "column") && rows == cols {
		m.ColNames = m.RowNames
		return m, nil
	}
	_, err = readPESTNames(lines, &m.ColNames, cols, "column")
	return m, err
}

func readPESTEntries(path string, lines *text.Scanner, rows, cols int, diagonal bool) (*Matrix, error) {
	count := rows * cols
	if diagonal {
		count = rows
	}
	if count > len(lines.Rest()) {
		return nil, lines.Errorf("the file is too short for a matrix of %d × %d: it is cut off", rows, cols)
	}
	if !diagonal {
		m, err := zeros(path, rows, cols)
		if err != nil {
			return nil, err
		}
		return m, readPESTNumbers(lines, m.Dense.Data)
	}
	m, err := shaped(path, rows, cols)
	if err != nil {
		return nil, err
	}
	values := make([]float64, count)
	if err := readPESTNumbers(lines, values); err != nil {
		return nil, err
	}
	var entries triplets
	for i, v := range values {
		entries.add(i, i, v)
	}
	return m, m.setSparse(entries)
}

// readPESTNumbers fills values, which may wrap over lines in any way.
func readPESTNumbers(lines *text.Scanner, values []float64) (err error) {
	for n := 0; n < len(values); {
		if !lines.Next() || strings.HasPrefix(lines.Text(), "*") {
			return lines.Errorf("the entries end after %d of the %d that the file declares", n, len(values))
		}
		for field := range strings.FieldsSeq(strings.ReplaceAll(lines.Text(), ",", " ")) {
			if n == len(values) {
				return lines.Errorf("there are more entries than the %d that the file declares", n)
			}
			if values[n], err = lines.Number(field); err != nil {
				return err
			}
			n++
		}
	}
	return nil
}

// readPESTNames reads a heading, which it returns, and the names under it.
func readPESTNames(lines *text.Scanner, names *[]string, count int, kind string) (string, error) {
	found := lines.Next()
	heading := strings.ToLower(lines.Text())
	if !found || !strings.HasPrefix(heading, "*") || !strings.Contains(heading, kind) {
		return "", lines.Errorf("expected the line \"* %s names\" here, after as much as the first line declares", kind)
	}
	for len(*names) < count {
		if !lines.Next() || strings.HasPrefix(lines.Text(), "*") {
			return "", lines.Errorf("the %s names end after %d of %d", kind, len(*names), count)
		}
		*names = append(*names, strings.Clone(lines.Text()))
	}
	return heading, nil
}
