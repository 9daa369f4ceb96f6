package matrix

import (
	"archive/zip"
	"bytes"
	"compress/gzip"
	"encoding/binary"
	"fmt"
	"io"
	"math"
	"path/filepath"
	"reflect"
	"runtime"
	"runtime/debug"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/oed/oed/internal/sys/testfile"
)

var (
	entries  = [][]float64{{1, 0, -2, 0}, {0, 0, 0, 0}, {3, 4, 0, 5}}
	rowNames = []string{"a", "b", "c"}
	colNames = []string{"p", "q", "r", "s"}
)

func decode(name, raw string) (*Matrix, error) {
	c, err := source{name, io.NewSectionReader(strings.NewReader(raw), 0, int64(len(raw)))}.decode()
	if err != nil {
		return nil, err
	}
	return c.asMatrix()
}

func rowsOf(m *Matrix) [][]float64 {
	rows := make([][]float64, m.Rows)
	for i := range rows {
		rows[i] = m.Row(i)
	}
	return rows
}

// pack lays out ints as int32, floats as float64, and strings as they are.
func pack(parts ...any) string {
	var raw []byte
	for _, part := range parts {
		switch v := part.(type) {
		case int:
			raw = binary.LittleEndian.AppendUint32(raw, uint32(v))
		case float64:
			raw = binary.LittleEndian.AppendUint64(raw, math.Float64bits(v))
		case string:
			raw = append(raw, v...)
		}
	}
	return string(raw)
}

func padded(names []string, width int) (s string) {
	for _, name := range names {
		s += fmt.Sprintf("%-*s", width, name)
	}
	return s
}

func gzipped(content string) string {
	var raw bytes.Buffer
	w := gzip.NewWriter(&raw)
	_, _ = w.Write([]byte(content))
	_ = w.Close()
	return raw.String()
}

// savedForms returns entries in every format. A file's name says whether it is
// "named" and whether it is "sparse".
func savedForms(t testing.TB) map[string]string {
	forms := map[string]string{
		"named_classic.jco":    pack(-4, -3, 5, 12, 5., 1, 1., 3, 3., 6, 4., 7, -2., padded(colNames, 12), padded(rowNames, 20)),
		"named_coordinate.jcb": pack(4, 3, 5, 2, 3, 5., 0, 0, 1., 2, 0, 3., 2, 1, 4., 0, 2, -2., padded(colNames, 200), padded(rowNames, 200)),
		"named_dense.bin":      pack(0, -4, -4, 1, 1, 1, 1, "pqrs", 1, "a", 1., 0., -2., 0., 1, "b", 0., 0., 0., 0., 1, "c", 3., 4., 0., 5.),
		"named_text.mat":       "3 4 2\n1 0 -2.0D0\n0\n0 0 0 0 3\n4 0 5\n* row names\na\nb\nc\n* column names\np\nq\nr\ns\n",
		"named.csv":            "name,p,q,r,s\na,1,0,-2,0\nb,0,0,0,0\nc,3,4,0,5\n",
		"named_pandas.csv":     "Jacobian of run 7\n;p;q;r;s\na;1,0;0;-2;0\nb;0;0;0;0\nc;3;4;0;5\n",
		"named_last.csv":       "p,q,r,s,Name\n1,0,-2,0,a\n0,0,0,0,b\n3,4,0,5,c\n",
		"named_twice.csv":      "Row,Values,,,\nname,p,q,r,s\na,1,0,-2,0\nb,0,0,0,0\nc,3,4,0,5\n",
		"named_r.txt":          "\"p\" \"q\" \"r\" \"s\"\n\"a\" 1 0 -2 0\n\"b\" 0 0 0 0\n\"c\" 3 4 0 5\n",
		"bare.csv":             "1,0,-2,0\n0,0,0,0\n3,4,0,5\n",
		"wide.csv":             strings.Join(strings.Split("1,0,-2,0\n0,0,0,0\n3,4,0,5\n", ""), "\x00") + "\x00",
		"sparse.mtx.gz":        gzipped("%%MatrixMarket matrix coordinate integer general\n%\n3 4 6\n1 1 1\n1 3 -2\n3 1 3\n3 2 4\n3 4 2\n3 4 3\n"),
	}
	paths, _ := filepath.Glob("testdata/*.[mnt]*")
	for _, path := range paths {
		forms[filepath.Base(path)] = testfile.Read(t, path)
	}
	return forms
}

func TestEveryFormatGivesOneMatrix(t *testing.T) {
	for name, raw := range savedForms(t) {
		m, err := Read(testfile.Write(t, name, raw))
		if err != nil {
			t.Errorf("%s: %v", name, err)
			continue
		}
		if !reflect.DeepEqual(rowsOf(m), entries) || (m.Sparse != nil) != strings.HasPrefix(name, "sparse") {
			t.Errorf("%s: got %v, sparse %v", name, rowsOf(m), m.Sparse != nil)
		}
		if named := slices.Equal(m.RowNames, rowNames) && slices.Equal(m.ColNames, colNames); named != strings.HasPrefix(name, "named") {
			t.Errorf("%s: names %q, %q", name, m.RowNames, m.ColNames)
		}
	}
}

