package main

import (
	"cmp"
	"encoding/csv"
	"encoding/json"
	"fmt"
	"math"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/oed/oed/internal/sys/testfile"
)

const exact = "--set=engine.cutoff=0"

// A tolerance is absolute for D, a logarithm, and relative for other numbers.
type tolerance struct{ relative, d float64 }

func (tol tolerance) slack(path string, want float64) float64 {
	if strings.HasSuffix(path, ".D") {
		return tol.d
	}
	return tol.relative * math.Abs(want)
}

var (
	tight       = tolerance{1e-5, 1e-3}
	byDefault   = tolerance{1e-3, 0.1}
	nearTheBest = tolerance{5e-3, 1}
)

// wantWithin requires every value of want to be in got.
func wantWithin(t *testing.T, got, want any, path string, tol tolerance) {
	t.Helper()
	switch v := lookup(want, path).(type) {
	case map[string]any:
		for key := range v {
			wantWithin(t, got, want, path+"."+key, tol)
		}
	case []any:
		if n := len(list(got, path)); n != len(v) {
			t.Fatalf("%s has %d entries, want %d", path, n, len(v))
		}
		for i := range v {
			wantWithin(t, got, want, fmt.Sprintf("%s[%d]", path, i), tol)
		}
	case float64:
		if x := number(got, path); !(math.Abs(x-v) <= tol.slack(path, v)) {
			t.Errorf("%s is %.9g, want %.9g", path, x, v)
		}
	default:
		if x := lookup(got, path); x != v {
			t.Errorf("%s is %v, want %v", path, x, v)
		}
	}
}

// TestReferenceCases holds the program to answers from NumPy, R gstat and pyEMU.
func TestReferenceCases(t *testing.T) {
	t.Parallel()
	checkCases(t, testfile.Shared(t, "cases"))
	checkCases(t, testfile.Shared(t, "wider"))
}

// TestStoredCases holds each model to answers from NumPy, with no data from outside
// the checkout. A case is two files in the folder: NAME.yaml and NAME.expected.json.
func TestStoredCases(t *testing.T) {
	t.Parallel()
	checkCases(t, filepath.Join("testdata", "cases"))
}

func checkCases(t *testing.T, folder string) {
	const suffix = ".expected.json"
	answers, _ := filepath.Glob(filepath.Join(folder, "*"+suffix))
	if len(answers) == 0 {
		t.Fatal("no case has answers")
	}
	for _, path := range answers {
		stem := strings.TrimSuffix(path, suffix)
		t.Run(filepath.Base(stem), func(t *testing.T) {
			t.Parallel()
			var want map[string]any
			if err := json.Unmarshal([]byte(testfile.Read(t, path)), &want); err != nil {
				t.Fatal(err)
			}
			loose, _ := want["tolerance"].(float64)
			switch {
			case want["layouts"] != nil:
				checkScores(t, stem+".yaml", want, loose)
			case want["picked"] != nil:
				checkPicks(t, stem+".yaml", want)
			case want["optimum"] != nil:
				checkDesigns(t, stem+".yaml", want["optimum"], tight)
			default:
				checkDesigns(t, stem+".yaml", want["best_known"], tolerance{cmp.Or(loose, nearTheBest.relative), nearTheBest.d})
			}
		})
	}
}

// checkScores allows for answers that are themselves off by a relative amount, D included.
func checkScores(t *testing.T, scenario string, want any, loose float64) {
	widened := func(tol tolerance) tolerance {
		d, _ := lookup(want, "layouts[0].criteria.D").(float64)
		return tolerance{tol.relative + loose, tol.d + loose*math.Abs(d)}
	}
	wantWithin(t, result(t, "compare", scenario, exact), want, "layouts", widened(tight))
	got := result(t, "compare", scenario)
	for i := range list(want, "layouts") {
		if path := fmt.Sprintf("layouts[%d].criteria", i); lookup(want, path) != absent {
			wantWithin(t, got, want, path, widened(byDefault))
		}
	}
}

