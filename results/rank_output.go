package results

import (
	"fmt"
	"math"
	"slices"
	"strconv"

	"github.com/oed/oed/internal/infer/criteria"
	"github.com/oed/oed/internal/input/table"
	"github.com/oed/oed/internal/output/report"
)

func (r *Ranking) page() report.Page {
	r = r.renamed()
	title, text := "What each would add", "The criteria are those of the base with the candidate. "
	if r.Remove {
		title, text = "What the loss of each would cost", "The criteria are those of the base without it. "
	}
	return report.Page{
		Kind:    "Ranking",
		Answer:  r.answer() + r.stdSentence(),
		Remarks: r.measure().logarithmNotes(),
		Notes:   r.notes(),
		Sections: slices.Insert([]report.Section{
			{Title: "Worth", Pictures: r.worthPicture(), Front: true},
			r.leadersSection(),
			{Title: title, Text: text + criteriaKey, Table: r.table()},
			{Title: "The base", Pictures: r.basePicture(), Table: scoresSection(r.Base).Table, HTMLOnly: true},
			accuracySection([]spectrum{{r.Base.Name, r.baseScore.Eigenvalues}}, r.Base),
		}, 2, r.predictionSections()...),
	}
}

// title names a candidate in a sentence.
func (r *Ranking) title(c Candidate) string { return kindNoun(r.Model, c.Kind) + " " + c.Name }

func (r *Ranking) answer() string {
	if len(r.Candidates) == 0 {
		return "There is nothing to rank."
	}
	first, c := r.Candidates[0], r.Criterion
	base, value := r.Base.Criteria.Of(c), first.Criteria.Of(c)
	switch {
	case r.Remove && !base.finite():
		return "What is in place cannot " + findDrift + ", so no loss can be measured."
	case r.Remove && !value.finite():
		return fmt.Sprintf("The worst to lose is %s: without it the rest cannot %s.", r.title(first), findDrift)
	case r.Remove:
		return fmt.Sprintf("The worst to lose is %s: %s would rise by %s.", r.title(first), meaning(c), change(c, value, base))
	case !value.finite():
		return "No candidate alone is enough to " + findDrift + "; rank them against a larger base."
	case !base.finite():
		return fmt.Sprintf("The best addition is %s: it is enough to %s, and brings %s to %s.", r.title(first), findDrift, named(c), value.as(c))
	case value >= base:
		return fmt.Sprintf("No candidate alone lowers %s, which stays at %s.", named(c), base.as(c))
	}
	return fmt.Sprintf("The best addition is %s: it lowers %s by %s.", r.title(first), meaning(c), change(c, value, base))
}

func (r *Ranking) notes() []string {
	if len(r.Candidates) < 2 {
		return nil
	}
	var notes []string
	first, second := r.Candidates[0], r.Candidates[1]
	if tied(Score{Criteria: first.Criteria, Error: r.Base.Error}, Score{Criteria: second.Criteria, Error: r.Base.Error}, r.Criterion) {
		notef(&notes, "%s and %s differ by less than their error.", first.Name, second.Name)
	}
	cheapest := Candidate{}
	for _, c := range r.Candidates {
		if c.GainPerCost.finite() && c.GainPerCost > cheapest.GainPerCost {
			cheapest = c
		}
	}
	if cheapest.GainPerCost > 0 && !r.Remove && r.title(cheapest) != r.title(first) {
		notef(&notes, "The most gain for its cost comes from %s, which costs %s.", r.title(cheapest), money(cheapest.Cost))
	}
	notef(&notes, "Each of the %d is judged alone, against a base of %s. Their gains do not add up, since neighbours tell much the same.",
		len(r.Candidates), count(r.Base.Measurements, "measurement"))
	return notes
}

// gainWord is what a candidate's Gain is called.
func (r *Ranking) gainWord() string {
	if r.Remove {
		return "loss"
	}
	return "gain"
}

func (r *Ranking) positions() [][]float64 {
	return convert(r.Candidates, func(c Candidate) []float64 { return c.At })
}

func (r *Ranking) table() report.Table {
	format := newCoordinates(r.positions())
	priced := slices.ContainsFunc(r.Candidates, func(c Candidate) bool { return c.Cost > 0 })
	gains := slices.ContainsFunc(r.Candidates, func(c Candidate) bool { return c.Gain.finite() })
	rates := slices.ContainsFunc(r.Candidates, func(c Candidate) bool { return c.GainPerCost.finite() })
	mixed := slices.ContainsFunc(r.Candidates, func(c Candidate) bool { return c.Kind != r.Candidates[0].Kind })
	t := report.Table{Full: "rank.csv", Columns: slices.Concat(report.Numbers("#"), report.Labels("name", "kind"), r.coordinateColumns(),
		report.Numbers(r.gainWord()+" in "+r.Criterion.String(), "cost", "per cost"), criteriaColumns())}
	for i, c := range r.Candidates {
		t.Add(slices.Concat([]string{strconv.Itoa(i + 1), c.Name, when(mixed, kindNoun(r.Model, c.Kind))}, format.cells(c.At),
			[]string{when(gains, c.Gain.brief()), when(priced, money(c.Cost)), when(rates, c.GainPerCost.brief())}, c.Criteria.cells())...)
	}
	if len(t.Rows) > 0 {
		t.Rows[0].Strong = true
	}
	return t
}

func (r *Ranking) worthPicture() []report.Picture {
	c, base := r.Criterion, r.Base.Criteria.Of(r.Criterion)
	label := "Fall in " + meaning(c)
	caption := "How far each candidate, added alone, would lower the uncertainty."
	shown := r.base
	if r.Remove {
		label, caption, shown = "Rise in "+meaning(c), "How far the uncertainty would rise if each were lost alone.", selection{}
	}
	worth := func(candidate Candidate) Number { return candidate.Gain }
	switch {
	case !base.finite() && !r.Remove:
		worst := Number(math.Inf(-1))
		for _, candidate := range r.Candidates {
			if v := candidate.Criteria.Of(c); v.finite() {
				worst = max(worst, v)
			}
		}
		label, caption = label+" from that of the worst candidate", "What is in place gives no estimate yet, so each candidate is measured against the worst that does."
		worth = func(candidate Candidate) Number { return max(worst-candidate.Criteria.Of(c), 0) }
	case !criteria.Of(c).Logarithmic && base > 0:
		label += ", in %"
		worth = func(candidate Candidate) Number { return 100 * candidate.Gain / base }
	}
	items := convert(r.Candidates, func(c Candidate) valued {
		return valued{c.Name, c.Kind, c.At, float64(worth(c)), worth(c).brief()}
	})
	return r.scene.worthPicture("worth.png", label, caption, items, shown)
}

func (r *Ranking) basePicture() []report.Picture {
	if r.baseScore.Variance == nil || r.Base.Measurements == 0 {
		return nil
	}
	return r.scene.layoutPicture("base.png", state{"", r.base, r.baseScore.Variance}, nil)
}

func (r *Ranking) files() []file {
	dim := dimension(r.positions())
	header := slices.Concat([]string{"rank", "name", "kind"}, axisNames[:dim], []string{"cost", "measurements", "gain", "gain_per_cost"}, criteriaNames)
	return append(slices.Concat(r.layerFile(), r.worthFiles()), csvFile("rank.csv", header, func(add func(...[]table.Cell)) {
		for i, c := range r.Candidates {
			add(figures(i+1), texts(c.Name, c.Kind), position(c.At, dim), figures(c.Cost), figures(c.Measurements),
				figures(c.Gain, c.GainPerCost), c.Criteria.figures())
		}
	}))
}
