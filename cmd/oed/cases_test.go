package main

import (
	"encoding/json"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"strings"
	"testing"
)

// reference is a folder beside the checkout, with scenarios, public data, and
// answers from NumPy, R gstat and pyEMU. The data's licences keep it out of the project.
const reference = "../../../shared"

const exact = "--set=engine.cutoff=0"

func needReference(t *testing.T) {
	t.Helper()
	if _, err := os.Stat(filepath.Join(reference, "cases")); err != nil {
		t.Skipf("the reference cases are not beside this checkout: %v", err)
	}
}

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

func TestReferenceCases(t *testing.T) {
	needReference(t)
	const suffix = ".expected.json"
	answers, _ := filepath.Glob(filepath.Join(reference, "cases", "*"+suffix))
	if len(answers) == 0 {
		t.Fatal("no case has answers")
	}
	for _, path := range answers {
		stem := strings.TrimSuffix(path, suffix)
		t.Run(filepath.Base(stem), func(t *testing.T) {
			t.Parallel()
			var want map[string]any
			text, err := os.ReadFile(path)
			if err == nil {
				err = json.Unmarshal(text, &want)
			}
			if err != nil {
				t.Fatal(err)
			}
			switch {
			case want["layouts"] != nil:
				checkScores(t, stem+".yaml", want)
			case want["picked"] != nil:
				checkPicks(t, stem+".yaml", want)
			case want["optimum"] != nil:
				checkDesigns(t, stem+".yaml", want["optimum"], tight)
			default:
				checkDesigns(t, stem+".yaml", want["best_known"], nearTheBest)
			}
		})
	}
}

func checkScores(t *testing.T, scenario string, want any) {
	wantWithin(t, result(t, "compare", scenario, exact), want, "layouts", tight)
	got := result(t, "compare", scenario)
	for i := range list(want, "layouts") {
		if path := fmt.Sprintf("layouts[%d].criteria", i); lookup(want, path) != absent {
			wantWithin(t, got, want, path, byDefault)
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
	needReference(t)
	t.Parallel()
	got := result(t, "invert", filepath.Join(reference, "cases", "ray-arrenaes.yaml"), "field")
	for path, want := range map[string]float64{
		"drift[0]": 7.202441, "field.mean": 7.090463, "field.min": 5.605374, "field.max": 9.160774, "misfit_rms": 0.354380,
	} {
		if x := number(got, path); !(math.Abs(x-want) <= 1e-6) {
			t.Errorf("%s is %.7f, want %.6f", path, x, want)
		}
	}
}
