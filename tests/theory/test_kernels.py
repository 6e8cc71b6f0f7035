"""Gamma, the influence functions and the estimators' covariances, against their definitions."""

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

from stablegof import theory
from stablegof._checks import PARAMETERS
from stablegof.density.information import fisher_information, score
from stablegof.estimation.estimators import EISE

ESTIMATORS = ["mle", EISE(1.5, 1.0), EISE(2.0, 1.6)]


def textbook(t, theta, form):
    loc, scale, alpha, beta = theta
    size = abs(scale * t)
    skew = np.tan(np.pi * alpha / 2) * np.sign(t) * (size**alpha - size * (form == "S0"))
    return np.exp(1j * loc * t - size**alpha + 1j * beta * skew)


def textbook_gradient(t, theta, form, free):
    steps = 1e-5 * np.eye(4)[[PARAMETERS.index(name) for name in free]]
    return np.stack([textbook(t, theta + h, form) - textbook(t, theta - h, form) for h in steps], -1) / 2e-5


@pytest.mark.parametrize("form", ["S0", "S1"])
@pytest.mark.parametrize("free", [PARAMETERS, ("alpha", "loc"), ("beta", "scale")])
@pytest.mark.parametrize(("alpha", "beta"), [(0.45, 0.6), (0.7, -0.3), (1.4, -0.8)])
def test_mle_is_theorem_2_4(alpha, beta, free, form):
    theta, options = np.array([0, 1, alpha, beta]), {"free": free, "parameterization": form}
    information = fisher_information(alpha, beta, **options)
    kernel = theory.efficient_covariance(
        lambda t: textbook(t, theta, form), lambda t: textbook_gradient(t, theta, form, free), information
    )
    t = np.array([-2.0, -0.3, 0, 0.1, 1.5])
    assert_allclose(
        theory.covariance(t[:, None], t, alpha, beta, **options), kernel(t[:, None], t), atol=1e-8
    )
    covariance = np.linalg.inv(information)
    assert_allclose(theory.estimator_covariance(alpha, beta, **options), covariance, rtol=1e-9)
    expected = score(t, alpha, beta, **options) @ covariance
    assert_allclose(theory.influence(t, alpha, beta, **options), expected, rtol=1e-8, atol=1e-10)


def least_squares(theta, form, free, x, refinement):
    """On a grid of t the EISE is weighted least squares, and Gamma the covariance of its residuals."""
    size = 170 * refinement
    u = 2.4 / size * (np.arange(-size, size) + 0.5)
    t, weights = u * abs(u), abs(u) * np.exp(-2 * abs(u) ** 3.2)
    phi, gradient = textbook(t, theta, form), textbook_gradient(t, theta, form, free)
    known = textbook(t[:, None] - t, theta, form) - np.outer(phi, phi.conj())
    weighted = gradient.conj().T * weights
    solve = np.linalg.solve(weighted @ gradient, weighted)
    rows = refinement * np.array([43, 124, 222]) + refinement // 2
    residual = np.eye(2 * size)[rows] - gradient[rows] @ solve
    influence = ((np.exp(1j * np.outer(x, t)) - phi) @ solve.T).real
    return t[rows], influence, residual @ known @ residual.conj().T, (solve @ known @ solve.conj().T).real


@pytest.mark.parametrize("form", ["S0", "S1"])
@pytest.mark.parametrize("free", [PARAMETERS, ("beta", "scale")])
@pytest.mark.parametrize(("alpha", "beta"), [(0.45, 0.6), (1.4, -0.8)])
def test_eise_is_a_weighted_projection(alpha, beta, free, form):
    x = np.array([-3.0, 0.2, 1.0])
    coarse, fine = (least_squares(np.array([0, 1, alpha, beta]), form, free, x, k) for k in (1, 3))
    # The kink on the diagonal leaves an error of order step^(1 + alpha), which two grids remove.
    gamma, J = (fine[k] + (fine[k] - coarse[k]) / (3 ** (1 + alpha) - 1) for k in (2, 3))
    t, options = fine[0], {"estimator": EISE(2, 1.6), "free": free, "parameterization": form}
    assert_allclose(theory.covariance(t[:, None], t, alpha, beta, **options), gamma, atol=5e-5)
    assert_allclose(theory.estimator_covariance(alpha, beta, **options), J, atol=5e-5 * J.max())
    assert_allclose(theory.influence(x, alpha, beta, **options), fine[1], rtol=1e-6, atol=1e-6)


@pytest.mark.parametrize("estimator", ESTIMATORS[1:])
@pytest.mark.parametrize(("alpha", "beta"), [(0.2, 0.5), (1.0, 0.5), (1.9, 0.0)])
def test_no_estimator_beats_the_mle(alpha, beta, estimator):
    options = {"free": PARAMETERS, "parameterization": "S0"}
    excess = theory.estimator_covariance(alpha, beta, estimator=estimator, **options)
    excess -= theory.estimator_covariance(alpha, beta, **options)
    assert np.linalg.eigvalsh(excess).min() > 0


@pytest.mark.parametrize("estimator", ESTIMATORS)
def test_edges_are_nan_and_leave_the_rest_as_if_known(estimator):
    free = ("beta", "loc", "alpha", "scale")
    for alpha, beta, kept in ((2, 0.3, [1, 3]), (1.5, -1, [1, 2, 3])):
        full, rest = ({"estimator": estimator, "free": f} for f in (free, [free[k] for k in kept]))
        matrix = theory.estimator_covariance(alpha, beta, **full)
        assert np.isfinite(matrix).sum() == len(kept) ** 2
        assert_array_equal(matrix[np.ix_(kept, kept)], theory.estimator_covariance(alpha, beta, **rest))
        assert_array_equal(np.flatnonzero(np.isfinite(theory.influence(0.5, alpha, beta, **full))), kept)


@pytest.mark.parametrize("estimator", ESTIMATORS)
def test_shapes_and_extreme_arguments(estimator):
    def gamma(s, t, beta=0.0, **options):
        return theory.covariance(s, t, 1.5, beta, estimator=estimator, **options)

    assert isinstance(gamma(1, 2), float)
    assert isinstance(gamma(1, 2, 0.5), complex)
    assert gamma([], 1).shape == (0,)
    assert_allclose(
        gamma([0, 1e-300, 1e308, 1e308], [1, 1e-300, 1e308, -1e308], 0.5), [0, 0, 1, 0], atol=1e-14
    )
    assert gamma(1, 1, free=()) == pytest.approx(1 - np.exp(-2))
    assert theory.influence(np.ones((2, 5)), 1.5, estimator=estimator).shape == (2, 5, 3)
    assert theory.influence([1.0], 1.5, estimator=estimator, free=()).shape == (1, 0)
    assert theory.estimator_covariance(1.5, estimator=estimator, free=()).shape == (0, 0)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: theory.covariance([1, 2], [1, 2, 3], 1.5), "broadcast"),
        (lambda: theory.covariance(np.nan, 1, 1.5), "finite"),
        (lambda: theory.influence(1j, 1.5), "complex"),
        (lambda: theory.estimator_covariance(1, 0.5), "S0"),
        (lambda: theory.efficient_covariance(1, 1, 1), "functions"),
        (lambda: theory.efficient_covariance(np.cos, np.sin, [1, 2]), "square"),
        (lambda: theory.efficient_covariance(np.cos, np.sin, np.ones((2, 2))), "positive definite"),
        (lambda: theory.efficient_covariance(np.cos, np.sin, 1)([1, 2], 1), "parameters last"),
    ],
)
def test_bad_input(call, message):
    with pytest.raises(ValueError, match=message):
        call()
