"""Identities that hold over the whole family."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose, assert_array_equal
from scipy import special, stats

import stablegof as sg
from stablegof.density.symmetric_information import MOST_ALPHA, inverse_information, symmetric_information

ALL = ("loc", "scale", "alpha", "beta")
tiny = st.floats(-15, -1).map(lambda power: 10**power)
sign = st.sampled_from([-1, 1])
alphas = st.floats(0.02, 2) | st.sampled_from([0.5, 1.0, 2.0]) | tiny.map(lambda h: 2 - h)
alphas |= st.builds(lambda s, h: 1 + s * h, sign, tiny)
betas = st.floats(-1, 1) | st.sampled_from([-1.0, 0.0, 1.0]) | st.builds(lambda s, h: s * (1 - h), sign, tiny)
points = st.floats(-30, 30) | st.builds(lambda s, power: s * 10**power, sign, st.floats(-30, 300))


def in_s0(*parameters):
    law = sg.levy_stable(*parameters)
    law.parameterization = "S0"
    return law


@settings(max_examples=400)
@given(alphas, betas, points)
def test_tails_add_to_one_and_reflect(alpha, beta, x):
    law, mirror = in_s0(alpha, beta), in_s0(alpha, -beta)
    assert abs(law.cdf(x) + law.sf(x) - 1) < 5e-16
    assert_allclose(
        [law.logpdf(x), law.logcdf(x)], [mirror.logpdf(-x), mirror.logsf(-x)], rtol=1e-13, atol=1e-14
    )
    if abs(beta) < 1 and alpha < 2:
        assert np.isfinite([law.logpdf(x), law.logcdf(x), law.logsf(x)]).all()


@given(alphas, betas)
def test_tails_and_quantiles_are_monotone(alpha, beta):
    law, x = in_s0(alpha, beta), np.sinh(np.linspace(-25, 25, 150))
    assert (np.diff(law.cdf(x)) >= 0).all()
    assert (np.diff(law.sf(x)) <= 0).all()
    quantiles = law.ppf(np.linspace(0, 1, 41))
    assert (quantiles[1:] >= quantiles[:-1]).all()


@pytest.mark.parametrize(("alpha", "beta"), [(2, 0), (1.5, 0), (0.4, 0), (1.2, -1), (0.8, 0.5), (0.5, 1)])
def test_a_large_array_of_probabilities_is_monotone(alpha, beta):
    cdf = in_s0(alpha, beta).cdf(np.linspace(-15, 15, 200001))
    assert (np.diff(cdf) >= 0).all()
    assert cdf[0] >= 0
    assert cdf[-1] <= 1


@settings(max_examples=300)
@given(alphas.filter(lambda alpha: alpha >= 0.1), betas, st.floats(-25, -0.31).map(lambda power: 10**power))
def test_quantiles_invert_the_tails(alpha, beta, p):
    law = sg.levy_stable(alpha, beta) if alpha < 0.75 else in_s0(alpha, beta)
    assert_allclose([law.cdf(law.ppf(p)), law.sf(law.isf(p))], p, rtol=2e-11)


@given(betas, points.filter(lambda x: abs(x) < 1e10), sign)
def test_s0_is_continuous_through_alpha_one(beta, x, side):
    at_one, beside = in_s0(1, beta), in_s0(1 + side * 2e-16, beta)
    if at_one.logpdf(x) > -1e4:
        assert_allclose(
            [beside.logpdf(x), beside.logsf(x)], [at_one.logpdf(x), at_one.logsf(x)], rtol=1e-12, atol=1e-12
        )


@pytest.mark.parametrize(
    ("x", "alpha", "beta", "moved"),
    [
        (0.5, 1.1, 0.02, 1), (30.0, 0.9, -0.7, 1), (3.0, 0.1, 0.0, 1), (3.0, 0.75, 0.4, 1), (1e20, 1.4, 0.3, 0),
        (0.4, 1.03, 0.05, 2), (10.0, 0.97, -0.5, 0), (-16.0, 1.0, 0.8, 0), (2.0, 1.6, 0.0, 2),
    ],
)  # fmt: skip
def test_no_step_where_the_method_changes(x, alpha, beta, moved):
    def logs(step):
        at = np.array([x, alpha, beta])
        at[moved] += step * (abs(at[moved]) or 1)
        law = in_s0(*at[1:])
        return [law.logpdf(at[0]), law.logcdf(at[0]), law.logsf(at[0])]

    assert_allclose(logs(-1e-15), logs(1e-15), atol=2e-13, rtol=0)


@given(st.floats(0.3, 1.99), st.floats(-0.99, 0.99), st.floats(-20, 20), st.sampled_from(["S0", "S1"]))
def test_the_score_against_differences(alpha, beta, x, form):
    form = "S0" if abs(alpha - 1) < 0.05 else form

    def logpdf(loc, scale, alpha, beta):
        law = sg.levy_stable(alpha, beta, loc, scale)
        law.parameterization = form
        return law.logpdf(x)

    theta = np.array([0.31, 1.7, alpha, beta])
    want = [(logpdf(*theta + h) - logpdf(*theta - h)) / 2e-7 for h in 1e-7 * np.eye(4)]
    assert_allclose(
        sg.score(x, alpha, beta, 0.31, 1.7, free=ALL, parameterization=form), want, rtol=1e-5, atol=1e-6
    )


@pytest.mark.parametrize(
    ("alpha", "beta", "k"), [(2, 0, 2), (2, 0.5, 2), (1.5, -1, 3), (1.0, 1, 3), (0.6, 1, 3)]
)
def test_the_score_at_an_edge_is_the_one_sided_derivative(alpha, beta, k):
    x, h = np.array([-1.1, 0.2, 2.5]), 1e-8
    inner = in_s0(alpha - h * (k == 2), beta * (1 - h * (k == 3)))
    want = (in_s0(alpha, beta).logpdf(x) - inner.logpdf(x)) / h * (beta if k == 3 else 1)
    assert_allclose(
        sg.score(x, alpha, beta, free=ALL, parameterization="S0")[:, k], want, rtol=1e-4, atol=1e-6
    )


def test_the_score_in_s1_at_alpha_one_carries_the_shift():
    want = (
        sg.levy_stable.logpdf(2, 1, 0.5, 0, 3 + 1e-6) - sg.levy_stable.logpdf(2, 1, 0.5, 0, 3 - 1e-6)
    ) / 2e-6
    assert_allclose(sg.score(2, 1, 0.5, 0, 3, free=("scale",)), [want], rtol=1e-7)
    with pytest.raises(ValueError, match="S0"):
        sg.score(2, 1, 0.5)


def test_the_score_at_infinity_and_nan_and_with_arrays_of_parameters():
    for alpha in 1.5, 1.7:
        assert_array_equal(
            sg.score([np.inf, -np.inf, np.nan], alpha), [[0, alpha, -np.inf]] * 2 + [[np.nan] * 3]
        )
    assert sg.score(1e200, 2.0, free=("loc",)) == 5e199
    both = sg.score([[0.5], [2.0]], [1.0, 2.0], free=("scale", "loc"))
    assert_allclose(both, [[[-0.6, 0.8], [-0.875, 0.25]], [[0.6, 0.8], [1, 1]]], rtol=1e-12)


@pytest.mark.parametrize(("alpha", "beta", "form"), [(1.4, 0.6, "S1"), (1.0, -0.5, "S0"), (0.6, 0.3, "S0")])
def test_the_information_is_the_variance_of_the_score(alpha, beta, form):
    law = sg.levy_stable(alpha, beta, scale=2.0)
    law.parameterization = form
    u = np.linspace(-60, 60, 24001)
    x = 0.2 * np.sinh(u)
    score = sg.score(x, alpha, beta, scale=2.0, free=ALL, parameterization=form)
    weight = law.pdf(x) * 0.2 * np.cosh(u) * (u[1] - u[0])
    got = sg.fisher_information(alpha, beta, scale=2.0, free=ALL, parameterization=form)
    assert_allclose(got, score.T * weight @ score, rtol=1e-8, atol=1e-10)
    assert_allclose(weight @ score, 0, atol=1e-9)


def test_the_stored_information_is_that_of_the_quadrature():
    for alpha in np.linspace(0.1, MOST_ALPHA, 200):
        expected = sg.fisher_information(alpha)
        units = np.sqrt(np.outer(expected.diagonal(), expected.diagonal()))
        assert_allclose(symmetric_information(alpha)[:3, :3] / units, expected / units, rtol=0, atol=1e-12)
        inverse = np.linalg.inv(expected / units)
        assert_allclose(inverse_information(alpha)[:3, :3] * units, inverse, rtol=0, atol=1e-11)


def test_the_stored_information_of_the_cauchy_law():
    """Corollary 2.1."""
    shift = np.euler_gamma + np.log(2) - 1
    expected = [[0.5, 0, 0], [0, 0.5, -shift / 2], [0, -shift / 2, (np.pi**2 / 6 + shift**2) / 2]]
    assert_allclose(symmetric_information(1.0)[:3, :3], expected, rtol=1e-12)


def test_the_information_at_the_edges():
    assert_allclose(sg.fisher_information(2, free=ALL), np.diag([0.5, 2, np.inf, 0]), atol=1e-14)
    levy = sg.fisher_information(0.5, 1, free=("loc", "scale", "beta"))
    assert_allclose(levy, [[10.5, 1.5, 0], [1.5, 0.5, 0], [0, 0, np.inf]], rtol=1e-12)


@settings(max_examples=30)
@given(st.floats(0.1, 2) | st.builds(lambda s, h: 1 + s * h, sign, tiny), betas)
def test_draws_follow_the_law(alpha, beta):
    law = sg.levy_stable(alpha, beta) if alpha < 0.75 else in_s0(alpha, beta)
    assert stats.kstest(law.rvs(3000, random_state=5), law.cdf).pvalue > 1e-4


@pytest.mark.parametrize("alpha", [1e-40, 5e-4, 0.3, 0.97, 1.05, 1.8])
@pytest.mark.parametrize("beta", [-0.99, 0.3, 0.9])
def test_the_mass_below_the_origin_has_zolotarevs_closed_form(alpha, beta):
    want = 0.5 - np.arctan(beta * np.tan(np.pi * alpha / 2)) / (np.pi * alpha)
    assert_allclose(sg.levy_stable.cdf(0, alpha, beta), want, rtol=1e-11)


@pytest.mark.parametrize("alpha", [1e-3, 1e-40, 1e-300])
def test_as_alpha_vanishes_the_law_reaches_its_limit(alpha):
    got = [sg.levy_stable.sf(1.0, alpha, 0.5), sg.levy_stable.pdf(1.0, alpha, 0.5) / alpha]
    assert_allclose(got, [0.75 * (1 - 1 / np.e), 0.75 / np.e], rtol=alpha + 1e-13)
    assert_allclose(sg.levy_stable.logpdf(0, alpha, 0), special.gammaln(1 + 1 / alpha) - np.log(np.pi))
