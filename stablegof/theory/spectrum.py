"""From a covariance kernel to the law of D: the eigenvalues of Section 3, by Galerkin's method.

Each half line is mapped onto (0, 1) and carries Legendre polynomials there. A kernel has kinks along
``|s| = |t|`` and along the axes, so the double integrals run over the triangles ``|t| < |s|``, which have
the kinks for edges; the other triangles follow from Hermitian symmetry.
"""

from collections.abc import Callable
from functools import lru_cache
from typing import Any, NamedTuple, TypeAlias

import numpy as np
from numpy.polynomial.legendre import legvander
from numpy.typing import NDArray

from .._checks import Array
from ..estimation.quadrature import gauss, half_line
from .chisquare import ChiSquareSum

Kernel: TypeAlias = Callable[[Array, Array], NDArray[Any]]

_SIZES = (28, 64, 144)  # polynomials on each half line, tried in turn
# The share of the variance, for each polynomial, that may be left to the remainder: the more eigenvalues
# are known, the nearer to normal the others are. This much moves an upper point by about 1e-6.
_UNRESOLVED = 5e-5
# A coarse basis can also blunt a large eigenvalue, which no remainder repairs. Roughness shows that.
_ROUGHNESS = 2e-5
_SIGNS = np.array([1.0, -1.0])


class Spectrum(NamedTuple):
    """A kernel's leading eigenvalues, largest first, and the sums of all of them and of their squares."""

    eigenvalues: Array
    trace: float
    square_trace: float
    roughness: float  # the share of the sum of their cubes that is due to the highest polynomials

    def unresolved(self) -> float:
        """The share of the variance of D that the leading eigenvalues leave out."""
        return float(1 - self.eigenvalues @ self.eigenvalues / self.square_trace)

    def law(self) -> ChiSquareSum:
        # Negative eigenvalues are errors of quadrature, and show how large the spurious positive ones are.
        noise = max(-2 * self.eigenvalues[-1], 1e-13 * self.eigenvalues[0])
        genuine = (self.eigenvalues > noise) & (np.cumsum(self.eigenvalues) < self.trace * (1 + 1e-8))
        kept = self.eigenvalues[: max(genuine.sum(), 1)]
        return ChiSquareSum(kept, self.trace - kept.sum(), 2 * (self.square_trace - (kept**2).sum()))


def spectrum(kernel: Kernel, kappa: float, mirrored: bool = False) -> Spectrum:
    """The spectrum under the weight exp(-kappa |t|). `mirrored` says kernel(-s, -t) = conj kernel(s, t)."""
    for size in _SIZES:
        result = galerkin(kernel, kappa, size, mirrored)
        if result.square_trace == 0:
            break
        if abs(result.unresolved()) < _UNRESOLVED * size and result.roughness < _ROUGHNESS:
            break
    return result


def galerkin(kernel: Kernel, kappa: float, size: int, mirrored: bool = False) -> Spectrum:
    """`spectrum` on `size` polynomials for each half line."""
    outer, inner = _triangle(size)
    signs = _SIGNS[:1] if mirrored else _SIGNS
    s, t = _SIGNS[:, None, None, None] * outer.points[:, None], signs[:, None, None] * inner.points
    values = kernel(s / kappa, t / kappa) / kappa
    blocks = _project(values, outer.basis, inner.basis)
    half = (
        _in_real_basis(blocks[0, :, 0], blocks[1, :, 0].conj()) if mirrored else blocks.reshape(2 * size, -1)
    )
    squares = (values.real**2 + values.imag**2).sum(axis=(0, 1)) * (2 if mirrored else 1)
    square_trace = 2 * outer.weights @ (inner.weights * squares).sum(axis=1)

    points, weights = half_line(-3, 4, 0.16)
    diagonal = signs[:, None] * points / kappa
    trace = 2 / kappa * (weights * np.exp(-points)) @ kernel(diagonal, diagonal).real.mean(axis=0)
    matrix = half + half.conj().T
    eigenvalues = np.asarray(np.linalg.eigvalsh(matrix), dtype=float)
    highest = matrix[np.arange(2 * size) % size >= size - 4]
    roughness = abs(np.vdot(highest, highest @ matrix)) / (np.sum(abs(eigenvalues) ** 3) or 1)
    return Spectrum(eigenvalues[::-1], float(trace), float(square_trace), float(roughness))


def _project(values: NDArray[Any], outer: Array, inner: Array) -> NDArray[Any]:
    """From [sign of s, sign of t, s, t] to [sign of s, polynomial in s, sign of t, polynomial in t].

    The real and imaginary parts go through together, since reading the inner basis takes most of the time.
    """
    count, size = outer.shape
    parts = [values.real, values.imag] if values.imag.any() else [values.real]
    by_s = np.stack([part.transpose(2, 0, 1, 3) for part in parts], axis=1).reshape(count, -1, count)
    sums = outer.T @ (by_s @ inner).reshape(count, -1)
    real, *imaginary = sums.reshape(size, len(parts), 2, -1, size).transpose(1, 2, 0, 3, 4)
    return real + 1j * imaginary[0] if imaginary else real


def _in_real_basis(a: NDArray[Any], b: NDArray[Any]) -> Array:
    """The matrix [[a, b], [conj b, conj a]] in the basis of even and odd functions, where it is real."""
    even, odd = a + b, a - b
    return np.vstack([np.hstack([even.real, -odd.imag]), np.hstack([even.imag, odd.real])])


class _Rule(NamedTuple):
    """A rule for integrals against exp(-t), and the orthonormal basis at its points times its weights."""

    points: Array
    weights: Array
    basis: Array


def _rule(u: Array, du: Array, size: int) -> _Rule:
    # The square softens the powers of t at 0. The 4 turns exp(-t) into (1 - u^2)^4: with less, kernels
    # that grow like t^6 are cut short; with more, polynomials are wasted where there is no weight.
    t = -4 * np.log1p(-(u**2))
    density = 8 * u * (1 - u**2) ** 3
    basis = np.empty((*u.shape, size))
    np.multiply(legvander(2 * u - 1, size - 1), (du * np.sqrt(density))[..., None], out=basis)
    basis *= np.sqrt(2 * np.arange(size) + 1)
    return _Rule(t, du * density, basis)


@lru_cache(maxsize=len(_SIZES))
def _triangle(size: int) -> tuple[_Rule, _Rule]:
    """Rules for s, and for t in (0, s) at each s. The sine crowds t toward the kink at s."""
    x, dx = gauss(size + 12)
    fraction, width = np.sin(np.pi / 2 * x), np.pi / 2 * np.cos(np.pi / 2 * x) * dx
    return _rule(x, dx, size), _rule(np.outer(x, fraction), np.outer(x, width), size)
