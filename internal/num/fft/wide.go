package fft

import "github.com/oed/oed/internal/num/dense"

func (w *worker) wideForward(s, next strip) {
	a := w.row
	for set := range w.width / lanes {
		cells, stride := w.x.Data[s.cell*w.x.Stride+set*lanes:], w.x.Stride
		if a.padded > a.cells {
			w.reals = grow(w.reals, a.padded*lanes)
			copyCells(w.reals, lanes, cells, stride, a.cells)
			clear(w.reals[a.cells*lanes:])
			cells, stride = w.reals, lanes
		}
		line := w.at(s.y, s.z)[set*a.size*element:]
		w.fetchCells(w.x, next, set)
		a.open(line, a.first.leg(), cells, stride, &w.ahead)
		w.fetchLineAfter(line)
		a.descend(line, &w.ahead)
	}
}

func (w *worker) wideBackward(s, next strip) {
	a := w.row
	for set := range w.width / lanes {
		line := w.at(s.y, s.z)[set*a.size*element:]
		w.fetchLineAfter(line)
		a.ascend(line, &w.ahead)
		w.fetchCells(w.dst, next, set)
		cells, stride := w.dst.Data[s.cell*w.dst.Stride+set*lanes:], w.dst.Stride
		if a.padded == a.cells {
			a.close(cells, stride, line, a.first.leg(), &w.ahead)
			continue
		}
		w.reals = grow(w.reals, a.padded*lanes)
		a.close(w.reals, lanes, line, a.first.leg(), &w.ahead)
		copyCells(cells, stride, w.reals, lanes, a.cells)
	}
}

// fetchCells has a row of a block fetched in the first pass: with 16 vectors,
// half of its cells for each set of 8.
func (w *worker) fetchCells(block dense.Matrix, s strip, set int) {
	n, burst := w.row.cells, (w.row.first.legs+1)/2
	if cells := block.Data[(s.cell+set*n/2)*block.Stride:]; w.width == lanes {
		w.ahead = overReals(cells, block.Stride, n, burst)
	} else {
		w.ahead = overElements(cells, block.Stride, (n+1)/2, burst)
	}
}

// fetchLineAfter has the next line of the work space fetched in the later passes.
func (w *worker) fetchLineAfter(line []float64) {
	a := w.row
	w.ahead = overElements(line[a.size*element:], element, a.size, a.size/(a.butterflies-a.first.count)+1)
}

func copyCells(dst []float64, dstStride int, src []float64, srcStride, count int) {
	for i := range count {
		cell := *(*[lanes]float64)(src[i*srcStride:])
		*(*[lanes]float64)(dst[i*dstStride:]) = cell
	}
}
