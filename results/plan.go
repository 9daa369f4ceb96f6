package results

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"gonum.org/v1/gonum/floats"

	"github.com/oed/oed/design"
	"github.com/oed/oed/internal/input/formats/vtk"
	"github.com/oed/oed/internal/input/table"
	"github.com/oed/oed/internal/output/report"
)

// A Test is a source with the receivers that record it, the nearest first.
type Test struct {
	Source    string   `json:"source"`
	Receivers []string `json:"receivers"`
}

// measuring selects items of a pool with only some of their measurements; nil is all.
func measuring(pool design.Pool, items, rows []int) selection {
	if rows == nil {
		return selection{pool, items}
	}
	pool.Jacobians = nil
	return selection{design.Problem{Pool: pool}.Only(rows).Pool, items}
}

// chosen selects the design, and even its even baseline.
func (d *Design) chosen() selection {
	return measuring(d.problem.Pool, d.found.Best.Items, d.found.Best.Measurements)
}

func (d *Design) even() selection {
	return measuring(d.problem.Pool, d.found.Even.Items, d.found.Even.Measurements)
}

// A trial is the measurements of one source, receiver by receiver.
type trial struct {
	source  int
	records []record // the nearest first
}

// A record is the measurements of one pair, in the order of their times.
type record struct {
	receiver int
	distance float64
	rows     []int
}

// trials groups a selection's measurements, with the sources in their order.
func (s selection) trials() (trials []trial) {
	ofSource, ofPair := map[int]int{}, map[[2]int]int{}
	for _, i := range s.items {
		if s.pool.Items[i].Kind == design.Source {
			ofSource[i], trials = len(trials), append(trials, trial{source: i})
		}
	}
	for _, row := range s.rows() {
		source, receiver := s.pair(row)
		t, pair := &trials[ofSource[source]], [2]int{source, receiver}
		if _, known := ofPair[pair]; !known {
			distance := floats.Distance(s.pool.Items[source].At[:], s.pool.Items[receiver].At[:], 2)
			ofPair[pair], t.records = len(t.records), append(t.records, record{receiver: receiver, distance: distance})
		}
		t.records[ofPair[pair]].rows = append(t.records[ofPair[pair]].rows, row)
	}
	for _, t := range trials {
		slices.SortStableFunc(t.records, func(a, b record) int { return cmp.Compare(a.distance, b.distance) })
		for _, r := range t.records {
			slices.SortStableFunc(r.rows, func(a, b int) int { return cmp.Compare(s.reading(a).Time, s.reading(b).Time) })
		}
	}
	return trials
}

func (s selection) reading(row int) design.Drawdown {
	if s.pool.Drawdowns == nil {
		return design.Drawdown{}
	}
	return s.pool.Drawdowns[row]
}

// plan returns the sites of a selection with the rates of its sources and, if the
// receivers move, its tests, whose numbers each site then lists.
func (s selection) plan(dim int, moving bool) (sites Sites, tests []Test) {
	sites = s.sites(dim)
	if !moving && s.pool.Drawdowns == nil {
		return sites, nil
	}
	for n, t := range s.trials() {
		source, test := &sites.Sources[n], Test{Source: s.pool.Items[t.source].Name, Receivers: []string{}}
		if len(t.records) > 0 {
			source.Rate = s.reading(t.records[0].rows[0]).Rate
		}
		if !moving {
			continue
		}
		source.Tests = []int{n + 1}
		for _, r := range t.records {
			name := s.pool.Items[r.receiver].Name
			site := &sites.Receivers[slices.IndexFunc(sites.Receivers, func(site Site) bool { return site.Name == name })]
			site.Tests, test.Receivers = append(site.Tests, n+1), append(test.Receivers, name)
		}
		tests = append(tests, test)
	}
	return sites, tests
}

