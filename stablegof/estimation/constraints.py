"""Which parameters of a stable law are estimated."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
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

    @cached_property
    def free(self) -> tuple[str, ...]:
        return tuple(name for name in PARAMETERS if getattr(self, name) is None)

    @property
    def symmetric(self) -> bool:
        return self.beta == 0
