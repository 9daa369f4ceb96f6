package results

import (
	"context"

	"github.com/oed/oed/internal/input/formats/vtk"
	"github.com/oed/oed/internal/num/ground"
	"github.com/oed/oed/internal/output/plots"
	"github.com/oed/oed/prior"
)

// surface returns the ground that the grid hangs from, or nil.
func (s scene) surface() *ground.Surface {
	if len(s.Surface) == 0 {
		return nil
	}
	surface, _ := ground.NewSurface(s.Surface) // a Go program's cliff is drawn as no surface
	return surface
}

// solid returns the domain as ParaView should show it: at its true elevation.
func (s scene) solid() prior.Domain {
	if grid, isGrid := s.Domain.(*prior.Grid); isGrid && s.surface() != nil {
		return vtk.Hung{Grid: grid, Surface: s.surface()}
	}
	return s.Domain
}

// withRays adds the rays of some sites to a panel, if the model has rays. Bent
// ones run through the given field, and without one there are none.
func (s scene) withRays(panel plots.Panel, sel selection, field []float64) plots.Panel {
	m := modelOf(s.Model)
	grid, isGrid := s.Domain.(*prior.Grid)
	bent := m.BentRays != nil && isGrid && field != nil
	if !m.StraightRays && !bent {
		return panel
	}
	pairs := convert(sel.rows(), func(row int) [2]prior.Point {
		source, receiver := sel.pair(row)
		return [2]prior.Point{sel.pool.Items[source].At, sel.pool.Items[receiver].At}
	})
	if !bent {
		panel.Rays = convert(pairs, func(pair [2]prior.Point) []prior.Point { return pair[:] })
		return panel
	}
	// The sample takes a second or so. A field that the model refuses has no rays to draw.
	panel.Rays, _ = m.BentRays(context.Background(), grid, s.surface(), pairs, field)
	panel.SomeRays = len(panel.Rays) < len(pairs)
	return panel
}

// rayMap is fieldMap with the rays through one field, if they bend.
func (s scene) rayMap(sites selection, field vtk.Field) plots.Map {
	m := s.fieldMap(sites, field)
	if modelOf(s.Model).BentRays != nil {
		m.Panels[0] = s.withRays(m.Panels[0], sites, field.Values)
	}
	return m
}

// raysCaption says what bent rays run through.
func (s scene) raysCaption(field string) string {
	return when(modelOf(s.Model).BentRays != nil, " The rays are those through "+field+".")
}

// linearizedCaption is raysCaption for the setting's own field.
func (s scene) linearizedCaption() string {
	return when(s.Guess != nil, s.raysCaption("the prior mean, or through the estimate if the model is linearized there"))
}
