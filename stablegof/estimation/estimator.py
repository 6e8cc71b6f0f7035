"""What an estimator must supply. Nothing outside it asks which one it is."""

from abc import ABC, abstractmethod
from typing import Any, ClassVar

import numpy as np

from .._checks import Array
from .._kernels.numerics.small import sandwich
from ..density.characteristic import Complex
from . import likelihood
from .constraints import Constraints
from .family import Family
from .optimiser import Solution
from .samples import LOC, Samples

NOT_CONVERGED = (
    "The fit did not converge, so its estimates, and any p-value from them, cannot be trusted. Tied values "
    "or very few points can leave the likelihood without a maximum: remove the ties, or fix alpha."
)


class Expansion(ABC):
    """An estimator at one law. To first order its error is the sample mean of its influence function l(X).

    Everything is in the coordinates of `family`.
    """

    family: Family
    covariance: Array  # E[l l']

    @abstractmethod
    def influence(self, x: Array, form: str) -> Array:
        """l(x), for x from the standard law of `form`."""

    @abstractmethod
    def transform(self, t: Array, gradient: Complex) -> Complex:
        """E[exp(itX) l(X)] for a 1-D array t, given the family's gradient there."""


class Estimator(ABC):
    """A way to estimate a stable law. It is hashable, since the theory is cached by estimator."""

    name: ClassVar[str]  # as users write it
    maximises_likelihood: ClassVar[bool] = False  # which models and likelihood-ratio intervals need
    wakes_blas: ClassVar[bool] = True  # whether it multiplies matrices that BLAS may share among its threads

    @property
    @abstractmethod
    def description(self) -> str:
        """Its name in a summary."""

    @abstractmethod
    def estimate(self, samples: Samples, guess: Constraints | None = None) -> Solution:
        """The estimates for every sample. The numbers in `guess` make one more start."""

    @abstractmethod
    def expansion(self, family: Family, tabulate: bool = False) -> Expansion:
        """Its influence function. With `tabulate`, thousands of values of the transform will be asked for."""

    @abstractmethod
    def batch_size(self, n: int, constraints: Constraints) -> int:
        """Samples in one task: enough to hide Python's overhead, and done in a fraction of a second."""

    def samples_per_seed(self, n: int, constraints: Constraints) -> int:
        """Simulated samples that are drawn from one seed. Changing this changes seeded results."""
        return self.batch_size(n, constraints)

    def covariance(
        self, alpha: float, beta: float, free: tuple[str, ...], form: str = "S0", scale: float = 1.0
    ) -> Array:
        """I^-1 or J for one observation: 4 x 4, with 0 for a parameter that is known or on its edge.

        Lengths are in units of the scale.
        """
        family = Family(alpha, beta, free, form, scale)
        return sandwich(family.directions(form), self.expansion(family).covariance)

    def mean_log_likelihood(self, samples: Samples, solution: Solution) -> Array:
        """Of the standardised samples, at the estimates."""
        rows, theta = np.arange(len(samples.x)), solution.theta
        return -likelihood.scan(samples, rows, theta, theta[:, LOC, None].copy())[:, 0]

    def limit_law_warnings(self, n: int, alpha: float) -> tuple[str, ...]:
        """Why the limit law of D should not be trusted with this estimator, n points and this alpha."""
        return ()

    def fit_warnings(self, n: int, alpha: float, beta: float, fixed: Constraints) -> list[str]:
        """Why this estimator's fit should not be trusted at these estimates."""
        return []

    def smooth_beta(self, alpha: Array, beta: Array, free: tuple[str, ...]) -> Array:
        """For each beta >= 0, the nearest at which its theory is smooth enough to be interpolated."""
        return beta

    def as_given(self) -> Any:
        """What a result's `estimator` holds."""
        return self.name

    def to_dict(self) -> dict[str, Any]:
        """Its fields in a result's JSON."""
        return {"estimator": self.name}
