"""How an estimator is named."""

from dataclasses import dataclass
from typing import Any, Literal, TypeAlias

from .. import _checks as check


@dataclass(frozen=True)
class EISE:
    """The equivariant integrated squared error estimator, with weight ``exp(-nu |t|^index)``.

    It minimises the weighted distance between the empirical characteristic function of the
    standardised data and the stable one.

    Parameters
    ----------
    nu : float
        The weighting constant, in [0.1, 100].
    index : float
        The weighting index, in [0.1, 2].
    """

    nu: float = 2.5
    index: float = 1.0

    def __post_init__(self) -> None:
        object.__setattr__(self, "nu", check.rate("nu", self.nu))
        object.__setattr__(self, "index", check.number("index", self.index, check.MIN_ALPHA, 2))


Estimator: TypeAlias = Literal["mle"] | EISE


def resolve(estimator: Any, kappa: float | None = None) -> Estimator:
    """What a user's `estimator` means: "eise" takes the test's weight, where there is a test."""
    if isinstance(estimator, EISE):
        return estimator
    if check.choice("estimator, unless it is an EISE(...),", estimator, ("mle", "eise")) == "mle":
        return "mle"
    return EISE() if kappa is None else EISE(nu=kappa)
