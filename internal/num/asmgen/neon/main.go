// Command neon writes the arm64 kernels of internal/num/dense and internal/num/sparse.
//
// Their plain Go twins in those packages state what they compute. Strides arrive
// counted in values, not bytes. The kernels leave prefetching to the processor.
package main

//go:generate go run . -dir ../..

import (
	"flag"
	"log"
	"path/filepath"

	"github.com/oed/oed/internal/num/asmgen/arm64"
)

// A writer adds kernels to a file.
type writer struct{ *arm64.File }

func main() {
	dir := flag.String("dir", ".", "the folder that holds the packages")
	flag.Parse()
	for pkg, write := range map[string]func(writer){"dense": writer.dense, "sparse": writer.sparse} {
		w := writer{new(arm64.File)}
		write(w)
		if err := w.Save(filepath.Join(*dir, pkg), pkg, "neon"); err != nil {
			log.Fatal(err)
		}
	}
}

func (w writer) dense() {
	w.Func("stripNEON", "(a *float64, aRow, aCol int, b *float64, bRow, bTile int, c *float64, cRow, rows, cols, depth int, alpha, beta float64, solve bool)", 0, w.strip)
	w.Func("dotsNEON", "(a *float64, aRow int, b *float64, bCol int, c *float64, cRow, rows, cols, depth int, alpha, beta float64)", 0, w.dots)
	w.Func("transposeNEON", "(dst *float64, dstRow int, src *float64, srcRow, pairs int)", 0, w.transpose)
	w.Func("spreadNEON", "(dst, src *float64, srcRow, rows, cols int)", 0, w.spread)
	w.Func("symmetricRowsNEON", "(a *float64, aRow int, x, y *float64, n int, weights, sums *[4]float64)", 0, w.symmetricRows)
	w.Func("dotNEON", "(x, y *float64, n int) float64", 0, w.dot)
	w.Func("axpyNEON", "(dst, src *float64, n int, alpha float64)", 0, w.axpy)
	w.Func("scaleNEON", "(v *float64, n int, alpha float64)", 0, w.scale)
}

func (w writer) sparse() {
	for _, width := range []int{16, 8, 4, 2, 1} {
		w.gather(width)
		w.scatter(width)
	}
	w.products(4, 8)
	w.products(1, 16)
	w.drops(8)
}

func block(first arm64.V, width int) arm64.Block { return arm64.Block{First: first, Width: width} }
