"""Results, in words."""

from typing import TYPE_CHECKING, Any

import numpy as np

from ..report.page import Facts, Heading, Page, Paragraph, Table

if TYPE_CHECKING:
    from .results import FitResult, GofResult

_LEVELS = (0.1, 0.05, 0.01)
_ORDER = ("alpha", "beta", "loc", "scale")
_MOST_ROWS = 200


def _number(value: float, digits: int = 6) -> str:
    return "-" if np.isnan(value) else f"{value:.{digits}g}"


def show_pvalue(value: float) -> str:
    return "< 1e-300" if value < 1e-300 else _number(value, 3)


def _fixed(fit: "FitResult", name: str) -> float | None:
    values = np.ravel(getattr(fit, name))
    return None if name in fit.free else float(np.fmax.reduce(values))


def _family(fit: "FitResult") -> str:
    alpha, beta = _fixed(fit, "alpha"), _fixed(fit, "beta")
    held = [f"{name} = {value:g}" for name, value in (("alpha", alpha), ("beta", beta)) if value]
    return f"{'symmetric ' * (beta == 0)}stable law" + (f" with {' and '.join(held)}" if held else "")


def _estimator(fit: "FitResult") -> str:
    if fit.estimator == "mle":
        return "maximum likelihood"
    return f"EISE, with weight exp(-{fit.estimator.nu:g} |t|^{fit.estimator.index:g})"


def _data(fit: "FitResult") -> str:
    if np.ndim(fit.n):
        return f"{np.size(fit.n):,} samples"
    return f"{fit.names[0] + ', ' if fit.names else ''}{fit.n:,} observations"


def _label(fit: "FitResult", name: str) -> str:
    return f"loc ({fit.parameterization})" if name == "loc" else name


def _estimates(fit: "FitResult") -> Table:
    intervals, rows = fit.confidence_interval(0.95), []
    for name in _ORDER:
        error, interval = "fixed", ""
        if name in fit.free and np.isnan(fit.stderr[name]):
            error, interval = "none", "at an edge" if fit.converged else ""
        elif name in fit.free:
            error = _number(fit.stderr[name], 3)
            interval = " to ".join(_number(end, 5) for end in intervals[name])
        rows.append([_label(fit, name), _number(getattr(fit, name), 7), error, interval])
    return Table(["Parameter", "Estimate", "Std. error", "95% interval"], rows)


def _series(fit: "FitResult", extra: dict[str, list[str]]) -> Page:
    """One row for each sample."""
    count = min(np.size(fit.n), _MOST_ROWS)
    columns = {
        "Series": list(fit.names or map(str, range(count))),
        "n": [f"{n:,}" for n in np.ravel(fit.n)[:count]],
        **{
            _label(fit, name): [_number(v, 5) for v in np.ravel(getattr(fit, name))[:count]]
            for name in _ORDER
        },
        **extra,
    }
    page: Page = [Table(list(columns), [[column[k] for column in columns.values()] for k in range(count)])]
    if count < np.size(fit.n):
        page.append(Paragraph(f"These are the first {count} samples; the result's arrays hold all of them."))
    return page


def _notes(fit: "FitResult", warnings: tuple[str, ...]) -> Page:
    notes = []
    if "alpha" in fit.free and np.any(np.equal(fit.alpha, 2)):
        notes.append(
            "At alpha = 2, the normal law, alpha has no standard error, and the theory takes it as known."
        )
    near_one = (abs(np.subtract(fit.alpha, 1)) < 0.15) & ("beta" in fit.free or np.not_equal(fit.beta, 0))
    if fit.parameterization == "S1" and "loc" in fit.free and np.any(near_one):
        notes.append(
            "Near alpha = 1 the S1 loc of a skewed law is ill-conditioned: it runs to infinity while the law "
            'stays put. Use form S0 (parameterization="S0", or --parameterization S0).'
        )
    return [*(Paragraph(note, "Note") for note in notes), *(Paragraph(text, "Warning") for text in warnings)]


def of_fit(fit: "FitResult") -> Page:
    facts = [("Data", _data(fit)), ("Estimator", _estimator(fit))]
    if np.ndim(fit.n):
        errors = {
            f"s.e. {name}": [_number(v, 2) for v in fit.stderr[name].ravel()[:_MOST_ROWS]]
            for name in _ORDER[:2]
            if name in fit.free
        }
        body = _series(fit, errors)
    else:
        facts += [("Log-likelihood", _number(fit.loglik, 9)), ("Converged", "yes" if fit.converged else "NO")]
        body = [_estimates(fit)]
    return [Heading(f"Fit of a {_family(fit)}"), Facts(facts), *body, *_notes(fit, fit.warnings)]


def _method(test: "GofResult") -> str:
    if test.method == "bootstrap":
        return f"bootstrap of the pivot, {test.n_resamples:,} replicates"
    if test.alpha_range:
        return "asymptotic, least favourable alpha in [{:g}, {:g}]".format(*test.alpha_range)
    return "asymptotic"


def _verdict(test: "GofResult") -> str:
    family = _family(test.fit)
    if not test.fit.converged:
        return "None: there is no fit that converged."
    caveat = " Read the warnings below before relying on this." if test.warnings else ""
    if test.pvalue <= 0.05:
        level = "1%" if test.pvalue <= 0.01 else "5%"
        return f"Rejected at the {level} level: the data do not look like independent draws from a {family}.{caveat}"
    return (
        f"Not rejected at the 5% level: the data are consistent with a {family}. That does not show that they "
        f"are stable, since other laws may fit as well.{caveat}"
    )


def _short_verdict(pvalue: Any, converged: Any) -> str:
    return "no fit" if not converged else "rejected" if pvalue <= 0.05 else "not rejected"


def of_test(test: "GofResult") -> Page:
    fit = test.fit
    facts = [
        ("Data", _data(fit)),
        ("Null hypothesis", f"the data are independent draws from a {_family(fit)}"),
        ("Alternative", "they come from some other law"),
        ("Estimator", _estimator(fit)),
        ("Weight", f"exp(-kappa |t|), kappa = {test.kappa:g}"),
        ("Method", _method(test)),
    ]
    if np.ndim(fit.n):
        pvalues, converged = test.pvalue.ravel()[:_MOST_ROWS], fit.converged.ravel()[:_MOST_ROWS]
        extra = {
            "D": [_number(value, 5) for value in test.statistic.ravel()[:_MOST_ROWS]],
            "p-value": list(map(show_pvalue, pvalues)),
            "At 5%": list(map(_short_verdict, pvalues, converged)),
        }
        rejected = np.count_nonzero((test.pvalue <= 0.05) & fit.converged)
        verdict = (
            f"Rejected at the 5% level in {rejected:,} of {test.pvalue.size:,} samples, with no correction for "
            "multiple testing. A sample that is not rejected is not thereby shown to be stable."
        )
        body = _series(fit, extra)
    else:
        points = ", ".join(f"{_number(test.critical_value(level), 4)} ({level:.0%})" for level in _LEVELS)
        outcome = [
            ("Statistic D", _number(test.statistic, 5)),
            ("Critical values", points),
            ("p-value", show_pvalue(test.pvalue)),
        ]
        body, verdict = [_estimates(fit), Facts(outcome)], _verdict(test)
    title = Heading("Goodness-of-fit test for a stable law (Matsui and Takemura)")
    return [title, Facts(facts), *body, Paragraph(verdict, "Verdict"), *_notes(fit, test.warnings)]
