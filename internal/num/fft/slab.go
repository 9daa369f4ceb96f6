package fft

// A visit is the work on one line of a slab along the last axis. It gets the
// line's cells, and its position along the axis between, which is 0 in 2-D.
type visit func(cells []float64, stride, position int)

// directions says whether the cells of a slab are read, and whether written.
type directions struct{ read, write bool }

// filterSlab multiplies a slab by its part of the spectrum.
func (w *worker) filterSlab(slab int) {
	last := w.across[len(w.across)-1]
	gains, each := w.slabGains(slab)
	w.visitSlab(slab, directions{read: true, write: true}, func(cells []float64, stride, position int) {
		last.convolve(cells, stride, gains[position*each:][:each], w.line, &w.ahead)
	})
}

// slabGains returns a slab's part of the spectrum, and how many values each of its lines takes.
func (w *worker) slabGains(slab int) (gains []float64, each int) {
	each = w.across[len(w.across)-1].size
	if w.wide() {
		return w.wideGains()[slab%w.row.size*w.frequencies():], each
	}
	return w.narrowGains[slab/w.width*w.frequencies()*lanes:], each * lanes
}

// visitSlab visits the lines of a slab. In 3-D it transforms the slab along the
// second axis before, and back after.
func (w *worker) visitSlab(slab int, d directions, do visit) {
	last := w.across[len(w.across)-1]
	w.line = grow(w.line, last.scratch())
	if len(w.across) == 1 {
		w.fetchColumn(w.space, w.pitch, slab, w.slabs)
		do(w.space[slab*element:], w.pitch, 0)
		return
	}
	second := w.across[0]
	stride := pitch(second.size)
	w.plane = grow(w.plane, last.padded*stride)
	if d.read {
		for z := range last.cells {
			w.fetchPlane(slab, z+1)
			second.forward(w.plane[z*stride:], w.at(0, z)[slab*element:], w.pitch, &w.ahead)
		}
		clear(w.plane[last.cells*stride:])
	}
	for position := range second.size {
		w.fetchColumn(w.plane, stride, position, second.size)
		do(w.plane[position*element:], stride, position)
	}
	if d.write {
		for z := range last.cells {
			w.fetchPlane(slab, z+1)
			second.backward(w.at(0, z)[slab*element:], w.pitch, w.plane[z*stride:], &w.ahead)
		}
	}
}

// fetchColumn has the column after column i fetched, if there is one.
func (w *worker) fetchColumn(table []float64, stride, i, columns int) {
	w.ahead = cursor{}
	if a := w.across[len(w.across)-1]; i+1 < columns {
		w.ahead = overElements(table[(i+1)*element:], stride, a.padded, a.padded/a.butterflies+2)
	}
}

// fetchPlane has the cells of a slab in plane z fetched, if there is one.
func (w *worker) fetchPlane(slab, z int) {
	w.ahead = cursor{}
	if a := w.across[0]; z < w.planes() {
		w.ahead = overElements(w.at(0, z)[slab*element:], w.pitch, a.padded, a.padded/a.butterflies+1)
	}
}
