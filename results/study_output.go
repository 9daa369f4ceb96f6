package results

import (
	"bytes"
	"cmp"
	"encoding/json"
	"fmt"
	"math"
	"slices"
	"strconv"

	"github.com/oed/oed/internal/input/table"
	"github.com/oed/oed/internal/output/report"
)

func (s *Study) page() report.Page {
	return report.Page{
		Kind:   "Study",
		Answer: s.answer(),
		Notes:  s.notes(),
		Sections: append(s.groupSections(), []report.Section{
			{Title: "The criterion against what was varied", Pictures: s.charts()},
			{
				Title: "How each design holds up",
				Text: "Each design was scored under the assumptions of the other runs of its group, which have the same sites and counts. " +
					"A loss is how far its criterion then lies above that of the best design for those assumptions.",
				Table: s.robustnessTable(),
			},
			{Title: "How often each was chosen", Pictures: s.frequencyPicture(), Table: s.frequencyTable(), HTMLOnly: true},
			{Title: "Runs", Text: criteriaKey, Table: s.runsTable(), Front: s.RunCommand != "design"},
			{Title: "Runs that are not done", Table: s.failuresTable(), Front: true},
		}...),
	}
}

// setting writes the value that a run gives a key: a string bare, and anything else as JSON.
func (r Run) setting(key string) string {
	var text string
	if json.Unmarshal(r.Set[key], &text) == nil && text != "" {
		return text
	}
	var compact bytes.Buffer
	_ = json.Compact(&compact, r.Set[key]) // a key that the run does not set stays empty
	return compact.String()
}

func (r Run) settings(keys []string) []string { return convert(keys, r.setting) }

// describe writes what a run sets among the keys, as in "prior.length = 20, seed = 3".
func (r Run) describe(keys []string) string {
	keys = slices.DeleteFunc(slices.Clone(keys), func(key string) bool { return r.Set[key] == nil })
	return join(keys, ", ", func(key string) string { return key + " = " + r.setting(key) })
}

// title names a run by what it sets among the keys.
func (r Run) title(keys []string) string { return cmp.Or(r.describe(keys), "the scenario as it is") }

func (s *Study) runsByID() map[string]Run {
	runs := make(map[string]Run, len(s.Runs))
	for _, r := range s.Runs {
		runs[r.ID] = r
	}
	return runs
}

func (s *Study) answer() string {
	done := countRuns(s.Runs, Done)
	if done == 0 {
		return fmt.Sprintf("None of the %s is done.", count(len(s.Runs), "run"))
	}
	if groups := s.groups(); len(groups) > 0 {
		return s.designAnswer(groups)
	}
	name, wins := "", map[string]int{}
	for _, r := range s.Runs {
		if lead, ok := r.lead(); ok {
			if wins[lead.name]++; wins[lead.name] > wins[name] {
				name = lead.name
			}
		}
	}
	return fmt.Sprintf("%q comes first%s in %d of %s.", shownName(name), when(s.RunCommand == "compare", " by the mean variance"), wins[name], count(done, "run"))
}

// lead returns the best of what a run found.
func (r Run) lead() (outcome, bool) {
	outcomes := r.outcomes()
	if len(outcomes) == 0 {
		return outcome{}, false
	}
	if _, unsorted := r.Result.(*Comparison); unsorted {
		return slices.MinFunc(outcomes, func(a, b outcome) int { return cmp.Compare(a.criteria.A, b.criteria.A) }), true
	}
	return outcomes[0], true
}

func (s *Study) notes() []string {
	var notes []string
	done, failed, missing := countRuns(s.Runs, Done), countRuns(s.Runs, Failed), countRuns(s.Runs, Missing)
	notef(&notes, "Runs done: %d of %d%s%s.", done, len(s.Runs), when(failed > 0, fmt.Sprintf("; failed: %d", failed)), when(missing > 0, fmt.Sprintf("; missing: %d", missing)))
	var always []string
	for _, f := range s.Sites {
		if f.Runs == done && done > 1 && s.RunCommand == "design" && !slices.Contains(always, f.Name) {
			always = append(always, f.Name)
		}
	}
	if len(always) > mostBars {
		always = append(always[:mostBars], fmt.Sprintf("%d more", len(always)-mostBars))
	}
	if always != nil {
		notef(&notes, "Every design has %s.", list(always))
	}
	return notes
}

func (s *Study) robustnessTable() report.Table {
	const eachGroup = 5 // rows, where there are several groups
	t := report.Table{Full: "robustness.csv", Columns: slices.Concat(report.Numbers("group"),
		report.Numbers(s.Varied...), report.Numbers("worst loss", "mean loss"), report.Labels("worst under"))}
	runs := s.runsByID()
	for g, robustness := range s.Robustness {
		open := group{runs: convert(robustness.Designs, func(d Regret) Run { return runs[d.ID] })}.open(s.Varied)
		for i, d := range robustness.Designs {
			if i == eachGroup && len(s.Robustness) > 1 {
				break
			}
			t.Add(slices.Concat([]string{when(len(s.Robustness) > 1, strconv.Itoa(g+1))}, runs[d.ID].settings(s.Varied),
				[]string{d.WorstLoss.percent(), d.MeanLoss.percent(), when(d.WorstLoss > 0, runs[d.WorstUnder].title(open))})...)
			if i == 0 {
				t.Stress()
			}
		}
	}
	return t
}