func checkPicks(t *testing.T, scenario string, want any) {
	got := result(t, "design", scenario, exact)
	wantWithin(t, got, want, "best", tight)
	var picked []any
	for _, experiment := range list(got, "best.experiments") {
		if lookup(experiment, "fixed") != true {
			picked = append(picked, strings.ToLower(fmt.Sprint(lookup(experiment, "name"))))
		}
	}
	wantWithin(t, map[string]any{"picked": picked}, want, "picked", tight)
}

// checkDesigns holds a search for each criterion to the best value known. Only a
// proven optimum, which comes with the tight tolerance, cannot be beaten.
func checkDesigns(t *testing.T, scenario string, best any, tol tolerance) {
	values, ok := best.(map[string]any)
	if !ok {
		t.Fatal("the answers are of no known kind")
	}
	for criterion := range values {
		path, want := "best.criteria."+criterion, number(values, criterion)
		got := number(result(t, "design", scenario, exact, "--set=design.criterion="+criterion), path)
		slack := tol.slack(path, want)
		if !(got <= want+slack) || tol == tight && got < want-slack {
			t.Errorf("%s is %.9g, and the best known is %.9g", criterion, got, want)
		}
	}
}

func TestInversionOfFieldData(t *testing.T) {
	t.Parallel()
	got := result(t, "invert", testfile.Shared(t, "cases/ray-arrenaes.yaml"), "field")
	for path, want := range map[string]float64{
		"drift[0]": 7.202441, "field.mean": 7.090463, "field.min": 5.605374, "field.max": 9.160774, "misfit_rms": 0.354380,
	} {
		if x := number(got, path); !(math.Abs(x-want) <= 1e-6) {
			t.Errorf("%s is %.7f, want %.6f", path, x, want)
		}
	}
}

// TestKrigingEqualsGstat compares every cell of the Meuse grid.
func TestKrigingEqualsGstat(t *testing.T) {
	t.Parallel()
	const zinc = "--set=layouts.survey.receivers=[{file: ../data/meuse/meuse.csv, value: zinc, transform: log}]"
	for kind, answers := range map[string]string{"ordinary": "gstat_ok_exp.csv", "universal": "gstat_uk_mat13.csv"} {
		out := t.TempDir()
		resultIn(t, out, "invert", testfile.Shared(t, "cases/point-meuse-"+kind+".yaml"), "survey", zinc)
		for ours, theirs := range map[string]string{"estimate": "pred", "variance": "var"} {
			got := column(t, filepath.Join(out, "estimate.csv"), ours)
			want := column(t, testfile.Shared(t, "data/meuse/"+answers), theirs)
			if len(got) != len(want) || !(floats.Distance(got, want, math.Inf(1)) <= 1e-6) {
				t.Errorf("%s kriging: the %s differs from gstat's", kind, ours)
			}
		}
	}
}

// column reads the numbers under a heading of a CSV file.
func column(t *testing.T, path, heading string) []float64 {
	t.Helper()
	rows, err := csv.NewReader(strings.NewReader(testfile.Read(t, path))).ReadAll()
	if err != nil || len(rows) < 2 || !slices.Contains(rows[0], heading) {
		t.Fatalf("%s has no numbers under %s: %v", path, heading, err)
	}
	values := make([]float64, len(rows)-1)
	for i, row := range rows[1:] {
		if values[i], err = strconv.ParseFloat(row[slices.Index(rows[0], heading)], 64); err != nil {
			t.Fatal(err)
		}
	}
	return values
}

func TestForecastFromPestFilesEqualsPyEMU(t *testing.T) {
	t.Parallel()
	const henry = "../data/pest/henry/"
	got := result(t, "compare", testfile.Shared(t, "cases/matrix-henry.yaml"), "fixed",
		"--set=domain.file="+henry+"pest.pst", "--set=physics.measurements="+henry+"pest.pst",
		"--set=prior={covariance: "+henry+"pest.unc}")
	want := map[string]any{"name": "pd_ten", "prior_variance": 0.222422746, "variance": 0.051411105}
	wantWithin(t, lookup(got, "layouts[0].predictions[0]"), want, "", tolerance{relative: 1e-8})
}
