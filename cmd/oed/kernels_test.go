package main

import (
	"encoding/json"
	"path/filepath"
	"strings"
	"testing"

	"github.com/oed/oed/internal/num/simd"
	"github.com/oed/oed/internal/sys/testfile"
)

// TestKernelsEndToEnd starts no other process, so that it also runs under an emulator.
// Between them, its two cases use the dense, the sparse and the FFT kernels.
func TestKernelsEndToEnd(t *testing.T) {
	printed := func(args ...string) string {
		var stdout, stderr strings.Builder
		if status := execute(t.Context(), args, &stdout, &stderr); status != exitDone {
			t.Fatalf("oed %v exits with %d: %s", args, status, stderr.String())
		}
		return stdout.String()
	}
	if version := printed("version"); !strings.Contains(version, "SIMD "+simd.Best().String()+")") {
		t.Errorf("%q does not name %v", version, simd.Best())
	}
	for _, name := range []string{"ray-offsets", "darcy-2d"} {
		var got, want any
		stem := filepath.Join("testdata", "cases", name)
		if err := json.Unmarshal([]byte(printed("compare", stem+".yaml", exact, "--json", "--out", t.TempDir())), &got); err != nil {
			t.Fatal(err)
		}
		if err := json.Unmarshal([]byte(testfile.Read(t, stem+".expected.json")), &want); err != nil {
			t.Fatal(err)
		}
		wantWithin(t, got, want, "layouts", tight)
	}
}
