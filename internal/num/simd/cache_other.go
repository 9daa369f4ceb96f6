//go:build !amd64

package simd

// SecondCache returns the bytes of one core's second-level cache.
func SecondCache() int { return usualCache }
