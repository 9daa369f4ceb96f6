package dense

// Transposed returns a copy of mᵀ.
func (m Matrix) Transposed() Matrix {
	t := New(m.Cols, m.Rows)
	t.TransposeFrom(m)
	return t
}

// TransposeFrom overwrites m with srcᵀ.
func (m Matrix) TransposeFrom(src Matrix) {
	if m.Rows != src.Cols || m.Cols != src.Rows {
		mismatch("TransposeFrom", m, src)
	}
	transposeBlock(m.operand(N), src.operand(N), src.Rows, src.Cols)
}

// transposeBlock copies rows × cols entries of src to their mirror places in
// dst, few enough rows of dst at a time that they stay in the cache.
func transposeBlock(dst, src operand, rows, cols int) {
	const band = 128
	for j := 0; j < cols; j += band {
		to, from := dst.from(j, 0), src.from(0, j)
		for i := 0; i < rows; i += kernels.turnRows {
			transpose(&to, &from, min(kernels.turnRows, rows-i), min(band, cols-j))
			to.at += kernels.turnRows
			from.at += kernels.turnRows * from.row
		}
	}
}

// mirror copies the lower triangle of op(m), which is square, to its upper one.
func (m Matrix) mirror(t Trans) {
	const block = 8
	o, plain := m.operand(t), m.operand(N)
	for i0 := 0; i0 < m.Rows; i0 += block {
		i1 := min(i0+block, m.Rows)
		if t {
			transposeBlock(plain.from(i1, i0), plain.from(i0, i1), i1-i0, m.Rows-i1)
		} else {
			transposeBlock(plain.from(0, i0), plain.from(i0, 0), i1-i0, i0)
		}
		for i := i0 + 1; i < i1; i++ {
			for j := i0; j < i; j++ {
				o.data[j*o.row+i*o.col] = o.data[i*o.row+j*o.col]
			}
		}
	}
}

// clearUpper zeroes a square matrix above its diagonal.
func (m Matrix) clearUpper() {
	for i := range m.Rows {
		clear(m.Row(i)[i+1:])
	}
}
