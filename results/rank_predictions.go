package results

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"

	"github.com/oed/oed/design"
	"github.com/oed/oed/internal/input/table"
	"github.com/oed/oed/internal/output/plots"
	"github.com/oed/oed/internal/output/report"
)

const (
	worthFile = "rank-predictions.csv"
	// shownPredictions is how many get a column or a map, and barredCandidates how many get bars.
	shownPredictions = 6
	barredCandidates = 12
)

// A Worth is what a candidate does for one prediction. [design.Worth] explains its numbers.
type Worth struct {
	Name     string `json:"name"`
	Variance Number `json:"variance"`
	Gain     Number `json:"gain"`
}

// addWorth takes in the worth of each candidate for each prediction.
func (r *Ranking) addWorth(worth [][]design.Worth) error {
	if len(worth) > 0 && len(worth) != len(r.Candidates) {
		return invalid("the predictions are given for %d of %d candidates", len(worth), len(r.Candidates))
	}
	for i, each := range worth {
		if len(each) != len(r.Base.Predictions) {
			return invalid("a candidate has %d predictions, and the base %d", len(each), len(r.Base.Predictions))
		}
		for p, w := range each {
			r.Candidates[i].Predictions = append(r.Candidates[i].Predictions, Worth{r.Base.Predictions[p].Name, Number(w.Variance), Number(w.Gain)})
		}
	}
	return nil
}

// predicted lists the predictions that the candidates have a worth for.
func (r *Ranking) predicted() []Prediction {
	if len(r.Candidates) == 0 || slices.ContainsFunc(r.Candidates, func(c Candidate) bool { return len(c.Predictions) != len(r.Base.Predictions) }) {
		return nil
	}
	return r.Base.Predictions
}

// share returns a candidate's gain for a prediction as a part of the base's variance.
func (r *Ranking) share(c Candidate, p int) Number {
	switch base := r.Base.Predictions[p].Variance; {
	case !base.finite():
		return undefined()
	case base == 0:
		return 0
	default:
		return c.Predictions[p].Gain / base
	}
}

// byWorth returns the candidates from the most valuable for a prediction to the least.
func (r *Ranking) byWorth(p int) []Candidate {
	return slices.SortedStableFunc(slices.Values(r.Candidates), func(a, b Candidate) int {
		if r.Remove {
			a, b = b, a
		}
		return cmp.Compare(a.Predictions[p].Variance, b.Predictions[p].Variance)
	})
}

// predictionSections give the best candidate for each prediction, and the worth of each for each.
func (r *Ranking) predictionSections() []report.Section {
	predictions := r.predicted()
	if len(predictions) == 0 {
		return nil
	}
	best, with, moves := "best addition", "with it", "falls"
	if r.Remove {
		best, with, moves = "worst to lose", "without it", "rises"
	}
	tops := report.Table{Full: worthFile, Columns: slices.Concat(report.Labels("prediction", best), report.Numbers("as it is", with, "its variance "+moves+" by"))}
	for p, prediction := range predictions {
		top, m := r.byWorth(p)[0], r.measureOf(prediction.Name)
		share := r.share(top, p)
		name := top.Name
		if share == 0 || !r.Remove && !top.Predictions[p].Variance.finite() {
			name = "none"
		}
		tops.Add(prediction.Name, name, m.stdCell(prediction.Variance), m.stdCell(top.Predictions[p].Variance), when(share.finite(), share.percent()))
	}
	shown := predictions[:min(len(predictions), shownPredictions)]
	text := fmt.Sprintf("How far the variance of each prediction %s, as a share of what the base leaves.", moves)
	cell := func(c Candidate, p int) string { return r.share(c, p).percent() }
	if r.Base.MissingDrift > 0 {
		text = "The standard deviation of each prediction " + with + "."
		cell = func(c Candidate, p int) string { return r.measureOf(shown[p].Name).stdCell(c.Predictions[p].Variance) }
	}
	all := report.Table{Full: worthFile, Columns: slices.Concat(report.Numbers("#"), report.Labels("name"),
		report.Numbers(convert(shown, func(p Prediction) string { return p.Name })...))}
	for i, c := range r.Candidates {
		cells := []string{strconv.Itoa(i + 1), c.Name}
		for p := range shown {
			cells = append(cells, cell(c, p))
		}
		all.Add(cells...)
	}
	more := when(len(shown) < len(predictions), fmt.Sprintf(" These are the first %d predictions; %s has all %d.", len(shown), worthFile, len(predictions)))
	return []report.Section{
		{Title: "The " + best + " for each prediction", Text: "Standard deviations of the predictions.", Table: tops, Pictures: r.predictionsPicture(len(shown), moves, more), Front: true},
		{Title: "Worth for each prediction", Text: text + more, Table: all},
	}
}

