"""The models as users meet them."""

import json
import pickle

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose, assert_array_equal

import stablegof as sg
from validation.processes import Garch, Linear

quietly = pytest.mark.filterwarnings("ignore::stablegof.StableGofWarning")
EXOG = np.random.default_rng(0).normal(size=(300, 2))
FRAME = pd.DataFrame(EXOG, columns=["dose", "age"])
Y = Linear(1.5, 0, EXOG).rvs(300, np.random.default_rng(1))
RETURNS = Garch(1.6).rvs(1000, np.random.default_rng(3))


def words(result):
    return " ".join(result.summary().split())


@settings(max_examples=15)
@given(st.floats(-100, 100), st.floats(-100, 100), st.floats(-1e3, 1e3), st.booleans())
def test_equivariance_in_the_data_and_in_each_column(power, other_power, shift, garch):
    y, unit, other = RETURNS[:300] + EXOG @ [2, -1], 10.0**power, -(10.0**other_power)

    def fit(y, exog):
        mean = sg.Regression(exog, lags=1)
        return sg.fit(y, model=sg.GARCH(mean=mean) if garch else mean)

    plain, moved = fit(y, EXOG), fit(unit * (y + shift), (EXOG + np.array([shift, 0])) * [other, 1])
    factors = {"x1": unit / other, "x2": unit, "scale": unit, "omega": unit}
    for name in plain.free[1:]:
        assert_allclose(moved.params[name] / factors.get(name, 1), plain.params[name], atol=1e-6)
        assert_allclose(moved.stderr[name] / abs(factors.get(name, 1)), plain.stderr[name], rtol=1e-3)
    assert_allclose(moved.residuals, plain.residuals, atol=1e-5, rtol=1e-5)


def test_names_forecast_and_storage_of_a_regression():
    fit = sg.fit(pd.Series(Y, name="<y>"), model=sg.Regression(FRAME, lags=1))
    p = fit.params
    assert list(p) == ["loc", "dose", "age", "lag1", "scale", "alpha", "beta"]
    assert "a regression on dose, age, 1 lag" in words(fit)
    assert "&lt;y&gt;" in fit._repr_html_()
    assert_allclose(
        fit.residuals * p["scale"], Y[1:] - p["loc"] - EXOG[1:] @ [p["dose"], p["age"]] - p["lag1"] * Y[:-1]
    )
    want = p["loc"] + 3 * p["dose"] + 4 * p["age"] + p["lag1"] * Y[-1]
    for row in (
        [3, 4],
        [[3, 4]],
        {"age": 4, "dose": 3},
        pd.Series({"age": 4, "dose": 3}),
        pd.DataFrame({"age": [4], "dose": [3]}),
    ):
        assert_allclose(fit.forecast(row).median(), want)
    assert fit.forecast(EXOG[:5]).ppf(0.01).shape == (5,)
    for row, message in (
        (None, "next values of dose, age"),
        ([1], "for each of"),
        ({"a": 1, "b": 2}, "pass dose, age"),
    ):
        with pytest.raises(ValueError, match=message):
            fit.forecast(row)
    stored = pickle.loads(pickle.dumps(fit))
    assert json.loads(json.dumps(stored.to_dict(), allow_nan=False)) == fit.to_dict()
    assert stored.confidence_interval(method="profile") == fit.confidence_interval(method="profile")


def test_tomorrows_law_and_the_days_outside():
    fit = sg.fit(RETURNS, model="garch", beta=None)
    p, e = fit.params, RETURNS[-1] - fit.params["loc"]
    scale = (
        p["omega"] + p["rise"] * max(e, 0) + p["fall"] * max(-e, 0) + p["memory"] * fit.conditional_scale[-1]
    )
    low, high = sg.levy_stable.ppf([0.01, 0.99], fit.alpha, fit.beta) - fit.beta * np.tan(
        np.pi * fit.alpha / 2
    )
    assert_allclose(fit.forecast().ppf(0.01), p["loc"] + scale * low)
    counts = (fit.residuals < low).sum(), (fit.residuals > high).sum()
    assert "{} below the 1% point and {} above the 99% point, against 10.0".format(*counts) in words(fit)
    with pytest.raises(ValueError, match="no exog"):
        fit.forecast([1])


