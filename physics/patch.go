package physics

import "slices"

// maxLeads keeps a patch's work space within the second-level cache.
const maxLeads = 16

// A patch is measurements that one matrix product serves. The equation is
// symmetric, so either site of a pair may be its lead, which gets a stencil; the
// other is its partner. The product covers every lead with every partner.
type patch struct {
	leads, partners []int // sites; the partners ascend
	members         []member
}

// A member is one row of the Jacobian, and its places in leads and partners.
type member struct{ row, lead, partner int32 }

// patches groups pairs of sites so that few products go to waste, whether the pairs
// are all those of two sets, or only those of near neighbours.
func patches(pairs [][2]int, sites int) []patch {
	end := leadingEnd(pairs, sites)
	g := grouping{pairs: pairs, end: end, place: make([]int, sites), seenBy: make([]int, sites)}
	for lead, rows := range rowsBySite(pairs, end, sites) {
		if len(rows) > 0 {
			g.add(lead, rows)
		}
	}
	g.close()
	return g.done
}

// leadingEnd returns the end of the pairs that has fewer distinct sites.
func leadingEnd(pairs [][2]int, sites int) int {
	var distinct [2]int
	seen := make([][2]bool, sites)
	for _, pair := range pairs {
		for end, site := range pair {
			if !seen[site][end] {
				seen[site][end] = true
				distinct[end]++
			}
		}
	}
	if distinct[1] < distinct[0] {
		return 1
	}
	return 0
}

// rowsBySite lists, for each site, the pairs that have it at one end.
func rowsBySite(pairs [][2]int, end, sites int) [][]int32 {
	count := make([]int, sites)
	for _, pair := range pairs {
		count[pair[end]]++
	}
	bySite, storage := make([][]int32, sites), make([]int32, len(pairs))
	for site, n := range count {
		bySite[site], storage = storage[:0:n], storage[n:]
	}
	for row, pair := range pairs {
		bySite[pair[end]] = append(bySite[pair[end]], int32(row))
	}
	return bySite
}

// A grouping fills one patch after another.
type grouping struct {
	pairs  [][2]int
	end    int // of a pair, that leads
	done   []patch
	open   patch
	place  []int // for each site, 1 + its place among the open patch's partners, or 0
	seenBy []int // for each site, 1 + the last lead that had it as a partner
}

// add puts a lead and its rows in the open patch, or else in a new one.
func (g *grouping) add(lead int, rows []int32) {
	if !g.pays(lead, rows) {
		g.close()
	}
	p := &g.open
	p.members = slices.Grow(p.members, len(rows))
	for _, row := range rows {
		if partner := g.pairs[row][1-g.end]; g.place[partner] == 0 {
			p.partners = append(p.partners, partner)
			g.place[partner] = len(p.partners)
		}
		p.members = append(p.members, member{row: row, lead: int32(len(p.leads))})
	}
	p.leads = append(p.leads, lead)
}

// pays reports whether a lead would waste less in the open patch than it saves by
// sharing partners, whose drawdown then comes from memory only once.
func (g *grouping) pays(lead int, rows []int32) bool {
	const fetchCost = 4 // in products
	shared, fresh := 0, 0
	for _, row := range rows {
		switch partner := g.pairs[row][1-g.end]; {
		case g.seenBy[partner] == lead+1:
		case g.place[partner] > 0:
			g.seenBy[partner], shared = lead+1, shared+1
		default:
			g.seenBy[partner], fresh = lead+1, fresh+1
		}
	}
	waste := len(g.open.leads)*fresh + len(g.open.partners) - shared
	return len(g.open.leads) < maxLeads && waste <= fetchCost*shared
}

func (g *grouping) close() {
	p := g.open
	if len(p.leads) == 0 {
		return
	}
	slices.Sort(p.partners)
	for i, partner := range p.partners {
		g.place[partner] = i
	}
	for i, m := range p.members {
		p.members[i].partner = int32(g.place[g.pairs[m.row][1-g.end]])
	}
	for _, partner := range p.partners {
		g.place[partner] = 0
	}
	g.done, g.open = append(g.done, p), patch{}
}
