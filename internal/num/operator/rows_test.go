package operator_test

import (
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/oed/oed/internal/num/operator"
	"github.com/oed/oed/internal/num/operator/operatortest"
)

// bare has no Rows method.
type bare struct{ m *mat.Dense }

func (b bare) Dims() (int, int)                 { return b.m.Dims() }
func (b bare) Apply(dst, x *mat.Dense)          { dst.Mul(b.m, x) }
func (b bare) ApplyTranspose(dst, y *mat.Dense) { dst.Mul(b.m.T(), y) }

func TestRowsWrapsAnyOperator(t *testing.T) {
	m := operatortest.Block(rand.New(rand.NewPCG(1, 1)), 11, 7).Mat()
	operatortest.Conform(t, bare{m}, m, 1e-14)
}

func TestAllRowsAreTheOperatorItself(t *testing.T) {
	op := bare{mat.NewDense(3, 2, nil)}
	if operator.Rows(op, []int{0, 1, 2}) != op {
		t.Error("all rows in order were wrapped")
	}
}

func TestMisusePanicsWithTheSizes(t *testing.T) {
	op := bare{mat.NewDense(3, 2, nil)}
	for want, misuse := range map[string]func(){
		"row 3 selected from an operator with 3 rows": func() { operator.Rows(op, []int{3}) },
		"a 1×2 operator cannot relate a 5×1 block": func() {
			operator.Rows(op, []int{0}).Apply(mat.NewDense(1, 1, nil), mat.NewDense(5, 1, nil))
		},
	} {
		func() {
			defer func() {
				if got := fmt.Sprint(recover()); !strings.Contains(got, want) {
					t.Errorf("got %q, want %q", got, want)
				}
			}()
			misuse()
		}()
	}
}
