// Package physics turns sites into measurements: it gives the forward map h from
// a field to data, and its Jacobian as an operator.
//
// A [Model] has one method, so a user's own physics takes one method too, and
// [Check] tests it. The models here are straight [Rays], point [Samples], steady
// or transient [Darcy] flow, and any [Linear] map.
//
// A field has one value for each cell or point of its domain; on a grid x runs
// fastest, then y, then z. Measurement i belongs to pair i of a [Survey], or to
// site i. Jacobians are not divided by the noise.
//
// Constructors check their input, copy what they keep of it unless they say
// otherwise, and do no heavy work: that waits for Linearize, which stops when its
// context ends. Models and Jacobians are safe for concurrent use, and give the
// same bits at any thread count. A product with blocks of the wrong shape is a
// programming error, and panics with the dimensions.
package physics