func TestSymmetricAndDiagonalForms(t *testing.T) {
	for raw, want := range map[string][][]float64{
		"%%MatrixMarket matrix array real symmetric\n2 2\n1\n2\n3\n":            {{1, 2}, {2, 3}},
		"%%MatrixMarket matrix array real skew-symmetric\n2 2\n2\n":             {{0, -2}, {2, 0}},
		"%%MatrixMarket matrix coordinate pattern symmetric\n2 2 2\n1 1\n2 1\n": {{1, 1}, {1, 0}},
		"2 2 -1\n4\n9\n* row and column names\np\nq\n":                          {{4, 0}, {0, 9}},
		"2 2 1\n4 1\n1 9\n* row and column names\np\nq\n":                       {{4, 1}, {1, 9}},
		"2 2 1\n4 1 0\n": {{2, 2, 1}, {4, 1, 0}}, // only looks like PEST's
		pack(-2, -2, 1, 2, 7., padded(colNames[:2], 12), padded(rowNames[:2], 20)): {{0, 0}, {7, 0}},
	} {
		if m, err := decode("f", raw); err != nil || !reflect.DeepEqual(rowsOf(m), want) {
			t.Errorf("%q: got %+v, %v", raw, m, err)
		}
	}
}

func TestEveryCutOfABinaryFileIsRefused(t *testing.T) {
	for name, raw := range savedForms(t) {
		if !slices.Contains([]string{".npy", ".npz", ".jco", ".jcb", ".bin", ".gz"}, filepath.Ext(name)) {
			continue
		}
		for size := 3; size < len(raw); size++ {
			m, err := decode(name, raw[:size])
			if err == nil && name == "named_dense.bin" && reflect.DeepEqual(rowsOf(m), entries[:m.Rows]) {
				continue // this format cannot show a cut between rows
			}
			testfile.WantFault(t, err, name)
		}
	}
}

func TestBytesMayFollowACompleteMatrix(t *testing.T) {
	names := padded(colNames[:2], 12) + padded(rowNames[:2], 20)
	if m, err := decode("f", pack(-2, -2, 1, 2, 7., names)+"\x00\x00 old tail"); err != nil || m.Row(1)[0] != 7 || m.Spare != 11 {
		t.Errorf("got %+v, %v", m, err)
	}
	_, err := decode("f", pack(-2, -2, 1, 2, 7., 3, 8., names))
	testfile.WantFault(t, err, "the file is damaged")
}

func bomb() string {
	var raw bytes.Buffer
	archive := zip.NewWriter(&raw)
	_, _ = archive.CreateRaw(&zip.FileHeader{Name: "J.npy", Method: zip.Deflate, UncompressedSize64: 4e9})
	_ = archive.Close()
	return raw.String()
}

func mistakes(t testing.TB) map[string]string {
	other := func(name string) string { return testfile.Read(t, filepath.Join("testdata", "other", name)) }
	const market = "%%MatrixMarket matrix "
	names := padded(colNames[:2], 12) + padded(rowNames[:2], 20)
	return map[string]string{
		other("complex.npy"):      `"<c16" is not supported`,
		other("nan.npy"):          "at [2 1], counting from 0, is NaN",
		other("pickled.npy"):      "save_npz",
		other("fortran_cube.npy"): "a matrix has two axes",
		other("two.npz"):          `2 arrays ("J", "noise")`,
		other("dia.npz"):          "tocsr()",
		other("outside.npz"):      "indices holds 2",
		other("falling.npz"):      "indptr must rise",
		other("vast.npz"):         "the limits are",
		bomb():                    "claims to hold 4 GB",
		strings.Replace(testfile.Read(t, "testdata/c_order.npy"), "(3, 4), }        ", "(30000, 40000), }", 1): "cut off",
		"\x93NUMPY\x02\x00\xff\xff\xff\xff":                         "header is damaged",
		"MATLAB 5.0 MAT-file":                                       "MATLAB",
		pack(-90000, -90000, 2000000000):                            "cut off",
		pack(0, -100000000, -100000000):                             "cut off",
		pack(0, -1, -1, -5):                                         "cut off or damaged",
		pack(-2, -2, 1, 5, 1., names):                               "entry 1 lies outside",
		pack(-2, -2, 1, 0, 1., names):                               "entry 1 lies outside",
		pack(-2, -2, 2, 1, 1., 1, 2., names):                        "an entry twice",
		pack(-2, -2, 1, 2, math.Inf(1), names):                      "row 2, column 1 is +Inf",
		"90000 90000 2\n1\n* row names\n":                           "cut off",
		"1 2 2\n1\n* row names\na\n":                                "f:3: the entries end after 1 of the 2",
		"1 1 2\n1\n* row names\na\nb\n":                             "f:5: expected the line",
		market + "array real general\n90000 90000\n1":               "cut off",
		market + "coordinate complex general\n":                     "must be real",
		market + "coordinate real general\n2 2 2\n1 1 1":            "cut off",
		market + "coordinate real general\n2 2 1\n0 1 1":            "f:3: row \"0\"",
		market + "coordinate real general\n2 2 1\n1 1 nan":          "f:3: \"nan\" is not a finite",
		market + "coordinate real general\n2 2 1\n1 1 1\n2 2 1":     "f:4: there are more entries",
		market + "coordinate real symmetric\n2 2 2\n2 1 1\n1 2 1\n": "both sides",
		"1,2\nNaN,4\n5,6\n":                                         "f:2: column 1",
		"NaN,2\n3,4\n5,6\n":                                         "f:1: column 1",
		"NaN,NaN\n3,4\n5,6\n":                                       "f:1: column 1",
		"1,2\n3,4,5\n6,7,8\n":                                       "f:1: the row has 2 values",
		"1,2,3\n4,5,6\n7,8":                                         "f:3: the row has 2 values",
	}
}

