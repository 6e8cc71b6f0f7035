"""From independent samples to the best of their local optima, for an estimator that minimises something."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import TypeAlias

import numpy as np

from .._checks import Array
from .._kernels.numerics.derivatives import Derivatives
from .constraints import Constraints
from .optimiser import Mask, Problem, Rows, Solution, minimise, rows_where
from .samples import ALPHA, BETA, LOC, LOG_SCALE, Samples, off_the_edges

Objective: TypeAlias = Callable[[Samples, Rows, Array], Derivatives]
Starts: TypeAlias = tuple[Rows, Array]
Rival: TypeAlias = Callable[[Samples, Solution], Starts]

_THINNED = 2**13  # a sample four times as large is first fitted through this many of its order statistics
_SPIKED = 0.2  # below this alpha the peak of the density can be as narrow as the last bit of loc
_COLLAPSE = 60  # a log scale this far below its start is sliding down an unbounded likelihood


class StableProblem(Problem):
    """An objective in the four parameters of a stable law."""

    reach = np.array([1, 1, 0.3, 0.6])

    def __init__(self, samples: Samples, objective: Objective, also_held: int | None = None) -> None:
        self.samples, self.objective, self.bounds = samples, objective, samples.bounds
        self.fixed = ~np.array([samples.constraints.estimated])
        if also_held is not None:  # at its start
            self.fixed[0, also_held] = True

    def evaluate(self, rows: Rows, theta: Array) -> Derivatives:
        return self.samples.restrict(rows, theta, self.objective(self.samples, rows, theta))

    def held(self, theta: Array) -> Mask:
        held = self.fixed.repeat(len(theta), axis=0)
        if not self.fixed[0, BETA]:
            held[:, BETA] = theta[:, ALPHA] == 2  # beta is not identified there
        return held

    def resolution(self, theta: Array) -> Array | None:
        if not len(spiked := rows_where(theta[:, ALPHA] <= _SPIKED)):
            return None
        least = np.zeros(theta.shape)
        least[spiked, LOC] = np.spacing(abs(theta[spiked, LOC])) / np.exp(theta[spiked, LOG_SCALE])
        return least

    def move(self, rows: Rows, theta: Array, step: Array, target: Array) -> Array:
        return self.samples.move(rows, theta, step, target)

    def diverges(self, start: Array, theta: Array) -> Mask:
        return theta[:, LOG_SCALE] < start[:, LOG_SCALE] - _COLLAPSE


@dataclass(frozen=True)
class Search:
    samples: Samples
    objective: Objective
    first_guess: Callable[[Samples, Rows], Array]
    rivals: Sequence[Rival]  # tried once each, in this order

    def run(self, guess: Constraints | None) -> Solution:
        """The best minimum that is found for each sample. The numbers in `guess` make one more start."""
        samples, rows = self.samples, np.arange(len(self.samples.x))
        best = self._refine() if samples.x.shape[1] > 4 * _THINNED else self._explore()
        if guess is not None:
            theta = self.first_guess(samples.replace(constraints=guess), rows)
            self.challenge(best, rows, samples.constrain(rows, theta))
        return best

    def challenge(self, best: Solution, rows: Rows, theta: Array) -> Rows:
        """Tries more starts, and returns the rows that they improved."""
        return best.improve(rows, self._minimise(rows, theta)) if len(rows) else rows

    def _minimise(self, rows: Rows, theta: Array) -> Solution:
        solution = minimise(StableProblem(self.samples, self.objective), rows, theta)
        if self.samples.constraints.beta is None:  # at alpha = 2 it is not identified
            solution.theta[solution.theta[:, ALPHA] == 2, BETA] = 0
        return solution

    def _explore(self) -> Solution:
        """From the first guess, and from other starts wherever there may be other minima."""
        rows = np.arange(len(self.samples.x))
        best = self._minimise(rows, self.first_guess(self.samples, rows))
        for rival in self.rivals:
            self.challenge(best, *rival(self.samples, best))
        return best

    def _refine(self) -> Solution:
        """For a large sample, from the fit to an even selection of its order statistics."""
        samples, (count, n) = self.samples, self.samples.x.shape
        rows, ranks = np.arange(count), (2 * np.arange(_THINNED) + 1) * n // (2 * _THINNED)
        if abs(samples.constraints.beta or 0) == 1:  # the extreme point decides where a light tail can be
            ranks[[0, -1]] = 0, n - 1
        thinned = replace(self, samples=samples.replace(x=samples.x[:, ranks].copy()))._explore()
        # A light tail that suits the selection may be impossible for the points that it left out.
        theta = off_the_edges(thinned.theta, samples.constraints)
        best = self._minimise(rows, samples.constrain(rows, theta))
        if len(failed := rows[thinned.converged & ~best.converged]):
            self.challenge(best, failed, self.first_guess(samples, failed))
        return best
