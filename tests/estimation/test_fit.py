import json
import pickle

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose, assert_array_equal
from scipy import integrate, optimize, stats

import stablegof as sg
from validation.sweeps import fits

ALL = ("loc", "scale", "alpha", "beta")


def draw(alpha=1.5, beta=0.0, size=300, seed=0):
    return sg.levy_stable.rvs(alpha, beta, size=size, random_state=seed)


def theta(fit):
    return np.array([getattr(fit, name) for name in ALL])


def test_closed_form_estimates():
    x = draw(2)
    normal = sg.fit(x, alpha=2)
    assert_allclose([normal.loc, normal.scale], [x.mean(), x.std() / 2**0.5], rtol=1e-10)
    assert_allclose(normal.loglik, stats.norm.logpdf(x, x.mean(), x.std()).sum(), rtol=1e-13)
    assert_allclose(normal.cov, np.diag([x.var(), x.var() / 4]) / len(x), rtol=1e-9)
    x = draw(0.5, 1)
    assert_allclose(sg.fit(x, alpha=0.5, beta=1, loc=0).scale, stats.hmean(x), rtol=1e-9)


@pytest.mark.parametrize("form", ["S0", "S1"])
@pytest.mark.parametrize(
    ("truth", "fixed"),
    [
        ((1.5, 0.0), {}), ((0.7, 0.0), {"loc": 0.1}), ((1.2, 0.0), {"scale": 1.3}), ((1.4, 0.5), {"beta": None}),
        ((0.6, -0.4), {"beta": None}), ((1.4, 0.5), {"beta": None, "loc": 0.2}),
        ((0.6, 0.4), {"beta": None, "loc": 0.0}),
        ((1.0, 0.5), {"alpha": 1.0, "beta": None, "loc": 0.5}), ((1.0, 0.5), {"alpha": 1.0, "beta": 0.5}),
        ((1.3, -1.0), {"beta": -1.0}),
    ],
)  # fmt: skip
def test_the_score_vanishes_and_the_covariance_is_the_inverse_information(truth, fixed, form):
    x = 1.7 * draw(*truth)
    fit = sg.fit(x, parameterization=form, **fixed)
    options = {"free": fit.free, "parameterization": form}
    assert fit.converged
    assert all(getattr(fit, name) == value for name, value in fixed.items() if value is not None)
    assert_allclose(
        sg.score(x, fit.alpha, fit.beta, fit.loc, fit.scale, **options).mean(axis=0), 0, atol=1e-7
    )
    assert_allclose(fit.loglik, fit.dist.logpdf(x).sum(), rtol=1e-9)
    information = sg.fisher_information(fit.alpha, fit.beta, scale=fit.scale, **options)
    assert_allclose(fit.cov @ information * len(x), np.eye(len(fit.free)), atol=1e-8)
    assert_allclose(list(fit.stderr.values()), fit.cov.diagonal() ** 0.5)


@pytest.mark.parametrize(
    ("weight", "beta"), [(sg.EISE(), 0.0), (sg.EISE(1, 1.6), 0.0), (sg.EISE(3, 0.7), None)]
)
def test_eise_minimises_its_integral(weight, beta):
    x, root = draw(1.4, 0.3 * (beta is None), 80), np.linspace(0, 2.2, 3001)[1:]
    t = root**4

    def distance(loc, scale, alpha, beta=0.0):
        cf = np.exp(-(t**alpha) + 1j * beta * np.tan(np.pi * alpha / 2) * t**alpha)
        gap = np.exp(1j * np.outer(t, (x - loc) / scale)).mean(axis=1) - cf
        return integrate.trapezoid(abs(gap) ** 2 * np.exp(-weight.nu * t**weight.index) * root**3, root)

    fit = sg.fit(x, estimator=weight, beta=beta)
    found = theta(fit)[: len(fit.free)]
    slopes = [(distance(*found + h) - distance(*found - h)) / 2e-5 for h in 1e-5 * np.eye(len(found))]
    assert_allclose(slopes, 0, atol=1e-8)
    standard = sg.theory.estimator_covariance(fit.alpha, fit.beta, estimator=weight, free=fit.free)
    assert_allclose(fit.stderr["scale"], fit.scale * (standard[1, 1] / 80) ** 0.5)


