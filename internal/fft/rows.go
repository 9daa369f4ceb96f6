package fft

// A strip is the rows that one line transforms: a row of 8 vectors in a wide
// product, and up to 8 rows of one plane in a narrow one.
type strip struct {
	y, z int
	rows int
	cell int // the number of its first cell
}

func (p *product) stripHeight() int {
	if p.wide() {
		return 1
	}
	return lanes
}

func (p *product) stripsPerPlane() int {
	return (p.across[0].cells + p.stripHeight() - 1) / p.stripHeight()
}

func (p *product) strips() int { return p.stripsPerPlane() * p.planes() }

func (p *product) strip(i int) strip {
	rows, each := p.across[0].cells, p.stripsPerPlane()
	y, z := i%each*p.stripHeight(), i/each
	return strip{y, z, min(p.stripHeight(), rows-y), (z*rows + y) * p.row.cells}
}

// rowsForward transforms strip i of x into the work space.
func (w *worker) rowsForward(i int) {
	s := w.strip(i)
	if w.wide() {
		w.wideForward(s, w.strip(min(i+1, w.strips()-1)))
	} else {
		w.narrowForward(s)
	}
	if s.y+s.rows == w.across[0].cells {
		clear(w.at(0, s.z)[(s.y+w.stripHeight())*w.pitch : w.height*w.pitch])
	}
}

// rowsBackward transforms strip i of the work space into dst.
func (w *worker) rowsBackward(i int) {
	if w.wide() {
		w.wideBackward(w.strip(i), w.strip(min(i+1, w.strips()-1)))
	} else {
		w.narrowBackward(w.strip(i))
	}
}

func (w *worker) wideForward(s, next strip) {
	a := w.row
	cells, stride := w.x.Data[s.cell*w.x.Stride:], w.x.Stride
	if a.padded > a.cells {
		w.reals = grow(w.reals, a.padded*lanes)
		copyCells(w.reals, lanes, cells, stride, a.cells)
		clear(w.reals[a.cells*lanes:])
		cells, stride = w.reals, lanes
	}
	line := w.at(s.y, s.z)
	w.ahead = overReals(w.x.Data[next.cell*w.x.Stride:], w.x.Stride, a.cells, a.first.legs/2+1)
	a.first.forward(line, cells, a.first.twiddles, stride, a.first.count, &w.ahead)
	w.ahead = overElements(w.at(next.y, next.z), element, a.size, a.size/(a.butterflies-a.first.count)+1)
	a.sweep(line[:a.size*element], nil, a.middle, &route{down: true, leaf: a.last.forward}, &w.ahead)
}

func (w *worker) wideBackward(s, next strip) {
	a := w.row
	line := w.at(s.y, s.z)
	w.ahead = overElements(w.at(next.y, next.z), element, a.size, a.size/(a.butterflies-a.first.count)+1)
	a.sweep(line[:a.size*element], nil, a.middle, &route{up: true, leaf: a.last.backward}, &w.ahead)
	w.ahead = overReals(w.dst.Data[next.cell*w.dst.Stride:], w.dst.Stride, a.cells, a.first.legs/2+1)
	cells, stride := w.dst.Data[s.cell*w.dst.Stride:], w.dst.Stride
	if a.padded == a.cells {
		a.first.backward(line, cells, a.first.twiddles, stride, a.first.count, &w.ahead)
		return
	}
	w.reals = grow(w.reals, a.padded*lanes)
	a.first.backward(line, w.reals, a.first.twiddles, lanes, a.first.count, &w.ahead)
	copyCells(cells, stride, w.reals, lanes, a.cells)
}

func copyCells(dst []float64, dstStride int, src []float64, srcStride, count int) {
	for i := range count {
		cell := *(*[lanes]float64)(src[i*srcStride:])
		*(*[lanes]float64)(dst[i*dstStride:]) = cell
	}
}

// narrowScratch sizes the line, and the reals by cell, then vector, then row.
func (w *worker) narrowScratch() {
	w.line = grow(w.line, w.groups()*lanes*element)
	w.reals = grow(w.reals, w.row.padded*w.width*lanes)
	w.ahead = cursor{}
}

// tiled returns how many cells of each row of a strip move by whole tiles,
// between the reals and a block of the given stride. The rest move one by one.
func (w *worker) tiled(s strip, stride int) int {
	if s.rows < lanes || stride != w.width {
		return 0
	}
	return w.row.cells / lanes * lanes
}

func (w *worker) narrowForward(s strip) {
	w.narrowScratch()
	n, x, done := w.row.cells, w.x, w.tiled(s, w.x.Stride)
	if done > 0 {
		w.set.transpose(w.reals, lanes, lanes*lanes, x.Data[s.cell*x.Stride:], n*x.Stride, lanes, done*w.width/lanes)
	}
	clear(w.reals[done*w.width*lanes:])
	for row := range s.rows {
		for i := done; i < n; i++ {
			for j, v := range x.Row(s.cell + row*n + i) {
				w.reals[(i*w.width+j)*lanes+row] = v
			}
		}
	}
	clear(w.line[w.row.size*element:])
	for j := range w.width {
		w.row.forward(w.line, w.reals[j*lanes:], w.width*lanes, &w.ahead)
		for part := 0; part < element; part += lanes {
			w.set.transpose(w.at(s.y, s.z)[j*element+part:], w.pitch, w.width*element, w.line[part:], element, lanes*element, w.groups())
		}
	}
}

func (w *worker) narrowBackward(s strip) {
	w.narrowScratch()
	for j := range w.width {
		for part := 0; part < element; part += lanes {
			w.set.transpose(w.line[part:], element, lanes*element, w.at(s.y, s.z)[j*element+part:], w.pitch, w.width*element, w.groups())
		}
		w.row.backward(w.reals[j*lanes:], w.width*lanes, w.line, &w.ahead)
	}
	n, dst, done := w.row.cells, w.dst, w.tiled(s, w.dst.Stride)
	if done > 0 {
		w.set.transpose(dst.Data[s.cell*dst.Stride:], n*dst.Stride, lanes, w.reals, lanes, lanes*lanes, done*w.width/lanes)
	}
	for row := range s.rows {
		for i := done; i < n; i++ {
			values := dst.Row(s.cell + row*n + i)
			for j := range values {
				values[j] = w.reals[(i*w.width+j)*lanes+row]
			}
		}
	}
}
