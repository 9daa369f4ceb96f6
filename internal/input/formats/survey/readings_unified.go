package survey

import (
	"cmp"
	"slices"
	"strings"

	"github.com/oed/oed/internal/input/text"
)

// unifiedColumns are those of a resistivity survey, and unifiedSynonyms their other names.
var (
	unifiedColumns  = []string{"a", "b", "m", "n", "r", "u", "i", "rhoa", "k", "err", "noise", "valid"}
	unifiedSynonyms = map[string]string{"c1": "a", "c2": "b", "p1": "m", "p2": "n", "rho": "r", "z": "r", "v": "u", "ra": "rhoa", "rs": "rhoa", "rho_a": "rhoa"}
)

func parseUnifiedReadings(path, content string, o Options) (*Readings, error) {
	lines := text.Scan(path, content)
	sensors, _, err := readSensors(lines)
	if err != nil {
		return nil, err
	}
	s := &Readings{Electrodes: sensors, Upward: true}
	if err := s.fit(path, o); err != nil {
		return nil, err
	}
	data, err := openBlock(lines, "readings")
	if err != nil {
		return nil, err
	}
	per, err := nameReadings(data, o.Columns)
	if err != nil {
		return nil, err
	}
	columns, invalid := make([][]float64, len(unifiedColumns)), 0
	err = data.read(unifiedColumns, func(values []float64) error {
		for j, v := range values {
			columns[j] = append(columns[j], v/per[j])
		}
		if data.has("valid") && values[len(values)-1] == 0 {
			invalid++
		}
		return s.add(path, lines.Line(), values, len(sensors))
	})
	if err != nil || len(s.List) == 0 {
		return s, err
	}
	if extra := nextFields(lines); len(extra) > 1 { // a lone count opens the topography
		return nil, lines.Errorf("there are more readings than the %d that the file declares", data.count)
	} else if len(extra) == 1 && extra[0] != "0" {
		s.warn(path, "its points of topography are not used; give them to domain.surface")
	}
	if invalid > 0 {
		s.warn(path, "%d of the rows are marked as not valid, and are used all the same, as pyGIMLi does on loading", invalid)
	}
	column := func(name string) []float64 { return unlessZero(columns[slices.Index(unifiedColumns, name)]) }
	if s.Std = column("noise"); s.Std == nil {
		s.Relative = column("err")
	}
	return s, s.setValues(path, measured{column("r"), column("u"), column("i"), column("rhoa"), column("k")})
}

// nameReadings gives a block's columns their usual names, and takes their units off them.
// It returns for each of unifiedColumns how many of its unit make the base unit.
func nameReadings(b *block, given []string) (per []float64, err error) {
	if len(given) > 0 {
		b.names, b.units = slices.Clone(given), make([]string, len(given))
		for i := range given {
			b.names[i], b.units[i], _ = strings.Cut(strings.ToLower(given[i]), "/")
		}
	}
	per = slices.Repeat([]float64{1}, len(unifiedColumns))
	for i, name := range b.names {
		if usual := cmp.Or(unifiedSynonyms[name], name); !b.has(usual) {
			b.names[i] = usual
		}
		if j := slices.Index(unifiedColumns, b.names[i]); j >= 0 {
			if per[j] = electrical[b.units[i]]; per[j] == 0 {
				return nil, b.lines.Errorf("the unit %s of the column %s is not known", text.Quote(b.units[i]), text.Quote(name))
			}
			b.units[i] = ""
		}
	}
	if b.has("a") && b.has("m") { // without b or n, that electrode is remote
		return per, nil
	}
	const lack = "the file lacks the columns a, b, m and n of a resistivity survey"
	if b.names == nil {
		return nil, b.lines.Errorf("%s; name the columns on the next line, such as \"# a b m n rhoa\"", lack)
	}
	return nil, b.lines.Errorf("%s; its columns are %s", lack, text.List(b.names))
}
