package pest

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/oed/oed/internal/sys/testfile"
)

// readTables reads a control file of version 2 with its two tables.
func readTables(t *testing.T, keywords, parameters, observations string, c Convention) *Control {
	t.Helper()
	folder := t.TempDir()
	testfile.WriteIn(t, folder, "par.csv", parameters)
	testfile.WriteIn(t, folder, "obs.csv", observations)
	testfile.WriteIn(t, folder, "Noise.cov", "2 2 1\n4 1\n1 9\n* row and column names\nH1\nH2\n")
	control, err := ReadControl(testfile.WriteIn(t, folder, "m.pst", "pcf version=2\n* control data keyword\n"+keywords+
		"\n* parameter data external\npar.csv missing_values -1\n* observation data external\nobs.csv sep=, missing_values=7\n"), c)
	if err != nil {
		t.Fatal(err)
	}
	return control
}

const (
	parameterTable   = "parnme,partrans,parval1,parlbnd,parubnd,standard_deviation,x,y\na,none,1,0,8,-1.0,10,20\nb,none,1,0,4,NaN,30,40\n"
	observationTable = "obsnme,obsval,weight,standard_deviation,cost\nh1,1,2,7.00,\nh2,1,0,,50\n"
)

func TestTablesGivePositionsAndNumericCodes(t *testing.T) {
	c := readTables(t, "", parameterTable, observationTable, "")
	const want = "[{a  2 [10 20 NaN]} {b  1 [30 40 NaN]}] [{h1  1 2 0.5  0} {h2  1 0 0  50}] [] []"
	if got := fmt.Sprint(c.Parameters, c.Observations, c.PriorNotes, c.NoiseNotes); got != want {
		t.Errorf("got %s", got)
	}
	c = readTables(t, "", strings.Replace(parameterTable, "NaN", "-999", 1), observationTable, "")
	if c.Parameters[1].Std != 1 || len(c.PriorNotes) != 1 {
		t.Errorf("an undeclared code gave %+v", c)
	}
}

func TestWhatIsNotUsedIsNoted(t *testing.T) {
	for lines, want := range map[string]string{
		"obscov Noise.cov": "++obscov(Noise.cov) is not used",
		"++lambdas(1,10) ++OBSERVATION_COVARIANCE(Noise.cov)":              "++OBSERVATION_COVARIANCE(Noise.cov) is not used",
		"++ par_sigma_range( 6 )":                                          "++par_sigma_range(6) is not used",
		"tie_by_group True":                                                "++tie_by_group(True) is not used",
		"ies_parameter_ensemble prior.jcb":                                 "(prior.jcb) is not used",
		"* observation groups\nflux 0.5\nheads heads.cov":                  `observation groups "heads" are not used`,
		"* prior information\npi1 1.0 * log(a) = 0 1 regul":                "the prior information is not used",
		"++par_sigma_range(4) ++tie_by_group(false) # ++obscov(Noise.cov)": "",
	} {
		c := readTables(t, lines, parameterTable, observationTable, "")
		if got := strings.Join(slices.Concat(c.PriorNotes, c.NoiseNotes), "\n"); !strings.Contains(got, want) || want == "" && got != "" {
			t.Errorf("%q: the notes are %q", lines, got)
		}
	}
}

func TestPESTPPTakesTheVariancesOfObscov(t *testing.T) {
	c := readTables(t, "obscov Noise.cov", parameterTable, observationTable, PESTPP)
	if c.Observations[0].Std != 2 || c.Observations[1].Std != 3 || len(c.Files) != 4 || !strings.Contains(c.NoiseNotes[0], "correlations") {
		t.Errorf("got %+v", c)
	}
}

func TestAMatrixWithoutNamesUnderAnyExtension(t *testing.T) {
	folder := t.TempDir()
	testfile.WriteIn(t, folder, "cov.txt", "3 3 1\n1 0 0\n0 4 0\n0 0 9\n")
	testfile.WriteIn(t, folder, "list.dat", "C\n\nb\na\n")
	u, err := ReadUncertainty(testfile.WriteIn(t, folder, "f", "START COVARIANCE_MATRIX\nparameter_list_file list.dat\nfile cov.txt\nEND COVARIANCE_MATRIX\n"))
	if err != nil {
		t.Fatal(err)
	}
	if std, _, err := u.Select([]string{"a", "b", "c"}); err != nil || !slices.Equal(std, []float64{3, 2, 1}) {
		t.Errorf("got %v, %v", std, err)
	}
}
