"""Standard errors and likelihood-ratio intervals for a fitted `Likelihood`."""

from dataclasses import replace

import numpy as np

from .._checks import Array
from ..estimation.optimiser import Rows, Solution, minimise
from ..estimation.profile import Profile
from ..estimation.samples import off_the_edges
from .leverage import widening
from .likelihood import Likelihood
from .model import Covariance, mark_edges

_NOTABLY = 1.2  # a smaller widening is matched by the profile's own departure from a parabola


def _inverse_information(likelihood: Likelihood, solution: Solution) -> Array:
    """In the coordinates of theta, with 0 for a parameter that is held or on a bound, and NaN if there is none."""
    theta, (lower, upper) = solution.theta, likelihood.bounds
    moves = ~likelihood.held(theta) & (lower < theta) & (theta < upper)
    both, identity = moves[:, :, None] & moves[:, None, :], np.eye(theta.shape[1])
    hessian = np.where(both, likelihood.smoothed().evaluate(np.arange(len(theta)), theta).hessian, identity)
    root = np.sqrt(hessian.diagonal(0, 1, 2))
    sizes = root[:, :, None] * root[:, None, :]
    finite = np.isfinite(hessian / sizes).all(axis=(1, 2), keepdims=True)
    values, axes = np.linalg.eigh(np.where(finite, hessian / sizes, 0))
    inverse = (axes / np.where(values > 0, values, np.nan)[:, None, :]) @ axes.mT / sizes
    return inverse * both / likelihood.design.y.shape[1]


@np.errstate(all="ignore")
def covariance(likelihood: Likelihood, solution: Solution) -> Covariance:
    """The inverse of the observed information, for the parameters in the order of theta."""
    design, q, theta = likelihood.design, likelihood.q, solution.theta
    size = abs(design.mixing).max(axis=1, initial=0)
    change, units = np.tile(np.eye(theta.shape[1]), (len(theta), 1, 1)), np.ones(theta.shape)
    change[:, :q, :q], units[:, :q] = design.mixing.mT / size[:, :, None], design.unit[:, None] * size
    units[:, q:-2] = likelihood.volatility.in_units(theta[:, q:-2], design.unit)[1]
    inverse = _inverse_information(likelihood, solution)
    change[:, :q] *= widening(likelihood, theta, inverse)[:, :, None]
    matrix = change @ inverse @ change.mT
    mark_edges(matrix)
    return Covariance(matrix, units)


@np.errstate(all="ignore")
def profiles(likelihood: Likelihood, solution: Solution, columns: list[int], critical: float) -> list[Array]:
    """The likelihood-ratio intervals of these parameters, in the order of theta and the units of the data.

    That of a slope whose standard error had to be widened is no shorter than its Wald interval.
    """
    q, found = likelihood.q, {k: _profile(likelihood, solution, k, critical) for k in columns}
    widened = widening(likelihood, solution.theta, _inverse_information(likelihood, solution)) > _NOTABLY
    if widened.any():
        matrix, units = covariance(likelihood, solution)
        reach = (np.sqrt(critical * matrix.diagonal(0, 1, 2)) * units)[:, :q] * widened
        slopes = likelihood.design.coefficients(solution.theta[:, :q])
        for k, ends in list(found.items())[:q]:
            ends[:, 0] = np.fmin(ends[:, 0], slopes[:, k] - reach[:, k])
            ends[:, 1] = np.fmax(ends[:, 1], slopes[:, k] + reach[:, k])
    return list(found.values())


def _profile(likelihood: Likelihood, solution: Solution, k: int, critical: float) -> Array:
    design, q, theta, held = likelihood.design, likelihood.q, solution.theta.copy(), k
    if k < q:
        (design, turn), held = design.turned(k), 0
        theta[:, :q] = (turn @ theta[:, :q, None])[:, :, 0]
    exact = replace(likelihood, design=design, also_held=held)
    smooth, best, n = exact.smoothed(), replace(solution, theta=theta), design.y.shape[1]

    def refit(rows: Rows, start: Array, values: Array) -> Solution:
        start = off_the_edges(start, likelihood.constraints)
        start[:, held] = values
        return exact.polish(rows, minimise(smooth, rows, start))

    error = np.sqrt(_inverse_information(replace(exact, also_held=None), best)[:, held, held])
    first_step = critical**0.5 * np.where(error > 0, error, exact.reach[held] * n**-0.5)
    limits = exact.bounds.lower[held], exact.bounds.upper[held]
    ends = []
    for end in Profile(refit, best, theta[:, held], first_step, limits).interval(critical / 2 / n).T:
        if k < q:
            ends.append(
                design.coefficients(theta[:, :q])[:, k]
                + (end - theta[:, 0]) * design.unit * design.mixing[:, 0, k]
            )
        else:
            moved = theta.copy()
            moved[:, k] = end
            scales = exact.volatility.in_units(moved[:, q:-2], design.unit)[0]
            ends.append(np.column_stack([moved[:, :q], scales, moved[:, -2:]])[:, k])
    return np.sort(np.column_stack(ends))
