// Package survey reads lists of measurements, with the sites they were taken at,
// from tables and from pyGIMLi's unified data format, which it also writes.
//
// Coordinates pass through as they are, whichever way the vertical axis points.
package survey

import (
	"fmt"

	"github.com/oed/oed/internal/input/table"
	"github.com/oed/oed/internal/input/text"
	"github.com/oed/oed/internal/sys/fault"
	"github.com/oed/oed/prior"
)

// NoSource is the source of a sample that is taken at one site.
const NoSource = -1

// A Survey is a list of measurements. A file's sites are merged by position, and
// those that no measurement uses are left out. Repeated pairs are kept.
type Survey struct {
	Dim                int // 2 or 3
	Sources, Receivers []prior.Point
	Pairs              [][2]int  // source and receiver of each measurement
	Values, Std        []float64 // of each measurement, with NaN where it has none; or nil
	Rates, Times       []float64 // likewise, of pumping tests
	NoValues           error     // why Values is nil, where the file has some that cannot be read
	Lines              []int     // where each measurement was read
	Warnings           []string  // what was read otherwise than users might think
}

// Options adjust the reading of a survey.
type Options struct {
	Dim           int  // the domain's, 2 or 3; with 0 the file decides
	Solid         bool // sites that have three coordinates keep them, whatever Dim is
	Pumped, Timed bool // rows may have a rate, and a time, which is then no travel time
	table.Options      // of which pyGIMLi's format takes Columns and Missing
}

// Read reads a survey in the format that the file's contents show.
func Read(path string, o Options) (*Survey, error) {
	raw, err := text.Bytes(path, text.MaxSize)
	if err != nil {
		return nil, err
	}
	return parse(path, raw, o)
}

func parse(path string, raw []byte, o Options) (*Survey, error) {
	if o.Dim != 0 && o.Dim != 2 && o.Dim != 3 {
		return nil, fault.At(path, 0, "a survey has 2 or 3 axes, not %d", o.Dim)
	}
	if !table.IsWorkbook(raw) {
		content, err := text.Decode(path, raw)
		if err != nil {
			return nil, err
		}
		if isUnified(path, content) {
			return parseUnifiedWith(path, content, o)
		}
	}
	return parseTable(path, raw, o)
}

// parseUnifiedWith is parseUnified, and reports the options that are for tables.
func parseUnifiedWith(path, content string, o Options) (*Survey, error) {
	sheet := o.Sheet
	o.Sheet = ""
	if key := o.tableOnly(); key != "" {
		return nil, fault.At(path, 0, "%s applies to tables, and this file is in pyGIMLi's format", key)
	}
	s, err := parseUnified(path, content, o)
	if err == nil && sheet != "" {
		s.Warnings = append(s.Warnings, path+": sheet has no effect on a file in pyGIMLi's format")
	}
	return s, err
}

// tableOnly returns a key that is given and that only a table can honour, or "".
func (o Options) tableOnly() string {
	switch {
	case o.Sheet != "":
		return "sheet"
	case o.Picks != nil:
		return "picking columns by name"
	case o.Where != nil:
		return "where"
	case o.Ignore != nil:
		return "ignore"
	case o.Values != table.ValueRules{}:
		return "a rule for values (value, transform, non_detects)"
	}
	return ""
}

// sites numbers positions in the order in which they are first seen.
type sites struct {
	at    []prior.Point
	index map[prior.Point]int
}

func (s *sites) add(p prior.Point) int {
	i, seen := s.index[p]
	if !seen {
		if s.index == nil {
			s.index = map[prior.Point]int{}
		}
		i, s.index[p] = len(s.at), len(s.at)
		s.at = append(s.at, p)
	}
	return i
}

// connect sets the sites and the pairs from the two ends of each measurement.
// Samples have no sources.
func (s *Survey) connect(from, to []prior.Point) {
	var sources, receivers sites
	s.Pairs = make([][2]int, len(to))
	for i := range to {
		s.Pairs[i] = [2]int{NoSource, receivers.add(to[i])}
		if from != nil {
			s.Pairs[i][0] = sources.add(from[i])
		}
	}
	s.Sources, s.Receivers = sources.at, receivers.at
}

// check refuses to write a survey whose parts do not fit.
func (s *Survey) check() error {
	if s.Dim != 2 && s.Dim != 3 {
		return fmt.Errorf("a survey has 2 or 3 axes, not %d", s.Dim)
	}
	for _, column := range [][]float64{s.Values, s.Std} {
		if column != nil && len(column) != len(s.Pairs) {
			return fmt.Errorf("a survey of %d measurements has %d values", len(s.Pairs), len(column))
		}
	}
	for i, pair := range s.Pairs {
		if len(s.Sources) > 0 && (pair[0] < 0 || pair[0] >= len(s.Sources)) || pair[1] < 0 || pair[1] >= len(s.Receivers) {
			return fmt.Errorf("measurement %d names sites %v, of %d sources and %d receivers", i, pair, len(s.Sources), len(s.Receivers))
		}
	}
	return nil
}
