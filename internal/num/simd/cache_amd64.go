package simd

// SecondCache returns the bytes of one core's second-level cache.
func SecondCache() int {
	const highestLeaf, cacheLeaf = 0x80000000, 0x80000006 // both Intel and AMD fill these in
	if highest, _ := cpuid(highestLeaf); highest >= cacheLeaf {
		if _, cache := cpuid(cacheLeaf); cache>>16 > 0 {
			return int(cache>>16) << 10
		}
	}
	return usualCache
}

func cpuid(leaf uint32) (eax, ecx uint32)
