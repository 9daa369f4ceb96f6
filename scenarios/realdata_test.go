package scenarios_test

import (
	"fmt"
	"os"
	"path/filepath"
	"testing"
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