@settings(max_examples=20)
@given(
    st.floats(-250, 250),
    st.floats(-100, 100),
    st.sampled_from([-1, 1]),
    st.sampled_from(["mle", "eise"]),
    st.booleans(),
)
def test_equivariance_at_any_scale(power, shift, side, estimator, skewed):
    x, unit = draw(1.3, 0, 120), 10.0**power
    options = {"estimator": estimator, "beta": None if skewed else 0.0, "parameterization": "S0"}
    plain, moved = sg.gof_test(x, **options), sg.gof_test(unit * (side * x + shift), **options)
    back = theta(moved.fit) / [unit * side, unit, 1, side] - [side * shift, 0, 0, 0]
    assert_allclose(back, theta(plain.fit), atol=1e-8)
    assert_allclose([moved.statistic, moved.pvalue], [plain.statistic, plain.pvalue], rtol=1e-6)
    assert_allclose(moved.fit.stderr["scale"] / unit, plain.fit.stderr["scale"], rtol=1e-6)


def test_order_dtype_strides_and_byte_order_do_not_matter():
    x = (draw() * 1e5).round()
    want = theta(sg.fit(x))
    for twin in (
        x[::-1],
        x.astype("f4"),
        x.astype(">f8"),
        x.astype(int),
        x.repeat(2)[::2],
        x.tolist(),
        pd.Series(x),
    ):
        assert_array_equal(theta(sg.fit(twin)), want)


def test_alpha_two_is_an_ordinary_outcome():
    fit = sg.fit(stats.norm.ppf(np.linspace(0.01, 0.99, 99)))
    assert (fit.alpha, fit.converged, fit.at_boundary, fit.warnings) == (2, True, True, ())
    assert np.isnan(fit.stderr["alpha"])
    assert_allclose(fit.stderr["scale"], fit.scale / (2 * 99) ** 0.5)
    assert json.loads(json.dumps(fit.to_dict(), allow_nan=False))["stderr"]["alpha"] is None
    assert "no standard error" in fit.summary()


def test_the_edges_of_the_skewed_family_are_named():
    grid = np.linspace(0.01, 0.99, 99)
    with pytest.warns(sg.StableGofWarning, match="beta is not identified.*bootstrap"):
        assert sg.fit(stats.norm.ppf(grid), beta=None).beta == 0
    with pytest.warns(sg.StableGofWarning, match="on the boundary.*support moves with loc"):
        fit = sg.fit(stats.levy.ppf(grid), beta=None)
    assert (fit.beta, fit.at_boundary, np.isnan(fit.stderr["beta"])) == (1, True, True)
    near_one = sg.levy_stable.ppf(grid, 1, 0.5)
    assert 'parameterization="S0"' in sg.fit(near_one, beta=None).summary()
    assert "ill-conditioned" not in sg.fit(near_one, beta=None, parameterization="S0").summary()


def test_ties_give_the_interior_maximum_and_a_warning():
    x = np.r_[draw(1.7, size=850), np.zeros(150)]
    with pytest.warns(sg.StableGofWarning, match="150 of 1,000 values equal 0"):
        fit = sg.fit(x)
    want = optimize.fmin(
        lambda p: sg.levy_stable.nnlf((p[2], 0, *p[:2]), x), (0, 1, 1.6), xtol=1e-7, disp=False
    )
    assert fit.converged
    assert_allclose(theta(fit)[:3], want, atol=1e-5)


def test_a_likelihood_with_no_maximum_is_reported():
    with pytest.warns(sg.StableGofWarning) as caught:
        fit = sg.fit(np.r_[draw(size=100), np.zeros(200)])
    assert not fit.converged
    assert "did not converge" in fit.warnings[0]
    assert fit.warnings == tuple(str(warning.message) for warning in caught)


def test_no_converged_fit_is_less_likely_than_the_truth():
    counts = fits.sweep(240, seed=1)
    assert counts["below the truth"] == 0
    assert counts["good"] >= 230


def test_a_skewed_fit_crosses_from_one_natural_form_to_the_other():
    x = [
        -6.215,
        -5.718,
        -4.448,
        -1.759,
        -1.302,
        -1.041,
        -0.791,
        -0.714,
        0.408,
        0.516,
        0.941,
        1.009,
        1.051,
        1.201,
    ]
    with pytest.warns(sg.StableGofWarning, match="boundary"):
        fit = sg.fit(x, beta=None)
    assert fit.converged
    assert fit.loglik > sg.levy_stable.logpdf(x, 0.75, -1, 2.064, 0.632).sum()


@pytest.mark.parametrize(("alpha", "beta"), [(1.6, 0.0), (0.3, 0.0), (1.2, 0.4)])
def test_a_large_sample(alpha, beta):
    x = draw(alpha, beta, 50000)
    fit = sg.fit(x, beta=None if beta else 0.0)
    score = sg.score(x, fit.alpha, fit.beta, fit.loc, fit.scale, free=fit.free).sum(axis=0)
    assert score @ fit.cov @ score < 1e-8
    assert abs(fit.alpha - alpha) < 4 * fit.stderr["alpha"]


