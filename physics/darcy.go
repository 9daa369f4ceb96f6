package physics

import (
	"errors"

	"github.com/oed/oed/prior"
)

// DarcyOptions describe the pumping tests and the aquifer's boundary.
type DarcyOptions struct {
	Rate   float64 // the volume pumped per unit time at each source; 0 means 1
	NoFlow []Side  // the sides that are closed; on the others the drawdown is 0
}

// Darcy returns steady hydraulic tomography.
func Darcy(g *prior.Grid, s Survey, o DarcyOptions) (Model, error) {
	return nil, errors.New("darcy is not built yet")
}
