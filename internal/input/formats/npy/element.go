package npy

import (
	"encoding/binary"
	"errors"
	"fmt"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/oed/oed/internal/input/text"
)

// An element is a NumPy type, with the one decoder that suits it.
type element struct {
	size   int
	number func(raw []byte) float64
	text   func(raw []byte) string
}

var typeCode = regexp.MustCompile(`^([<>|=]?)([a-zA-Z])([1-9][0-9]{0,3})$`)

func parseElement(descr string) (element, error) {
	part := typeCode.FindStringSubmatch(descr)
	if descr == "" || strings.Contains(descr, "O") {
		return element{}, errors.New("the array holds records or Python objects; save a plain array of numbers, or a sparse matrix with scipy.sparse.save_npz")
	}
	if part != nil {
		var order binary.ByteOrder = binary.LittleEndian
		if part[1] == ">" {
			order = binary.BigEndian
		}
		size, _ := strconv.Atoi(part[3])
		switch part[2] {
		case "S":
			return element{size: size, text: func(raw []byte) string { return strings.TrimRight(string(raw), "\x00") }}, nil
		case "U":
			return element{size: 4 * size, text: func(raw []byte) string { return wideText(raw, order) }}, nil
		}
		if number := numberDecoder(part[2]+part[3], order); number != nil {
			return element{size: size, number: number}, nil
		}
	}
	return element{}, fmt.Errorf("the array's type %s is not supported; save real numbers, such as float64 or float32", text.Quote(descr))
}

func numberDecoder(code string, order binary.ByteOrder) func([]byte) float64 {
	switch code {
	case "f8":
		return func(raw []byte) float64 { return math.Float64frombits(order.Uint64(raw)) }
	case "f4":
		return func(raw []byte) float64 { return float64(math.Float32frombits(order.Uint32(raw))) }
	case "i8":
		return func(raw []byte) float64 { return float64(int64(order.Uint64(raw))) }
	case "i4":
		return func(raw []byte) float64 { return float64(int32(order.Uint32(raw))) }
	case "i2":
		return func(raw []byte) float64 { return float64(int16(order.Uint16(raw))) }
	case "i1":
		return func(raw []byte) float64 { return float64(int8(raw[0])) }
	case "u8":
		return func(raw []byte) float64 { return float64(order.Uint64(raw)) }
	case "u4":
		return func(raw []byte) float64 { return float64(order.Uint32(raw)) }
	case "u2":
		return func(raw []byte) float64 { return float64(order.Uint16(raw)) }
	case "u1", "b1":
		return func(raw []byte) float64 { return float64(raw[0]) }
	}
	return nil
}

func wideText(raw []byte, order binary.ByteOrder) string {
	var s strings.Builder
	for code := range slices.Chunk(raw, 4) {
		s.WriteRune(rune(order.Uint32(code)))
	}
	return strings.TrimRight(s.String(), "\x00")
}
