"""Independent draws from one stable law: the paper's model."""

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
from ..estimation.samples import LOC, Samples, off_the_edges
from ..estimation.search import StableProblem
from ..theory.tables import FEW, covariance_at, sampling_covariance
from .model import Covariance, Fitted, Model, Prepared, Record, Replicas, Residuals, Twin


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

    def prepare(self, x: Any, axis: int | None, nan_policy: str) -> Prepared:
        columns = check.columns(x, axis, nan_policy)
        return Prepared(columns, [self] * len(columns.samples), [[] for _ in columns.samples])

    @np.errstate(all="ignore")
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
        units = np.where([name in ("loc", "scale") for name in self.free], parameters[:, 1:2], 1)
        return Covariance(self._standard_covariance(parameters) / n[:, None, None], units)

    def _standard_covariance(self, parameters: Array) -> Array:
        """Of the free parameters, for one observation and with loc and scale in units of the scale."""
        fixed, (_, scale, alpha, beta) = self.constraints, parameters.T
        theory, converted = (
            (self.estimator, fixed.free),
            fixed.parameterization == "S1" and not fixed.symmetric,
        )
        result, direct = np.full((len(alpha), 4, 4), np.nan), np.isfinite(alpha)
        if len(alpha) > FEW and (fixed.loc is None or fixed.symmetric):
            # From S0, the S1 loc of a skewed law with small alpha would be lost in the error of interpolation.
            rows = direct & ((alpha > 0.5) | (not converted))
            change = np.tile(np.eye(4), (rows.sum(), 1, 1))
            if converted:
                slopes = forms.shift_gradient(alpha[rows], beta[rows], scale[rows])
                change[:, 0] -= np.nan_to_num(slopes, posinf=0)
            result[rows] = change @ sampling_covariance(alpha[rows], beta[rows], *theory) @ change.mT
            direct &= ~rows
        for k in np.flatnonzero(direct):
            result[k] = covariance_at(
                float(alpha[k]), float(beta[k]), *theory, fixed.parameterization, scale[k]
            )
        index = [PARAMETERS.index(name) for name in fixed.free]
        result = result.take(index, axis=1).take(index, axis=2)
        if np.count_nonzero(at_edge := result.diagonal(0, 1, 2) == 0):
            result[at_edge[:, :, None] | at_edge[:, None, :]] = np.nan
        return result
