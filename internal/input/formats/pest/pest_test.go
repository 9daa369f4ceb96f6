package pest

import (
	"math"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/oed/oed/internal/input/table"
	"github.com/oed/oed/internal/sys/testfile"
)

const classicControl = `pcf
* control data
restart estimation
4 2 1 1 2
* parameter data
K1   log   factor 1.0D0 0.1 10  k 1 0 1  # a comment
rch  none  factor 3     1   5   r 2 7 1
k2   tied  factor 1     0.1 10  k 1 0 1
ss   fixed factor 1     1   1   s 1 0 1
k2 k1
* observation data
H1 10.5 4 head
flux 0  0 forecast
* prior information
pi1 1.0 * log(k1) = 0 1 regul
++ #forecasts(old)
++forecasts(FLUX, h1)
`

const externalControl = `pcf version=2
* control data keyword
noptmax 0
forecasts FLUX,h1
* parameter data external
tables\..\par.csv
* observation data external
obs.txt sep w missing_values none
`

func TestBothFormsOfControlFile(t *testing.T) {
	folder := t.TempDir()
	par := testfile.WriteIn(t, folder, "par.csv", "name,transform,value,lower_bound,upper_bound,standard_deviation\nK1,log,1,0.1,10,\nrch,none,3,0,1,2\nk2,tied,1,0.1,10,\n")
	obs := testfile.WriteIn(t, folder, "obs.txt", "obsnme obsval weight obgnme standard_deviation\nH1 10.5 4 head none\nflux 0 0 forecast none\n")
	for content, tables := range map[string][]string{classicControl: nil, externalControl: {par, obs}} {
		path := testfile.WriteIn(t, folder, "model.pst", content)
		want := &Control{
			Parameters:   []Parameter{{Name: "k1", Std: 0.5}, {Name: "rch", Std: 2}},
			Observations: []Observation{{Name: "h1", Group: "head", Value: 10.5, Weight: 4, Std: 0.25}, {Name: "flux", Group: "forecast"}},
			Forecasts:    []string{"FLUX", "h1"},
			Files:        append([]string{path}, tables...),
		}
		got, err := ReadControl(path, PyEMU)
		if err != nil {
			t.Fatal(err)
		}
		for i, p := range got.Parameters {
			got.Parameters[i] = Parameter{Name: p.Name, Std: math.Round(p.Std*1e12) / 1e12}
		}
		got.NoiseNotes = nil
		if !reflect.DeepEqual(got, want) {
			t.Errorf("got %+v\nwant %+v", got, want)
		}
	}
}

func TestMistakesInAControlFile(t *testing.T) {
	for _, c := range [][3]string{
		{"pcf", "name,std", "f:1: a PEST control file opens"},
		{"4 2 1", "5 2 1", "declare 5 parameters"},
		{"1.0D0 0.1 10", "1 0 10", `f:6: "k1" has no usable prior`},
		{"3     1   5", "3 5 5", "f:7: "},
		{"3     1   5   r 2 7 1", "3", "f:7: parlbnd is missing"},
		{"rch  none", "rch  sqrt", "must be none, log"},
		{"flux 0  0", "h1 0 0", `f:13: "h1" is listed twice`},
		{"10.5 4", "10.5 -4", "f:12: "},
		{"10.5 4", "NaN 4", "f:12: obsval"},
	} {
		control, err := parseControl("f", strings.Replace(classicControl, c[0], c[1], 1), "")
		if err == nil {
			err = control.NoPrior
		}
		testfile.WantFault(t, err, c[2])
	}
}

const uncertainty = `# priors
START STANDARD_DEVIATION
  std_multiplier 2
  A 1.5
  other 1
END STANDARD_DEVIATION
start covariance_matrix
  file "My Cov.mat"
  variance_multiplier 4
end covariance_matrix
`

func readUncertainty(t *testing.T, content string) (*Uncertainty, error) {
	folder := t.TempDir()
	testfile.WriteIn(t, folder, "My Cov.mat", "2 2 1\n1 0.5\n0.5 4\n* row and column names\nB\nC\n")
	return ReadUncertainty(testfile.WriteIn(t, folder, "f", content))
}

