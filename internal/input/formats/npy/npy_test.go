package npy

import (
	"bytes"
	"io"
	"slices"
	"testing"

	"codeberg.org/sbinet/npyio"
)

func written(t testing.TB, shape []int, values []float64) []byte {
	t.Helper()
	var out bytes.Buffer
	if err := Write(&out, shape, values); err != nil {
		t.Fatal(err)
	}
	return out.Bytes()
}

func TestAnotherReaderTakesWhatIsWritten(t *testing.T) {
	values := []float64{1, -2.5, 3e-300, 4, 5, 6}
	for _, shape := range [][]int{{6}, {2, 3}, {3, 1, 2}} {
		raw := written(t, shape, values)
		r, err := npyio.NewReader(bytes.NewReader(raw))
		if err != nil {
			t.Fatal(err)
		}
		var got []float64
		if err := r.Read(&got); err != nil || !slices.Equal(got, values) || !slices.Equal(r.Header.Descr.Shape, shape) {
			t.Errorf("got %v in %v, %v", got, r.Header.Descr.Shape, err)
		}
		if start := len(raw) - 8*len(values); start%64 != 0 {
			t.Errorf("the data start at %d", start)
		}
	}
	if err := Write(io.Discard, []int{2, 2}, values); err == nil {
		t.Error("six values fit into 2 × 2")
	}
}

func FuzzOpen(f *testing.F) {
	raw := written(f, []int{2, 1}, []float64{1, 2})
	f.Add(raw)
	f.Add(raw[:len(raw)-1])
	f.Add(bytes.Replace(raw, []byte("False"), []byte("True "), 1))
	f.Add(bytes.Replace(raw, []byte("<f8"), []byte(">U2"), 1))
	f.Add(written(f, []int{0, 1 << 30}, nil))
	f.Fuzz(func(t *testing.T, raw []byte) {
		a, err := Open(bytes.NewReader(raw), int64(len(raw)))
		if err != nil {
			return
		}
		if a.Len > len(raw) || a.Len < 0 {
			t.Fatalf("%d bytes hold %d values", len(raw), a.Len)
		}
		if a.IsText() {
			if values, err := a.Strings(); err != nil || len(values) != a.Len {
				t.Errorf("got %q, %v", values, err)
			}
		} else if values, err := a.Floats(); err == nil && len(values) != a.Len {
			t.Errorf("got %v", values)
		}
	})
}
