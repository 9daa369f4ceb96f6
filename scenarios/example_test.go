package scenarios_test

import (
	"context"
	"fmt"
	"log"

	"github.com/oed/oed/design"
	"github.com/oed/oed/scenarios"
)

// Load a scenario with another budget, and search for its best design.
func Example() {
	ctx := context.Background()
	s, err := scenarios.Load("examples/matrix/matrix.yaml", scenarios.Options{Set: []string{"design.budget=7000"}})
	if err != nil {
		log.Fatal(err)
	}
	problem, err := s.Candidates(ctx)
	if err != nil {
		log.Fatal(err)
	}
	planner, err := design.NewPlanner(problem)
	if err != nil {
		log.Fatal(s.Locate(err))
	}
	constraints, options := s.Search()
	result, err := planner.Search(ctx, constraints, options)
	if err != nil {
		log.Fatal(s.Locate(err))
	}
	for _, i := range result.Best.Items {
		fmt.Println(problem.Pool.Items[i].Name)
	}
	// Output:
	// head_150
	// head_1150
}
