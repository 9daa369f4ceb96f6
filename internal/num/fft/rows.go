package fft

// A strip is the rows that one line transforms: a row of each vector in a wide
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
	w.clearPadding(s)
}

// clearPadding zeroes the rows of the work space that follow a plane's last strip.
func (w *worker) clearPadding(s strip) {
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
