// Package gains keeps what each of very many measurements would gain, while
// measurements are added and taken away.
//
// Each measurement is a signed sum of at most four rows of a small basis, as a
// resistivity reading is of pole–pole rows. With y the basis applied to the field,
// and z the weighted unknowns whose summed variance is the criterion, a [State] holds
//
//	P = cov(y, y)   and   G = cov(y, z)·cov(z, y)
//
// under the current posterior. A measurement c, divided by its noise, has v = cᵀPc and
// g = cᵀGc. Raising its weight by δ lowers the criterion by δg/(1 + δv), or a log
// determinant by log(1 + δv), and changes P and G by ranks one and two. So nothing
// is ever held or computed for a pair of measurements, or for a measurement and a cell.
//
// The drift has a vague prior here, not a flat one, so that every value is finite.
// That lowers values by about a millionth. They steer searches and prove bounds;
// the engine scores what is reported.
package gains
