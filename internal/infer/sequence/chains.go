package sequence

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/oed/oed/internal/infer/gains"
	"github.com/oed/oed/internal/num/quadrupole"
)

// A chainPicker picks for a meter with several channels. An injection is a current
// dipole and a path of potential electrodes, each two neighbours of which make a
// candidate reading with it.
//
// It remembers what each current dipole's path gained when it was last grown. Gains
// mostly fall as a plan grows, so only the most promising are grown again.
type chainPicker struct {
	*plan
	thorough bool
	chain    *gains.Chain
	currents []current
	nodes    []gains.Terms

	a, b int     // the current dipole in focus
	row  []int32 // its part of the space's rows
}

// A current is a current dipole, with its best path as last grown.
type current struct {
	a, b int
	path []int
	gain float64
}

const (
	// regrown is how many current dipoles are grown again for a pick, at least, and four times it at most.
	regrown = 24
	// refined is how many of the best of those are then improved electrode by electrode.
	refined = 3
)

func newChainPicker(p *plan, thorough bool) *chainPicker {
	k := &chainPicker{plan: p, thorough: thorough, nodes: make([]gains.Terms, p.Electrodes+1)}
	for a := 1; a <= p.Electrodes; a++ {
		for b := range a {
			if k.aim(a, b); slices.ContainsFunc(k.row, func(row int32) bool { return row > 0 }) {
				k.currents = append(k.currents, current{a: a, b: b})
			}
		}
	}
	k.forget()
	return k
}

func (k *chainPicker) forget() {
	k.chain = k.NewChain(k.Channels)
	k.doubt()
}

// doubt has every current dipole grown again at the next pick.
func (k *chainPicker) doubt() {
	for i := range k.currents {
		k.currents[i].gain = math.Inf(1)
	}
}

func (k *chainPicker) aim(a, b int) {
	k.a, k.b, k.row = a, b, k.rows[dipole(a, b)*k.dipoles:][:k.dipoles]
}

// focus turns to a current dipole. A node is the voltage at an electrode.
func (k *chainPicker) focus(c current) {
	k.aim(c.a, c.b)
	for e := range k.nodes {
		if k.nodes[e] = (gains.Terms{-1, -1, -1, -1}); e != c.a && e != c.b {
			k.nodes[e] = k.termsOf(quadrupole.Of(c.a, c.b, e, quadrupole.Remote))
		}
	}
	k.chain.Focus(k.nodes)
}

// link returns the reading from m to n, if it is a candidate that is not taken.
func (k *chainPicker) link(m, n int) (gains.Link, bool) {
	if m == n {
		return gains.Link{}, false
	}
	row := int(k.row[dipole(m, n)]) - 1
	return gains.Link{Row: row, From: m, To: n}, row >= 0 && !k.taken[row]
}

// lay makes the chain that of some paths, whose links must all be open.
func (k *chainPicker) lay(paths ...[]int) {
	k.chain.Truncate(0)
	for _, path := range paths {
		for i := 1; i < len(path); i++ {
			l, _ := k.link(path[i-1], path[i])
			k.chain.Push(l)
		}
	}
}

// grow returns a path from the best reading of the current dipole in focus, or nil.
func (k *chainPicker) grow() []int {
	k.lay()
	var path []int
	most := math.Inf(-1)
	for m := 1; m <= k.Electrodes; m++ {
		for n := range m {
			if l, open := k.link(m, n); open {
				if gain := k.chain.Try(l); gain > most {
					path, most = append(path[:0], m, n), gain
				}
			}
		}
	}
	return k.extend(path)
}

// extend adds the best electrode at either end of a path until the channels are
// full. The chain is then that of the path.
func (k *chainPicker) extend(path []int) []int {
	for k.lay(path); len(path) > 0 && len(path) <= k.Channels; {
		var best gains.Link
		most := math.Inf(-1)
		for _, end := range [2]int{path[0], path[len(path)-1]} {
			for e := range k.Electrodes + 1 {
				if l, open := k.link(end, e); open && !slices.Contains(path, e) {
					if gain := k.chain.Try(l); gain > most {
						best, most = l, gain
					}
				}
			}
		}
		if math.IsInf(most, -1) {
			break
		}
		if k.chain.Push(best); best.From == path[0] {
			slices.Reverse(path)
		}
		path = append(path, best.To)
	}
	return path
}

