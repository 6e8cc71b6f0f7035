"""Interpolated values against direct ones, and the search for the least favourable alpha."""

from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy.optimize import minimize_scalar

from stablegof import theory
from stablegof._chebyshev import Piecewise, coefficients, evaluate, nodes
from stablegof._checks import PARAMETERS, THETA
from stablegof.estimation.estimators import EISE, MLE
from stablegof.theory import tables
from stablegof.theory.least_favourable import least_favourable_log_pvalues, least_favourable_points
from stablegof.theory.null import null_law
from stablegof.theory.tables import log_pvalues, sampling_covariance, upper_points

LEVELS = np.array([0.999, 0.5, 0.05, 0.001])


def test_chebyshev_interpolation():
    x = np.linspace(-1, 1, 9)
    assert_allclose(evaluate(coefficients(np.exp(nodes(18, 1, 3))), x), np.exp(x + 2), rtol=1e-14)
    table = Piecewise(lambda x, y: np.exp(1j * np.outer(x, y))[..., None], [(-1, 0, 1), (0, 1, 2)], [14, 14])
    assert_allclose(table(x, x + 1)[:, 0], np.exp(1j * x * (x + 1)), rtol=1e-13)
    assert_allclose(table(np.array([5.0]), np.array([9.0])), [[np.exp(2j)]], rtol=1e-13)


@pytest.mark.parametrize(
    ("alpha", "beta", "kappa", "estimator", "free", "tolerance"),
    [
        ([1.0, 1.37, 1.9, 1.99999, 2.0], [0.0] * 5, 2.5, MLE(), THETA, 2e-5),
        ([1.97, 1.985], [0.0] * 2, 10.0, MLE(), THETA, 2e-5),
        ([1.6, 0.7], [-0.3, 1.0], 2.5, EISE(), THETA[:2], 2e-5),
        ([1.5, 1.7, 1.6, 2.0], [0.0, -0.6, 1.0, 0.4], 2.5, MLE(), PARAMETERS, 1e-3),
    ],
)
def test_tables_match_direct_laws(alpha, beta, kappa, estimator, free, tolerance):
    options = kappa, estimator, free
    points = np.array([null_law(a, b, *options).isf(LEVELS) for a, b in zip(alpha, beta, strict=True)]).T
    assert abs(log_pvalues(points, alpha, beta, *options).T - np.log(LEVELS)).max() < tolerance
    assert_allclose(upper_points(0.05, alpha, beta, *options), points[2], rtol=tolerance / 5)


@pytest.mark.parametrize("key", tables.STORED, ids=tables.STORED.values())
def test_the_stored_points_have_not_drifted(key):
    """Each panel of a table in one variable, and with beta free one at each end of alpha's range."""
    stored, fresh = tables._point_table(*key), tables.computed_point_table(*key)
    x = np.array([-2.5, 7.0] if key[0].beta is None else [-2.5, -1.5, -0.5, 0.5, 1.5, 3, 5, 8, 12, 18, 25])
    y = np.linspace(0.2, 3, len(x))
    assert_allclose(stored(x, y), fresh(x, y), rtol=0, atol=1e-8)


@pytest.mark.parametrize(("free", "beta"), [(THETA, [0.0]), (PARAMETERS, [-0.9, 0.1, 0.99999, 1.0])])
def test_the_default_bootstrap_builds_no_law(free, beta):
    for cache in (null_law, tables._point_table):
        cache.cache_clear()
    points = upper_points(0.05, np.linspace(0.1, 1.9999, 50)[:, None], beta, 2.5, MLE(), free)
    assert (points > 0).all()
    assert null_law.cache_info().misses == 0


def test_extreme_statistics():
    D = np.array([-1e-17, 0, 1e-200, 1e3, 1e200, 1e308, np.inf])
    expected = null_law(1.6, 0.0, 2.5, MLE(), THETA).logsf(D)
    assert_allclose(log_pvalues(D, 1.6, 0.0, 2.5, MLE(), THETA), expected, rtol=1e-4, atol=1e-12)
    assert np.isnan(log_pvalues([0.1, np.nan], [np.nan, 1.6], 0.0, 2.5, MLE(), THETA)).all()
    assert np.isnan(sampling_covariance([np.nan], 0.0, MLE(), THETA)).all()
    assert log_pvalues([], [], [], 2.5, MLE(), THETA).shape == (0,)


def test_a_value_depends_on_its_own_arguments_alone():
    rng = np.random.default_rng(1)
    alpha, D = np.minimum(rng.uniform(1.5, 1.9, 5000), 2), rng.uniform(0.04, 0.2, 5000)
    alpha[::7] = 2

    def both(rows):
        options = 0.0, 2.5, MLE(), THETA
        return log_pvalues(D[rows], alpha[rows], *options), upper_points(0.05, alpha[rows], *options)

    whole = np.array(both(slice(None)))
    for cache in (null_law, tables._tail_tables, tables._point_table):
        cache.cache_clear()
    parts = [[4999], [7], np.arange(3000, 0, -3)]
    with ThreadPoolExecutor(3) as pool:
        for rows, values in zip(parts, pool.map(both, parts), strict=True):
            assert_array_equal(values, whole[:, rows])


@pytest.mark.parametrize(("estimator", "free"), [(MLE(), THETA), (MLE(), PARAMETERS), (EISE(), THETA)])
def test_sampling_covariance(estimator, free):
    rng = np.random.default_rng(2)
    alpha = np.r_[2, 1.6, rng.uniform(1.5, 1.75, 20)]
    beta = np.r_[0.2, -1, rng.uniform(-0.7, 0.7, 20)] * (free == PARAMETERS)
    options = {"estimator": estimator, "free": free, "parameterization": "S0"}
    direct = np.array(
        [theory.estimator_covariance(a, b, **options) for a, b in zip(alpha, beta, strict=True)]
    )
    direct = np.pad(np.nan_to_num(direct), [(0, 0)] + [(0, 4 - len(free))] * 2)
    assert_allclose(sampling_covariance(alpha, beta, estimator, free), direct, rtol=1e-6, atol=1e-7)
    assert_allclose(estimator.covariance(alpha[0], beta[0], free), direct[0], atol=1e-13)


def test_the_least_favourable_alpha_can_lie_inside():
    options = 0.0, 2.5, MLE(), THETA
    best = minimize_scalar(
        lambda a: -null_law(a, *options).isf(1e-6), bounds=(0.35, 0.53), options={"xatol": 1e-3}
    )
    assert 0.4 < best.x < 0.5
    point, where = least_favourable_points(1e-6, (0.35, 0.53), *options)
    assert point == pytest.approx(-best.fun, rel=1e-4)
    assert where == pytest.approx(best.x, abs=0.005)
    log_p, where = least_favourable_log_pvalues(-best.fun, (0.35, 0.53), *options)
    assert log_p == pytest.approx(np.log(1e-6), abs=1e-3)


@pytest.mark.parametrize(("alpha_range", "end"), [((1.5, 1.9), 1.5), ((1.6, 2.0), 2.0), ((1.7, 1.7), 1.7)])
def test_the_least_favourable_alpha_can_be_either_end(alpha_range, end):
    """At kappa = 2.5 the 5% point is least near alpha = 1.7."""
    options = 2.5, MLE(), THETA
    point, where = least_favourable_points(0.05, alpha_range, 0.0, *options)
    assert where == end
    assert point == pytest.approx(null_law(end, 0.0, *options).isf(0.05), rel=3e-6)
    log_p, where = least_favourable_log_pvalues([point, point], alpha_range, 0.0, *options)
    assert_allclose(np.exp(log_p), 0.05, rtol=2e-5)
