package results

import (
	"cmp"
	"fmt"
	"io"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/oed/oed/design"
	"github.com/oed/oed/internal/input/formats/survey"
	"github.com/oed/oed/internal/input/formats/vtk"
	"github.com/oed/oed/internal/input/table"
	"github.com/oed/oed/internal/num/quadrupole"
	"github.com/oed/oed/internal/output/report"
)

// A sequence is some readings of a resistivity survey, in the order of measuring.
type sequence struct {
	*design.Meter
	pool       design.Pool
	injections [][]int // the rows of each
}

// sequence returns the selected readings, item by item. It is nil for other measurements.
func (s selection) sequence() *sequence {
	if m := s.pool.Meter; m == nil || len(m.Readings) != len(s.pool.Needs) {
		return nil
	}
	rows := map[int][]int{}
	for _, row := range s.rows() {
		item := s.pool.Needs[row][0]
		rows[item] = append(rows[item], row)
	}
	q := &sequence{Meter: s.pool.Meter, pool: s.pool}
	for _, item := range s.items {
		if rows[item] != nil {
			q.injections = append(q.injections, rows[item])
		}
	}
	return q
}

// chained joins the new injections that continue each other's chain, as far as the channels go.
func (q *sequence) chained() *sequence {
	if q == nil {
		return nil
	}
	joined := &sequence{Meter: q.Meter, pool: q.pool}
	for _, rows := range q.injections {
		if n := len(joined.injections); n > 0 {
			last := joined.injections[n-1]
			r, before := q.Readings[rows[0]], q.Readings[last[len(last)-1]]
			if r.A == before.A && r.B == before.B && r.M == before.N && len(last)+len(rows) <= q.Channels && !q.fixed(rows) && !q.fixed(last) {
				joined.injections[n-1] = slices.Concat(last, rows)
				continue
			}
		}
		joined.injections = append(joined.injections, rows)
	}
	return joined
}

func (q *sequence) fixed(rows []int) bool { return q.pool.Items[q.pool.Needs[rows[0]][0]].Fixed }

// toMeasure leaves out what is measured already.
func (q *sequence) toMeasure() *sequence {
	return &sequence{q.Meter, q.pool, slices.DeleteFunc(slices.Clone(q.injections), q.fixed)}
}

func (q *sequence) rows() []int { return slices.Concat(q.injections...) }

func (q *sequence) reading(row int) quadrupole.Reading { return quadrupole.Reading(q.Readings[row]) }

func (q *sequence) readings(rows []int) []quadrupole.Reading { return convert(rows, q.reading) }

// k returns a reading's geometric factor, or NaN.
func (q *sequence) k(row int) float64 {
	if row >= len(q.K) || math.IsInf(q.K[row], 0) {
		return math.NaN()
	}
	return q.K[row]
}

func (q *sequence) name(rows []int) string {
	return string(quadrupole.AppendName(nil, q.readings(rows)...))
}

// remote reports whether any reading has a remote electrode.
func (q *sequence) remote() bool {
	return slices.ContainsFunc(q.rows(), func(row int) bool {
		electrodes := q.reading(row).Electrodes()
		return slices.Contains(electrodes[:], quadrupole.Remote)
	})
}

// takeReadings lists the chosen injections, and the readings that are to be taken.
func (c *Choice) takeReadings(q *sequence) {
	if q == nil {
		return
	}
	c.Experiments = convert(q.injections, func(rows []int) Site { return Site{Name: q.name(rows), Fixed: q.fixed(rows)} })
	c.Quadrupoles = convert(q.readings(q.toMeasure().rows()), quadrupole.Reading.Electrodes)
}

// checkMeter reports a reading whose electrodes the meter lacks.
func checkMeter(m *design.Meter) error {
	if m == nil {
		return nil
	}
	for i, r := range m.Readings {
		if err := quadrupole.Reading(r).Check(len(m.Electrodes)); err != nil {
			return invalid("reading %d: %v", i+1, err)
		}
	}
	return nil
}

// section is the table of injections, whose file is full.
func (q *sequence) section(title, full string, front bool) report.Section {
	t := report.Table{Full: full, Columns: slices.Concat(report.Numbers("injection", "A", "B"), report.Labels("M and N"), report.Numbers("readings", "largest |k|"))}
	several := len(q.rows()) > len(q.injections)
	for i, rows := range q.injections {
		r, largest := q.reading(rows[0]), 0.0
		for _, row := range rows {
			largest = max(largest, math.Abs(q.k(row)))
		}
		_, chain, _ := strings.Cut(q.name(rows), "| ")
		t.Add(strconv.Itoa(i+1), fmt.Sprint(r.A), fmt.Sprint(r.B), chain, when(several, strconv.Itoa(len(rows))), when(!math.IsNaN(largest), Number(largest).brief()))
	}
	return report.Section{Title: title, Table: t, Front: front, HTMLOnly: !front,
		Text: "In the order of measuring. Current runs from A to B, and each two neighbours under “M and N” make a reading." +
			when(q.remote(), " Electrode 0 is remote; sequence files are written only for the programs that are known to take it.")}
}

