package simd

// usualCache is the second-level cache of a processor that does not tell its own.
const usualCache = 512 << 10
