"""What a model must supply. Nothing outside it asks which one it is."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any, ClassVar, NamedTuple

import numpy as np
from numpy.typing import NDArray

from .._checks import Array, Columns
from ..density import functions
from ..estimation.constraints import Constraints
from ..estimation.estimator import Estimator
from ..estimation.optimiser import Mask
from ..estimation.samples import ALPHA, BETA, LOC, LOG_SCALE


@dataclass(frozen=True)
class Residuals:
    """What should be independent draws from a stable law, for each sample of a batch."""

    x: Array  # each row is sorted
    theta: Array  # that law: loc in the natural form, log scale, alpha, beta
    converged: Mask  # whether its fit did

    @property
    def alpha(self) -> Array:
        return self.theta[:, ALPHA].copy()

    @property
    def beta(self) -> Array:
        return self.theta[:, BETA].copy()

    def standardised(self) -> Array:
        """In the natural form."""
        return (self.x - self.theta[:, LOC, None]) * np.exp(-self.theta[:, LOG_SCALE, None])

    def log_tails(self) -> tuple[Array, Array]:
        """The fitted log cdf and log sf at each point."""
        return functions.log_tails(self.standardised(), self.alpha, self.beta)


@dataclass(frozen=True)
class Record:
    """What is kept of a user's sample, for warnings, plots and intervals."""

    sample: Array  # enough to fit it again
    in_order: Array  # the residuals, by time
    ordered: Array  # and by size
    law: Array  # their loc, scale, alpha and beta, in the form of the model's constraints


class Replicas(NamedTuple):
    """What a statistic asks of its bootstrap replicates."""

    largest: float = np.inf  # points in one
    most_likely: bool = False  # whether they come from the maximum likelihood fit, whichever the estimator


class Twin(NamedTuple):
    """A source of new samples from a fitted model. It pickles, and does not hold the sample."""

    draw: Callable[[np.random.Generator, int], Array]  # (rng, count) -> a sample in each row
    model: "Model"  # that fits them
    n: int
    shortened: bool  # whether they are smaller than the sample


@dataclass(frozen=True)
class Fitted(ABC):
    """A model fitted to a batch of samples, with a row for each."""

    parameters: Array  # in the units of the data; the last two are alpha and beta
    converged: Mask
    n: int  # residuals in each

    @abstractmethod
    def residuals(self) -> Residuals:
        """With the law that fits them, which is what a statistic judges."""

    @abstractmethod
    def loglik(self) -> Array:
        """In the units of the data."""

    def curvature(self) -> Array:
        """What `Model.covariance` needs beyond the estimates: a row of `Model.curvature_width` numbers."""
        return np.empty((len(self.parameters), 0))

    @abstractmethod
    def profile_intervals(self, critical: float) -> dict[str, Array]:
        """For each free parameter, rows of the two values at which twice the log-likelihood has fallen so far."""

    @abstractmethod
    def twin(self, row: int, wanted: Replicas) -> Twin:
        """New samples like this one."""

    @abstractmethod
    def record(self, row: int) -> Record:
        """What is kept of this sample."""


class Prepared(NamedTuple):
    """A user's samples, checked."""

    columns: Columns
    # One for each. They differ where rows of the regressors were left out with missing values.
    models: list["Model"]
    warnings: list[list[str]]


class Covariance(NamedTuple):
    """Of the free parameters of each sample, in `units` that keep it from overflowing. NaN marks an edge."""

    matrix: Array
    units: Array


def mark_edges(matrix: Array) -> None:
    """Puts NaN in the row and column of each parameter whose variance is 0, which is on an edge."""
    rows, at_edge = (matrix.diagonal(0, 1, 2) == 0).nonzero()
    if len(rows):
        matrix[rows, at_edge] = matrix[rows, :, at_edge] = np.nan


class Model(ABC):
    """A model, with the constraints on the law of its errors and its estimator."""

    constraints: Constraints
    estimator: Estimator
    residuals_name: ClassVar[str]  # in a warning

    @property
    @abstractmethod
    def names(self) -> tuple[str, ...]:
        """Of all its parameters, fixed ones too."""

    @property
    @abstractmethod
    def free(self) -> tuple[str, ...]:
        """The names of those that are estimated."""

    @property
    def tied(self) -> Mapping[str, str]:
        """For a parameter that is neither free nor fixed, the one that it equals."""
        return {}

    @property
    def curvature_width(self) -> int:
        return 0

    @property
    def wakes_blas(self) -> bool:
        """Whether a fit multiplies matrices that BLAS may share among its threads."""
        return True

    @abstractmethod
    def prepare(self, x: Any, axis: int | None, nan_policy: str) -> Prepared:
        """The input check."""

    def require_length(self, n: int) -> None:  # noqa: B027
        """Refuses samples of this length, if they cannot be fitted."""

    @abstractmethod
    def fit(self, x: Array) -> Fitted:
        """Fits each row of `x`, which is in time order and is left as it is."""

    @abstractmethod
    def covariance(self, parameters: Array, n: NDArray[np.intp], curvature: Array) -> Covariance:
        """Of the estimates, from rows of what `Fitted` gave."""

    @abstractmethod
    def dependence_cure(self, signs: bool, sizes: bool) -> str:
        """What to do if the signs of the residuals, or their sizes, depend on the past."""

    def gap_warnings(self, missing: int, total: int) -> list[str]:
        """What it means that so many observations were left out."""
        return []

    def limit_law_warnings(self, n: int, alpha: float) -> tuple[str, ...]:
        """Why the limit law of D should not be trusted with n residuals."""
        return self.estimator.limit_law_warnings(n, alpha)

    def batch_size(self, n: int) -> int:
        return self.estimator.batch_size(n, self.constraints)

    def samples_per_seed(self, n: int) -> int:
        return self.estimator.samples_per_seed(n, self.constraints)
