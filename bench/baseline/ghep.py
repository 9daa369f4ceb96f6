"""Algorithm 1 of Saibaba and Kitanidis in two passes, then the variance field.

Blocks hold a vector in each row. Criterion E, which oed also gives, is left out.
"""
import numpy as np
import scipy.linalg

import cores

CHUNK = 2**14  # cells of U that exist at once


def score(case, layout):
    jacobian, engine = case.jacobian(layout), case.text.get("engine", {})
    rank = min(engine.get("rank", jacobian.count), jacobian.count)
    width = min(rank + engine.get("oversampling", 20), jacobian.count)
    sketch, image, mixing, eigenvalues = eigenmodes(case, jacobian, width)
    return {"measurements": jacobian.count, **criteria(case, sketch, image, mixing[:rank], eigenvalues[:rank])}


def eigenmodes(case, jacobian, width):
    """Returns Y, ΓY, the C for which V = C·Y and U = C·ΓY, and the eigenvalues."""
    covariance = case.covariance
    image = np.empty((width, case.grid.count))
    batches = covariance.batches(width)
    seeds = case.rng.integers(2**63, size=len(batches))

    def probe(job):
        batch, seed = job
        image[batch] = covariance.apply(np.random.default_rng(seed).standard_normal(image[batch].shape))

    # Y = HᵀHΓΩ. A QR of the small HΓΩ keeps its span, and spares one of the tall Y.
    cores.in_threads(probe, zip(batches, seeds))
    basis = scipy.linalg.qr(jacobian.apply(image).T, mode="economic")[0]
    sketch = jacobian.apply_transpose(np.ascontiguousarray(basis.T))

    # Q = whitening·Y has QΓQᵀ = I. Directions that H lacks are dropped.
    cores.in_threads(lambda batch: np.copyto(image[batch], covariance.apply(sketch[batch])), batches)
    norms, directions = scipy.linalg.eigh(sketch @ image.T)
    kept = norms > 1e-15 * norms[-1]
    whitening = (directions[:, kept] / np.sqrt(norms[kept])).T

    # T = QΓHᵀHΓQᵀ, through the singular values of its factor.
    rotation, singular, _ = scipy.linalg.svd(whitening @ jacobian.apply(image), full_matrices=False)
    return sketch, image, rotation.T @ whitening, singular**2


def criteria(case, sketch, image, mixing, eigenvalues):
    shrink = eigenvalues / (1 + eigenvalues)
    seen = mixing @ sketch.sum(axis=1)  # VᵀX
    precision = seen @ (shrink * seen)  # S
    drift_effect = 1 - ((shrink * seen) @ mixing) @ image  # G
    variance = case.covariance.variance + drift_effect**2 / precision
    scaled = np.sqrt(shrink)[:, None] * mixing
    for lo in range(0, len(variance), CHUNK):
        modes = scaled @ image[:, lo : lo + CHUNK]
        variance[lo : lo + CHUNK] -= np.einsum("ij,ij->j", modes, modes)

    weights, inside = case.weights, variance[case.weights > 0]
    explained = scaled @ (image @ weights)
    total = weights @ case.covariance.apply(weights) - explained @ explained
    return {
        "rank": len(eigenvalues),
        "criteria": {
            "A": (weights @ variance + case.drift_weight / precision) / case.total_weight,
            "C": (total + (weights @ drift_effect + case.drift_weight) ** 2 / precision) / case.total_weight,
            "D": -np.log1p(eigenvalues).sum() - np.log(precision),
        },
        "drift_variance": 1 / precision,
        "field_variance": {"mean": inside.mean(), "max": inside.max()},
    }
