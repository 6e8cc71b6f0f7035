"""The models' likelihood against a plain twin, least squares and the package arch."""

import numpy as np
import pytest
from arch import arch_model
from numpy.testing import assert_allclose
from scipy import optimize, stats

import stablegof as sg
from stablegof.estimation.constraints import Constraints
from stablegof.estimation.mle import MLE
from stablegof.models.choice import resolve_model
from stablegof.models.design import typical_size
from validation.processes import Garch, Linear

pytestmark = pytest.mark.filterwarnings("ignore::stablegof.StableGofWarning")
EXOG = np.random.default_rng(0).normal(size=(400, 2)) + np.array([0, 3])


def twin(y, p, first, power=1.0, exog=None, lags=0):
    """The log-likelihood, straight from the definition."""
    e = y[lags:] - p["loc"] - sum(p[f"lag{k}"] * y[lags - k : -k] for k in range(1, lags + 1))
    if exog is not None:
        e = e - exog[lags:] @ [p["x1"], p["x2"]]
    s = np.full(len(e), p.get("scale", first))
    for t in range(1, len(e) if "omega" in p else 0):
        news = p["rise"] * max(e[t - 1], 0) ** power + p.get("fall", p["rise"]) * max(-e[t - 1], 0) ** power
        s[t] = (p["omega"] + news + p["memory"] * s[t - 1] ** power) ** (1 / power)
    law = sg.levy_stable(p["alpha"], p["beta"])
    law.parameterization = "S0"
    return (law.logpdf(e / s) - np.log(s)).sum()


def garch_series(n=400, **options):
    return Garch(**({"alpha": 1.6, "rise": 0.12, "fall": 0.2, "memory": 0.6} | options)).rvs(
        n, np.random.default_rng(1)
    )


CASES = {
    "regression": (
        Linear(1.3, 0.4, EXOG, 0.5).rvs(400, np.random.default_rng(1)),
        sg.Regression(EXOG, 2),
        {"exog": EXOG, "lags": 2},
    ),
    "small alpha": (
        Linear(0.6, 0.4, EXOG).rvs(400, np.random.default_rng(1)),
        sg.Regression(EXOG),
        {"exog": EXOG},
    ),
    "garch": (garch_series(), sg.GARCH(), {}),
    "no leverage": (garch_series(power=2), sg.GARCH(leverage=False, power=2), {"power": 2}),
    "garch with a mean": (
        garch_series(power=1.5) + EXOG @ [1, 2],
        sg.GARCH(power=1.5, mean=sg.Regression(EXOG, 1)),
        {"power": 1.5, "exog": EXOG, "lags": 1},
    ),
}


@pytest.mark.parametrize("beta", [0.0, None])
@pytest.mark.parametrize("case", CASES)
def test_the_fit_is_a_maximum_of_the_twin(case, beta):
    y, model, form = CASES[case]
    fit = sg.fit(y, model=model, beta=beta)
    given = {name: value for name, value in fit.params.items() if name != "fall" or "fall" in fit.free}

    def loglik(step):
        moved = {name: given[name] + change for name, change in zip(fit.free, step, strict=True)}
        return twin(y, given | moved, fit.conditional_scale[0], **form)

    assert fit.converged
    assert not fit.at_boundary
    assert_allclose(fit.loglik, loglik(np.zeros(len(fit.free))), rtol=1e-10)
    for step in 0.003 * np.linalg.cholesky(fit.cov).T:
        assert max(loglik(step), loglik(-step)) < fit.loglik + 1e-7


@pytest.mark.parametrize("smoothed", [False, True])
@pytest.mark.parametrize("case", CASES)
def test_the_derivatives_are_those_of_the_value(case, smoothed):
    y, model, _ = CASES[case]
    fitted = resolve_model(model, Constraints(None, None, None, None, "S0"), MLE()).fit(y[None])
    problem = fitted.likelihood.smoothed() if smoothed else fitted.likelihood
    theta = fitted.solution.theta[0] * 1.02 + 0.003
    steps, rows = 1e-6 * np.eye(len(theta)), np.zeros(len(theta), np.intp)
    here, ahead, behind = (problem.evaluate(rows, theta + sign * steps) for sign in (0, 1, -1))
    assert_allclose((ahead.value - behind.value) / 2e-6, here.gradient[0], atol=2e-6)
    assert_allclose((ahead.gradient - behind.gradient) / 2e-6, here.hessian[0], atol=2e-4, rtol=1e-4)


def test_the_covariance_is_the_inverse_curvature_of_the_twin():
    y, model, form = CASES["no leverage"]
    fit = sg.fit(y, model=model)
    axes = 0.02 * np.linalg.cholesky(fit.cov).T

    def loglik(step):
        moved = {name: fit.params[name] + change for name, change in zip(fit.free, step, strict=True)}
        return twin(y, moved | {"beta": 0}, fit.conditional_scale[0], **form)

    curvature = [[loglik(a + b) - loglik(a - b) - loglik(b - a) + loglik(-a - b) for a in axes] for b in axes]
    assert_allclose(np.array(curvature) / (4 * 0.02**2), -np.eye(len(axes)), atol=0.01)


