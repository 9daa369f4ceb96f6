package scenarios_test

import (
	"errors"
	"fmt"

	"github.com/oed/oed/prior"
	"github.com/oed/oed/scenarios"
)

// A mistake says where it is, whichever package finds it.
func ExampleError() {
	_, inFile := scenarios.Load("examples/absent.yaml", scenarios.Options{})
	_, inCall := prior.NewGrid(nil, []float64{30, 20}, []int{0, 20})
	for _, err := range []error{inFile, inCall} {
		var mistake *scenarios.Error
		if errors.As(err, &mistake) {
			fmt.Printf("file %q, key %q\n", mistake.File, mistake.Key)
		}
	}
	// Output:
	// file "examples/absent.yaml", key ""
	// file "", key "domain.cells"
}
