"""The kernels that stand in for a few calls of NumPy, against NumPy and closed forms."""

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy.linalg import hilbert, invhilbert

from stablegof._kernels.numerics import small
from stablegof._kernels.sums import sketches


@pytest.mark.parametrize("size", [1, 2, 3, 4])
def test_inverse_of_hilberts_matrix_in_any_units(size):
    units = np.array([1e-120, 1.0, 1e90, 3.0])[:size]
    scales = np.outer(units, units)
    assert_allclose(small.inverse(hilbert(size) * scales), invhilbert(size) / scales, rtol=1e-11)


def test_a_singular_matrix_has_no_inverse():
    with pytest.raises(np.linalg.LinAlgError):
        small.inverse(np.ones((2, 2)))


@pytest.mark.parametrize("size", [0, 1, 3])
def test_sandwich(size):
    rng = np.random.default_rng(1)
    outer, inner = rng.normal(size=(size, 4)).T, rng.normal(size=(size, size))
    assert_allclose(small.sandwich(outer, inner), outer @ inner @ outer.T, atol=1e-14)


@pytest.mark.parametrize("x", [-1, 0.3, 1])
def test_chebyshev_at(x):
    series = np.random.default_rng(1).normal(size=(9, 3))
    assert_allclose(small.chebyshev_at(series, x), np.polynomial.chebyshev.chebval(x, series), atol=1e-14)


def test_standardising_rounds_nothing():
    steps = np.arange(12.0)
    x = np.array([steps / 10, 1000 + steps, 64.0 * (steps == 11), 0 * steps])
    standard = x.copy()
    centre, unit, in_range = sketches.standardise(standard, 5.0)
    assert_array_equal(centre, [0, 1006, 0, 0])
    assert_array_equal(unit, [0.25, 2, 32, 4])
    assert_array_equal(centre[:, None] + unit[:, None] * standard, x)
    assert in_range
    assert not sketches.standardise(np.r_[steps, 1e250][None], 1.0)[2]


def test_order_statistics_are_numpys_linear_quantiles():
    x, levels = np.sort(np.random.default_rng(1).normal(size=(3, 11))), np.array([0, 0.05, 0.5, 0.97, 1])
    assert_allclose(sketches.order_statistics(x, 10 * levels), np.quantile(x, levels, axis=1).T, rtol=1e-14)


def test_eighths_see_a_gap_and_pass_over_ties():
    steps = np.arange(17.0)
    narrowest, gap = sketches.eighths(np.array([steps, steps + 100 * (steps > 8), np.maximum(steps, 5)]))
    assert_array_equal(narrowest, [2, 2, 1])
    assert_array_equal(gap, [1, 51, 1])


def test_crowds_count_as_a_search_of_the_sorted_sample_does():
    rng = np.random.default_rng(1)
    x, rows = np.sort(rng.integers(0, 20, (3, 31))).astype(float), rng.integers(0, 3, 200)
    loc, width = rng.integers(-2, 44, 200) / 2, rng.integers(0, 8, 200) / 2
    offsets = x[rows] - loc[:, None]
    rank, near = sketches.crowds(x, rows, loc, width)
    assert_array_equal(rank, (offsets < 0).sum(axis=1))
    assert_array_equal(near, ((-width[:, None] <= offsets) & (offsets < width[:, None])).sum(axis=1))


def test_moments():
    x = 1e6 + np.random.default_rng(1).normal(size=(3, 50))
    assert_allclose(sketches.moments(x), [x.mean(axis=1), np.log(x.std(axis=1))], rtol=1e-12)
