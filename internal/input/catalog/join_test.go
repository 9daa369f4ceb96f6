package catalog

import (
	"fmt"
	"maps"
	"testing"

	"pgregory.net/rapid"

	"github.com/oed/oed/design"
	"github.com/oed/oed/prior"
)

// drawCatalog draws site sets or a survey on a few positions, so that the sites of
// two catalogs often coincide.
func drawCatalog(t *rapid.T) *Catalog {
	c := &Catalog{Crossed: rapid.Bool().Draw(t, "crossed")}
	var counts [2]int
	for _, kind := range []design.Kind{design.Source, design.Receiver} {
		depths := rapid.SliceOfNDistinct(rapid.IntRange(0, 3), 1, 3, rapid.ID).Draw(t, "depths")
		for i, depth := range depths {
			at := prior.Point{float64(kind), float64(depth)}
			c.Items = append(c.Items, Item{Item: design.Item{Name: fmt.Sprint(kind, i), Kind: kind, At: at}})
		}
		counts[kind] = len(depths)
	}
	for !c.Crossed && len(c.Measurements) < 4 {
		source, receiver := rapid.IntRange(0, counts[0]-1).Draw(t, "source"), rapid.IntRange(0, counts[1]-1).Draw(t, "receiver")
		c.Measurements = append(c.Measurements, Measurement{Needs: [2]int{source, counts[0] + receiver}})
	}
	return c
}

// rays counts the measurements between each two positions, among the items that count.
func rays(p *Pool, counts func(design.Item) bool) map[[2]prior.Point]int {
	found := map[[2]prior.Point]int{}
	for _, m := range p.Measurements {
		if a, b := p.Items[m.Needs[0]], p.Items[m.Needs[1]]; counts(a) && counts(b) {
			found[[2]prior.Point{a.At, b.At}]++
		}
	}
	return found
}

func TestJoinKeepsWhatTheBaseMeasures(t *testing.T) {
	grid, err := prior.NewGrid(nil, []float64{1, 3}, []int{2, 2})
	if err != nil {
		t.Fatal(err)
	}
	rapid.Check(t, func(t *rapid.T) {
		join := func(parts ...Part) *Pool {
			pool, err := Rules{Domain: grid}.Join(parts...)
			if err != nil {
				t.Fatal(err)
			}
			return pool
		}
		every := func(design.Item) bool { return true }
		base, other := Part{drawCatalog(t).All("base"), Base}, drawCatalog(t).All("other")
		alone := rays(join(base), every)

		offer := join(Part{other, Offered}, base)
		if fixed := rays(offer, func(item design.Item) bool { return item.Fixed }); !maps.Equal(fixed, alone) {
			t.Errorf("among the candidates the base measures %v, and alone %v", fixed, alone)
		}
		union := rays(join(base, Part{other, Added}), every)
		for _, part := range []map[[2]prior.Point]int{alone, rays(join(Part{other, Added}), every)} {
			for ray, count := range part {
				if union[ray] < count {
					t.Errorf("the union has %v %d times, and a part %d times", ray, union[ray], count)
				}
			}
		}
		names := map[string]bool{}
		for _, item := range offer.Items {
			names[item.Name] = true
		}
		if len(names) != len(offer.Items) {
			t.Errorf("names repeat in %v", offer.Items)
		}
	})
}

func TestASiteMayBeAtEitherEnd(t *testing.T) {
	pool := &Pool{Items: []design.Item{{At: prior.Point{1}}, {At: prior.Point{2}}, {At: prior.Point{3}}}}
	for _, needs := range [][2]int{{0, 1}, {0, 2}, {1, 2}, {2, 0}} {
		pool.Measurements = append(pool.Measurements, Measurement{Needs: needs})
	}
	s := pool.Survey()
	for i, m := range pool.Measurements {
		got := [2]prior.Point{s.Sources[s.Pairs[i][0]], s.Receivers[s.Pairs[i][1]]}
		if want := [2]prior.Point{pool.Items[m.Needs[0]].At, pool.Items[m.Needs[1]].At}; got != want {
			t.Errorf("pair %d runs %v, want %v", i, got, want)
		}
	}
}
