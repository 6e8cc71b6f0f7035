"""The path that every sample takes: the model's fit, its residuals, the statistic."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, fields
from functools import partial
from typing import NamedTuple, Self

import numpy as np
from numpy.typing import NDArray

from .._blas import one_blas_thread
from .._checks import Array
from ..models.model import Fitted, Model, Prepared, Record, Replicas, Twin
from ..statistics.statistic import Statistic
from .parallel import Workers, run


@dataclass(frozen=True)
class Batch:
    """One row for each sample."""

    parameters: Array  # as the model names them
    n: NDArray[np.intp]
    loglik: Array
    converged: NDArray[np.bool_]
    curvature: Array
    statistic: Array
    tested: Array  # the alpha and beta of the law against which the statistic was taken

    @property
    def alpha(self) -> Array:
        return self.parameters[:, -2]

    @property
    def beta(self) -> Array:
        return self.parameters[:, -1]

    @classmethod
    def of(cls, fitted: Fitted, statistic: Statistic | None) -> Self:
        count, converged = len(fitted.parameters), fitted.converged
        values = tested = np.empty((count, 0))
        if statistic is not None:
            residuals = fitted.residuals()
            values, tested = statistic.compute(residuals), residuals.theta[:, -2:]
            converged = converged & residuals.converged
        return cls(
            parameters=fitted.parameters,
            n=np.full(count, fitted.n),
            loglik=fitted.loglik(),
            converged=converged,
            curvature=fitted.curvature(),
            statistic=values,
            tested=tested,
        )

    @classmethod
    def missing(cls, count: int, n: int, model: Model, statistic: Statistic | None) -> Self:
        return cls(
            parameters=np.full((count, len(model.names)), np.nan),
            n=np.full(count, n),
            loglik=np.full(count, np.nan),
            converged=np.zeros(count, bool),
            curvature=np.full((count, model.curvature_width), np.nan),
            statistic=np.full((count, statistic.width if statistic else 0), np.nan),
            tested=np.full((count, 2 if statistic else 0), np.nan),
        )

    def put(self, rows: Sequence[int] | slice, other: "Batch") -> None:
        for field in fields(self):
            getattr(self, field.name)[rows] = getattr(other, field.name)


class Kept(NamedTuple):
    """What is still needed of a user's sample once it is fitted."""

    record: Record
    twin: Twin


class Group(NamedTuple):
    """Samples that are fitted together."""

    model: Model
    samples: list[Array]

    def fit(self) -> Fitted:
        # A single sample may be too large to copy.
        return self.model.fit(np.array(self.samples) if len(self.samples) > 1 else self.samples[0][None])


def groups(samples: Sequence[Array | None], models: Sequence[Model]) -> Iterator[tuple[list[int], Group]]:
    """Those with the same model and length, a task's worth at a time, behind their indices."""
    alike: dict[tuple[Model, int], dict[int, Array]] = defaultdict(dict)
    for k, (x, model) in enumerate(zip(samples, models, strict=True)):
        if x is not None:
            alike[model, len(x)][k] = x
    for (model, n), members in alike.items():
        indices, size = list(members), model.batch_size(n)
        for first in range(0, len(indices), size):
            some = indices[first : first + size]
            yield some, Group(model, [members[k] for k in some])


def _analyse(statistic: Statistic | None, group: Group) -> tuple[Batch, list[Kept]]:
    fitted, wanted = group.fit(), statistic.replicas if statistic else Replicas()
    kept = [Kept(fitted.record(row), fitted.twin(row, wanted)) for row in range(len(group.samples))]
    return Batch.of(fitted, statistic), kept


@one_blas_thread()
def _analyse_in_worker(statistic: Statistic | None, group: Group) -> tuple[Batch, list[Kept]]:
    """A worker may be another process, with a BLAS of its own."""
    return _analyse(statistic, group)


def analyse_columns(
    data: Prepared, statistic: Statistic | None, workers: Workers, advance: Callable[[int], object]
) -> tuple[Batch, dict[int, Kept]]:
    """The results for every column; and what is kept of each, by its index, unless a missing value propagates."""
    samples = data.columns.samples
    if len(samples) == 1 and samples[0] is not None and workers == 1:
        # The commonest call, whose time is mostly overhead.
        result, [only] = _analyse(statistic, Group(data.models[0], [samples[0]]))
        advance(1)
        return result, {0: only}
    tasks = list(groups(samples, data.models))
    result = Batch.missing(len(data.models), data.columns.length, data.models[0], statistic)
    kept: dict[int, Kept] = {}
    parts = run(partial(_analyse_in_worker, statistic), (group for _, group in tasks), workers)
    for (indices, _), (batch, kept_of_group) in zip(tasks, parts, strict=True):
        result.put(indices, batch)
        kept.update(zip(indices, kept_of_group, strict=True))
        advance(len(indices))
    return result, dict(sorted(kept.items()))


def slices(count: int) -> list[slice]:
    """Cuts many results into even parts, whose work arrays are small beside the results themselves."""
    parts = count // 2**13 + 1
    return [slice(count * k // parts, count * (k + 1) // parts) for k in range(parts)]
