package table

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"regexp"
	"slices"
	"strings"

	"github.com/oed/oed/internal/input/text"
	"github.com/oed/oed/internal/sys/fault"
)

// ValueRules say how measured values are read.
type ValueRules struct {
	Column     string  // their heading, if it is not a usual one
	Transform  string  // "log", "log10", or else none
	NonDetects string  // "half", "limit", "zero" or "skip"; without one they are errors
	Limit      float64 // of detection, for non-detects that give none
}

// The columns in which laboratories say what was not detected.
var (
	Qualifier      = Column{"qualifier", []string{"qualifiers", "qual", "labqualifier", "labqualifiers", "resultqualifier", "dataqualifier", "flag", "labflag", "remarkcode", "remarkcd", "prefix"}}
	Detected       = Column{"detected", []string{"detect", "detectflag"}}
	DetectionLimit = Column{"detection_limit", []string{"reportinglimit", "reportingdetectionlimit", "rl", "loq", "pql", "methoddetectionlimit", "mdl", "lod", "dl"}}
	Unit           = Column{"unit", []string{"units", "resultunit", "resultunits", "uom"}}
)

var (
	// belowLimit matches <0.5, ND, ND (0.5), <LOD and 0.5 U. The limit is in one of its groups.
	belowLimit = regexp.MustCompile(`(?i)^(?:(?:n\.?\s?d\.?|n\.n\.|bdl|bql|bld|u|non-?\s?detect|not detected|<\s*[a-z]+)\s*(?:[(\[<@]+\s*([\d.,]+(?:e[-+]?\d+)?)[)\]]?)?|(?:<=?|≤)\s*(.+?)(?:\s*UJ?)?|(.*\d)\s*UJ?)$`)
	aboveLimit = regexp.MustCompile(`^(?:>=?|≥)\s*(.+)$`)
	// estimated matches a detected value with a laboratory's letters after it.
	estimated     = regexp.MustCompile(`^(.*\d)\s*(?:J[-+]?|B|JB|BJ)$`)
	undetectedTag = regexp.MustCompile(`(?i)^(<|nd|bdl|[a-z]?u[a-z*]?)$`)
)

// HasValues reports whether the table has a column of measured values: c, or the
// one that its rules name.
func (t *Table) HasValues(c Column) bool { return t.valueAt >= 0 || t.Has(c) }

// Measured returns the measured values, transformed, with NaN for the rows that
// have none. They are in c unless the table's rules name a column. The ledger is
// told of the rows without a value, and of the rule applied to non-detects.
func (t *Table) Measured(c Column) ([]float64, error) {
	values, err := t.measured(c)
	// Callers keep the error until values are needed, which may be never.
	if mistake, ok := errors.AsType[*fault.Error](err); ok && (t.rules != ValueRules{} || t.HasValues(c)) {
		where := ""
		if mistake.Line > 0 {
			where = " (" + onLines([]int{mistake.Line}) + ")"
		}
		t.Warnf("a design needs no values, but invert and fit cannot read them%s: %v", where, mistake.Cause)
	}
	return values, err
}

func (t *Table) measured(c Column) ([]float64, error) {
	col, err := t.valueColumn(c)
	if err != nil {
		return nil, err
	}
	m := &measurer{Table: t, col: col,
		qualifier: t.findFirst(Qualifier), detected: t.findFirst(Detected), limit: t.findFirst(DetectionLimit)}
	values, err := collect(t, m.value)
	if err == nil {
		err = m.checkUnits(values)
	}
	if err != nil {
		return nil, err
	}
	t.noteDoubtful(col, values)
	m.report()
	if err := t.transform(col, values); err != nil {
		return nil, err
	}
	return values, nil
}

func (t *Table) valueColumn(c Column) (int, error) {
	if t.valueAt < 0 && !t.Has(c) {
		return 0, fault.At(t.path, 0, "there is no column \"value\"; name the column of measured values with the key value. The columns are %s", text.List(t.header))
	}
	if t.valueAt < 0 {
		return t.Find(c)
	}
	if role := t.uses[t.valueAt].as; role != "" && role != Value.Name {
		t.Warnf("%s holds the values, and is also read as %s", t.label(t.valueAt), role)
	}
	t.markRead(t.valueAt, Value.Name)
	return t.valueAt, t.checkComputed(t.valueAt)
}

// findFirst is Find for a column whose aliases are in order of preference.
func (t *Table) findFirst(c Column) int {
	found := t.matches(c)
	if len(found) == 0 {
		return -1
	}
	col := slices.MinFunc(found, t.byAliasOrder(c))
	t.markRead(col, c.Name)
	return col
}

// A measurer reads a column of values, and keeps the lines that were not plain.
type measurer struct {
	*Table
	col, qualifier, detected, limit int // columns, or -1

	lacking, censored, flagged, qualified []int
	codesSeen                             []string
}

func (m *measurer) cell(row, col int) string {
	if col < 0 {
		return ""
	}
	return m.trimmed(row, col)
}

func (m *measurer) value(row int) (float64, error) {
	cell := m.cell(row, m.col)
	v, err := m.NumberAt(row, m.col)
	lacks := m.lacksValue(cell) || err == nil && m.codes.holds(v)
	switch flagged := m.isFlagged(row); {
	case flagged && m.rules.NonDetects != "" && (lacks || err == nil && v <= 0):
		return m.substitute(row, "")
	case lacks:
		m.lacking = append(m.lacking, m.Line(row))
		if cell != "" && !slices.Contains(m.codesSeen, cell) {
			m.codesSeen = append(m.codesSeen, cell)
		}
		return math.NaN(), nil
	case err != nil:
		return m.annotated(row, cell, err)
	case v == 0 && m.takesLogarithm() && m.rules.NonDetects != "":
		return m.substitute(row, "")
	case flagged && m.rules.NonDetects != "":
		return m.substitute(row, cell)
	case flagged:
		m.flagged = append(m.flagged, m.Line(row))
	}
	return v, nil
}

