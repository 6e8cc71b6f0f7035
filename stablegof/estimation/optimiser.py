"""Newton's method within bounds and a trust radius, for a batch of problems at once."""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from typing import NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from .._checks import Array
from .._kernels.numerics.derivatives import Derivatives
from .._kernels.numerics.searches import NOISE, Searches

Mask: TypeAlias = NDArray[np.bool_]
Rows: TypeAlias = NDArray[np.intp]

_MOST_STEPS = 200
_PATIENCE = 4  # steps before we look for a search that is stuck


def rows_where(mask: Mask) -> Rows:
    """`np.flatnonzero`, without the five calls that it takes to get there."""
    return mask.nonzero()[0]


class Bounds(NamedTuple):
    lower: Array
    upper: Array


class Problem(ABC):
    """An objective to be minimised for each sample of a batch.

    A row of `theta` holds the parameters for the sample that `rows` names; a sample may be named many times.
    """

    bounds: Bounds
    reach: Array  # the first trust radius, in each parameter

    @abstractmethod
    def evaluate(self, rows: Rows, theta: Array) -> Derivatives:
        """The objective, with its gradient and Hessian."""

    def held(self, theta: Array) -> Mask:
        """The parameters that do not move from this point, since they are fixed or not identified."""
        return np.zeros(theta.shape, bool)

    def resolution(self, theta: Array) -> Array | None:
        """The least step that rounding would not lose, if that is a danger."""
        return None

    def move(self, rows: Rows, theta: Array, step: Array, target: Array) -> Array:
        """Where a step leads. `target` is theta + step, with a bound met exactly, and may be overwritten."""
        return target

    def diverges(self, start: Array, theta: Array) -> Mask:
        """Whether a search has gone so far that there can be no minimum."""
        return np.zeros(len(theta), bool)


@dataclass
class Solution:
    theta: Array
    value: Array
    converged: Mask

    def improve(self, rows: Rows, new: "Solution") -> Rows:
        """Takes over the results of further starts where they are better, and returns those rows.

        A converged start replaces one that did not converge, even if its value is higher.
        """
        order = np.lexsort((new.value, ~new.converged, rows))
        order = order[np.unique(rows[order], return_index=True)[1]]  # the best start for each row
        rows, value, converged = rows[order], new.value[order], new.converged[order]
        wins = np.where(self.converged[rows], converged & (value < self.value[rows] - NOISE), converged)
        wins |= ~np.isfinite(self.value[rows]) & np.isfinite(value)
        rows, order = rows[wins], order[wins]
        self.theta[rows], self.value[rows] = new.theta[order], value[wins]
        self.converged[rows] = converged[wins]
        return rows


@np.errstate(all="ignore")
def minimise(problem: Problem, rows: Rows, start: Array, most_steps: int = _MOST_STEPS) -> Solution:
    """A local minimum for sample `rows[i]` from `start[i]`. Each result depends on its own problem alone."""
    searches = Searches(start, problem.reach, *problem.bounds)
    start, trial = searches.theta.copy(), searches.theta.copy()  # now within the bounds
    for steps in range(most_steps + 1):
        derivatives = problem.evaluate(rows, trial)
        theta, step, target = searches.visit(
            trial, *derivatives, problem.held(trial), problem.resolution(trial)
        )
        trial = problem.move(rows, theta, step, target)
        diverged = problem.diverges(start, theta) if steps > _PATIENCE else None
        going = searches.weed(trial, diverged, steps == most_steps)
        if not len(going):
            break
        if len(going) < len(rows):
            rows, start, trial = rows[going], start[going], trial[going]
    return Solution(searches.theta, searches.value, searches.converged)
