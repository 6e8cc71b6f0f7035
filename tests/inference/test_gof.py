import json
import pickle
import re
import subprocess
import sys
import warnings

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy import stats

import stablegof as sg

quietly = pytest.mark.filterwarnings("ignore::stablegof.StableGofWarning")


def draw(alpha=1.5, beta=0.0, size=300, seed=0):
    return sg.levy_stable.rvs(alpha, beta, size=size, random_state=seed)


@quietly
def test_the_oil_prices():
    """The expected values are from an independent computation in extended precision."""
    returns = np.diff(np.log(sg.datasets.wti()))
    mle, eise = sg.gof_test(returns), sg.gof_test(returns, estimator="eise")
    assert mle.fit.n == 8320
    assert_allclose(
        [mle.fit.alpha, mle.fit.scale, eise.fit.alpha], [1.654726837, 0.013258192937, 1.6082586724], rtol=1e-9
    )
    assert_allclose([mle.statistic, mle.pvalue, eise.pvalue], [0.66906, 1.30249e-7, 1.21131e-6], rtol=2e-5)


def test_importing_and_testing_do_not_load_scipy():
    code = "import sys, stablegof.cli as c; c.main(['test', '--example']); sys.exit('scipy' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code], capture_output=True).returncode == 0


@pytest.mark.parametrize("kappa", [0.1, 2.5, 100])
def test_the_statistic_has_the_cauchy_closed_form(kappa):
    y = draw(1, size=1500)
    want = np.sum(2 * kappa / (kappa**2 + np.subtract.outer(y, y) ** 2)) / 1500 + 3000 / (2 + kappa)
    want -= 4 * np.sum((1 + kappa) / ((1 + kappa) ** 2 + y**2))
    assert_allclose(sg.statistic(5 + 3 * y, 1, 0, 5, 3, kappa=kappa), want, rtol=1e-9)


@pytest.mark.parametrize(
    "options", [{}, {"alpha": 1.4}, {"estimator": "eise", "kappa": 1}, {"beta": None}, {"beta": 0.3}]
)
def test_the_p_value_is_the_tail_of_the_null_law_at_the_estimates(options):
    result = sg.gof_test(draw(), **options)
    fit = result.fit
    law = sg.null_distribution(
        fit.alpha, fit.beta, kappa=result.kappa, estimator=fit.estimator, free=fit.free
    )
    assert_allclose(
        result.statistic, sg.statistic(draw(), fit.alpha, fit.beta, fit.loc, fit.scale, kappa=result.kappa)
    )
    assert_allclose([result.pvalue, result.critical_value(0.1)], [law.sf(result.statistic), law.isf(0.1)])
    assert pickle.loads(pickle.dumps(result)).critical_value(0.1) == result.critical_value(0.1)
    assert json.loads(json.dumps(result.to_dict(), allow_nan=False))["fit"]["n"] == 300


def test_h2_has_the_papers_critical_value():
    assert_allclose(sg.gof_test(draw(), alpha=1.5).critical_value(0.05), 0.1697, rtol=3e-3)


def test_alpha_range_takes_the_least_favourable_alpha():
    result = sg.gof_test(draw(), alpha_range=(1.2, 1.9))
    laws = [sg.null_distribution(alpha) for alpha in np.linspace(1.2, 1.9, 8)]
    assert_allclose(result.pvalue, max(law.sf(result.statistic) for law in laws), rtol=1e-5)
    assert_allclose(result.critical_value(0.05), 0.2041, rtol=3e-3)  # the paper's point at alpha = 1.2


@quietly
def test_many_columns_keep_their_far_tail_p_values():
    x = np.column_stack([np.random.default_rng(1).exponential(size=400), draw(size=(400, 69))])
    many = sg.gof_test(x)
    assert many.pvalue[0] < 1e-20
    assert_allclose(many.pvalue[:4], [sg.gof_test(column).pvalue for column in x.T[:4]], rtol=2e-5)


def test_a_data_frame_with_columns_of_different_length():
    frame = pd.DataFrame({"oil": draw(), "<b>$gas$": np.r_[draw(size=200, seed=1), [np.nan] * 100]})
    result = sg.gof_test(frame, nan_policy="omit")
    assert_array_equal(result.fit.n, [300, 200])
    assert result.pvalue[1] == sg.gof_test(frame.iloc[:200, 1]).pvalue
    assert "<b>$gas$" in result.summary()
    assert "&lt;b&gt;$gas$" in result._repr_html_()
    gappy = sg.gof_test(frame, nan_policy="propagate")
    assert_array_equal(np.isnan([gappy.pvalue, gappy.critical_value()]), [[False, True]] * 2)
    assert np.isnan(sg.gof_test(frame.iloc[:, 1], nan_policy="propagate").pvalue)
    assert sg.gof_test(draw(size=(2, 60, 3)), axis=1).pvalue.shape == (2, 3)


