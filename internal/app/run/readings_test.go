package run

import (
	"math"
	"path/filepath"
	"slices"
	"testing"

	"github.com/oed/oed/design"
	"github.com/oed/oed/results"
	"github.com/oed/oed/scenarios"
)

// Two short boreholes, with a base whose noise is its own.
var boreholes = []string{
	"electrodes=[{points: [[0, 0.5], [0, 1.5], [0, 2.5], [3, 0.5], [3, 1.5], [3, 2.5]]}]", "quadrupoles={channels: 2, max_k: 200}",
	"layouts={old: {survey: {file: uniform.csv}}, usual: {array: cross-hole}}", "design={experiments: 3, base: old, optimizer: greedy}",
}

func loadReadings(t *testing.T, layouts ...string) *scenarios.Scenario {
	t.Helper()
	s, err := scenarios.Load(filepath.Join("testdata", "trials", "ert", "s.yaml"), scenarios.Options{Set: boreholes, Layouts: layouts})
	if err != nil {
		t.Fatal(err)
	}
	return s
}

func savedTo(t *testing.T, result results.Result, err error) string {
	t.Helper()
	folder := t.TempDir()
	if err == nil {
		_, err = results.Save(folder, result)
	}
	if err != nil {
		t.Fatal(err)
	}
	return folder
}

func poolOf(t *testing.T, s *scenarios.Scenario, layout string) design.Problem {
	t.Helper()
	p, err := s.Layout(t.Context(), layout)
	if err != nil {
		t.Fatal(err)
	}
	return p
}

func TestAResistivityDesignReadsBack(t *testing.T) {
	result, err := Design(t.Context(), loadReadings(t))
	folder := savedTo(t, result, err)
	best := result.(*results.Design).Best
	files, _ := filepath.Glob(filepath.Join(folder, "sequence-*"))
	layout := filepath.Join(folder, "layout.csv")
	s := loadReadings(t, append(files, layout)...)
	if len(files) != 5 || len(best.Quadrupoles) != best.Measurements-4 || s.Summary().Warnings != nil {
		t.Fatalf("%d sequences of %d readings, of %d in all; warnings %q", len(files), len(best.Quadrupoles), best.Measurements, s.Summary().Warnings)
	}
	for _, file := range files {
		if got := poolOf(t, s, file).Pool.Meter.Readings; !slices.EqualFunc(got, best.Quadrupoles, func(r design.Reading, q [4]int) bool {
			return [4]int{int(r.A), int(r.B), int(r.M), int(r.N)} == q
		}) {
			t.Errorf("%s holds %v, not %v", filepath.Base(file), got, best.Quadrupoles)
		}
	}
	scores, err := design.Compare(t.Context(), []design.Problem{poolOf(t, s, layout)})
	if err != nil || math.Abs(scores[0].Criteria.A/float64(best.Criteria.A)-1) > 1e-9 {
		t.Errorf("the layout scores %+v, and the design %g: %v", scores, best.Criteria.A, err)
	}
}

func TestSimulatedReadingsReadBackWithTheirNoise(t *testing.T) {
	result, err := Simulate(t.Context(), loadReadings(t), "usual", "")
	folder := savedTo(t, result, err)
	table, unified := filepath.Join(folder, "survey.csv"), filepath.Join(folder, "survey.dat")
	s := loadReadings(t, table, unified)
	planned := poolOf(t, s, "usual").Pool
	var values [][]float64
	for _, file := range []string{table, unified} {
		data, err := s.Data(t.Context(), file)
		if err != nil {
			t.Fatal(err)
		}
		if got := data.Problem.Pool; !slices.Equal(got.NoiseStd, planned.NoiseStd) || !slices.Equal(got.Meter.Readings, planned.Meter.Readings) {
			t.Errorf("%s has the readings %v with the noise %g", filepath.Base(file), got.Meter.Readings, got.NoiseStd)
		}
		values = append(values, data.Values)
	}
	if !slices.Equal(values[0], values[1]) {
		t.Errorf("the files hold %g", values)
	}
}
