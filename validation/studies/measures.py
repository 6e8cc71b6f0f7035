"""A simulated figure, its standard error, and its bounds."""

from dataclasses import dataclass

import numpy as np

Bounds = tuple[float, float]

# A figure fails when it is this many standard errors outside its bounds. Some bounds are single points,
# and at 2 one of those would fail by chance in most runs.
MARGIN = 3


@dataclass(frozen=True)
class Measure:
    value: float
    error: float
    bounds: Bounds | None = None
    digits: int = 1

    @property
    def excess(self) -> float:
        """How far the value is outside its bounds."""
        return abs(self.value - np.clip(self.value, *self.bounds)) if self.bounds else 0.0

    @property
    def fails(self) -> bool:
        return not self.excess <= MARGIN * self.error  # so that NaN fails

    def __str__(self) -> str:
        error = f" ± {self.error:.{self.digits}f}" if self.error else ""
        strays = self.bounds and self.bounds[0] < self.bounds[1] and self.excess
        note = " FAILS" if self.fails else " (outside, within error)" if strays else ""
        return f"{self.value:.{self.digits}f}{error}{note}"


Row = dict[str, Measure | float | str]


def percent(events: np.ndarray, bounds: Bounds | None = None) -> Measure:
    rate = events.mean()
    return Measure(100 * rate, 100 * np.sqrt(rate * (1 - rate) / len(events)), bounds)


def rejected(pvalues: np.ndarray, bounds: Bounds | None = None) -> Measure:
    """In percent, at the 5% level."""
    return percent(pvalues <= 0.05, bounds)


def none_of(events: np.ndarray) -> Measure:
    return Measure(events.sum(), 0, (0, 0), digits=0)
