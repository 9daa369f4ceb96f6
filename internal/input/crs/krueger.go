package crs

import (
	"math"
	"math/cmplx"

	"github.com/wroge/wgs84"
)

// krueger is the transverse Mercator projection by Krüger's series in the third
// flattening n, to n⁴. It takes the place of the library's, which is metres off at
// the edge of a UTM zone.
type krueger struct {
	e, radius   float64 // the eccentricity, and the length of a meridian over 2π
	alpha, beta [4]float64
	origin      float64 // the distance from the equator
}

// widest is the distance from the central meridian, in radii, within which the
// series holds to a millimetre.
const widest = 0.7

const radians = math.Pi / 180

func newKrueger(axis, f, lat0 float64) *krueger {
	n := f / (2 - f)
	n2, n3, n4 := n*n, n*n*n, n*n*n*n
	k := &krueger{
		e: math.Sqrt(f * (2 - f)), radius: axis / (1 + n) * (1 + n2/4 + n4/64),
		alpha: [4]float64{n/2 - 2*n2/3 + 5*n3/16 + 41*n4/180, 13*n2/48 - 3*n3/5 + 557*n4/1440, 61*n3/240 - 103*n4/140, 49561 * n4 / 161280},
		beta:  [4]float64{n/2 - 2*n2/3 + 37*n3/96 - n4/360, n2/48 + n3/15 - 437*n4/1440, 17*n3/480 - 37*n4/840, 4397 * n4 / 161280},
	}
	_, k.origin = k.FromLonLat(0, lat0, nil)
	return k
}

// series returns Σ c_j sin 2jζ.
func series(c [4]float64, zeta complex128) (sum complex128) {
	for j, term := range c {
		sum += complex(term, 0) * cmplx.Sin(complex(float64(2*j+2), 0)*zeta)
	}
	return sum
}

// FromLonLat projects onto a sphere by the conformal latitude, and corrects that.
func (k *krueger) FromLonLat(lon, lat float64, _ wgs84.Spheroid) (east, north float64) {
	phi := lat * radians
	t := math.Sinh(math.Asinh(math.Tan(phi)) - k.e*math.Atanh(k.e*math.Sin(phi)))
	sin, cos := math.Sincos(lon * radians)
	zeta := complex(math.Atan2(t, cos), math.Asinh(sin/math.Hypot(t, cos)))
	if !(math.Abs(imag(zeta)) <= widest) || cos < 0 {
		return math.NaN(), math.NaN()
	}
	zeta += series(k.alpha, zeta)
	return k.radius * imag(zeta), k.radius*real(zeta) - k.origin
}

// ToLonLat finds the latitude by iteration, which gains two digits a step.
func (k *krueger) ToLonLat(east, north float64, _ wgs84.Spheroid) (lon, lat float64) {
	zeta := complex((north+k.origin)/k.radius, east/k.radius)
	zeta -= series(k.beta, zeta)
	sin, cos := math.Sincos(real(zeta))
	sinh := math.Sinh(imag(zeta))
	conformal := math.Asinh(sin / math.Hypot(sinh, cos))
	isometric := conformal
	for range 6 {
		isometric = conformal + k.e*math.Atanh(k.e*math.Tanh(isometric))
	}
	return math.Atan2(sinh, cos) / radians, math.Atan(math.Sinh(isometric)) / radians
}
