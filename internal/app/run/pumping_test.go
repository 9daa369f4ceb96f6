package run

import (
	"fmt"
	"math"
	"path/filepath"
	"strings"
	"testing"

	"github.com/oed/oed/internal/sys/testfile"
	"github.com/oed/oed/results"
)

// Theis's curve fits the test at Oude Korendijk best at T = 462.6 m²/d and S = 1.779e-4.
func TestOudeKorendijk(t *testing.T) {
	survey := "sx,sy,rx,ry,time,drawdown\n"
	for _, distance := range []int{30, 90} {
		for line := range strings.Lines(testfile.Read(t, testfile.Shared(t, fmt.Sprintf("data/pumping/piezometer_h%d.txt", distance)))) {
			var minutes, head float64
			if _, err := fmt.Sscan(line, &minutes, &head); err == nil {
				survey += fmt.Sprintf("0,0,%d,0,%g,%g\n", distance, minutes/1440, -head)
			}
		}
	}
	dir := t.TempDir()
	testfile.WriteIn(t, dir, "test.csv", survey)
	testfile.WriteIn(t, dir, "s.yaml", `
domain: {origin: [-62.5, -62.5], size: [185, 125], cells: [37, 25]}
prior: {kernel: exponential, variance: 1e-6, length: 100, mean: 5}
physics: {model: darcy, rate: 788, storage: 1e-3, storage_std: 3, extend: 10000}
noise: {std: 0.05}
`)
	got := command(t, filepath.Clean(dir), "invert s.yaml test.csv")
	if got.err != nil {
		t.Fatal(got.err)
	}
	v := got.result.(*results.Inversion)
	transmissivity, storage := math.Exp(float64(v.Field.Mean)), float64(v.Storage.Value)
	t.Logf("T = %.5g, S = %.4g", transmissivity, storage)
	if math.Abs(transmissivity/462.6-1) > 0.02 || math.Abs(storage/1.779e-4-1) > 0.04 || v.Storage.Std < 0.05 || v.Storage.Std > 0.15 {
		t.Errorf("T = %.5g, S = %.4g with a deviation of %.3g in its logarithm", transmissivity, storage, v.Storage.Std)
	}
}