// predictionsPicture has a map for each of the first predictions, or bars if the candidates have no place.
func (r *Ranking) predictionsPicture(shown int, moves, more string) []report.Picture {
	const file = "worth-predictions.png"
	label := fmt.Sprintf("How far the prediction's variance %s, in %%", moves)
	caption := fmt.Sprintf("How far the variance of each prediction %s for each candidate, taken alone.", moves) + more
	share := r.share
	if r.Base.MissingDrift > 0 {
		if r.Remove {
			return nil
		}
		label, share = "How far the prediction's variance falls, in % of the worst candidate's", r.shareOfWorst(shown)
		caption = "What is in place gives no estimate yet, so each candidate is measured against the worst that does." + more
	}
	if !r.scene.hasMap() || r.Candidates[0].At == nil {
		return picture(file, caption+when(len(r.Candidates) > barredCandidates, " Shown are the best for each, and the first of the ranking."),
			r.worthBars(label, shown, share).PNG)
	}
	return r.scene.mapPicture(file, caption, func() plots.Map {
		var panels []plots.Panel
		for p := range shown {
			items, base := convert(r.byWorth(p), func(c Candidate) valued { return valued{c.Name, c.Kind, c.At, 100 * float64(share(c, p)), ""} }), r.base
			if r.Remove {
				base = selection{}
			}
			panels = append(panels, plots.Panel{Title: r.Base.Predictions[p].Name, Groups: r.scene.worthGroups(items, base, 1)})
		}
		return r.scene.newMap(label, plots.Worth, panels...)
	})
}

// shareOfWorst stands in for share where the base's variances are infinite.
func (r *Ranking) shareOfWorst(shown int) func(Candidate, int) Number {
	worst := make([]Number, shown)
	for _, c := range r.Candidates {
		for p, w := range c.Predictions[:shown] {
			if w.Variance.finite() {
				worst[p] = max(worst[p], w.Variance)
			}
		}
	}
	return func(c Candidate, p int) Number { return max(1-c.Predictions[p].Variance/worst[p], 0) }
}

func (r *Ranking) worthBars(label string, shown int, share func(Candidate, int) Number) plots.Bars {
	var tops []string
	for p := range shown {
		tops = append(tops, r.byWorth(p)[0].Name)
	}
	bars := plots.Bars{Title: label}
	for i, c := range r.Candidates {
		if i >= barredCandidates && !slices.Contains(tops, c.Name) {
			continue
		}
		group := plots.BarGroup{Name: c.Name}
		for p, w := range c.Predictions[:shown] {
			group.Bars = append(group.Bars, plots.Bar{Length: float64(share(c, p)), Text: share(c, p).percent(), Label: w.Name, Colour: p})
		}
		bars.Groups = append(bars.Groups, group)
	}
	return bars
}

// worthFiles has a row for each candidate and prediction.
func (r *Ranking) worthFiles() []file {
	if len(r.predicted()) == 0 {
		return nil
	}
	header := []string{"rank", "name", "kind", "prediction", "base_variance", "variance", "gain", "share"}
	return []file{csvFile(worthFile, header, func(add func(...[]table.Cell)) {
		for i, c := range r.Candidates {
			for p, w := range c.Predictions {
				add(figures(i+1), texts(c.Name, c.Kind, w.Name), figures(r.Base.Predictions[p].Variance, w.Variance, w.Gain, r.share(c, p)))
			}
		}
	})}
}
