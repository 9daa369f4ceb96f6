// Package npy reads and writes NumPy's arrays.
package npy

// Magic opens every .npy file.
const Magic = "\x93NUMPY"
