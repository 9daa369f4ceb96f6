package results

import (
	"fmt"

	"github.com/oed/oed/internal/input/table"
	"github.com/oed/oed/internal/output/plots"
	"github.com/oed/oed/internal/output/report"
	"github.com/oed/oed/posterior"
)

// A Variogram is the semivariances of samples beside the fitted curve.
// [posterior.Variogram] explains its fields.
type Variogram struct {
	Axis              int       `json:"axis"`
	Distance          []float64 `json:"distance"`
	Pairs             []int     `json:"pairs"`
	Semivariance      []float64 `json:"semivariance"`
	CurveDistance     []float64 `json:"curve_distance"`
	CurveSemivariance []float64 `json:"curve_semivariance"`
}

func newVariograms(fitted []posterior.Variogram) (all []Variogram) {
	for _, v := range fitted {
		all = append(all, Variogram(v))
	}
	return all
}

func (v Variogram) direction() string {
	if v.Axis < 1 || v.Axis > 3 {
		return ""
	}
	return fmt.Sprintf(" along the %s length", [...]string{"first", "second", "third"}[v.Axis-1])
}

func (f *Fit) variogramSection() report.Section {
	chart := plots.Chart{Title: "Variogram", X: plots.Axis{Label: labelled("distance", f.Labels.Length)}, Y: plots.Axis{Label: "semivariance"}}
	// A level at 0 keeps the origin in view, from which a nugget is read.
	chart.Series = []plots.Series{{Y: []float64{0}, Colour: plots.Grey}}
	for i, v := range f.Variograms {
		chart.Series = append(chart.Series,
			plots.Series{Label: "data" + v.direction(), X: v.Distance, Y: v.Semivariance, Colour: i, Dots: true},
			plots.Series{Label: "fit" + v.direction(), X: v.CurveDistance, Y: v.CurveSemivariance, Colour: i, Line: true})
	}
	return report.Section{Front: true, HTMLOnly: true, Pictures: picture("variogram.png",
		"Half the mean squared difference of pairs of samples, once the drift is taken out, and the fitted kernel with its nugget and the noise. "+
			"The fit is to the samples and not to these dots, which scatter widely and sag at long distances. A shape that it misses at short distances calls for another kernel.",
		plots.Charts{chart}.PNG)}
}

func (f *Fit) variogramFile() file {
	return csvFile("variogram.csv", []string{"axis", "distance", "pairs", "semivariance"}, func(add func(...[]table.Cell)) {
		for _, v := range f.Variograms {
			for i := range min(len(v.Distance), len(v.Pairs), len(v.Semivariance)) {
				add([]table.Cell{table.Number(float64(v.Axis)), table.Number(v.Distance[i]), table.Number(float64(v.Pairs[i])), table.Number(v.Semivariance[i])})
			}
		}
	})
}
