package results

import (
	"cmp"
	"encoding/json"
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/oed/oed/design"
	"github.com/oed/oed/internal/input/table"
	"github.com/oed/oed/internal/output/report"
)

// Until is the accuracy that a design was asked for, with what it reaches. All are standard
// deviations of the unknowns; [design.Reached] explains them.
type Until struct {
	Std        float64 `json:"std,omitempty"`
	MaxStd     float64 `json:"max_std,omitempty"`
	Prediction string  `json:"prediction,omitempty"`
	Reached    Number  `json:"reached"`
	Cheaper    Number  `json:"cheaper"` // by the best design found that is cheaper or smaller
	All        Number  `json:"all"`     // by all the candidates
}

// A Loss says how a design does under one setting. [design.Loss] explains its numbers.
type Loss struct {
	Set   map[string]json.RawMessage `json:"set"` // the value of each varied key
	Value Number                     `json:"value"`
	Loss  Number                     `json:"loss"`
	Best  Number                     `json:"best"`
}

// addBrief takes in what a search found for an accuracy, or across settings.
func (d *Design) addBrief(s Setting, r *design.Result) {
	if u := r.Until; u != nil {
		d.Until = &Until{Std: u.Std, Prediction: u.Prediction, Reached: Number(u.Design), Cheaper: Number(u.Short), All: Number(u.All)}
		if u.Largest {
			d.Until.Std, d.Until.MaxStd = 0, u.Std
		}
	}
	for k, l := range r.Losses {
		set := map[string]json.RawMessage{"setting": strconv.AppendInt(nil, int64(k+1), 10)}
		if k < len(s.Across) {
			set = s.Across[k]
		}
		d.Best.Losses = append(d.Best.Losses, Loss{set, Number(l.Value), Number(l.Loss), Number(l.Best)})
	}
}

// setting names the values of the varied keys.
func (l Loss) setting() string {
	return join(slices.Sorted(maps.Keys(l.Set)), ", ", func(key string) string { return key + " = " + l.value(key) })
}

func (l Loss) value(key string) string { return strings.Trim(string(l.Set[key]), `"`) }

// untilMeasure is the measure of the accuracy.
func (d *Design) untilMeasure() measure {
	if d.Until.Prediction != "" {
		return d.measureOf(d.Until.Prediction)
	}
	return d.measure()
}

// briefNotes say how the design meets its accuracy, and what it loses across settings.
func (d *Design) briefNotes() (notes []string) {
	if u := d.Until; u != nil {
		m := d.untilMeasure()
		std := func(n Number) string { return m.std(n * n) }
		what := "a typical standard deviation"
		if u.MaxStd > 0 {
			what = "a largest standard deviation"
		} else if u.Prediction != "" {
			what = "a standard deviation of " + u.Prediction
		}
		least, less := "smallest", "smaller"
		if d.Best.Cost > 0 {
			least, less = "cheapest", "cheaper"
		}
		limit, short := std(Number(max(u.Std, u.MaxStd))), "leaves "+std(u.Cheaper)
		if std(u.Cheaper) == limit { // in the digits shown
			short = "just misses that"
		}
		notef(&notes, "This is the %s design%s with %s of at most %s%s: it reaches %s.%s", least, when(!d.Proven, " found"), what,
			limit, when(d.Best.Losses != nil, " across the settings"), std(u.Reached),
			when(u.Cheaper.finite(), fmt.Sprintf(" The best %s one %s.", less, short)))
	}
	if losses := d.Best.Losses; len(losses) > 0 {
		worst := slices.MaxFunc(losses, func(a, b Loss) int { return cmp.Compare(a.Loss, b.Loss) })
		if worst.Loss < 1e-9 {
			notef(&notes, "No design found is better under any of the %s.", count(len(losses), "setting"))
		} else {
			notef(&notes, "It is made for %s at once. Under none does it leave more than %s above the variance of the best design for that setting alone; "+
				"the worst is %s.", count(len(losses), "setting"), worst.Loss.percent(), worst.setting())
		}
	}
	return notes
}

// lossesSection is empty without settings.
func (d *Design) lossesSection() report.Section {
	c := d.Criterion
	t := report.Table{Full: "losses.csv", Columns: slices.Concat(report.Labels("setting"),
		report.Numbers("standard deviation", c.String()+" of this design", "of the best for it alone", "loss"))}
	for _, l := range d.Best.Losses {
		std := ""
		if d.Until != nil {
			std = d.untilMeasure().stdCell(l.Value)
		}
		t.Add(l.setting(), std, l.Value.as(c), l.Best.as(c), l.Loss.percent())
	}
	return report.Section{
		Title: "If the assumptions are wrong", Table: t, Front: true,
		Text: "The loss is how much more variance this design leaves under a setting than the best one found for that setting alone. " +
			"The report's other figures are for the scenario's own assumptions.",
	}
}

func (d *Design) lossesFile() []file {
	if len(d.Best.Losses) == 0 {
		return nil
	}
	keys := slices.Sorted(maps.Keys(d.Best.Losses[0].Set))
	return []file{csvFile("losses.csv", append(slices.Clone(keys), "value", "best", "loss"), func(add func(...[]table.Cell)) {
		for _, l := range d.Best.Losses {
			add(Run{Set: l.Set}.settingCells(keys), figures(l.Value, l.Best, l.Loss))
		}
	})}
}
