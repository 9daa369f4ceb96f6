package scenarios_test

import (
	"strings"
	"testing"
)

func TestTheProbeOfALargeGridIsTheSameAfterItsProblemIsBuilt(t *testing.T) {
	const large = "domain.cells=[256, 256]"
	for name, set := range map[string][]string{
		"rays":           {large, "noise={relative: 1e-7}"},
		"shared offsets": {large, "physics={model: darcy, rate: 1e-9}", "noise={std: 0.05, shared: {source: 0.1}}"},
		"steady flow":    {large, "physics={model: darcy, rate: 1e-3}", "noise={relative: 1e-9}"},
	} {
		alone, err := load(t, rays, nil, set...).Probe(t.Context())
		must(t, err)
		s := load(t, rays, nil, set...)
		candidatesOf(t, s)
		after, err := s.Probe(t.Context())
		must(t, err)
		want := strings.Join(alone, "\n")
		if equal(t, name, strings.Join(after, "\n"), want); !strings.Contains(want, "the noise is far") {
			t.Errorf("%s: the warnings are %q", name, want)
		}
	}
}
