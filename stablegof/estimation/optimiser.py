"""Newton's method within bounds and a trust radius, for a batch of problems at once."""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from typing import Any, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from .._checks import Array
from .._kernels.numerics import newton
from .._kernels.numerics.derivatives import Derivatives

Mask: TypeAlias = NDArray[np.bool_]
Rows: TypeAlias = NDArray[np.intp]

# The tolerances suit an objective with a curvature near 1, such as a mean log-likelihood.
_SETTLED = 1e-11  # twice the predicted gain; one more step then leaves an error of about this size
_NOISE = 1e-9  # of the value, where it is interpolated
_MOST_STEPS = 200
_PATIENCE = 4  # steps before we look for a search that is stuck
_TINY_RADIUS = 1e-3  # a trust radius that has shrunk to this has met several failed steps in a row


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
        wins = np.where(self.converged[rows], converged & (value < self.value[rows] - _NOISE), converged)
        wins |= ~np.isfinite(self.value[rows]) & np.isfinite(value)
        rows, order = rows[wins], order[wins]
        self.theta[rows], self.value[rows] = new.theta[order], value[wins]
        self.converged[rows] = converged[wins]
        return rows


class _Point(NamedTuple):
    """A point of each search, and Newton's step from it."""

    theta: Array
    value: Array
    step: Array
    gain: Array  # twice the fall in value that the step predicts
    convex: Mask


def _visit(problem: Problem, rows: Rows, theta: Array) -> _Point:
    derivatives = problem.evaluate(rows, theta)
    held, resolution = problem.held(theta), problem.resolution(theta)
    return _Point(
        theta, derivatives.value, *newton.step(theta, derivatives, held, resolution, problem.bounds, _SETTLED)
    )


def _is_better(new: _Point, old: _Point, share: Array, radius: Array) -> Mask:
    better = (new.value < old.value) & (new.gain < np.inf)
    if np.count_nonzero(better) < len(better):
        # Near the minimum the value is all noise, and a falling gain is the better sign of progress. A step that
        # a bound has cut to almost nothing is taken too, so that the search arrives on the bound.
        cut_short = (share * old.gain < _SETTLED) & (share < 1) & (radius >= _TINY_RADIUS)
        better |= (new.value < old.value + _NOISE) & ((new.gain < old.gain / 2) | cut_short)
    return better


def _keep(mask: Mask, *arrays: NDArray[Any]) -> list[NDArray[Any]]:
    return [array[mask] for array in arrays]


@np.errstate(all="ignore")
def minimise(problem: Problem, rows: Rows, start: Array, most_steps: int = _MOST_STEPS) -> Solution:
    """A local minimum for sample `rows[i]` from `start[i]`. Each result depends on its own problem alone."""
    start = start.clip(*problem.bounds)
    solution = Solution(start.copy(), np.empty(len(rows)), np.zeros(len(rows), bool))
    running, radius = np.arange(len(rows)), np.ones(len(rows))
    here = _visit(problem, rows, start.copy())
    for steps in range(most_steps + 1):
        trial, share, length = newton.shorten(here.theta, here.step, radius, problem.reach, problem.bounds)
        trial = problem.move(rows, here.theta, share[:, None] * here.step, trial)
        settled = here.convex & (here.gain < _SETTLED)
        done = settled | ~(here.gain + here.value < np.inf) | (here.gain < 1e-25) | (steps == most_steps)
        if steps > _PATIENCE:
            stuck = ~(share * here.gain > 1e-16) & (radius < _TINY_RADIUS)
            done |= stuck | problem.diverges(start[running], here.theta)
        if np.count_nonzero(done):
            # A search that has settled takes its last step unseen.
            finished = running[done]
            solution.theta[finished] = np.where(settled[:, None], trial, here.theta)[done]
            solution.value[finished] = (here.value - np.where(settled, here.gain / 2, 0))[done]
            at_minimum = here.convex & (here.gain < _NOISE) & np.isfinite(here.value)
            solution.converged[finished] = at_minimum[done]
            if done.all():
                break
            here = _Point(*_keep(~done, *here))
            running, rows, trial, share, length, radius = _keep(
                ~done, running, rows, trial, share, length, radius
            )
        there = _visit(problem, rows, trial)
        better = _is_better(there, here, share, radius)
        radius = np.where(better, np.maximum(radius, 2 * length), length / 4)
        if np.count_nonzero(better) == len(better):
            here = there
        else:
            for kept, tried in zip(here, there, strict=True):
                np.copyto(kept.T, tried.T, where=better)
    return solution
