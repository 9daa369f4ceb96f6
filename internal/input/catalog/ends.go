package catalog

import (
	"github.com/oed/oed/design"
	"github.com/oed/oed/physics"
	"github.com/oed/oed/prior"
)

// Ends returns the source and the receiver of a measurement, or twice its one item.
// A role belongs to the end, so a site may be the source of one measurement and
// the receiver of another. Only a pool from another program can hold a source's
// end second, and it is then told by its kind.
func Ends(items []design.Item, needs [2]int) [2]int {
	if items[needs[1]].Kind == design.Source && items[needs[0]].Kind != design.Source {
		return [2]int{needs[1], needs[0]}
	}
	return needs
}

// SurveyOf numbers the sites of each end of some measurements. The listed items
// come first, in their order and the role of their kind, and the others as they occur.
func SurveyOf(items []design.Item, listed []int, needs [][2]int) physics.Survey {
	var sites [2][]prior.Point
	numbers := [2][]int{make([]int, len(items)), make([]int, len(items))} // from 1
	number := func(end, item int) int {
		if numbers[end][item] == 0 {
			sites[end] = append(sites[end], items[item].At)
			numbers[end][item] = len(sites[end])
		}
		return numbers[end][item] - 1
	}
	for _, item := range listed {
		number(int(min(items[item].Kind, design.Receiver)), item)
	}
	pairs := make([][2]int, len(needs))
	for i, need := range needs {
		for end, item := range Ends(items, need) {
			pairs[i][end] = number(end, item)
		}
	}
	return physics.Survey{Sources: sites[0], Receivers: sites[1], Pairs: pairs}
}

// Survey returns the pairs of a pool of sources and receivers. Sites that no
// pair uses are left out, since each would cost a solve.
func (p *Pool) Survey() physics.Survey { return SurveyOf(p.Items, nil, p.Design().Needs) }