@pytest.mark.parametrize(("columns", "beta"), [(5, 0.0), (70, 0.0), (3, None)])
def test_many_columns_equal_one_at_a_time(columns, beta):
    x = draw(size=(200, columns))
    x[:30, 1] = np.nan
    many = sg.fit(x, beta=beta, nan_policy="omit")
    assert_array_equal(theta(sg.fit(x.T, beta=beta, axis=1, nan_policy="omit", workers=2)), theta(many))
    for k in range(3):
        one = sg.fit(x[:, k], beta=beta, nan_policy="omit")
        assert_allclose(theta(many)[:, k], theta(one), rtol=1e-12)
        assert_allclose(many.cov[k], one.cov, rtol=1e-6, atol=1e-12)
        assert many.n[k] == one.n == (170 if k == 1 else 200)
    assert_array_equal(np.isnan(sg.fit(x, nan_policy="propagate").alpha), np.arange(columns) == 1)


@pytest.mark.parametrize("columns", [3, 70])
def test_only_a_column_at_an_edge_loses_its_standard_error(columns):
    x = draw(size=(200, columns))
    x[:, 1] = np.linspace(-1, 1, 200)
    fit = sg.fit(x)
    assert_array_equal(fit.at_boundary, np.arange(columns) == 1)
    expected = np.zeros((columns, 3, 3), bool)
    expected[1, 2, :] = expected[1, :, 2] = True
    assert_array_equal(np.isnan(fit.cov), expected)
    assert_array_equal(sg.fit(x, alpha=2).at_boundary, np.zeros(columns, bool), strict=True)


def test_intervals_and_the_result():
    fit = sg.fit(draw())
    assert_allclose(
        fit.confidence_interval(0.9)["alpha"], stats.norm.interval(0.9, fit.alpha, fit.stderr["alpha"])
    )
    assert pickle.loads(pickle.dumps(fit)).to_dict() == fit.to_dict()
    assert len(repr(fit)) < 100
    with pytest.raises(AttributeError):
        fit.alpha = 1
    held = sg.fit(draw(), alpha=1, loc=0, scale=1)
    assert (held.free, held.cov.shape) == ((), (0, 0))
    assert_allclose(held.loglik, stats.cauchy.logpdf(draw()).sum())


def test_the_higher_of_the_maxima_at_and_below_alpha_two_is_found():
    x = draw(2, size=(50, 1500))
    best = sg.fit(x).loglik
    assert (best >= stats.norm.logpdf(x, x.mean(axis=0), x.std(axis=0)).sum(axis=0) - 1e-8).all()
    assert (best >= sg.fit(x, alpha=1.5).loglik - 1e-8).all()


@pytest.mark.parametrize("beta", [0.0, None])
@pytest.mark.parametrize(
    ("make", "rival"),
    [
        (lambda z, u: z + 100 * (u < 0.35), (0.47, 0, 0, 2)),
        (lambda z, u: np.where(u < 0.3, 1e-5 * z, z), (0.24, 0, 0, 0.02)),
    ],
    ids=["two clumps", "a sharp clump within a wide one"],
)
@pytest.mark.filterwarnings("ignore::stablegof.StableGofWarning")
def test_a_law_on_one_clump_beats_the_one_that_spans_them(make, rival, beta):
    rng = np.random.default_rng(0)
    x = make(rng.normal(size=400), rng.random(400))
    spanning, on_a_clump = (
        stats.norm.logpdf(x, x.mean(), x.std()).sum(),
        sg.levy_stable.logpdf(x, *rival).sum(),
    )
    fit = sg.fit(x, beta=beta)
    assert fit.converged
    assert fit.loglik >= on_a_clump > spanning + 50


def test_a_gaussian_that_spans_several_clumps_is_not_missed():
    x = np.random.default_rng(0).normal(size=1000) + np.repeat([-30, 0, 5, 36], 250)
    assert sg.fit(x).loglik >= stats.norm.logpdf(x, x.mean(), x.std()).sum() - 1e-8


@pytest.mark.parametrize("law", [1584, 1749, 3408, 3702])
def test_samples_with_many_maxima_reach_the_likelihood_of_the_truth(law):
    """Three nearly one-sided laws, and 21 points with alpha = 0.3."""
    outcomes = fits.outcomes(np.random.default_rng([0, law]), skewed=True)
    assert {outcome for outcome, _ in outcomes} == {"good"}


def test_eleven_points_with_a_small_alpha_claim_no_poor_maximum():
    outcomes = fits.outcomes(np.random.default_rng([0, 2966]), skewed=False)
    assert {outcome for outcome, _ in outcomes} == {"good", "not converged"}