def test_at_alpha_two_a_regression_is_least_squares():
    y = Linear(2, 0, EXOG, 0.5).rvs(400, np.random.default_rng(1))
    columns = np.column_stack([np.ones(399), EXOG[1:], y[:-1]])
    slopes, (squares,), *_ = np.linalg.lstsq(columns, y[1:])
    fit = sg.fit(y, model=sg.Regression(EXOG, lags=1), alpha=2)
    assert fit.free == ("loc", "x1", "x2", "lag1", "scale")
    assert_allclose([fit.params[name] for name in fit.free], [*slopes, (squares / 399 / 2) ** 0.5], rtol=1e-9)
    assert_allclose(fit.cov[:4, :4], squares / 399 * np.linalg.inv(columns.T @ columns), rtol=1e-7)
    # The likelihood ratio of one slope is n log(1 + t^2 / n).
    reach = fit.stderr["x2"] * np.sqrt(399 * np.expm1(stats.chi2.ppf(0.9, 1) / 399))
    assert_allclose(
        fit.confidence_interval(0.9, "profile")["x2"], slopes[2] + np.array([-reach, reach]), rtol=1e-6
    )


@pytest.mark.parametrize("power", [1.0, 2.0])
def test_at_alpha_two_garch_is_that_of_arch(power):
    y = Garch(2, omega=0.1, rise=0.04, fall=0.1, memory=0.75, power=power).rvs(3000, np.random.default_rng(2))
    fit, ratio = sg.fit(y, model=sg.GARCH(power=power), alpha=2), 2 ** (power / 2)  # the variance is 2 s^2
    theirs = arch_model(y, o=1, power=power).fit(disp="off")
    mu, omega, rise, extra, memory = theirs.params
    want = {
        "loc": mu,
        "omega": omega / ratio,
        "rise": rise / ratio,
        "fall": (rise + extra) / ratio,
        "memory": memory,
    }
    for name, value in want.items():  # the two recursions start differently
        assert abs(fit.params[name] - value) < 0.2 * fit.stderr[name]
    assert abs(fit.loglik - theirs.loglikelihood) < 1
    assert_allclose(2**0.5 * fit.conditional_scale[100:], theirs.conditional_volatility[100:], rtol=0.02)


def test_a_regression_on_nothing_is_the_fit_of_independent_draws():
    x = sg.levy_stable.rvs(1.4, 0.5, size=300, random_state=1)
    plain, fit = sg.fit(x, beta=None, parameterization="S0"), sg.fit(x, beta=None, model=sg.Regression())
    assert_allclose(list(fit.params.values()), [plain.loc, plain.scale, plain.alpha, plain.beta], atol=1e-8)
    for name, ends in plain.confidence_interval(0.95, "profile").items():
        assert_allclose(fit.confidence_interval(0.95, "profile")[name], ends, atol=1e-5)


def test_a_profile_interval_of_garch_ends_where_the_twin_has_fallen_by_the_critical_value():
    y = garch_series(200, power=2)
    fit = sg.fit(y, model=sg.GARCH(leverage=False, power=2), loc=0.05, alpha=1.6)
    for end in fit.confidence_interval(0.9, "profile")["memory"]:

        def loss(logs, end=end):
            p = {
                "loc": 0.05,
                "omega": np.exp(logs[0]),
                "rise": np.exp(logs[1]),
                "memory": end,
                "alpha": 1.6,
                "beta": 0,
            }
            return -twin(y, p, fit.conditional_scale[0], 2)

        best = optimize.minimize(loss, np.log([fit.params["omega"], fit.params["rise"]]))
        assert_allclose(2 * (fit.loglik + best.fun), stats.chi2.ppf(0.9, 1), atol=1e-4)


@pytest.mark.parametrize("n", [1, 2, 7, 100])
def test_the_typical_size_is_numpys_median(n):
    values = np.random.default_rng(n).standard_cauchy((3, 2, n))
    assert_allclose(typical_size(values), np.median(abs(values), axis=-1), rtol=1e-15)


def test_the_oil_returns_match_a_general_optimiser():
    returns = np.diff(np.log(sg.datasets.wti()))
    test = sg.gof_test(returns, model="garch")
    found = [test.fit.params[name] for name in ("alpha", "rise", "fall", "memory")]
    assert_allclose(found, [1.849, 0.031, 0.053, 0.941], atol=6e-4)
    assert abs(test.fit.loglik - sg.fit(returns).loglik - 673) < 1
    assert_allclose(test.pvalue, sg.gof_test(test.fit.residuals).pvalue, rtol=1e-9)
    assert 2e-7 < test.pvalue < 4e-7