// moves reports whether some source of a pumping campaign goes without a well that records another.
func (s selection) moves() bool {
	if s.pool.Drawdowns == nil {
		return false
	}
	receivers := pick(s.pool, func(item design.Item) bool { return item.Kind == design.Receiver }).items
	return slices.ContainsFunc(s.trials(), func(t trial) bool {
		beside := func(i int) bool { return s.pool.Items[i].At == s.pool.Items[t.source].At }
		return len(t.records) < len(slices.DeleteFunc(slices.Clone(receivers), beside))
	})
}

// planColumns returns the headings that a layout file needs for rates and tests, and their cells.
func planColumns(sites Sites) (header []string, cells func(Site) []table.Cell) {
	rates := slices.ContainsFunc(sites.Sources, func(s Site) bool { return s.Rate != 0 })
	tests := slices.ContainsFunc(sites.Sources, func(s Site) bool { return s.Tests != nil })
	header = slices.DeleteFunc([]string{when(rates, "rate"), when(tests, "tests")}, func(name string) bool { return name == "" })
	return header, func(s Site) (row []table.Cell) {
		if rates && s.Rate != 0 {
			row = figures(s.Rate)
		} else if rates {
			row = texts("")
		}
		if tests {
			row = append(row, table.Text(join(s.Tests, " ", strconv.Itoa)))
		}
		return row
	}
}

// planFile lists the pairs of a design whose receivers move, test by test. It reads back as a survey.
func (d *Design) planFile() []file {
	if d.Best.Tests == nil || d.found == nil {
		return nil
	}
	sel, dim := d.chosen(), d.scene.dim()
	header := slices.Concat([]string{"test", "source"}, []string{"sx", "sy", "sz"}[:dim], []string{"receiver"}, []string{"rx", "ry", "rz"}[:dim])
	if sel.pool.Drawdowns != nil {
		header = append(header, "rate")
	}
	return []file{csvFile("plan.csv", header, func(add func(...[]table.Cell)) {
		for n, t := range sel.trials() {
			for _, r := range t.records {
				source, receiver := sel.pool.Items[t.source], sel.pool.Items[r.receiver]
				var rate []table.Cell
				if sel.pool.Drawdowns != nil {
					rate = figures(sel.reading(r.rows[0]).Rate)
				}
				add(figures(n+1), texts(source.Name), figures(source.At[:dim]...), texts(receiver.Name), figures(receiver.At[:dim]...), rate)
			}
		}
	})}
}

// planSection lists the tests of a design whose receivers move.
func (d *Design) planSection() report.Section {
	words := modelOf(d.Model).Words
	t := report.Table{Full: "plan.csv", Columns: slices.Concat(
		report.Numbers("test"), report.Labels(words.Noun(design.Source)), report.Numbers("rate"), report.Labels(words.Noun(design.Receiver)+"s, the nearest first"))}
	for n, test := range d.Best.Tests {
		source := d.Best.Sources[n]
		t.Add(strconv.Itoa(n+1), test.Source+when(source.Fixed, " (fixed)"), when(source.Rate != 0, fmt.Sprintf("%g", source.Rate)), strings.Join(test.Receivers, ", "))
	}
	return report.Section{Title: "The plan, test by test", Table: t, Front: true, Text: "The most useful test comes first."}
}

// readingColumns returns the rate and the time of each measurement, where a pool has them.
func readingColumns(pool design.Pool) (columns []vtk.Field) {
	if pool.Drawdowns != nil {
		columns = append(columns, vtk.Field{Name: "rate", Values: convert(pool.Drawdowns, func(r design.Drawdown) float64 { return r.Rate })})
	}
	if isTimed(pool) {
		columns = append(columns, vtk.Field{Name: "time", Values: convert(pool.Drawdowns, func(r design.Drawdown) float64 { return r.Time })})
	}
	return columns
}

func isTimed(pool design.Pool) bool { return len(pool.Drawdowns) > 0 && pool.Drawdowns[0].Time > 0 }
