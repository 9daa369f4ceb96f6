package table

import (
	"slices"
	"strconv"
	"strings"
)

// geoEASHeader recognizes a Geo-EAS file: a title, the number of columns, a line
// with the name of each, then rows. It returns a table with that header and moves
// s to the rows, or returns nil.
func geoEASHeader(s *splitter) *Table {
	_, rest, _ := strings.Cut(s.text, "\n")
	second, rest, _ := strings.Cut(rest, "\n")
	fields := strings.Fields(second) // GSLIB may add a grid's size after the count
	if len(fields) == 0 {
		return nil
	}
	width, err := strconv.Atoi(fields[0])
	if err != nil || width < 1 {
		return nil
	}
	t := &Table{path: s.path, headerLine: 3, width: width, labelled: true}
	passed := 2
	for len(t.header) < width {
		var name string
		if rest == "" {
			return nil
		}
		name, rest, _ = strings.Cut(rest, "\n")
		passed++
		words := strings.Fields(name)
		if len(words) == 0 {
			continue
		}
		if looksNumeric(words[0]) {
			return nil
		}
		t.header = append(t.header, strings.TrimSpace(name))
	}
	for _, delimiter := range []byte(" ,") {
		body := splitter{path: s.path, text: s.text, delimiter: delimiter, at: len(s.text) - len(rest), passed: passed}
		if first := body; first.next() && first.filled() == width && slices.ContainsFunc(first.values(), looksNumeric) {
			*s = body
			return t
		}
	}
	return nil
}
