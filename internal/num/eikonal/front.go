package eikonal

import (
	"math"
	"math/bits"
)

// A front is the nodes that have a trial time, as a binary heap from slot 1. A key
// is the bits of a time, whose last ones give way to the node's index, so that
// keys compare as integers and without branches.
type front struct {
	keys  []uint64
	mask  uint64 // the bits of the index
	nodes []node // each is told its slot
}

func newFront(nodes []node) front {
	return front{keys: make([]uint64, 1), mask: 1<<bits.Len(uint(len(nodes))) - 1, nodes: nodes}
}

func (f *front) clear()      { f.keys = f.keys[:1] }
func (f *front) empty() bool { return len(f.keys) == 1 }

// offer adds a node, or lowers its time.
func (f *front) offer(i int, time float64) {
	slot := int(f.nodes[i].slot)
	if slot == 0 {
		slot, f.keys = len(f.keys), append(f.keys, 0)
	}
	f.raise(slot, math.Float64bits(time)&^f.mask|uint64(i))
}

// raise puts a key in a free slot, or as far above it as it belongs. Slot 0 holds
// the least of keys, and stops it.
func (f *front) raise(slot int, key uint64) {
	keys, nodes, mask := f.keys, f.nodes, f.mask
	for above := keys[slot>>1]; key < above; above = keys[slot>>1] {
		keys[slot], nodes[above&mask].slot = above, int32(slot)
		slot >>= 1
	}
	keys[slot], nodes[key&mask].slot = key, int32(slot)
}

// pop removes the earliest node. Its slot sinks to the bottom, where the last key,
// which is late, seldom has far to rise.
func (f *front) pop() int {
	keys, nodes, mask := f.keys, f.nodes, f.mask
	end := len(keys) - 1
	first, last := keys[1], keys[end]
	slot := 1
	for child := 2; child < end; child = 2 * slot {
		_, right := bits.Sub64(keys[child+1], keys[child], 0)
		child += int(right)
		key := keys[child]
		keys[slot], nodes[key&mask].slot = key, int32(slot)
		slot = child
	}
	if f.keys = keys[:end]; slot < end {
		f.raise(slot, last)
	}
	return int(first & mask)
}
