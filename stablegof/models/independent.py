"""Independent draws from one stable law: the paper's model."""

import math
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .. import _checks as check
from .._checks import PARAMETERS, Array
from ..density import forms, functions
from ..estimation import likelihood
from ..estimation.constraints import Constraints
from ..estimation.estimator import Estimator
from ..estimation.mle import MLE
from ..estimation.optimiser import Rows, Solution, minimise
from ..estimation.profile import Profile
from ..estimation.samples import ALPHA, LOC, Samples, off_the_edges
from ..estimation.search import StableProblem
from ..theory.tables import FEW, sampling_covariance
from .model import Covariance, Fitted, Model, Prepared, Record, Replicas, Residuals, Twin, mark_edges


def standard_draws(n: int, alpha: float, beta: float, rng: np.random.Generator, count: int) -> Array:
    """Every estimator is equivariant, so the standard law serves for any loc and scale."""
    return functions.sample(rng, (count, n), alpha, beta, forms.is_natural_s1(alpha))


@dataclass(frozen=True)
class _FittedLaws(Fitted):
    x: Array
    ordered: Array
    model: Model
    samples: Samples
    solution: Solution

    def residuals(self) -> Residuals:
        return Residuals(self.samples.x, self.solution.theta, self.converged)

    @np.errstate(all="ignore")
    def loglik(self) -> Array:
        mean = self.model.estimator.mean_log_likelihood(self.samples, self.solution)
        return self.x.shape[1] * (mean - np.log(self.samples.unit))

    def twin(self, row: int, wanted: Replicas) -> Twin:
        n, law = int(min(self.x.shape[1], wanted.largest)), self.parameters[row]
        if wanted.most_likely and not self.model.estimator.maximises_likelihood:
            law = Independent(self.model.constraints, MLE()).fit(self.x[row, None]).parameters[0]
        draw = partial(standard_draws, n, *law[2:].tolist())
        return Twin(draw, self.model, n, shortened=n < self.x.shape[1])

    def record(self, row: int) -> Record:
        return Record(self.ordered[row], self.x[row], self.ordered[row], self.parameters[row])

    @np.errstate(all="ignore")
    def profile_intervals(self, critical: float) -> dict[str, Array]:
        (count, n), (lower, upper), found = self.x.shape, self.samples.bounds, {}
        first_step = np.full(count, 1.3 * (critical / n) ** 0.5)  # a typical standard error is 1.3 / sqrt(n)
        for name in self.model.free:
            k = PARAMETERS.index(name)
            estimate = np.zeros(count) if k == LOC else self.solution.theta[:, k]
            refit = self._refit_loc if k == LOC else partial(self._refit, k)
            found[name] = Profile(refit, self.solution, estimate, first_step, (lower[k], upper[k])).interval(
                critical / 2 / n
            )
        if "loc" in found:
            found["loc"] = self.parameters[:, :1] + self.parameters[:, 1:2] * found["loc"]
        if "scale" in found:
            found["scale"] = self.samples.unit[:, None] * np.exp(found["scale"])
        return found

    def _refit(self, k: int, rows: Rows, start: Array, values: Array) -> Solution:
        target = off_the_edges(start, self.model.constraints)
        target[:, k] = values
        target = self.samples.move(rows, start, np.zeros(start.shape), target)
        return minimise(StableProblem(self.samples, likelihood.objective, also_held=k), rows, target)

    def _refit_loc(self, rows: Rows, start: Array, steps: Array) -> Solution:
        """With loc, in the form that was asked for, so many scales from its estimate."""
        locs = self.parameters[:, 0].copy()
        locs[rows] += steps * self.parameters[rows, 1]
        samples = self.samples.replace(constraints=replace(self.model.constraints, loc=locs))  # type: ignore[arg-type]
        start = samples.constrain(rows, off_the_edges(start, samples.constraints))
        return minimise(StableProblem(samples, likelihood.objective), rows, start)


@dataclass(frozen=True)
class Independent(Model):
    constraints: Constraints
    estimator: Estimator

    residuals_name = "data"

    @property
    def names(self) -> tuple[str, ...]:
        return PARAMETERS

    @property
    def free(self) -> tuple[str, ...]:
        return self.constraints.free

    @property
    def wakes_blas(self) -> bool:
        return self.estimator.wakes_blas

    def prepare(self, x: Any, axis: int | None, nan_policy: str) -> Prepared:
        columns = check.columns(x, axis, nan_policy)
        return Prepared(columns, [self] * len(columns.samples), [[] for _ in columns.samples])

    def fit(self, x: Array) -> Fitted:
        ordered = np.sort(x)
        samples = Samples(ordered.copy(), self.constraints)
        solution = self.estimator.estimate(samples)
        return _FittedLaws(
            parameters=samples.parameters(solution.theta),
            converged=solution.converged,
            n=x.shape[1],
            x=x,
            ordered=ordered,
            model=self,
            samples=samples,
            solution=solution,
        )

    def dependence_cure(self, signs: bool, sizes: bool) -> str:
        if not sizes:
            return "Test the residuals of an autoregression (model=Regression(lags=1), or --lags 1)."
        if signs:
            return "Test the residuals of a GARCH model (model=GARCH(mean=Regression(lags=1)), or --garch --lags 1)."
        return 'Test the residuals of a GARCH model (model="garch", or --garch).'

    def covariance(self, parameters: Array, n: NDArray[np.intp], curvature: Array) -> Covariance:
        fixed = self.constraints
        if len(parameters) > FEW and (fixed.loc is None or fixed.symmetric):
            matrix = self._interpolated_covariance(parameters)
        else:
            matrix = np.array([self._covariance_at(law) for law in parameters.tolist()])
        index = np.array(fixed.estimated).nonzero()[0]
        matrix = matrix.take(index, axis=1).take(index, axis=2)
        mark_edges(matrix)
        units = np.where(index < ALPHA, parameters[:, 1:2], 1.0)  # loc and scale are lengths
        return Covariance(matrix / n[:, None, None], units)

    def _covariance_at(self, law: list[float]) -> Array:
        """`Estimator.covariance`, in the form that was asked for."""
        fixed, (_, scale, alpha, beta) = self.constraints, law
        if math.isnan(alpha):
            return np.full((4, 4), np.nan)
        return self.estimator.covariance(alpha, beta, fixed.free, fixed.parameterization, scale)

    def _interpolated_covariance(self, parameters: Array) -> Array:
        """The same for many laws, from a table in form S0."""
        fixed, (_, scale, alpha, beta) = self.constraints, parameters.T
        converted = fixed.parameterization == "S1" and not fixed.symmetric
        # From S0, the S1 loc of a skewed law with small alpha would be lost in the error of interpolation.
        direct = converted & (alpha <= 0.5)
        rows = np.isfinite(alpha) & ~direct
        change = np.tile(np.eye(4), (rows.sum(), 1, 1))
        if converted:
            slopes = forms.shift_gradient(alpha[rows], beta[rows], scale[rows])
            change[:, 0] -= np.nan_to_num(slopes, posinf=0)
        in_s0 = sampling_covariance(alpha[rows], beta[rows], self.estimator, fixed.free)
        result = np.full((len(alpha), 4, 4), np.nan)
        result[rows] = change @ in_s0 @ change.mT
        for k in np.flatnonzero(direct):
            result[k] = self._covariance_at(parameters[k].tolist())
        return result
