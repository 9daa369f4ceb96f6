// Package posterior builds the Gaussian posterior of a linear or linearized
// inverse problem, and scores it.
//
// The unknowns are a field s of m values and p drift coefficients β, with
// s ~ N(Xβ, Γ) and β flat. Let H be the Jacobian with each of its n rows divided
// by its noise. The generalized eigenpairs HᵀH·U = Γ⁻¹U·diag(λ), with V = Γ⁻¹U and
// VᵀΓV = I, give the posterior as the prior less a low-rank update:
//
//	D = diag(λ/(1+λ))    S = XᵀV·D·VᵀX    G = X − U·D·VᵀX
//	Γ_post = [Γ − U·D·Uᵀ, 0; 0, 0] + [G; I]·S⁻¹·[G; I]ᵀ
//
// [New] finds the pairs by the randomized eigensolver of Saibaba and Kitanidis,
// "Fast computation of uncertainty quantification measures in the geostatistical
// approach to solve inverse problems". It needs only products with Γ, H and Hᵀ.
// V is kept as HᵀC for a small C, so memory is O(m + nk) for k modes. Where every
// mode is wanted, a Cholesky factor of I + HΓHᵀ takes the place of the pairs.
//
// [Invert] estimates the field from data, and [Fit] the parameters of its prior.
//
// Results depend on the seed and not on the number of threads. The slices and
// operators in a [Problem] or [Goal] are read, not copied, and must not change
// while a [Posterior] uses them.
package posterior