@quietly
@pytest.mark.parametrize(
    ("y", "model"),
    [
        (RETURNS, sg.GARCH()),
        (RETURNS, sg.GARCH(False, 2, sg.Regression(lags=1))),
        (Y, sg.Regression(EXOG, 2)),
    ],
)
def test_paths_follow_the_fitted_model(y, model):
    fit = sg.fit(y, model=model)
    assert_array_equal(fit.rvs(random_state=1), fit.rvs((1, len(y)), np.random.default_rng(1))[0])
    study = sg.simulate(fit, len(y), n_samples=100, rng=1, model=model).fit
    for name in fit.free:
        assert abs(np.median(study.params[name]) - fit.params[name]) < 0.6 * np.std(study.params[name])


@quietly
def test_many_columns_equal_one_at_a_time():
    y = np.column_stack([Y, Y[::-1] + EXOG[:, 0], -Y])
    y[5:9, 1] = np.nan
    model = sg.GARCH(mean=sg.Regression(EXOG))
    many = sg.gof_test(y, model=model, nan_policy="omit", workers=2)
    for k in range(3):
        one = sg.gof_test(y[:, k], model=model, nan_policy="omit")
        assert_allclose(
            [values[k] for values in many.fit.params.values()], list(one.fit.params.values()), atol=1e-9
        )
        assert_allclose(many.pvalue[k], one.pvalue, rtol=1e-6)
        assert_allclose(many.fit.residuals[: one.fit.n, k], one.fit.residuals, atol=1e-7)
        assert_allclose(many.fit.forecast([1, 1]).ppf(0.1)[k], one.fit.forecast([1, 1]).ppf(0.1))
    propagated = sg.fit(y.T, axis=1, model=model, nan_policy="propagate")
    assert_array_equal(np.isnan(propagated.alpha), [False, True, False])
    assert propagated.to_dict()["alpha"][1] is None
    assert "3 samples" in words(propagated)


@quietly
@pytest.mark.parametrize("statistic", ["ecf", "combined", "ad"])
def test_the_bootstrap_of_a_model(statistic):
    options = {"model": "garch", "statistic": statistic, "method": "bootstrap", "n_resamples": 39, "rng": 1}
    result = sg.gof_test(RETURNS, **options)
    assert result.pvalue > 0.05
    assert result.to_dict() == sg.gof_test(RETURNS, workers=2, **options).to_dict()
    assert "the errors of a GARCH model (with leverage, power 1)" in words(result)


def test_the_warning_about_dependence_names_its_cure():
    with pytest.warns(sg.StableGofWarning, match='volatility clusters.*model="garch"'):
        sg.gof_test(RETURNS)
    assert sg.gof_test(RETURNS, model="garch").warnings == ()
    y = Linear(1.5, lag=0.3).rvs(500, np.random.default_rng(1))
    with pytest.warns(sg.StableGofWarning, match=r"serially correlated.*lags=1"):
        sg.gof_test(y)
    assert sg.gof_test(y, model=sg.Regression(lags=1)).warnings == ()


def test_few_points_for_the_limit_law_name_the_bootstrap():
    with pytest.warns(sg.StableGofWarning, match="limit law may not hold.*bootstrap"):
        sg.gof_test(Y[:60], model=sg.Regression(EXOG[:60]))


def test_the_edges_are_ordinary_outcomes():
    fit = sg.fit(Garch(2, rise=0, fall=0.15).rvs(1000, np.random.default_rng(4)), model="garch")
    assert (fit.params["rise"], fit.alpha, fit.at_boundary, fit.converged, fit.stationary) == (
        0,
        2,
        True,
        True,
        True,
    )
    assert np.isnan(fit.stderr["rise"])
    assert "rise = 0, an ordinary outcome" in words(fit)
    intervals = fit.confidence_interval()
    assert 0 == intervals["rise"][0] < intervals["rise"][1] < 0.05
    assert 1.9 < intervals["alpha"][0] < intervals["alpha"][1] == 2


