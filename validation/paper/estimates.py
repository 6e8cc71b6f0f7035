"""Table 3: the mean of the MLE, and the inverse of n times its covariance."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np
from scipy import stats

import stablegof as sg

from ..montecarlo import Effort, generator
from . import plain
from .entries import Entry, Erratum, Row, Z, cell

_SAMPLES, _THEIR_SAMPLES, _REFITTED = 8000, 1000, 100
_COLUMNS = ("mean_loc", "mean_scale", "mean_alpha", "I11", "I22", "I33", "I12", "I13", "I23")
_DISPUTED = {("2.0", "50"), ("2.0", "100"), ("2.0", "200"), ("1.5", "50")}


def _summary(theta: np.ndarray, n: int) -> np.ndarray:
    information = np.linalg.inv(n * np.cov(theta.T))
    return np.concatenate([theta.mean(axis=0), information[[0, 1, 2, 0, 0, 1], [0, 1, 2, 1, 2, 2]]])


def estimates(row: Row, effort: Effort) -> Iterator[Entry]:
    alpha, n = float(row["alpha"]), int(row["n"])
    rng = generator(f"estimates {alpha} {n}")
    # SciPy's draws, so that the evidence on a disputed row owes nothing to ours.
    samples = stats.levy_stable.rvs(alpha, 0, size=(effort.count(_SAMPLES), n), random_state=rng)
    fit = sg.fit(samples, axis=1, workers=effort.workers)
    theta = np.column_stack([fit.loc, fit.scale, fit.alpha])

    # The estimates are far from normal near alpha = 2, so the error of 1,000 of them comes from resampling.
    theirs = np.std([_summary(rng.choice(theta, _THEIR_SAMPLES), n) for _ in range(1000)], axis=0)
    reaches = Z * theirs * np.sqrt(1 + _THEIR_SAMPLES / len(theta))
    entries = {
        name: Entry(cell(row, "alpha", "n", entry=name), row[name], ours, ours - reach, ours + reach)
        for name, ours, reach in zip(_COLUMNS, _summary(theta, n), reaches, strict=True)
    }
    if (row["alpha"], row["n"]) in _DISPUTED:
        erratum = _refit(samples[: effort.count(_REFITTED)], theta)
        entries |= {
            name: replace(entry, erratum=erratum)
            for name, entry in entries.items()
            if entry.verdict != "agrees"
        }
    if alpha == 2:
        entries["I11"] = _with_bound(entries["I11"], len(theta))
    yield from entries.values()


def _refit(samples: np.ndarray, theta: np.ndarray) -> Erratum:
    gap = abs(np.array([plain.fit(x) for x in samples]) - theta[: len(samples)]).max()
    return Erratum(f"an independent fit of {len(samples)} samples is within {gap:.0e} of ours", gap < 1e-3)


def _with_bound(entry: Entry, count: int) -> Entry:
    """For normal data of variance 2, no unbiased estimate of loc has a variance below 2 / n (Cramér-Rao).

    The MLE is the sample mean plus a term independent of it (Basu), so over `count` samples I11 is at most
    0.5 (count - 1) / chi-square(count - 3) in law.
    """
    if entry.erratum is None:
        return entry
    chance = stats.chi2.cdf(0.5 * (_THEIR_SAMPLES - 1) / float(entry.printed), _THEIR_SAMPLES - 3)
    ceiling = 0.5 * (count - 1) / stats.chi2.ppf(stats.norm.sf(Z), count - 3)
    evidence = f"{entry.erratum.evidence}; the bound is 0.5, and the printed value has chance {chance:.0e}"
    return replace(entry, erratum=Erratum(evidence, entry.erratum.holds and entry.ours < ceiling))
