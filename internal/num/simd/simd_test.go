package simd

import "testing"

func TestTheEnvironmentOnlyLowersTheLevel(t *testing.T) {
	for _, c := range []struct {
		top  Level
		name string
		want Level
	}{
		{AVX512, "", AVX512}, {AVX512, "avx2", AVX2}, {AVX512, "Plain", Plain},
		{AVX2, "avx512", AVX2}, {Plain, "avx2", Plain}, {AVX2, "neon", AVX2},
		{NEON, "", NEON}, {NEON, "plain", Plain}, {NEON, "avx2", NEON}, {NEON, "avx512", NEON},
	} {
		if got := capped(c.top, c.name); got != c.want {
			t.Errorf("%v capped by %q is %v, want %v", c.top, c.name, got, c.want)
		}
	}
}
