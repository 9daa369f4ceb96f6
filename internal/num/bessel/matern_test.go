package bessel

import (
	"math"
	"testing"

	"pgregory.net/rapid"
)

func TestAgainstSciPy(t *testing.T) {
	// From scipy.special.kv, whose own error is some 1e-14 at the larger orders.
	distances := [4]float64{1e-3, 0.3, 1, 4}
	for nu, values := range map[float64][4]float64{
		0.01: {0.1643899028228513, 0.06345461850816907, 0.04089263417275977, 0.016367636537008456},
		0.3:  {0.9870254237200056, 0.6176891758790324, 0.307675148233091, 0.023945560890209727},
		1:    {0.9999928228848138, 0.8628577272659156, 0.4443425236322361, 0.011070734099161842},
		1.3:  {0.999997866905765, 0.8917121698548467, 0.4702018377091711, 0.008838114034914303},
		3.7:  {0.999999314815188, 0.9411619259158147, 0.5479569391158049, 0.0032490751681945014},
		20:   {0.9999994736843507, 0.9537951820275431, 0.5951625405175206, 0.0007843451813137277},
		45:   {0.9999994886365005, 0.9550437440988251, 0.6014744233431651, 0.0005244930351080531},
	} {
		for i, r := range distances {
			if got := NewMatern(nu).At(r * r); math.Abs(got/values[i]-1) > 5e-14 {
				t.Errorf("ν = %g, r = %g: got %.17g, want %.17g", nu, r, got, values[i])
			}
		}
	}
}

// halfInteger is the closed form at ν = p + ½: e^−z times a polynomial.
func halfInteger(p int, z float64) float64 {
	sum, term := 0.0, 1.0
	for k := range p + 1 {
		sum += term
		term *= 2 * z * float64(p-k) / float64((2*p-k)*(k+1))
	}
	return sum * math.Exp(-z)
}

func TestHalfIntegerOrdersToRounding(t *testing.T) {
	for _, p := range []int{0, 1, 2, 3, 7, 19, 20, 150} {
		m := NewMatern(float64(p) + 0.5)
		for r := 1e-9; r < 30; r *= 1.3 {
			z := math.Sqrt(2*m.nu) * r
			want := halfInteger(p, z)
			if got := m.integrate(r*r, z); math.Abs(got-want) > 2e-15 || math.Abs(m.At(r*r)-want) > 2e-15 {
				t.Fatalf("ν = %g, r = %g: got %.17g and %.17g, want %.17g", m.nu, r, got, m.At(r*r), want)
			}
		}
	}
}

func TestHugeOrdersAreGaussian(t *testing.T) {
	for _, nu := range []float64{1e8, 1e15, 1e300} {
		for _, q := range []float64{1e-12, 1, 9, 1e5} {
			if got := NewMatern(nu).At(q); math.Abs(got-math.Exp(-q/2)) > 1/nu+1e-15 {
				t.Errorf("ν = %g, r² = %g: got %.17g", nu, q, got)
			}
		}
	}
}

func TestFallsFromOneToZeroAtAnyOrder(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		m := NewMatern(math.Pow(10, rapid.Float64Range(-40, 40).Draw(t, "order")))
		q := math.Pow(10, rapid.Float64Range(-320, 300).Draw(t, "distance"))
		near, far := m.At(q), m.At(2*q)
		if !(m.At(0) == 1 && near <= 1 && far <= near+2e-15 && far >= 0 && m.At(math.Inf(1)) == 0) {
			t.Fatalf("got %g, and %g further out", near, far)
		}
	})
}

func TestMixtureIsAllThatReachesFar(t *testing.T) {
	const shortest = 0.01
	for _, nu := range []float64{1e-3, 0.2, 0.5, 1.3, 8, 1e4} {
		m := NewMatern(nu)
		parts := m.Mixture(shortest)
		for r := 9 * shortest; r < 1e3; r *= 1.2 {
			rest := m.At(r * r)
			for _, part := range parts {
				rest -= part.Weight * math.Exp(-r*r/(2*part.Length*part.Length))
			}
			if math.Abs(rest) > 1e-14 {
				t.Fatalf("ν = %g, r = %g: %g remains", nu, r, rest)
			}
		}
	}
}