@pytest.mark.parametrize(
    ("process", "model"), [(Garch(1.7, memory=0.95), "garch"), (Linear(1.7, lag=1.01), sg.Regression(lags=1))]
)
def test_a_process_that_is_not_stationary_is_fitted_and_said_to_be_so(process, model):
    fit = sg.fit(process.rvs(1000, np.random.default_rng(1)), model=model)
    assert (fit.converged, fit.stationary) == (True, False)
    assert abs(fit.alpha - 1.7) < 3 * fit.stderr["alpha"]
    assert "not stationary" in words(fit)


def test_the_interval_for_a_lag_covers_though_a_few_points_decide_it():
    y = Linear(0.8, lag=0.5).rvs((400, 200), np.random.default_rng(1))
    low, high = sg.fit(y, axis=1, model=sg.Regression(lags=1)).confidence_interval()["lag1"]
    assert 0.92 < ((low < 0.5) & (high > 0.5)).mean() < 0.98


def test_missing_values():
    y, exog = Y.copy(), EXOG.copy()
    y[3], exog[[7, 8], 1] = np.nan, np.nan
    whole = np.isfinite(y + exog[:, 1])
    omitted = sg.fit(y, model=sg.Regression(exog), nan_policy="omit")
    assert omitted.params == sg.fit(y[whole], model=sg.Regression(exog[whole])).params
    with pytest.warns(
        sg.StableGofWarning, match="3 of 300 observations were missing. Their gaps were closed"
    ):
        assert sg.fit(y, model=sg.Regression(exog, 1), nan_policy="omit").n == 296
    with pytest.raises(ValueError, match=r'series with memory.*nan_policy="omit"'):
        sg.fit(y, model="garch")
    with pytest.raises(ValueError, match=r'exog has missing.*2 rows.*nan_policy="omit"'):
        sg.fit(Y, model=sg.Regression(exog))


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (
            lambda: sg.fit(Y, model=sg.Regression(FRAME.assign(both=FRAME.dose - FRAME.age + 1))),
            "'dose', 'age', 'both' are collinear.*leave one out",
        ),
        (
            lambda: sg.fit(Y, model=sg.Regression(FRAME.assign(one=1))),
            "'one' of exog is constant.*leave that column out",
        ),
        (lambda: sg.fit(Y[1:], model=sg.Regression(EXOG)), "300 rows, but the data have length 299"),
        (lambda: sg.simulate(sg.levy_stable(1, 0), 50, model=sg.Regression(EXOG)), "300 rows"),
        (
            lambda: sg.fit(pd.Series(Y, index=range(1, 301)), model=sg.Regression(FRAME)),
            "different pandas indexes.*align",
        ),
        (lambda: sg.fit(Y[:25], model="garch"), "too few for a model with 6 parameters: pass at least 30"),
        (lambda: sg.fit(EXOG @ [1, 2], model=sg.Regression(EXOG)), "fit the data exactly"),
        (lambda: sg.fit(np.r_[1.7e308, Y / 1e3, Y], model="garch"), "overflows.*rescale"),
        (lambda: sg.fit(np.tile([1.7e308, -1.7e308, -1.6e308], 20), model=sg.Regression()), "overflows"),
        (lambda: sg.fit(np.r_[Y, 1e200, Y], model="garch"), "over 1e154 times.*missing values"),
        (lambda: sg.fit(Y, model="arma"), "model must be"),
        (lambda: sg.fit(Y, model="garch", estimator="eise"), 'estimator="mle"'),
        (lambda: sg.fit(Y, model="garch", scale=1), "leave out scale"),
        (lambda: sg.Regression({"beta": Y}), "'beta'.*rename"),
        (lambda: sg.Regression(FRAME.assign(day=pd.Timestamp("2020"))), "day"),
        (lambda: sg.Regression(np.r_[Y, np.inf]), "infinite"),
        (lambda: sg.Regression(lags=-1), "at least 0"),
        (lambda: sg.GARCH(power=0), "power must lie"),
        (lambda: sg.GARCH(mean=EXOG), "mean must be a Regression"),
    ],
)
def test_bad_input(call, message):
    with pytest.raises(ValueError, match=message):
        call()