func (s *Study) positions() [][]float64 {
	return convert(s.Sites, func(f Frequency) []float64 { return f.At })
}

func (s *Study) frequencyTable() report.Table {
	format := newCoordinates(s.positions())
	t := report.Table{Full: "sites.csv", Columns: slices.Concat(report.Labels("name", "kind"), s.coordinateColumns(), report.Numbers("runs", "share"))}
	for _, f := range s.Sites[:min(len(s.Sites), mostBars)] {
		t.Add(slices.Concat([]string{f.Name, kindNoun(s.Model, f.Kind)}, format.cells(f.At), []string{strconv.Itoa(f.Runs), Number(f.Share).percent()})...)
	}
	return t
}

func (s *Study) runsTable() report.Table {
	t := report.Table{Full: "summary.csv", Columns: slices.Concat(
		report.Numbers("run"), report.Numbers(s.Varied...), report.Labels("first"), report.Numbers("cost", "standard deviation"), criteriaColumns())}
	for i, r := range s.Runs {
		if lead, ok := r.lead(); ok {
			t.Add(slices.Concat([]string{strconv.Itoa(i + 1)}, r.settings(s.Varied),
				[]string{when(s.RunCommand != "design", shownName(lead.name)), when(lead.cost > 0, money(float64(lead.cost))),
					when(s.hasCommonUnit(), r.Result.About().measure().stdCell(lead.variance))}, lead.criteria.cells())...)
		}
	}
	return t
}

func (s *Study) failuresTable() report.Table {
	t := report.Table{Full: "summary.csv", Columns: slices.Concat(report.Numbers("run"), report.Numbers(s.Varied...), report.Labels("status", "cause"))}
	for i, r := range s.Runs {
		if r.Status != Done {
			t.Add(slices.Concat([]string{strconv.Itoa(i + 1)}, r.settings(s.Varied), []string{string(r.Status), r.Error})...)
		}
	}
	return t
}

func (s *Study) files() []file {
	files := []file{s.summaryFile()}
	if dim := dimension(s.positions()); s.RunCommand != "compare" {
		header := slices.Concat([]string{"name", "kind"}, axisNames[:dim], []string{"runs", "share"})
		files = append(files, csvFile("sites.csv", header, func(add func(...[]table.Cell)) {
			for _, f := range s.Sites {
				add(texts(f.Name, f.Kind), position(f.At, dim), figures(f.Runs), figures(f.Share))
			}
		}))
	}
	if len(s.Robustness) > 0 {
		files = append(files, s.robustnessFile())
	}
	return append(files, s.groupFiles()...)
}

// settingCells writes numbers as numbers, and any other value as text.
func (r Run) settingCells(keys []string) []table.Cell {
	return convert(keys, func(key string) table.Cell {
		if v, ok := r.number(key); ok && math.Abs(v) < 1<<53 { // a larger one, such as a seed, would lose digits
			return table.Number(v)
		}
		return table.Text(r.setting(key))
	})
}

func (r Run) number(key string) (float64, bool) {
	v, err := strconv.ParseFloat(string(r.Set[key]), 64)
	return v, err == nil
}

// summaryFile has a row for each design, layout or candidate of each run.
func (s *Study) summaryFile() file {
	found := slices.Concat([]string{"name", "criterion", "measurements", "cost", "gain"}, criteriaNames[:firstCriteria])
	header := slices.Concat([]string{"id"}, s.Varied, []string{"status"}, found, []string{"error"}, criteriaNames[firstCriteria:])
	return csvFile("summary.csv", header, func(add func(...[]table.Cell)) {
		for _, r := range s.Runs {
			run := slices.Concat(texts(r.ID), r.settingCells(s.Varied), texts(string(r.Status)))
			outcomes := r.outcomes()
			if len(outcomes) == 0 {
				add(run, make([]table.Cell, len(found)), texts(r.Error), make([]table.Cell, len(criteriaNames)-firstCriteria))
			}
			for _, o := range outcomes {
				values := o.criteria.figures()
				add(run, texts(o.name, when(s.RunCommand != "compare", o.criterion.String())), figures(o.measurements), figures(o.cost, o.gain),
					values[:firstCriteria], texts(r.Error), values[firstCriteria:])
			}
		}
	})
}

func (s *Study) robustnessFile() file {
	header := slices.Concat([]string{"group", "id"}, s.Varied, []string{"worst_loss", "mean_loss", "worst_under"})
	return csvFile("robustness.csv", header, func(add func(...[]table.Cell)) {
		runs := s.runsByID()
		for g, group := range s.Robustness {
			for _, d := range group.Designs {
				add(figures(g+1), texts(d.ID), runs[d.ID].settingCells(s.Varied), figures(d.WorstLoss, d.MeanLoss), texts(d.WorstUnder))
			}
		}
	})
}