func TestUncertainty(t *testing.T) {
	ranged := strings.Replace(uncertainty, "  variance", "first_parameter p\nlast_parameter q\nvariance", 1)
	for _, c := range []struct {
		content         string
		names           []string
		std, covariance []float64
	}{
		{uncertainty, []string{"c", "a", "B"}, []float64{4, 3, 2}, []float64{16, 0, 2, 0, 9, 0, 2, 0, 4}},
		{uncertainty, []string{"a", "c"}, []float64{3, 4}, nil},
		{ranged, []string{"p", "q"}, []float64{2, 4}, []float64{4, 2, 2, 16}},
	} {
		u, err := readUncertainty(t, c.content)
		if err != nil || len(u.Files) != 2 {
			t.Fatalf("got %+v, %v", u, err)
		}
		std, covariance, err := u.Select(c.names)
		if err != nil || !slices.Equal(std, c.std) || (covariance == nil) != (c.covariance == nil) ||
			covariance != nil && !mat.Equal(covariance, mat.NewDense(len(std), len(std), c.covariance)) {
			t.Errorf("%q: got %v, %v, %v", c.names, std, covariance, err)
		}
	}
}

func TestMistakesInAnUncertaintyFile(t *testing.T) {
	for _, c := range [][3]string{
		{"A 1.5", "Z 1.5", `no uncertainty for "a"`},
		{"A 1.5", "A 0", "f:4: "},
		{"other", "b", `f:7: this block gives "b" a second time`},
		{"end covariance_matrix", "", "f:7: this block has no END"},
		{"My Cov", "absent", "no such file"},
		{"variance_multiplier 4", "first_parameter a", "go together"},
		{"variance_multiplier 4", "first_parameter a\nlast_parameter c", "the matrix has 2 rows"},
		{"start covariance_matrix", "start pest_control_file", "f:7: expected START"},
	} {
		u, err := readUncertainty(t, strings.Replace(uncertainty, c[0], c[1], 1))
		if err == nil {
			_, _, err = u.Select([]string{"a", "b", "c"})
		}
		testfile.WantFault(t, err, c[2])
	}
}

// The tables beside the public models were made from their PEST files by other code.
func TestPublicModels(t *testing.T) {
	for _, c := range []struct{ control, uncertainty string }{{"freyberg_pp/freyberg_pp.pst", ""}, {"henry/pest.pst", "henry/pest.unc"}} {
		path := testfile.Shared(t, "data/pest/"+c.control)
		control, err := ReadControl(path, "")
		if err != nil {
			t.Fatal(err)
		}
		var names []string
		var std []float64
		for _, p := range control.Parameters {
			names, std = append(names, p.Name), append(std, p.Std)
		}
		if c.uncertainty != "" {
			u, err := ReadUncertainty(testfile.Shared(t, "data/pest/"+c.uncertainty))
			if err == nil {
				std, _, err = u.Select(names)
			}
			if err != nil {
				t.Fatal(err)
			}
		}
		parameters, err := table.Read(filepath.Join(filepath.Dir(path), "parameters.csv"), table.Options{})
		if err != nil {
			t.Fatal(err)
		}
		wantNames, _ := parameters.Strings(table.Name)
		wantStd, _ := parameters.Numbers(table.Std)
		if !slices.Equal(names, wantNames) || !floats.EqualApprox(std, wantStd, 1e-12) || len(control.Forecasts) < 3 {
			t.Errorf("%s: got %q, %v and forecasts %q", c.control, names, std, control.Forecasts)
		}
	}
}

func FuzzControl(f *testing.F) {
	f.Add(classicControl)
	f.Add(externalControl)
	f.Add(classicControl[:120])
	path := filepath.Join(f.TempDir(), "f")
	f.Fuzz(func(t *testing.T, content string) {
		c, err := parseControl(path, content, "")
		if err != nil {
			testfile.WantFault(t, err)
		} else if c.NoPrior == nil && slices.ContainsFunc(c.Parameters, func(p Parameter) bool { return !(p.Std > 0) }) {
			t.Errorf("got %+v", c)
		}
	})
}

func FuzzUncertainty(f *testing.F) {
	f.Add(uncertainty)
	f.Add(strings.Split(uncertainty, "start")[0])
	folder := f.TempDir()
	testfile.WriteIn(f, folder, "My Cov.mat", ",b,c\nb,1,0.5\nc,0.5,4\n")
	f.Fuzz(func(t *testing.T, content string) {
		var std []float64
		u, err := parseUncertainty(filepath.Join(folder, "f"), content)
		if err == nil {
			std, _, err = u.Select(u.Names)
		}
		if err != nil {
			testfile.WantFault(t, err)
		} else if len(std) != len(u.Names) || floats.HasNaN(std) {
			t.Errorf("got %v for %q", std, u.Names)
		}
	})
}
