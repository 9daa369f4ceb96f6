package results_test

import (
	"bytes"
	"fmt"
	"log"
	"os"

	"github.com/oed/oed/results"
)

// A stored result reads back as the type of its command.
func ExampleRead() {
	data, err := os.ReadFile("testdata/v1/design.json")
	if err != nil {
		log.Fatal(err)
	}
	r, err := results.Read(bytes.NewReader(data))
	if err != nil {
		log.Fatal(err)
	}
	if d, ok := r.(*results.Design); ok {
		fmt.Println(d.Criterion, "=", d.Best.Criteria.Of(d.Criterion))
		for _, site := range d.Best.Receivers {
			fmt.Println(site.Name, site.At)
		}
	}
	// Output:
	// A = 1.5
	// R1 [30 2]
	// R3 [30 18]
}
