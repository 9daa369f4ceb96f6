package text

import (
	"strconv"
	"strings"

	"github.com/oed/oed/internal/sys/fault"
)

// A Scanner walks the lines of a text that are not blank, and places errors on
// the line that it has reached. A copy of it looks ahead.
type Scanner struct {
	path, rest, text string
	line, passed     int
}

// Scan starts before the first line of the decoded text of the file at path.
func Scan(path, text string) *Scanner { return &Scanner{path: path, rest: text} }

// Next moves to the next line, and reports whether there is one.
func (s *Scanner) Next() bool {
	for s.rest != "" {
		s.text, s.rest, _ = strings.Cut(s.rest, "\n")
		s.passed++
		if s.text = strings.TrimSpace(s.text); s.text != "" {
			s.line = s.passed
			return true
		}
	}
	return false
}

// Text returns the line without the blanks around it.
func (s *Scanner) Text() string { return s.text }

// Line returns the line's number, from 1.
func (s *Scanner) Line() int { return s.line }

// Rest returns the text after the line.
func (s *Scanner) Rest() string { return s.rest }

// Errorf reports a mistake on the line.
func (s *Scanner) Errorf(format string, args ...any) error {
	return fault.At(s.path, s.line, format, args...)
}

// Number reads a field of the line as a finite number.
func (s *Scanner) Number(field string) (float64, error) {
	value, err := Number(field)
	if err != nil {
		return 0, s.Errorf("%w", err)
	}
	return value, nil
}

// Count reads a field of the line as a count of what, from 0 to 2³¹ − 1.
func (s *Scanner) Count(field, what string) (int, error) {
	count, err := strconv.ParseUint(field, 10, 31)
	if err != nil {
		return 0, s.Errorf("expected the number of %s, and found %s", what, Quote(field))
	}
	return int(count), nil
}
