// Package pages allocates large arrays on huge pages.
//
// The first touch of each 4 kB page is a fault, and in a virtual machine these can
// cost more than the arithmetic on the page. Many Linux systems give 2 MB pages
// only on request, and the Go runtime does not ask. Elsewhere Make is make.
package pages

import "unsafe"

// least is the smallest array, in bytes, that is sure to hold a whole huge page.
const least = 4 << 20

// Make returns n zeros.
func Make[T ~float64 | ~float32 | ~int32 | ~int](n int) []T {
	s := make([]T, n)
	if size := n * int(unsafe.Sizeof(T(0))); size >= least {
		advise(unsafe.Slice((*byte)(unsafe.Pointer(&s[0])), size))
	}
	return s
}
