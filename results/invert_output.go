package results

import (
	"fmt"
	"io"
	"slices"
	"strings"

	"gonum.org/v1/gonum/floats"

	"github.com/oed/oed/internal/input/formats/npy"
	"github.com/oed/oed/internal/input/formats/vtk"
	"github.com/oed/oed/internal/input/spec"
	"github.com/oed/oed/internal/output/plots"
	"github.com/oed/oed/internal/output/report"
)

func (v *Inversion) page() report.Page {
	var sites Sites
	if v.estimate != nil {
		sites = v.sites().sites(v.scene.dim())
	}
	score, estimates := v.Score, v.estimatePictures()
	score.Name = shownName(score.Name)
	first := min(len(estimates), 1)
	return report.Page{
		Kind:    "Estimate from the data",
		Remarks: v.remarks(),
		Answer:  v.answer(),
		Notes:   v.notes(),
		Sections: []report.Section{
			v.predictionsSection(),
			{Pictures: append(estimates[:first:first], v.exceedancePicture()...), Front: true},
			{Title: "The estimate in more detail", Pictures: estimates[first:]},
			{Title: "The uncertainty", Pictures: v.uncertaintyPictures()},
			scoresSection(score),
			{Title: "The fit to the data", Pictures: append(v.curvesPicture(), append(v.misfitPicture(), v.pseudosections()...)...)},
			accuracySection([]spectrum{{score.Name, v.layout.Score.Eigenvalues}}, score),
			{Title: "Layout " + score.Name, Table: v.sitesTable(sites, "residuals.csv"), HTMLOnly: true},
		},
	}
}

func (v *Inversion) sites() selection { return pick(v.layout.Problem.Pool, nil) }

func (v *Inversion) answer() string {
	m, data := v.measure(), count(v.Score.Measurements, "measurement")
	stopped := when(!v.Converged, fmt.Sprintf("The iteration did not converge in %s; this is the best that it reached. ", count(v.Iterations, "step")))
	if !v.hasCommonUnit() {
		return stopped + fmt.Sprintf("The unknowns were estimated from %s, and run from %s.", data, m.between(v.Field.Min, v.Field.Max))
	}
	return stopped + fmt.Sprintf("The estimate of %s from %s has a %smean of %s and runs from %s%s. Its standard deviation%s is typically %s, and at most %s.",
		m.name, data, when(m.logarithmic(), "geometric "), m.value(v.Field.Mean), m.between(v.Field.Min, v.Field.Max),
		when(len(v.scene.Target) > 0, " over the whole domain"), v.scene.overTarget(), m.std(v.Score.FieldVariance.Mean), m.std(v.Score.FieldVariance.Max))
}

func (v *Inversion) notes() []string {
	notes := append(v.exceedanceNotes(), depthNotes(v.Labels.Length, v.Score)...)
	notes = append(notes, v.Storage.notes()...)
	if v.MisfitRMS > 2 {
		notef(&notes, "It misses the data by %s times their noise. That is more than the noise explains: check the noise, the prior and the data.", v.MisfitRMS.plain())
	}
	return notes
}

func (v *Inversion) remarks() []string {
	notes := v.measure().logarithmNotes()
	if v.DataUnits != nil {
		notef(&notes, "As a logarithm, the estimate has a mean of %s and runs from %s to %s.", v.Field.Mean.brief(), v.Field.Min.brief(), v.Field.Max.brief())
	}
	notef(&notes, "The estimate misses the data by %s noise standard deviations (root mean square).", v.MisfitRMS.brief())
	if v.Converged && v.Iterations > 1 {
		notef(&notes, "It converged in %s.%s", count(v.Iterations, "Gauss–Newton step"), when(modelOf(v.Model).BentRays != nil,
			" With first arrivals that means that further steps gain less than the noise can tell. Another prior mean may lead to another field that fits as well."))
	}
	if len(v.Drift) > 0 {
		notef(&notes, "The coefficients of the drift, which is the unknown part of the mean, are %s.", join(v.Drift, ", ", Number.brief))
	}
	if e := v.TruthError; e != nil {
		notef(&notes, "It differs from the true field by %s (root mean square), a relative error of %s.%s", e.RMS.brief(), e.Relative.percent(),
			when(e.WithinTwoStd.finite(), fmt.Sprintf(" In %s of the field the truth lies within two standard deviations.", e.WithinTwoStd.percent())))
	}
	return notes
}

// difference is the estimate less the truth.
func (v *Inversion) difference() []float64 {
	estimate := v.scene.trim(v.estimate.Field)
	return floats.SubTo(make([]float64, len(estimate)), estimate, v.data.Truth[:len(estimate)])
}

func (v *Inversion) estimatePictures() []report.Picture {
	if v.estimate == nil {
		return nil
	}
	if !v.scene.hasMap() {
		return v.estimateChart()
	}
	fields := []vtk.Field{{Name: "Estimate", Values: v.estimate.Field}}
	caption := "The estimate, given the data and the prior."
	var more []report.Picture
	if v.data.Truth != nil {
		fields = append(fields, vtk.Field{Name: "Truth", Values: v.data.Truth})
		caption += " The true field is on the same scale."
		more = v.scene.mapPicture("error.png", "Where the estimate is too high and too low.", func() plots.Map {
			return v.scene.newMap("Estimate less truth"+when(v.measure().logarithmic(), ", in "+v.measure().unknowns()), plots.Difference, plots.Panel{Field: v.difference(), Groups: v.scene.groups(v.sites(), false)})
		})
	}
	depth := v.Score.InformedDepth
	caption += when(depth != nil && depth.line != nil, " Below the informed depth it is mostly the prior's.")
	if modelOf(v.Model).BentRays != nil {
		more = append(v.scene.mapPicture("rays.png", "The rays through the estimate.", func() plots.Map { return v.scene.rayMap(v.sites(), fields[0]) }), more...)
	}
	return append(v.scene.mapPicture("estimate.png", caption, func() plots.Map { return depth.over(v.scene.fieldMap(v.sites(), fields...)) }), more...)
}

