package plots

import (
	"bytes"
	"image"
	"image/color"
	"image/png"
	"math/rand/v2"
	"testing"
)

func TestTheStandardDecoderGivesThePixelsBack(t *testing.T) {
	rng, want := rand.New(rand.NewPCG(1, 2)), image.NewRGBA(image.Rect(0, 0, 37, 11))
	for i := range 37 * 11 {
		want.SetRGBA(i%37, i/37, color.RGBA{uint8(rng.Uint32()), uint8(rng.Uint32()), uint8(i), 0xff})
	}
	file, err := encodePNG(want)
	if err != nil {
		t.Fatal(err)
	}
	decoded, err := png.Decode(bytes.NewReader(file))
	if got, ok := decoded.(*image.RGBA); !ok || got.Rect != want.Rect || !bytes.Equal(got.Pix, want.Pix) {
		t.Errorf("the image has changed (%v)", err)
	}
}
