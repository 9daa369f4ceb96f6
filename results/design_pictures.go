package results

import (
	"cmp"
	"slices"

	"github.com/oed/oed/internal/infer/criteria"
	"github.com/oed/oed/internal/output/plots"
	"github.com/oed/oed/internal/output/report"
)

func (d *Design) maps() (layout, beforeAndAfter []report.Picture) {
	if d.found == nil {
		return nil, nil
	}
	fixed := pick(d.problem.Pool, isFixed)
	before := state{"Before", fixed, d.found.Before.Variance}
	after := state{"After", d.chosen(), d.found.Best.Score.Variance}
	caption := "The standard deviation before and after the design's measurements."
	if before.variance == nil {
		before = priorState(d.problem.Prior, fixed)
		caption += " The first is the assumed variability alone, as if the mean were known."
	}
	if !d.scene.hasMap() {
		return d.scene.uncertaintyPicture("layout.png", caption, before, after), nil
	}
	return d.scene.layoutPicture("layout.png", state{"", after.sites, after.variance}, d.Best.InformedDepth),
		d.scene.uncertaintyPicture("before-after.png", caption, before, after)
}

func (d *Design) baselinesPicture() []report.Picture {
	rows, c := d.lineup(), d.Criterion
	if len(rows) < 2 || !d.value().finite() {
		return nil
	}
	slices.SortStableFunc(rows, func(a, b rival) int { return cmp.Compare(b.Criteria.Of(c), a.Criteria.Of(c)) })
	bars := plots.Bars{Title: axisLabel(c)}
	caption, zero := "The criterion of the design and of layouts that take no search. Shorter is better.", Number(0)
	if criteria.Of(c).Logarithmic {
		zero = rows[len(rows)-1].Criteria.Of(c)
		caption += " D has no natural zero, so the bars start from its least value."
	}
	for _, r := range rows {
		bar := plots.Bar{Length: float64(r.Criteria.Of(c) - zero), Text: r.Criteria.Of(c).as(c), Colour: plots.Grey}
		if r.short == "best" {
			bar.Colour = 0
		}
		bars.Groups = append(bars.Groups, plots.BarGroup{Name: r.short, Bars: []plots.Bar{bar}})
	}
	return picture("baselines.png", caption, bars.PNG)
}

func (d *Design) curvePicture() []report.Picture {
	steps := slices.DeleteFunc(slices.Clone(d.Curve), func(s Step) bool { return !s.Value.finite() })
	if len(steps) < 2 {
		return nil
	}
	c := d.Criterion
	chart := plots.Chart{X: plots.Axis{Label: "number of new sites", Whole: true}, Y: plots.Axis{Label: axisLabel(c)}}
	x := func(s Step) float64 { return float64(s.Count) }
	switch {
	case d.Best.Cost > 0:
		chart.X, x = plots.Axis{Label: "cost"}, func(s Step) float64 { return s.Cost }
	case d.Best.Experiments != nil:
		chart.X.Label = "number of new " + when(d.Best.Quadrupoles == nil, "experiments") + when(d.Best.Quadrupoles != nil, "injections")
	}
	series := func(s plots.Series, steps []Step) {
		s.X, s.Y = convert(steps, x), convert(steps, func(s Step) float64 { return float64(s.Value) })
		chart.Series = append(chart.Series, s)
	}
	within, few := len(steps), len(steps) <= 80 // more dots would hide the line
	if i := slices.IndexFunc(steps, func(s Step) bool { return s.Beyond }); i >= 0 {
		within = max(i, 1)
		series(plots.Series{Label: "beyond the limits", Colour: plots.Grey, Line: true, Dots: few}, steps[within-1:])
	}
	series(plots.Series{Label: "building up the design", Line: true, Dots: few}, steps[:within])
	series(plots.Series{Label: "the design", Colour: 1, Dots: true}, steps[within-1:within])
	if all := d.Baselines.All; all != nil {
		chart.Series = append(chart.Series, plots.Series{Label: "all candidates", Y: []float64{float64(all.Criteria.Of(c))}, Colour: 2, Dashed: true})
	}
	last := steps[len(steps)-1].Value
	chart.Y.Log = !criteria.Of(c).Logarithmic && last > 0 && steps[0].Value > 10*last
	return picture("curve.png", "The criterion as the design is built up, the most useful part first. Where the curve flattens, more brings little.",
		plots.Charts{chart}.PNG)
}
