"""Confidence intervals: Wald's, and near an edge of the family those of the likelihood ratio."""

import warnings
from collections.abc import Sequence
from dataclasses import dataclass
from statistics import NormalDist
from typing import Any, NamedTuple

import numpy as np

from .. import _checks as check
from .._blas import one_blas_thread
from .._checks import MIN_ALPHA, Array, StableGofWarning
from ..estimation.optimiser import Mask
from ..models.model import Model
from .batch import groups

_RANGES = {
    "alpha": (MIN_ALPHA, 2),
    "beta": (-1, 1),
    "rise": (0, np.inf),
    "fall": (0, np.inf),
    "memory": (0, 1),
}
_ENDS = {"omega": (0,), **_RANGES}
_IN_LOGS = ("scale", "omega")
_NEAR = 3  # standard errors. By simulation, Wald's interval for alpha is too short within about this of 2.

NO_DATA = (
    "This result does not hold its data, so its intervals are Wald's, which are too short near an edge. For "
    "likelihood-ratio intervals, pass the sample to fit."
)
NOT_THE_MLE = (
    "An estimate is near an edge, where Wald intervals are too short. Likelihood-ratio intervals need "
    'estimator="mle".'
)
PROFILED = "An estimate is near an edge of its range, so the intervals are those of the likelihood ratio."


def on_edge(params: dict[str, Any], free: Sequence[str]) -> Any:
    """For each sample, whether a free parameter is at an end of its range."""
    met = params["alpha"] < 0  # False, in the shape of the results
    for name in free:
        for end in _ENDS.get(name, ()):
            met |= params[name] == end
    return met


class Intervals(NamedTuple):
    by_name: dict[str, tuple[Any, Any]]
    note: str  # what a reader should know of the method, if anything


@dataclass(frozen=True)
class Estimates:
    """What intervals are made from. With many samples, each number is an array."""

    values: dict[str, Any]
    stderr: dict[str, Any]
    converged: Any
    by_likelihood: bool
    samples: Sequence[Array | None]  # empty if the result does not hold them
    models: Sequence[Model]

    def confidence_interval(self, level: Any, method: Any) -> dict[str, tuple[Any, Any]]:
        """As users call it."""
        if method is not None:
            check.choice("method, unless it is None,", method, ("wald", "profile"))
        if method == "profile" and not self.by_likelihood:
            raise ValueError(
                'likelihood-ratio intervals need estimator="mle": fit with that, or pass method="wald"'
            )
        intervals = self.intervals(check.level(level), method)
        if intervals.note == NO_DATA:
            warnings.warn(NO_DATA, StableGofWarning, stacklevel=3)
        return intervals.by_name

    @np.errstate(all="ignore")
    def intervals(self, level: float, method: str | None) -> Intervals:
        z, shape = NormalDist().inv_cdf(0.5 + level / 2), np.shape(self.converged)
        ends = {name: self._wald(name, z) for name in self.stderr}
        wanted = np.ravel(self.converged) & (self._near_edge() if method is None else method == "profile")
        note = ""
        if wanted.any():
            note = NOT_THE_MLE if not self.by_likelihood else PROFILED if len(self.samples) else NO_DATA
        if note == PROFILED:
            self._profile(ends, wanted, z * z)
        pairs = {name: rows.T.reshape(2, *shape) for name, rows in ends.items()}
        return Intervals(
            {name: tuple(pair if shape else pair.tolist()) for name, pair in pairs.items()}, note
        )

    def _wald(self, name: str, z: float) -> Array:
        value, reach = np.ravel(self.values[name])[:, None], np.outer(self.stderr[name], [-z, z])
        ends = value * np.exp(reach / value) if name in _IN_LOGS else value + reach
        return np.clip(ends, *_RANGES.get(name, (-np.inf, np.inf)))

    def _near_edge(self) -> Mask:
        near = np.zeros(np.size(self.converged), bool)
        for name, error in self.stderr.items():
            (low, high), value = _RANGES.get(name, (-np.inf, np.inf)), np.ravel(self.values[name])
            near |= ~(
                np.minimum(value - low, high - value) > _NEAR * np.ravel(error)
            )  # on an edge the error is NaN
        return near

    @one_blas_thread()
    def _profile(self, ends: dict[str, Array], wanted: Mask, critical: float) -> None:
        """Replaces the `wanted` rows of `ends`."""
        samples = [x if chosen else None for x, chosen in zip(self.samples, wanted, strict=True)]
        for rows, group in groups(samples, self.models):
            found = group.fit().profile_intervals(critical)
            if "alpha" in found and "beta" in found:  # where the normal law cannot be excluded, no beta can
                found["beta"][found["alpha"][:, 1] == 2] = -1, 1
            for name in ends:
                ends[name][rows] = found[group.model.tied.get(name, name)]
