package arm64

import "fmt"

func (f *File) label(name string) string {
	f.labels++
	return fmt.Sprint(name, f.labels)
}

func (f *File) here(label string) { f.text.WriteString(label + ":\n") }

// While repeats body while count >= step, taking step off each time.
func (f *File) While(count R, step int, body func()) {
	loop, done := f.label("loop"), f.label("done")
	f.Line("SUBS $%d, %v", step, count)
	f.Line("BLT %s", done)
	f.here(loop)
	body()
	f.Line("SUBS $%d, %v", step, count)
	f.Line("BGE %s", loop)
	f.here(done)
	f.Line("ADD $%d, %v", step, count)
}

// Times runs body count times, which is at least once, and leaves count at 0.
func (f *File) Times(count R, body func()) {
	loop := f.label("loop")
	f.here(loop)
	body()
	f.Line("SUBS $1, %v", count)
	f.Line("BGT %s", loop)
}

// Until repeats body, at least once, until the pointer has reached end.
func (f *File) Until(pointer, end R, body func()) {
	loop := f.label("loop")
	f.here(loop)
	body()
	f.Line("CMP %v, %v", end, pointer)
	f.Line("BLO %s", loop)
}

// Sweep covers count values in pieces of the given widths, each as often as it fits.
func (f *File) Sweep(count R, widths []int, body func(width int)) {
	for _, width := range widths {
		f.While(count, width, func() { body(width) })
	}
}

// UnlessZero runs body if r is not 0.
func (f *File) UnlessZero(r R, body func()) {
	skip := f.label("skip")
	f.Line("CBZ %v, %s", r, skip)
	body()
	f.here(skip)
}

// Choose runs body(value) for a value from 1 to most, the largest soonest.
func (f *File) Choose(value R, most int, body func(n int)) {
	done := f.label("chosen")
	for n := most; n > 1; n-- {
		next := f.label("fewer")
		f.Line("CMP $%d, %v", n, value)
		f.Line("BLT %s", next)
		body(n)
		f.Line("B %s", done)
		f.here(next)
	}
	body(1)
	f.here(done)
}