// readingsFile lists readings in the form that a scenario reads, with further columns that
// have a value for each row of the pool. It stands alone, since it places the electrodes.
func (s scene) readingsFile(name string, q *sequence, rows []int, columns ...vtk.Field) file {
	header, dim := []string{"injection", "a", "b", "m", "n", "k"}, s.dim()
	header = append(header, fieldNames(columns)...)
	for _, role := range "abmn" {
		header = append(header, convert(axisNames[:dim], func(axis string) string { return string(role) + axis })...)
	}
	injection := map[int]int{}
	for i, rows := range q.injections {
		for _, row := range rows {
			injection[row] = i + 1
		}
	}
	return csvFile(name, header, func(add func(...[]table.Cell)) {
		for _, row := range rows {
			electrodes := q.reading(row).Electrodes()
			cells := [][]table.Cell{figures(injection[row]), figures(electrodes[:]...), figures(q.k(row)), fieldCells(columns, row)}
			for _, e := range electrodes {
				var at []float64
				if e != quadrupole.Remote {
					at = q.Electrodes[e-1][:dim]
				}
				cells = append(cells, position(at, dim))
			}
			add(cells...)
		}
	})
}

// sequenceFiles writes a layout so that it reads back, and its new readings for each meter.
// The layout's name, if it has one, goes into those of the files.
func (s scene) sequenceFiles(layout string, q *sequence) []file {
	var noise []vtk.Field // of what is measured already, which the scenario's need not be
	if slices.ContainsFunc(q.injections, q.fixed) && len(q.pool.NoiseStd) == len(q.Readings) {
		noise = []vtk.Field{{Name: "std", Values: slices.Repeat([]float64{math.NaN()}, len(q.Readings))}}
		for _, row := range q.rows() {
			if q.fixed([]int{row}) {
				noise[0].Values[row] = q.pool.NoiseStd[row]
			}
		}
	}
	files := []file{s.readingsFile(ofLayout("layout.csv", layout), q, q.rows(), noise...)}
	q = q.toMeasure()
	for _, meter := range survey.Meters {
		if len(q.injections) > 0 && (meter.Remote || !q.remote()) {
			files = append(files, file{ofLayout("sequence-"+meter.Suffix, layout), func(w io.Writer) error { return meter.Write(w, s.forMeter(cmp.Or(layout, s.Name), q)) }})
		}
	}
	return files
}

// forMeter returns a sequence as its files have it, with elevations in place of depths.
func (s scene) forMeter(name string, q *sequence) *survey.Sequence {
	out := &survey.Sequence{Name: name, Dim: s.dim(), Electrodes: slices.Clone(q.Electrodes), SpreadFile: q.SpreadFile, Injections: convert(q.injections, q.readings)}
	places := s.inGround(q.Electrodes)
	for i := range out.Electrodes {
		if s.Depth && s.surface() == nil {
			out.Electrodes[i][out.Dim-1] *= -1
		}
		out.Buried = out.Buried || i > 0 && math.Abs(places[i].Z-places[i-1].Z) > math.Hypot(places[i].X-places[i-1].X, places[i].Y-places[i-1].Y)
	}
	return out
}

// readingsDataFile is dataFile for readings, which it keeps in the order of the pool.
func (s scene) readingsDataFile(name string, q *sequence, columns []vtk.Field) file {
	rows := slices.Sorted(slices.Values(q.rows()))
	return s.readingsFile(name, q, rows, append(columns, vtk.Field{Name: "rhoa", Values: q.apparent(columns[0].Values)})...)
}

// apparent returns the apparent resistivity of each row's value.
func (q *sequence) apparent(values []float64) []float64 {
	out := make([]float64, len(values))
	for row, v := range values {
		out[row] = v * q.k(row)
	}
	return out
}

// unifiedReadings writes measured readings for pyGIMLi.
func (s scene) unifiedReadings(name string, q *sequence, d Data) []file {
	if q == nil {
		return nil
	}
	return []file{{name, func(w io.Writer) error {
		out := s.forMeter(s.Name, q)
		for _, row := range q.rows() {
			out.Values = append(out.Values, d.Values[row])
			out.Std = append(out.Std, d.NoiseStd[row])
		}
		return survey.WriteUnifiedReadings(w, out)
	}}}
}

// sequence returns the design's readings. It is nil for other measurements, and once read back.
func (d *Design) sequence() *sequence {
	if d.found == nil {
		return nil
	}
	return selection{d.problem.Pool, d.found.Best.Items}.sequence().chained()
}

// chosenFiles writes a layout, which may have no name, so that a scenario reads it. Its
// sequence is nil unless it is one of readings.
func (h *Header) chosenFiles(sc scene, layout string, sites Sites, q *sequence) []file {
	if q != nil {
		return sc.sequenceFiles(layout, q)
	}
	return h.layoutFiles(ofLayout("layout.csv", layout), sites)
}

// storedFiles writes the layout of a design that was read back. Of a resistivity survey that
// has the new readings, by the numbers of the scenario's electrodes.
func (d *Design) storedFiles(name string) []file {
	if d.Best.Quadrupoles == nil {
		return d.layoutFiles(name, d.Best.Sites)
	}
	return []file{csvFile(name, []string{"injection", "a", "b", "m", "n"}, func(add func(...[]table.Cell)) {
		for i, injection := range d.Best.only(isNew).Experiments {
			for _, r := range quadrupole.ParseName(injection.Name) {
				electrodes := r.Electrodes()
				add(figures(i+1), figures(electrodes[:]...))
			}
		}
	})}
}

// ofLayout puts a layout's name, if it has one, into that of a file.
func ofLayout(name, layout string) string {
	if layout == "" {
		return name
	}
	return suffixed(name, layout)
}