func (v *Inversion) estimateChart() []report.Picture {
	estimate := v.scene.trim(v.estimate.Field)
	chart := plots.Chart{X: plots.Axis{Label: "unknown", Whole: true}, Y: plots.Axis{Label: "value"}}
	places := ordinals(len(estimate))
	if len(v.scene.Unknowns) == len(estimate) {
		chart.X.Names = v.scene.Unknowns
		floats.AddConst(-1, places)
	}
	if v.data.Truth != nil {
		chart.Series = []plots.Series{{Label: "truth", X: places, Y: v.scene.trim(v.data.Truth), Colour: plots.Grey, Dots: true}}
	}
	chart.Series = append(chart.Series, plots.Series{Label: "estimate", X: places, Y: estimate, Dots: true})
	return picture("estimate.png", "The most probable value of each unknown, in the order of the domain's file.", plots.Charts{chart}.PNG)
}

// ordinals returns 1, 2, … n.
func ordinals(n int) []float64 {
	out := make([]float64, n)
	for i := range out {
		out[i] = float64(i + 1)
	}
	return out
}

func (v *Inversion) uncertaintyPictures() []report.Picture {
	if v.estimate == nil {
		return nil
	}
	pictures := v.scene.uncertaintyPicture("std.png", "The standard deviation without data, as if the mean were known, and with the data.",
		priorState(v.layout.Problem.Prior, selection{}), state{"With the data", v.sites(), v.layout.Score.Variance})
	var fields []vtk.Field
	for i, field := range v.realizations[:min(len(v.realizations), 4)] {
		fields = append(fields, vtk.Field{Name: fmt.Sprintf("Realization %d", i+1), Values: field})
	}
	if fields == nil {
		return pictures
	}
	return append(pictures, v.scene.mapPicture("realizations.png", "Fields that fit the data and the prior alike. What they share is known; where they differ is not.",
		func() plots.Map { return v.scene.fieldMap(selection{}, fields...) })...)
}

// residuals are the data less the estimate's, in noise standard deviations.
func (v *Inversion) residuals() []float64 {
	out := floats.SubTo(make([]float64, len(v.data.Values)), v.data.Values, v.estimate.Predicted)
	floats.Div(out, v.data.NoiseStd)
	return out
}

func (v *Inversion) misfitPicture() []report.Picture {
	if v.estimate == nil || len(v.data.Values) == 0 {
		return nil
	}
	ends := []float64{slices.Min(v.data.Values), slices.Max(v.data.Values)}
	m := v.measure()
	what := when(modelOf(v.Model).Measures == spec.Samples, " "+strings.TrimPrefix(m.unknowns(), "the "))
	charts := plots.Charts{{
		X: plots.Axis{Label: "measured" + what}, Y: plots.Axis{Label: "predicted by the estimate"},
		Series: []plots.Series{{X: ends, Y: ends, Colour: plots.Grey, Line: true, Dashed: true}, {X: v.data.Values, Y: v.estimate.Predicted, Dots: true}},
	}, {
		X: plots.Axis{Label: "measurement", Whole: true}, Y: plots.Axis{Label: "residual in noise standard deviations"},
		Series: []plots.Series{{Y: []float64{0}, Colour: plots.Grey, Dashed: true}, {X: ordinals(len(v.data.Values)), Y: v.residuals(), Dots: true}},
	}}
	return picture("misfit.png", "The data against the estimate's. Residuals should show no pattern, and few should lie beyond ±2.", charts.PNG)
}

func (v *Inversion) files() []file {
	if v.estimate == nil {
		return nil
	}
	files := []file{v.scene.dataFile("residuals.csv", v.layout, v.data,
		vtk.Field{Name: "predicted", Values: v.estimate.Predicted}, vtk.Field{Name: "residual", Values: v.residuals()})}
	fields := []vtk.Field{{Name: "estimate", Values: v.estimate.Field}}
	if variance := v.layout.Score.Variance; variance != nil {
		std := v.scene.std(variance)
		fields = append(fields, vtk.Field{Name: "variance", Values: variance}, vtk.Field{Name: "std", Values: std})
		files = append(files, v.scene.arrayFile("std.npy", std))
	}
	if v.data.Truth != nil {
		fields = append(fields, vtk.Field{Name: "truth", Values: v.data.Truth}, vtk.Field{Name: "error", Values: v.difference()})
	}
	files = append(files, v.scene.fieldFiles("estimate", append(fields, v.translatedFields()...)...)...)
	return append(files, v.realizationFiles()...)
}

func (v *Inversion) realizationFiles() []file {
	if len(v.realizations) == 0 {
		return nil
	}
	trimmed := convert(v.realizations, v.scene.trim)
	files := []file{{"realizations.npy", func(w io.Writer) error {
		return npy.Write(w, append([]int{len(trimmed)}, v.scene.shape(len(trimmed[0]))...), slices.Concat(trimmed...))
	}}}
	if !v.scene.hasMap() {
		return files
	}
	fields := make([]vtk.Field, len(trimmed))
	for i, values := range trimmed {
		fields[i] = vtk.Field{Name: fmt.Sprintf("realization_%d", i+1), Values: values}
	}
	files = append(files, v.scene.rasterFiles(fields[0].Name, fields...)...)
	return append(files, file{"realizations.vtk", func(w io.Writer) error { return vtk.Write(w, v.scene.solid(), fields...) }})
}
