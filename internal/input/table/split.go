package table

import (
	"strings"

	"github.com/oed/oed/internal/sys/fault"
)

// A span locates a cell, with its quotes, in a text of at most text.MaxSize.
type span struct{ start, end uint32 }

const spanSize = 8

func (c span) value(text string) string {
	s := text[c.start:c.end]
	if len(s) >= 2 && s[0] == '"' && s[len(s)-1] == '"' {
		s = strings.ReplaceAll(s[1:len(s)-1], `""`, `"`)
	}
	return unescape(s)
}

// A splitter cuts a text into rows of cells. A copy of it looks ahead, and may
// overwrite the cells of the row at hand.
//
// It stands in for encoding/csv, which cannot take a run of blanks as one
// delimiter, and which forgives a stray quote only by also letting an unclosed
// one swallow the rest of the file.
type splitter struct {
	path, text  string
	delimiter   byte // ' ' stands for any run of spaces and tabs
	at, passed  int  // the bytes and the lines that lie behind
	start, line int  // the byte and the line where the row starts
	cells       []span
	err         error
}

// next moves to the next row that is not empty. It returns false at the end of
// the text, and after an error.
func (s *splitter) next() bool {
	for s.at < len(s.text) && s.err == nil {
		s.start, s.line, s.cells = s.at, s.passed+1, s.cells[:0]
		for s.cell() {
		}
		s.at = min(s.at+1, len(s.text))
		s.passed++
		if s.err == nil && s.filled() > 0 {
			return true
		}
	}
	return false
}

// cell reads one cell, and reports whether the row goes on.
func (s *splitter) cell() bool {
	s.skipBlanks()
	start := s.at
	if s.peek() == '"' && !s.commented() {
		s.skipQuoted()
		s.cells = append(s.cells, span{uint32(start), uint32(s.at)})
	} else {
		for !s.ends(s.peek()) {
			s.at++
		}
		whole := s.text[start:s.at]
		trimmed := strings.TrimSpace(whole)
		if len(trimmed) < len(whole) {
			start += strings.Index(whole, trimmed)
		}
		s.cells = append(s.cells, span{uint32(start), uint32(start + len(trimmed))})
	}
	end := s.at
	s.skipBlanks()
	switch c := s.peek(); {
	case c == '\n' || s.err != nil:
		return false
	case s.delimiter == ' ' && s.at > end:
		return true
	case c == s.delimiter:
		s.at++
		return true
	}
	s.err = s.errorf("text follows a closing quote; a quote inside a quoted value must be doubled")
	return false
}

func (s *splitter) peek() byte {
	if s.at < len(s.text) {
		return s.text[s.at]
	}
	return '\n'
}

func (s *splitter) ends(c byte) bool {
	return c == s.delimiter || c == '\n' || c == '\t' && s.delimiter == ' '
}

func (s *splitter) skipBlanks() {
	for c := s.peek(); c == ' ' || c == '\t' && s.delimiter != '\t'; c = s.peek() {
		s.at++
	}
}

func (s *splitter) skipQuoted() {
	for s.peek() == '"' { // a doubled quote closes and opens again
		length := strings.IndexByte(s.text[s.at+1:], '"')
		if length < 0 {
			s.err = s.errorf("a quote opens here and is never closed")
			return
		}
		s.passed += strings.Count(s.text[s.at+1:][:length], "\n")
		s.at += length + 2
	}
}

// filled counts the row's cells up to the last one that is not empty.
func (s *splitter) filled() int {
	n := len(s.cells)
	for n > 0 && s.value(n-1) == "" {
		n--
	}
	return n
}

// commented reports whether the row starts with a # that is outside quotes,
// and is not that of a spreadsheet's error, such as #DIV/0!.
func (s *splitter) commented() bool {
	return len(s.cells) > 0 && s.cells[0].end > s.cells[0].start && s.text[s.cells[0].start] == '#' && !noNumber.MatchString(s.value(0))
}

func (s *splitter) value(j int) string { return s.cells[j].value(s.text) }

func (s *splitter) values() []string {
	values := make([]string, s.filled())
	for j := range values {
		values[j] = s.value(j)
	}
	return values
}

func (s *splitter) errorf(format string, args ...any) error {
	return fault.At(s.path, s.line, format, args...)
}