def garch(n):
    x, variance = np.random.default_rng(0).normal(size=n), 1.0
    for k in range(n):
        x[k] *= variance**0.5
        variance = 0.02 + 0.13 * x[k] ** 2 + 0.85 * variance
    return x


@pytest.mark.parametrize(
    ("x", "words"),
    [
        (100 * np.exp(np.cumsum(0.01 * draw(1.8, size=200))), "price levels.*returns"),
        (garch(1500), "volatility clusters"),
        (garch(70000), "volatility clusters"),
        (np.convolve(draw(size=1000), [1, 0.5], "valid"), "serially correlated"),
        (draw().round(), "tied or rounded"),
        (draw(1.4, -0.7, 500), "skewed to the left.*beta=None"),
    ],
)
def test_data_that_break_the_assumptions_are_pointed_out(x, words):
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        result = sg.gof_test(x)
    assert result.warnings == tuple(str(warning.message) for warning in caught)
    assert {warning.filename for warning in caught} == {__file__}
    assert any(re.search(words, text) for text in result.warnings)


@quietly
@pytest.mark.parametrize(("alpha", "n"), [(0.7, 100), (1.5, 30), (1.8, 500)])
def test_clean_samples_seldom_draw_a_warning(alpha, n):
    result = sg.gof_test(draw(alpha, size=(n, 1500)))
    assert len({text.split(":")[0] for text in result.warnings}) <= 0.02 * 1500


@quietly
@pytest.mark.parametrize("options", [{}, {"beta": None}, {"estimator": "eise"}], ids=str)
@pytest.mark.parametrize(
    "make",
    [
        lambda rng: rng.random(400),
        lambda rng: rng.normal(size=400) + 1e6 * (rng.random(400) < 0.5),
        lambda rng: rng.integers(0, 4, 400),
        lambda rng: rng.exponential(size=400),
        lambda rng: rng.uniform(-1, 1, 400) * 1.7e308,
        lambda rng: np.r_[np.zeros(399), 1],
    ],
    ids=["uniform", "clumps", "lattice", "one-sided", "near overflow", "one value"],
)
def test_data_that_are_not_stable_are_rejected(make, options):
    result = sg.gof_test(make(np.random.default_rng(0)), **options)
    assert 0 <= result.pvalue < 0.01
    assert np.isfinite([result.statistic, result.fit.loc, result.fit.scale]).all()
    assert ("Rejected" if result.fit.converged else "no fit that converged") in result.summary()


def test_the_summary_says_what_was_tested_and_claims_no_proof():
    summary = sg.gof_test(draw(), alpha=1.5).summary()
    text = " ".join(summary.split())
    for words in (
        "symmetric stable law with alpha = 1.5",
        "Alternative",
        "loc (S1)",
        "(5%)",
        "does not show that",
    ):
        assert words in text
    assert repr(summary) == summary
    assert pickle.loads(pickle.dumps(summary))._repr_html_() == summary._repr_html_()


def test_simulate_gives_size_and_power():
    null = sg.simulate(sg.levy_stable(1.3, 0, 5, 2), 200, n_samples=2000, rng=1)
    assert stats.kstest(null.pvalue, "uniform").statistic < 0.04
    assert_allclose(
        [null.fit.alpha.mean(), null.fit.loc.mean(), null.fit.scale.mean()], [1.3, 5, 2], atol=0.02
    )
    power = (sg.simulate(stats.t(1), 100, n_samples=500, rng=1, alpha=1.5).pvalue < 0.05).mean()
    assert abs(power - 0.90) < 0.05  # the paper's table
    assert sg.simulate(stats.Normal(), 20, n_samples=3, rng=1).statistic.shape == (3,)
    with pytest.raises(TypeError, match="kapa"):
        sg.simulate(stats.t(1), 100, kapa=1)


def test_eise_with_a_large_weight_in_a_small_sample_names_the_bootstrap():
    with pytest.warns(sg.StableGofWarning, match="too small.*bootstrap"):
        sg.gof_test(draw(size=100), estimator="eise", kappa=10)


def test_the_statistic_of_constant_data():
    want = 20 * (1 / 2.5 - 2 * 3.5 / (3.5**2 + 4) + 1 / 4.5)
    assert_allclose(sg.statistic(np.full(10, 7.0), 1, 0, 1, 3), want, rtol=1e-13)
