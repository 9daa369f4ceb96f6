package sparse

// A kernel handles a fixed number of vectors for the given number of matrix rows.
// The entries of row i are [cuts[i*cutStride], cuts[i*cutStride+1]). Row i of data
// belongs to that row, and row j of field to column j.
type kernel func(rows int, cuts []int, cutStride int, index []int32, value []float64,
	data []float64, dataStride int, field []float64, fieldStride int)

type direction int

const (
	gathering  direction = iota // data += A·field
	scattering                  // field += Aᵀ·data
)

// kernels serve one number of vectors. A set of them runs from widest to 1.
type kernels struct {
	width int
	run   [2]kernel // by direction
}

var plainKernels = []kernels{{4, [2]kernel{gather4, scatter4}}, {1, [2]kernel{gather1, scatter1}}}

func gather4(rows int, cuts []int, cutStride int, index []int32, value, data []float64, dataStride int, field []float64, fieldStride int) {
	for i := range rows {
		y := (*[4]float64)(data[i*dataStride:])
		y0, y1, y2, y3 := y[0], y[1], y[2], y[3]
		for k := cuts[i*cutStride]; k < cuts[i*cutStride+1]; k++ {
			v, x := value[k], (*[4]float64)(field[int(index[k])*fieldStride:])
			y0, y1, y2, y3 = y0+v*x[0], y1+v*x[1], y2+v*x[2], y3+v*x[3]
		}
		y[0], y[1], y[2], y[3] = y0, y1, y2, y3
	}
}

func scatter4(rows int, cuts []int, cutStride int, index []int32, value, data []float64, dataStride int, field []float64, fieldStride int) {
	for i := range rows {
		y := (*[4]float64)(data[i*dataStride:])
		y0, y1, y2, y3 := y[0], y[1], y[2], y[3]
		for k := cuts[i*cutStride]; k < cuts[i*cutStride+1]; k++ {
			v, x := value[k], (*[4]float64)(field[int(index[k])*fieldStride:])
			x[0], x[1], x[2], x[3] = x[0]+v*y0, x[1]+v*y1, x[2]+v*y2, x[3]+v*y3
		}
	}
}

func gather1(rows int, cuts []int, cutStride int, index []int32, value, data []float64, dataStride int, field []float64, fieldStride int) {
	for i := range rows {
		y := data[i*dataStride]
		for k := cuts[i*cutStride]; k < cuts[i*cutStride+1]; k++ {
			y += value[k] * field[int(index[k])*fieldStride]
		}
		data[i*dataStride] = y
	}
}

func scatter1(rows int, cuts []int, cutStride int, index []int32, value, data []float64, dataStride int, field []float64, fieldStride int) {
	for i := range rows {
		y := data[i*dataStride]
		for k := cuts[i*cutStride]; k < cuts[i*cutStride+1]; k++ {
			field[int(index[k])*fieldStride] += value[k] * y
		}
	}
}