// refine improves a path by dropping an end and growing again, and by moving its
// inner electrodes, until neither helps. It returns the path with its gain.
func (k *chainPicker) refine(path []int) ([]int, float64) {
	path = k.extend(slices.Clone(path))
	gain := k.chain.Gain()
	for better := true; better; {
		better = false
		for at := 0; at < len(path); at++ {
			var other []int
			switch at {
			case 0:
				other = k.extend(slices.Clone(path[1:]))
			case len(path) - 1:
				other = k.extend(slices.Clone(path[:at]))
			default:
				other = k.moveInner(path, at)
			}
			if k.chain.Gain() > gain*(1+1e-6) && gain > 0 {
				path, gain, better = other, k.chain.Gain(), true
			}
		}
	}
	return path, gain
}

// moveInner returns a path with the best electrode at one of its inner places. The
// chain is then that of the new path.
func (k *chainPicker) moveInner(path []int, at int) []int {
	k.lay(path[:at], path[at+1:])
	moved, kept, most := slices.Clone(path), len(k.chain.Links()), math.Inf(-1)
	for e := range k.Electrodes + 1 {
		in, openIn := k.link(path[at-1], e)
		out, openOut := k.link(e, path[at+1])
		if !openIn || !openOut || e != path[at] && slices.Contains(path, e) {
			continue
		}
		k.chain.Push(in)
		if gain := k.chain.Gain() + k.chain.Try(out); gain > most {
			moved[at], most = e, gain
		}
		k.chain.Truncate(kept)
	}
	k.lay(moved)
	return moved
}

// best returns the best injection that it finds, which has no path if there is none.
func (k *chainPicker) best(ctx context.Context) (found current) {
	byGain := func(c, d current) int { return cmp.Compare(d.gain, c.gain) }
	slices.SortStableFunc(k.currents, byGain)
	fresh, most := 0, math.Inf(-1)
	for ; fresh < len(k.currents) && ctx.Err() == nil; fresh++ {
		c := &k.currents[fresh]
		if !k.thorough && !math.IsInf(c.gain, 1) && most > 0 && (fresh >= 4*regrown || fresh >= regrown && c.gain < most) {
			break
		}
		k.focus(*c)
		if c.path, c.gain = k.grow(), math.Inf(-1); c.path != nil {
			c.gain = k.chain.Gain()
		}
		most = max(most, c.gain)
	}
	slices.SortStableFunc(k.currents[:fresh], byGain)
	for _, c := range k.currents[:min(fresh, refined)] {
		if c.path != nil {
			k.focus(c)
			if c.path, c.gain = k.refine(c.path); found.path == nil || c.gain > found.gain {
				found = c
			}
		}
	}
	return found
}

func (k *chainPicker) next(ctx context.Context) (Injection, bool) {
	c := k.best(ctx)
	if c.path == nil {
		return Injection{}, false
	}
	return k.injectionOf(c), true
}

func (k *chainPicker) sweep(ctx context.Context) {
	k.doubt()
	for i, in := range k.injections {
		if ctx.Err() != nil {
			return
		}
		if !k.withdraw(in) {
			continue
		}
		e := in.Readings[0].Electrodes()
		own := current{a: max(e[0], e[1]), b: min(e[0], e[1]), path: []int{e[2]}}
		for _, r := range in.Readings {
			own.path = append(own.path, int(r.N))
		}
		k.focus(own)
		own.path, own.gain = k.refine(own.path)
		for _, rival := range append(k.neighbours(own), k.best(ctx)) {
			if rival.path != nil && k.worthwhile(rival.gain-own.gain) {
				own = rival
			}
		}
		k.injections[i] = k.injectionOf(own)
		k.measure(k.injections[i])
	}
}

// neighbours returns the best injections whose current dipoles differ from one by a
// step of an electrode. They seemed to gain little while that one was there.
func (k *chainPicker) neighbours(c current) (near []current) {
	for move := range 4 {
		ends := [2]int{c.a, c.b}
		ends[move/2] += 2*(move%2) - 1
		if n := (current{a: ends[0], b: ends[1]}); n.a > n.b && n.b >= 0 && n.a <= k.Electrodes {
			k.focus(n)
			if n.path = k.grow(); n.path != nil {
				n.path, n.gain = k.refine(n.path)
				near = append(near, n)
			}
		}
	}
	return near
}

// withdraw takes back an injection's readings, or none if one is essential.
func (k *chainPicker) withdraw(in Injection) bool {
	for n, row := range in.Rows {
		if math.IsInf(k.Loss(row), 1) {
			k.measure(Injection{Rows: in.Rows[:n]})
			return false
		}
		k.Change(row, -1)
		k.taken[row] = false
	}
	return true
}
