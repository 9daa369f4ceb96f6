package results

import (
	"math"

	"github.com/oed/oed/internal/infer/criteria"
	"github.com/oed/oed/internal/output/report"
)

// A design gains little if it is less than a tenth below the even layout, which is
// 5% of a standard deviation. A logarithm has no ratio: there the gain is set
// against all that the design brings.
const (
	littleGain      = 0.1
	littleLogarithm = 0.05
)

// verdict says, after the gains, when the search was hardly worth it.
func (d *Design) verdict() string {
	even := d.Baselines.Even
	if even == nil || !even.Gain.finite() || d.Interrupted || !d.addsAnything() {
		return ""
	}
	little := littleGain * even.Criteria.Of(d.Criterion)
	if criteria.Of(d.Criterion).Logarithmic {
		little = littleLogarithm * Number(math.Abs(float64(d.ShareFrom-d.value())))
	}
	layout := "the even layout" + when(d.found != nil, " in even.csv")
	if d.Best.Quadrupoles != nil {
		layout = d.evenWords()
	}
	switch {
	case d.Best.Losses != nil:
		return " That is under the scenario's own values alone."
	case even.Gain < -little/1000:
		return " The design gains nothing: " + layout + " is better."
	case even.Gain <= little/1000:
		return " The design gains nothing: " + layout + " is as good."
	case even.Gain < little && little.finite():
		return " The design gains little: " + layout + " is nearly as good."
	}
	return ""
}

func (d *Design) addsAnything() bool {
	for _, site := range d.Best.all {
		if !site.Fixed {
			return true
		}
	}
	return false
}

// evenPicture sets the even layout beside the design.
func (d *Design) evenPicture() []report.Picture {
	if d.found == nil || d.found.Even == nil || !d.scene.hasMap() {
		return nil
	}
	even := state{"Even layout", d.even(), d.found.Even.Variance}
	best := state{"Design", d.chosen(), d.found.Best.Score.Variance}
	if d.Best.Quadrupoles != nil {
		even.name = capitalized(d.evenWords())
		return d.scene.uncertaintyPicture("even.png", even.name+" beside the design, with as many injections.", even, best)
	}
	return d.scene.uncertaintyPicture("even.png", "The even layout beside the design. It is the best of several ways to spread "+
		"the sites by eye, knowing the target, the fixed sites and the constraints.", even, best)
}

func (d *Design) evenFile() []file {
	if d.found.Even == nil || d.Best.Quadrupoles != nil { // an array is a layout by its name
		return nil
	}
	sites, _ := d.even().plan(d.scene.dim(), d.found.Even.Measurements != nil)
	return d.layoutFiles("even.csv", sites)
}
