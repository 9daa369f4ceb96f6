package spec

import (
	"cmp"
	"encoding/json"

	"github.com/oed/oed/internal/input/strictyaml"
	"github.com/oed/oed/internal/input/table"
)

// Table holds the keys that go beside any key that names a table.
type Table struct {
	Columns Columns                      `json:"columns,omitzero" doc:"Picks columns by heading, as in {x: East, std: Error}. A list names all the columns in order, in place of the header."`
	Sheet   string                       `json:"sheet,omitzero" doc:"The sheet to read, if the file is a workbook with several."`
	Where   strictyaml.Map[Condition]    `json:"where,omitzero" doc:"Keeps the rows that match, by column: a value, a list of values, or from, to and not."`
	Missing strictyaml.OneOrMore[string] `json:"missing,omitzero" doc:"Codes for no value, beyond the usual ones such as -999. With [], no number is a code."`
	Ignore  strictyaml.OneOrMore[string] `json:"ignore,omitzero" doc:"Columns that are neither read nor warned of."`
}

// TableKeys returns the keys of a Table, each after a prefix.
func TableKeys(prefix string) []string {
	return []string{prefix + "columns", prefix + "sheet", prefix + "where", prefix + "missing", prefix + "ignore"}
}

// Values holds the keys that say how a table's measured values are read.
type Values struct {
	Value          string  `json:"value,omitzero" doc:"The file's column of measured values. Default: value."`
	Transform      string  `json:"transform,omitzero" oneof:"none log log10" doc:"point: takes the natural or decimal logarithm of the values. Noise is that of the logarithm."`
	NonDetects     string  `json:"non_detects,omitzero" oneof:"half limit zero skip" doc:"point: what stands for a value such as <0.5 in invert and fit: half the limit, the limit, 0, or nothing."`
	DetectionLimit float64 `json:"detection_limit,omitzero" above:"0" doc:"point: the limit of the non-detects that give none, such as ND, or 0 under a logarithm."`
}

// Columns is a list of names in order, or headings by their meaning.
type Columns struct {
	strictyaml.Union
	InOrder []string
	Picked  strictyaml.Map[string]
}

// MarshalJSON writes whichever was given.
func (c Columns) MarshalJSON() ([]byte, error) {
	if c.Picked != nil {
		return json.Marshal(c.Picked)
	}
	return json.Marshal(c.InOrder)
}

// Condition is a value, a list of them, or a test.
type Condition struct {
	strictyaml.Union
	One   *string
	OneOf []string
	Test  struct {
		From string                       `json:"from,omitzero" doc:"The least number or the earliest date to keep."`
		To   string                       `json:"to,omitzero" doc:"The largest number or the latest date to keep."`
		Not  strictyaml.OneOrMore[string] `json:"not,omitzero" doc:"Values whose rows are left out."`
	}
}

// MarshalJSON writes whichever was given.
func (c Condition) MarshalJSON() ([]byte, error) {
	switch {
	case c.One != nil:
		return json.Marshal(c.One)
	case c.OneOf != nil:
		return json.Marshal(c.OneOf)
	}
	return json.Marshal(c.Test)
}

// Options returns what the keys ask of the table reader.
func (t Table) Options() table.Options {
	o := table.Options{Columns: t.Columns.InOrder, Sheet: t.Sheet, Missing: t.Missing, Ignore: t.Ignore}
	for _, pick := range t.Columns.Picked {
		o.Picks = append(o.Picks, table.Pick{Meaning: pick.Key, Heading: pick.Value})
	}
	for _, entry := range t.Where {
		c := entry.Value
		condition := table.Condition{Column: entry.Key, Is: c.OneOf, Not: c.Test.Not, From: c.Test.From, To: c.Test.To}
		if c.One != nil {
			condition.Is = []string{*c.One}
		}
		o.Where = append(o.Where, condition)
	}
	return o
}

// OptionsWith is Options for a table that may hold measured values.
func (t Table) OptionsWith(v Values) table.Options {
	o := t.Options()
	o.Values = table.ValueRules{Column: v.Value, Transform: v.Transform, NonDetects: v.NonDetects, Limit: v.DetectionLimit}
	return o
}

// values checks the keys of a section's Values.
func (c Checker) values(section string, v Values) error {
	if v.NonDetects == "zero" && v.Transform != "" && v.Transform != "none" {
		return c.doc.Errorf(section+".non_detects", "zero has no logarithm; with a transform, give half, limit or skip")
	}
	return cmp.Or(
		c.onlyFor(sampled, section, "transform", "non_detects", "detection_limit"),
		c.Refuse(v.NonDetects != "half" && v.NonDetects != "limit", "without non_detects: half or limit", section, "detection_limit"))
}

// fileKeys checks the keys that say how the files of some sites are read.
func (c Checker) fileKeys(section string, s Sites) error {
	if s.Survey != nil {
		return c.values(within(section, "survey"), s.Survey.Values)
	}
	for kind, sets := range [][]SiteSet{s.Sources, s.Receivers, s.Electrodes} {
		for i, set := range sets {
			key := strictyaml.Index(within(section, [...]string{"sources", "receivers", "electrodes"}[kind]), i)
			if err := cmp.Or(
				c.Refuse(set.File == "", "to sites that are not from a file", key, append(TableKeys(""), "non_detects", "detection_limit")...),
				c.values(key, set.Values),
			); err != nil {
				return err
			}
		}
	}
	return nil
}

// Pest says how PEST's control files are read.
type Pest struct {
	Convention  string `json:"convention,omitzero" oneof:"pyemu pestpp" doc:"Whose meaning a control file has where the two differ. Default: pyemu, with a warning at each difference."`
	Experiments string `json:"experiments,omitzero" oneof:"observations groups" doc:"What is bought as one: an observation, or its whole group. Default: observations."`
}
