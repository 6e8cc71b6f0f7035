"""The path that every sample takes: standardise, fit, D."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, fields
from functools import partial
from typing import Self

import numpy as np
from numpy.typing import NDArray

from .._checks import Array, Columns
from ..estimation import eise
from ..estimation.estimate import estimate, log_likelihood
from ..estimation.model import Model, Samples
from .parallel import Workers, batch_size, run


@dataclass(frozen=True)
class Batch:
    """One row for each sample."""

    parameters: Array  # loc, scale, alpha, beta
    n: NDArray[np.intp]
    loglik: Array
    converged: NDArray[np.bool_]
    statistic: Array

    @property
    def alpha(self) -> Array:
        return self.parameters[:, 2]

    @property
    def beta(self) -> Array:
        return self.parameters[:, 3]

    @classmethod
    def missing(cls, count: int, n: int) -> Self:
        nan = np.full(count, np.nan)
        return cls(np.full((count, 4), np.nan), np.full(count, n), nan, np.zeros(count, bool), nan.copy())

    def put(self, rows: Sequence[int] | slice, other: "Batch") -> None:
        for field in fields(self):
            getattr(self, field.name)[rows] = getattr(other, field.name)


def analyse(model: Model, kappa: float | None, ordered: Array) -> Batch:
    """Fits sorted samples of one length, which it overwrites, and unless `kappa` is None finds D."""
    count, n = ordered.shape
    samples = Samples(ordered, model)
    solution = estimate(samples)
    statistic = np.full(count, np.nan)
    if kappa is not None:
        statistic = eise.statistic(samples.x, solution.theta, kappa)
    parameters, loglik = samples.parameters(solution.theta), log_likelihood(samples, solution)
    return Batch(parameters, np.full(count, n), loglik, solution.converged, statistic)


def _analyse_copy(model: Model, kappa: float | None, ordered: list[Array]) -> Batch:
    return analyse(model, kappa, np.array(ordered))


def analyse_columns(
    data: Columns, model: Model, kappa: float | None, workers: Workers, advance: Callable[[int], object]
) -> tuple[Batch, list[Array | None]]:
    """The results for every column, and the columns sorted."""
    ordered = [None if x is None else np.sort(x) for x in data.samples]
    by_length: dict[int, list[tuple[int, Array]]] = defaultdict(list)
    for k, x in enumerate(ordered):
        if x is not None:
            by_length[len(x)].append((k, x))

    def groups() -> Iterator[list[tuple[int, Array]]]:
        for n, members in by_length.items():
            size = batch_size(n, model)
            yield from (members[first : first + size] for first in range(0, len(members), size))

    result = Batch.missing(len(ordered), data.length)
    parts = run(partial(_analyse_copy, model, kappa), ([x for _, x in group] for group in groups()), workers)
    for group, part in zip(groups(), parts, strict=True):
        result.put([k for k, _ in group], part)
        advance(len(group))
    return result, ordered
