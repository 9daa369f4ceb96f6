package physics

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/oed/oed/internal/num/dense"
	"github.com/oed/oed/internal/num/operator"
	"github.com/oed/oed/internal/num/operator/operatortest"
	"github.com/oed/oed/prior"
)

// sameProducts compares two operators on a wide block and on one vector, both ways.
func sameProducts(t *testing.T, rng *rand.Rand, got, want prior.Operator, tolerance float64) {
	t.Helper()
	rows, cols := want.Dims()
	for _, width := range []int{panelWidth + 3, 1} {
		x, y := operatortest.Block(rng, cols, width), operatortest.Block(rng, rows, width)
		a, b := operatortest.Blank(rows, width).Mat(), operatortest.Blank(rows, width).Mat()
		got.Apply(a, x.Mat())
		want.Apply(b, x.Mat())
		operatortest.Near(t, "product", a, b, tolerance)
		a, b = operatortest.Blank(cols, width).Mat(), operatortest.Blank(cols, width).Mat()
		got.ApplyTranspose(a, y.Mat())
		want.ApplyTranspose(b, y.Mat())
		operatortest.Near(t, "product with the transpose", a, b, tolerance)
	}
}

func TestUniformAquiferHasTheJacobianOfTheStencils(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	for _, g := range []*prior.Grid{
		newGrid([]float64{100, 30}, 101, 43), newGrid([]float64{40, 30, 6}, 23, 19, 11), newGrid([]float64{40, 1, 6}, 90, 1, 50),
	} {
		corner, _ := g.Bounds()
		sources := append(randomSites(rng, g, maxLeads+2), corner)
		survey := allPairs(g, sources, append(randomSites(rng, g, 40), sources[0]))
		_, jacobian := linearize(must(Darcy(g, survey, DarcyOptions{Rate: 3, NoFlow: []Side{XMax, YMin, YMax}})), slices.Repeat([]float64{-2}, g.Len()))
		quick := jacobian.(*sensitivity)
		if quick.flow.uniform == nil {
			t.Fatal("the flow is not taken as uniform")
		}
		f := quick.flow
		general := newSensitivity(&flow{mesh: f.mesh, drawdown: f.drawdown, slopes: f.slopes, shifts: f.shifts, faces: f.faces}, quick.pairs, quick.rates)
		sameProducts(t, rng, quick, general, 1e-9)
		rows := []int{700, 3, 3, 41, 42, 0}
		sameProducts(t, rng, quick.Rows(rows), general.Rows(rows), 1e-9)
	}
}

func TestMergedColumnsAreSums(t *testing.T) {
	const owned = 40
	rng := rand.New(rand.NewPCG(3, 4))
	for _, g := range []*prior.Grid{newGrid([]float64{10, 3}, 17, 9), newGrid([]float64{4, 3, 2}, 7, 5, 4)} {
		survey, owners := allPairs(g, randomSites(rng, g, maxLeads+2), randomSites(rng, g, maxLeads+3)), make([]int32, g.Len())
		sums := dense.New(g.Len(), owned)
		for cell := range owners {
			owners[cell] = int32(cell / 3 % owned)
			sums.Set(cell, int(owners[cell]), 1)
		}
		for _, m := range []Model{
			must(Rays(g, survey)), must(Darcy(g, survey, DarcyOptions{NoFlow: []Side{XMin}, Leakance: 0.1})), must(Darcy(g, survey, DarcyOptions{Extend: 5})),
		} {
			_, jacobian := linearize(m, roughField(rng, g.Len(), 0, 1))
			want := dense.New(len(survey.Pairs), owned).Mat()
			jacobian.Apply(want, sums.Mat())
			operatortest.Near(t, "merged columns", operatortest.Entries(must(operator.Merge(t.Context(), jacobian, owners, owned, 1e9))), want, 1e-11)
			if must(operator.Merge(t.Context(), jacobian, owners, owned, 100)) != nil {
				t.Error("the merged columns exceed their memory")
			}
		}
	}
}
