package scenarios_test

import (
	"fmt"
	"math"
	"os"
	"path/filepath"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/oed/oed/internal/table"
	"github.com/oed/oed/posterior"
)

// publicData returns the absolute path of a folder of data that is not part of
// the project, and skips the test without it.
func publicData(t *testing.T, folder string) string {
	t.Helper()
	path, err := filepath.Abs(filepath.Join("..", "..", "shared", "data", folder))
	must(t, err)
	if _, err := os.Stat(path); err != nil {
		t.Skipf("the public data in %s are absent", path)
	}
	return filepath.ToSlash(path)
}

// The variances are pyEMU's.
func TestHenryFromPESTFiles(t *testing.T) {
	henry := publicData(t, "pest/henry")
	const physics = "physics: {model: matrix, jacobian: '%[1]s/pest.jcb', measurements: '%[1]s/pest.pst'}\npredictions: [{row: pd_ten}]\n"
	for _, prior := range []string{
		"domain: {file: '%[1]s/pest.pst'}\nprior: {covariance: '%[1]s/pest.unc'}\n",
		"domain: {file: '%[1]s/pest.unc'}\nprior: {kernel: independent}\n",
	} {
		s := load(t, fmt.Sprintf(prior+physics, henry), nil)
		forecast := score(t, layoutOf(t, s, "fixed")).Predictions[0]
		near(t, "prior variance", forecast.PriorVariance, 0.222422746, 1e-8)
		near(t, "posterior variance", forecast.Variance, 0.051411105, 2e-8)
	}
}

func TestMeuseAgainstGstat(t *testing.T) {
	meuse := publicData(t, "meuse")
	s := load(t, fmt.Sprintf(`
domain: {file: '%[1]s/meuse_grid.csv'}
prior: {kernel: matern, nu: 1.3, variance: 0.59, length: 483.7354648979, drift: linear}
physics: {model: point}
noise: {std: 0.22360679774997896}
receivers: [{file: '%[1]s/meuse.csv', value: zinc, transform: log}]
`, meuse), nil)
	data, err := s.Data(t.Context(), "all")
	must(t, err)
	p := data.Problem
	estimate, err := posterior.Invert(t.Context(),
		posterior.Data{Prior: p.Prior, Model: data.Model, Values: data.Values, NoiseStd: p.Pool.NoiseStd}, posterior.InvertOptions{})
	must(t, err)
	gstat, err := table.Read(meuse+"/gstat_uk_mat13.csv", table.Options{})
	must(t, err)
	for column, got := range map[string][]float64{"pred": estimate.Field, "var": score(t, p).Variance} {
		want, err := gstat.Numbers(table.Named(column))
		must(t, err)
		if worst := floats.Distance(got[:len(want)], want, math.Inf(1)); !(worst < 1e-6) {
			t.Errorf("%s differs by up to %g", column, worst)
		}
	}
}
