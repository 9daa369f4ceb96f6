// Command dense writes the AVX2 and AVX-512 kernels of internal/num/dense.
//
// Each kernel is described once, for any instruction set, and has a plain Go
// twin in that package whose comment states what it computes. Strides arrive
// counted in values, not bytes.
package main

//go:generate go run . -out ../../dense/kernels_amd64.s -stubs ../../dense/kernels_amd64.go -pkg dense

import (
	"fmt"

	b "github.com/mmcloughlin/avo/build"
	op "github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

func main() {
	avx2 := newAVX2()
	for _, s := range []isa{avx2, newAVX512()} {
		strip(s)
		dots(s)
		transpose(s)
		spread(s)
		symmetricRows(s)
		dot(s)
		axpy(s)
		scale(s)
	}
	widen(avx2)
	b.Generate()
}

// begin opens the kernel of that name for one instruction set.
func begin(s isa, name, signature string) {
	b.TEXT(name+s.name, b.NOSPLIT, signature)
	b.Doc(fmt.Sprintf("%s%s is %sPlain in %s instructions.", name, s.name, name, s.name))
	b.Pragma("noescape")
}

func end() {
	b.VZEROUPPER()
	b.RET()
}

// arg loads an integer or pointer argument.
func arg(name string) reg.GPVirtual {
	r := b.GP64()
	b.Load(b.Param(name), r)
	return r
}

// argBytes loads an argument that counts values, as bytes.
func argBytes(name string) reg.GPVirtual {
	r := arg(name)
	b.SHLQ(op.U8(3), r)
	return r
}

// argAt returns where an argument lies.
func argAt(name string) op.Mem {
	at, err := b.Param(name).Resolve()
	if err != nil {
		panic(err)
	}
	return at.Addr
}

func copyOf(r reg.Register) reg.GPVirtual {
	c := b.GP64()
	b.MOVQ(r, c)
	return c
}

func at(base reg.Register) op.Mem { return op.Mem{Base: base} }

// A label is a place to jump to. The count keeps names apart.
type label string

var labels int

func newLabel(name string) label {
	labels++
	return label(fmt.Sprintf("%s%d", name, labels))
}

func (l label) here()            { b.Label(string(l)) }
func (l label) ref() op.LabelRef { return op.LabelRef(l) }

// whileAtLeast repeats body while count >= step, taking step off each time.
func whileAtLeast(count reg.Register, step int, body func()) {
	loop, done := newLabel("loop"), newLabel("done")
	b.SUBQ(op.U32(step), count)
	b.JL(done.ref())
	loop.here()
	body()
	b.SUBQ(op.U32(step), count)
	b.JGE(loop.ref())
	done.here()
	b.ADDQ(op.U32(step), count)
}

// unlessZero runs body if r is not 0.
func unlessZero(r reg.Register, body func()) {
	skip := newLabel("skip")
	b.TESTQ(r, r)
	b.JZ(skip.ref())
	body()
	skip.here()
}

// choose runs body(value) for a value from 1 to most, the largest soonest.
func choose(value op.Op, most int, body func(n int)) {
	done := newLabel("chosen")
	for n := most; n > 1; n-- {
		next := newLabel("fewer")
		b.CMPQ(value, op.U8(n))
		b.JL(next.ref())
		body(n)
		b.JMP(done.ref())
		next.here()
	}
	body(1)
	done.here()
}

// atMost returns min(r, limit).
func atMost(r reg.Register, limit int) reg.GPVirtual {
	least := b.GP64()
	b.MOVQ(op.U32(limit), least)
	b.CMPQ(r, least)
	b.CMOVQLT(r, least)
	return least
}

// A ladder addresses up to eight rows from one pointer, by odd multiples of
// their stride.
type ladder map[int]reg.Register

func newLadder(stride reg.Register, rows int) ladder {
	l := ladder{1: stride}
	for odd := 3; odd < rows; odd += 2 {
		l[odd] = b.GP64()
		b.LEAQ(at(l[odd-2]).Idx(stride, 2), l[odd])
	}
	return l
}

func (l ladder) row(base reg.Register, i int) op.Mem {
	if i == 0 {
		return at(base)
	}
	power := i & -i
	return at(base).Idx(l[i/power], uint8(power))
}