func TestMistakesAreNamedWithoutALargeAllocation(t *testing.T) {
	for raw, want := range mistakes(t) {
		var before, after runtime.MemStats
		runtime.ReadMemStats(&before)
		_, err := decode("f", raw)
		runtime.ReadMemStats(&after)
		testfile.WantFault(t, err, want)
		if used := after.TotalAlloc - before.TotalAlloc; used > 5e6 {
			t.Errorf("%q took %d bytes", want, used)
		}
	}
}

func TestNamesAreMatched(t *testing.T) {
	forms := savedForms(t)
	named, _ := decode("f", forms["named.csv"])
	if got, err := named.FindRows([]string{"C", "a"}, "the list"); err != nil || !slices.Equal(got, []int{2, 0}) {
		t.Errorf("got %v, %v", got, err)
	}
	_, err := named.FindCols([]string{"p", "q", "t"}, "the list")
	testfile.WantFault(t, err, `no column matches 1 of the 3 names in the list: "t"; the columns left over are "r", "s"`)
	named.RowNames[1] = "a"
	_, err = named.FindRows([]string{"a"}, "the list")
	testfile.WantFault(t, err, "more than one row")

	bare, _ := decode("f", forms["bare.csv"])
	_, err = bare.FindRows([]string{"a"}, "the list")
	testfile.WantFault(t, err, "3 × 4", "1 entries of the list")

	counted, err := decode("f", ",0,1\n0,5,6\n1,7,8\n")
	if err != nil {
		t.Fatal(err)
	}
	for want, names := range map[[2]int][]string{{0, 1}: {"b", "a"}, {1, 0}: {"1", "0"}} {
		if got, err := counted.FindRows(names, "the list"); err != nil || !slices.Equal(got, want[:]) {
			t.Errorf("%q: got %v, %v", names, got, err)
		}
	}
}

func TestSelect(t *testing.T) {
	for _, name := range []string{"named.csv", "sparse.mtx"} {
		m, _ := decode(name, savedForms(t)[name])
		part, err := m.Select([]int{2, 0}, []int{3, 0, 3})
		if err != nil || !reflect.DeepEqual(rowsOf(part), [][]float64{{5, 3, 5}, {0, 1, 0}}) || (part.Sparse == nil) != (m.Sparse == nil) {
			t.Errorf("%s: got %+v, %v", name, part, err)
		}
		if part, err = m.Select([]int{2}, nil); err != nil || !reflect.DeepEqual(rowsOf(part), entries[2:]) {
			t.Errorf("%s: got %+v, %v", name, part, err)
		}
	}
}

func TestPyEMUsFiveFilesAreOneMatrix(t *testing.T) {
	want, err := Read(testfile.Shared(t, "data/pest/formats/xsec.csv"))
	if err != nil || want.Rows != 20 || want.Cols != 11 {
		t.Fatalf("got %+v, %v", want, err)
	}
	for name, tolerance := range map[string]float64{"xsec_ascii.mat": 1e-7, "xsec_classic.jcb": 0, "xsec_coo.jcb": 0, "xsec_dense.bin": 0} {
		m, err := Read(testfile.Shared(t, "data/pest/formats/"+name))
		if err != nil {
			t.Fatal(err)
		}
		if !slices.EqualFunc(slices.Concat(m.RowNames, m.ColNames), slices.Concat(want.RowNames, want.ColNames), strings.EqualFold) ||
			!floats.EqualApprox(slices.Concat(rowsOf(m)...), want.Dense.Data, tolerance) {
			t.Errorf("%s differs: %+v", name, m)
		}
	}
}

func FuzzDecode(f *testing.F) {
	for _, raw := range savedForms(f) {
		f.Add(raw)
	}
	for raw := range mistakes(f) {
		f.Add(raw)
	}
	defer debug.SetMemoryLimit(debug.SetMemoryLimit(200e6))
	f.Fuzz(func(t *testing.T, raw string) {
		m, err := decode("file", raw)
		if err != nil {
			testfile.WantFault(t, err, "file")
			return
		}
		if m.RowNames != nil && len(m.RowNames) != m.Rows || m.ColNames != nil && len(m.ColNames) != m.Cols || floats.HasNaN(m.Row(m.Rows-1)) {
			t.Errorf("got %+v", m)
		}
	})
}
