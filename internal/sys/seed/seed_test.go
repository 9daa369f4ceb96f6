package seed

import "testing"

func TestStreamsRepeatAndDiffer(t *testing.T) {
	seen := map[uint64]bool{}
	for seed := range uint64(20) {
		for index := range 20 {
			for _, purpose := range []string{"sketch", "tail"} {
				first := Stream(seed, purpose, index).Uint64()
				if seen[first] || first != Stream(seed, purpose, index).Uint64() {
					t.Fatalf("stream (%d, %s, %d) is another's, or does not repeat", seed, purpose, index)
				}
				seen[first] = true
			}
		}
	}
}
