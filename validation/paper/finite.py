"""Tables 4 to 15: finite-sample upper points of D, and the power that they give."""

from collections.abc import Iterator
from functools import cache
from typing import Any

import numpy as np
from scipy import stats

import stablegof as sg

from ..montecarlo import Effort, generator, quiet
from . import plain
from .entries import LEVELS, Entry, Erratum, Row, Z, cell

_NULL_SAMPLES, _THEIR_NULL_SAMPLES = 16_000, 5000
_POWER_SAMPLES, _THEIR_POWER_SAMPLES = 4000, 1000
_REFITTED = 200
_DISPUTED_POINT = ("H1", "1.0", "100", "1", "5%")
_DISPUTED_POWER = ("1.8", "200", "1", "1", "5%")


@cache
def _null_statistics(hypothesis: str, alpha: float, n: int, kappa: float, effort: Effort) -> np.ndarray:
    name, fixed = f"{hypothesis} {alpha} {n}", alpha if hypothesis == "H2" else None
    return effort.simulate(
        name, sg.levy_stable(alpha, 0), n, _NULL_SAMPLES, alpha=fixed, kappa=kappa
    ).statistic


def _upper_points(statistics: np.ndarray, level: float, against: int = _THEIR_NULL_SAMPLES) -> np.ndarray:
    """Our point, and the lowest and highest that a run of `against` samples could find.

    The mass above a sample quantile has a binomial error, whatever the law.
    """
    reach = Z * np.sqrt(level * (1 - level) * (1 / len(statistics) + 1 / against))
    return np.quantile(statistics, 1 - level + np.array([0, -reach, reach]))


def points(row: Row, effort: Effort) -> Iterator[Entry]:
    alpha, n, kappa = float(row["alpha"]), int(row["n"]), float(row["kappa"])
    statistics = _null_statistics(row["hypothesis"], alpha, n, kappa, effort)
    for name, level in LEVELS.items():
        where = cell(row, "hypothesis", "alpha", "n", "kappa", level=name)
        ours, low, high = _upper_points(statistics, level)
        disputed = tuple(where.values()) == _DISPUTED_POINT
        erratum = _second_cauchy_run(n, kappa, level, ours, effort) if disputed else None
        yield Entry(where, row[name], ours, low, high, erratum)


def power(row: Row, effort: Effort) -> Iterator[Entry]:
    """The paper's normal alternative has variance 1 in the text and 2 in the tables; D is blind to scale."""
    alpha, n, kappa, df = float(row["alpha"]), int(row["n"]), float(row["kappa"]), float(row["df"])
    dist = stats.t(df) if df < np.inf else stats.norm()
    statistics = effort.simulate(f"t {df} {n}", dist, n, _POWER_SAMPLES, alpha=alpha, kappa=kappa).statistic
    # In arcsin(sqrt(rate)) the binomial error does not depend on the rate, so it holds near 0 and 100%.
    sampling = Z / 2 * np.sqrt(1 / len(statistics) + 1 / _THEIR_POWER_SAMPLES)
    for name, level in LEVELS.items():
        critical = _upper_points(_null_statistics("H2", alpha, n, kappa, effort), level)
        ours, most, least = np.arcsin(np.sqrt((statistics[:, None] > critical).mean(axis=0)))
        angles = [ours, ours - np.hypot(sampling, ours - least), ours + np.hypot(sampling, most - ours)]
        percent = 100 * np.sin(np.clip(angles, 0, np.pi / 2)) ** 2
        where, erratum = cell(row, "alpha", "n", "df", "kappa", level=name), None
        if tuple(where.values()) == _DISPUTED_POWER:
            independent, same = _recompute(dist, n, alpha, kappa, effort)
            rate = 100 * (independent > critical[2]).mean()
            evidence = (
                f"{same.evidence}, and {rate:.1f}% of them exceed even the highest critical value allowed"
            )
            erratum = Erratum(evidence, same.holds and percent[1] <= rate <= percent[2])
        yield Entry(where, row[name], *percent, erratum)


def _recompute(
    dist: Any, n: int, alpha: float | None, kappa: float, effort: Effort
) -> tuple[np.ndarray, Erratum]:
    """D by independent code, and whether ours is the same, sample by sample."""
    samples = dist.rvs(size=(effort.count(_REFITTED), n), random_state=generator("recompute"))
    independent = np.array([plain.statistic(x, alpha, kappa) for x in samples])
    with quiet():
        ours = sg.gof_test(samples, alpha=alpha, kappa=kappa, axis=1).statistic
    gap = abs(ours / independent - 1).max()
    return independent, Erratum(
        f"independent code gives our D to {gap:.0e} in {len(ours)} samples", gap < 1e-3
    )


def _second_cauchy_run(n: int, kappa: float, level: float, ours: float, effort: Effort) -> Erratum:
    """Our D is right sample by sample, and more samples, drawn by SciPy, give our point again."""
    _, same = _recompute(stats.cauchy(), n, None, kappa, effort)
    again = effort.simulate("SciPy's Cauchy", stats.cauchy(), n, 3 * _NULL_SAMPLES, kappa=kappa).statistic
    point, low, high = _upper_points(again, level, against=effort.count(_NULL_SAMPLES))
    evidence = f"{same.evidence}; {len(again):,} more, drawn by SciPy, give {point:.3f}"
    return Erratum(evidence, same.holds and low <= ours <= high)
