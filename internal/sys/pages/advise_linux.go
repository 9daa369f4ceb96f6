package pages

import "golang.org/x/sys/unix"

// advise asks for huge pages. A refusal costs only speed. Go starts an allocation
// this large on a page boundary, as the call requires.
func advise(memory []byte) { _ = unix.Madvise(memory, unix.MADV_HUGEPAGE) }
