package arm64

// A V is a vector register, which has two lanes.
type V int

// A Block is some consecutive values in consecutive registers. Its width is even,
// or 1: then loads clear the second lane, and stores leave it out.
type Block struct {
	First V
	Width int
}

// Regs lists the registers of b.
func (b Block) Regs() []V {
	all := make([]V, (b.Width+1)/2)
	for i := range all {
		all[i] = b.First + V(i)
	}
	return all
}

// Blocks returns n blocks of one width, in the registers from first on.
func Blocks(first V, n, width int) []Block {
	all := make([]Block, n)
	for i := range all {
		all[i] = Block{first + V(i*((width+1)/2)), width}
	}
	return all
}

// Load reads a block that starts so many values after base.
func (f *File) Load(b Block, base R, offset int) {
	f.transfer(b, base, offset, "FLDPQ %[3]d(%[4]v), (F%[1]d, F%[2]d)", "%s %[3]d(%[4]v), F%[2]d")
}

// Store writes a block that starts so many values after base.
func (f *File) Store(b Block, base R, offset int) {
	f.transfer(b, base, offset, "FSTPQ (F%d, F%d), %d(%v)", "%s F%d, %d(%v)")
}

func (f *File) transfer(b Block, base R, offset int, pair, single string) {
	for done := 0; done < b.Width; done += 4 {
		v, at := b.First+V(done/2), 8*(offset+done)
		switch b.Width - done {
		case 1:
			f.Line(single, "FMOVD", v, at, base)
		case 2:
			f.Line(single, "FMOVQ", v, at, base)
		default:
			f.Line(pair, v, v+1, at, base)
		}
	}
}

// Next is Load from the pointer, which then moves past the block.
func (f *File) Next(b Block, pointer R) {
	switch b.Width {
	case 1:
		f.Line("FMOVD.P 8(%v), F%d", pointer, b.First)
	case 2:
		f.Line("FMOVQ.P 16(%v), F%d", pointer, b.First)
	default:
		f.Load(b, pointer, 0)
		f.Advance(b.Width, pointer)
	}
}

// Scalar loads a float argument into the first lane.
func (f *File) Scalar(v V, name string) { f.Line("FMOVD %s, F%d", f.At(name), v) }

// Zero clears blocks.
func (f *File) Zero(blocks ...Block) {
	for _, b := range blocks {
		for _, v := range b.Regs() {
			f.Line("VEOR V%d.B16, V%[1]d.B16, V%[1]d.B16", v)
		}
	}
}

// Copy sets d = n.
func (f *File) Copy(d, n V) { f.Line("VMOV V%d.B16, V%d.B16", n, d) }

// An Op is an operation on vectors, d ← n op m, by its encoding. Go's assembler knows
// few of them, so all are written as words, with Arm's name and operands in a comment.
type Op struct {
	name   string
	code   uint32
	scalar uint32 // the encoding in which the first lane of m stands for both
}

// The operations.
var (
	Add     = Op{"fadd", 0x4e60d400, 0}
	Sub     = Op{"fsub", 0x4ee0d400, 0}
	Mul     = Op{"fmul", 0x6e60dc00, 0x4fc09000}
	MulAdd  = Op{"fmla", 0x4e60cc00, 0x4fc01000} // d += n·m
	MulSub  = Op{"fmls", 0x4ee0cc00, 0x4fc05000} // d −= n·m
	AddPair = Op{"faddp", 0x6e60d400, 0}         // d = (n₀ + n₁, m₀ + m₁)
	Firsts  = Op{"zip1", 0x4ec03800, 0}          // d = (n₀, m₀)
	Seconds = Op{"zip2", 0x4ec07800, 0}          // d = (n₁, m₁)
)

// Do applies an operation lane by lane.
func (f *File) Do(op Op, d, n, m V) {
	f.Line("WORD $%#08x // %s v%d.2d, v%d.2d, v%d.2d", op.code|operands(d, n, m), op.name, d, n, m)
}

// By applies a product in which the first lane of m multiplies both of n.
func (f *File) By(op Op, d, n, m V) {
	if op.scalar == 0 {
		panic(op.name + " takes no scalar")
	}
	f.Line("WORD $%#08x // %s v%d.2d, v%d.2d, v%d.d[0]", op.scalar|operands(d, n, m), op.name, d, n, m)
}

// Negate sets d = −n.
func (f *File) Negate(d, n V) {
	f.Line("WORD $%#08x // fneg v%d.2d, v%d.2d", 0x6ee0f800|operands(d, n, 0), d, n)
}

func operands(d, n, m V) uint32 {
	if max(d, n, m) > 31 {
		panic("out of vector registers")
	}
	return uint32(m<<16 | n<<5 | d)
}

// Each is Do on blocks of one width.
func (f *File) Each(op Op, d, n, m Block) {
	for i, v := range d.Regs() {
		f.Do(op, v, n.First+V(i), m.First+V(i))
	}
}

// EachBy is By on blocks of one width.
func (f *File) EachBy(op Op, d, n Block, m V) {
	for i, v := range d.Regs() {
		f.By(op, v, n.First+V(i), m)
	}
}

// Turn takes two values from each of eight rows, and writes them as two rows of
// eight at dst. It moves all the pointers on.
func (f *File) Turn(dst, dstStride R, rows []R) {
	for i, row := range rows {
		f.Next(Block{V(i), 2}, row)
	}
	out := Block{8, len(rows)}
	for _, op := range []Op{Firsts, Seconds} {
		for i, v := range out.Regs() {
			f.Do(op, v, V(2*i), V(2*i+1))
		}
		f.Store(out, dst, 0)
		f.Sum(dst, dst, dstStride)
	}
}