// isFlagged reports whether another column says that a row is a non-detect.
func (m *measurer) isFlagged(row int) bool {
	if m.qualifier >= 0 && undetectedTag.MatchString(m.cell(row, m.qualifier)) {
		return true
	}
	cell := m.cell(row, m.detected)
	if m.lacksValue(cell) {
		return false
	}
	detected, ok := truth(cell)
	return ok && !detected
}

// annotated reads a cell that is no plain number, or returns the error that says so.
func (m *measurer) annotated(row int, cell string, notNumber error) (float64, error) {
	if part := belowLimit.FindStringSubmatch(cell); part != nil {
		return m.substitute(row, part[1]+part[2]+part[3])
	}
	if aboveLimit.MatchString(cell) && m.rules.NonDetects == "skip" {
		return m.substitute(row, "")
	}
	if aboveLimit.MatchString(cell) {
		return 0, m.Errorf(row, "%s: %s is above the range that was measured; write a number, or leave it out with missing: [%[2]s]", m.label(m.col), text.Quote(cell))
	}
	if part := estimated.FindStringSubmatch(cell); part != nil {
		m.qualified = append(m.qualified, m.Line(row))
		return m.numberIn(row, m.col, part[1])
	}
	return 0, fmt.Errorf("%w; if it stands for no value, name it with the key missing", notNumber)
}

// substitute returns what stands for a non-detect, whose cell may give its limit.
func (m *measurer) substitute(row int, limitInCell string) (float64, error) {
	m.censored = append(m.censored, m.Line(row))
	switch m.rules.NonDetects {
	case "":
		return 0, m.Errorf(row, "%s: %s is a non-detect; say what stands for those with non_detects: half (of the limit), limit, zero or skip", m.label(m.col), text.Quote(m.cell(row, m.col)))
	case "skip":
		return math.NaN(), nil
	case "zero":
		return 0, nil
	}
	limit, err := m.rules.Limit, error(nil)
	switch {
	case limitInCell != "":
		limit, err = m.numberIn(row, m.col, limitInCell)
	case !m.lacksValue(m.cell(row, m.limit)):
		limit, err = m.NumberAt(row, m.limit)
	}
	if err == nil && limit <= 0 {
		err = m.Errorf(row, "%s: the non-detect %s has no limit above 0; give the key or a column detection_limit, or non_detects: skip", m.label(m.col), text.Quote(m.cell(row, m.col)))
	}
	if m.rules.NonDetects == "half" {
		limit /= 2
	}
	return limit, err
}

// checkUnits refuses values whose rows name different units.
func (m *measurer) checkUnits(values []float64) error {
	col := m.findFirst(Unit)
	same := strings.NewReplacer("µ", "u", "μ", "u", " ", "")
	var first string
	for row, v := range values {
		unit := m.cell(row, col)
		// A unit may also be one of rock, and those have no slash.
		if math.IsNaN(v) || !measureUnit.MatchString(unit) {
			continue
		}
		if first = cmp.Or(first, unit); !strings.EqualFold(same.Replace(first), same.Replace(unit)) {
			return m.Errorf(row, "the values are in both %s and %s; convert them to one unit, or keep one with where", text.Quote(first), text.Quote(unit))
		}
	}
	return nil
}

var measureUnit = regexp.MustCompile(`(?i)^(\S{1,6} ?/ ?\S{1,4}|pp[mbt]|%|[kcm]?m|ft|feet|[mnuµ]?s)$`)

func (m *measurer) report() {
	label := m.label(m.col)
	if n := len(m.lacking); n > 0 && (n < m.Len() || m.codesSeen != nil) {
		codes := ""
		if m.codesSeen != nil {
			codes = ", with " + text.List(m.codesSeen)
		}
		m.Warnf("%s no value in %s (%s%s); invert and fit leave %s out", m.rowsHave(n), label, onLines(m.lacking), codes, text.Plural(n, "it", "them"))
	}
	if n := len(m.censored); n > 0 {
		rule := map[string]string{"half": "take half the detection limit", "limit": "take the detection limit", "zero": "take 0", "skip": "leave such rows out"}
		m.Warnf("%s a non-detect in %s (%s); invert and fit %s", m.rowsHave(n), label, onLines(m.censored), rule[m.rules.NonDetects])
	} else if m.rules.NonDetects != "" {
		m.Warnf("non_detects has no effect: %s has none", label)
	}
	if n := len(m.flagged); n > 0 {
		m.Warnf("%s the mark of a non-detect (%s), and %s is taken as it stands; non_detects gives a rule for those", m.rowsHave(n), onLines(m.flagged), label)
	}
	if n := len(m.qualified); n > 0 {
		m.Warnf("%s a qualifier after the number in %s (%s), and the number is taken", m.rowsHave(n), label, onLines(m.qualified))
	}
}

func (t *Table) takesLogarithm() bool { return strings.HasPrefix(t.rules.Transform, "log") }

func (t *Table) transform(col int, values []float64) error {
	if !t.takesLogarithm() {
		return nil
	}
	for row, value := range values {
		if value <= 0 {
			return t.Errorf(row, "%s is %g, which has no logarithm; a 0 that stands for a non-detect takes non_detects: half, limit or skip", t.label(col), value)
		}
		if values[row] = math.Log(value); t.rules.Transform == "log10" {
			values[row] /= math.Ln10
		}
	}
	return nil
}
