"""Which parameters of a stable law are estimated."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import compress
from typing import Any, Self

from .. import _checks as check
from .._checks import PARAMETERS


@dataclass(frozen=True)
class Constraints:
    """A number fixes a parameter and None estimates it."""

    loc: float | None
    scale: float | None
    alpha: float | None
    beta: float | None
    parameterization: str

    @classmethod
    def checked(cls, values: Sequence[Any], parameterization: Any) -> Self:
        """From a user's (loc, scale, alpha, beta)."""
        loc, scale, alpha, beta = values
        return cls(
            None if loc is None else check.number("loc", loc),
            None if scale is None else check.scale(scale),
            None if alpha is None else check.alpha(alpha),
            None if beta is None else check.beta(beta),
            check.parameterization(parameterization),
        )

    @property
    def estimated(self) -> tuple[bool, ...]:
        """For each of `PARAMETERS`, whether it is free."""
        return self.loc is None, self.scale is None, self.alpha is None, self.beta is None

    @property
    def free(self) -> tuple[str, ...]:
        return tuple(compress(PARAMETERS, self.estimated))

    @property
    def symmetric(self) -> bool:
        return self.beta == 0
