package fft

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
