"""The input check. Public functions call it on entry; everything behind them trusts its arguments."""

from collections.abc import Iterable
from numbers import Integral
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

Array: TypeAlias = NDArray[np.float64]

PARAMETERS = ("loc", "scale", "alpha", "beta")
THETA = PARAMETERS[:3]  # the paper's parameter vector
MIN_ALPHA = 0.1
MIN_OBSERVATIONS = 10
MAX_REPLICATES = 10**8


class StableGofWarning(RuntimeWarning):
    """The base of every warning that stablegof raises."""

    __module__ = "stablegof"


def real_array(name: str, value: ArrayLike) -> Array:
    """`value` as native doubles, with NaN for whatever is masked or missing."""
    try:
        array = np.asarray(value)
    except ValueError as error:
        raise ValueError(f"{name} is ragged: pad the shorter columns with NaN") from error
    if array.dtype.kind == "O":
        array = _from_objects(name, array)
    if array.dtype.kind not in "fiub":
        kind = {"c": "complex numbers", "U": "text", "S": "text", "T": "text", "M": "dates", "m": "durations"}
        raise ValueError(f"{name} holds {kind.get(array.dtype.kind, array.dtype)}: pass real numbers")
    array = array.astype(np.float64, copy=False)
    return np.where(value.mask, np.nan, array) if isinstance(value, np.ma.MaskedArray) else array


def _from_objects(name: str, array: NDArray[Any]) -> Array:
    def convert(item: Any) -> float:
        if item is None or item is np.ma.masked or type(item).__name__ == "NAType":  # pandas.NA
            return np.nan
        if isinstance(item, str | bytes):
            raise ValueError(f"{name} holds text, such as {item!r}: pass real numbers")
        if isinstance(item, complex | np.complexfloating):
            raise ValueError(f"{name} holds complex numbers: pass real numbers")
        try:
            return float(item)
        except (TypeError, OverflowError) as error:
            raise ValueError(f"{name} holds a {type(item).__name__}: pass real numbers") from error

    return np.array([convert(item) for item in array.flat]).reshape(array.shape)


def number(name: str, value: Any, low: float = -np.inf, high: float = np.inf) -> float:
    """One finite real number in [low, high]."""
    array = real_array(name, value)
    if array.ndim or not np.isfinite(array):
        raise ValueError(f"{name} must be one finite number, not {value!r}")
    if not low <= array <= high:
        raise ValueError(f"{name} must lie in [{low:g}, {high:g}], not {float(array)!r}")
    return float(array)


def count(name: str, value: Any, low: int, high: float = np.inf) -> int:
    """One whole number in [low, high]."""
    whole = isinstance(value, Integral) or (isinstance(value, float) and value.is_integer())
    if isinstance(value, bool) or not whole:
        raise ValueError(f"{name} must be a whole number, not {value!r}")
    if not low <= value <= high:
        limit = f"at least {low}" if value < low else f"at most {high:,.0f}"
        raise ValueError(f"{name} must be {limit}, not {value!r}")
    return int(value)


def choice(name: str, value: Any, options: tuple[str, ...]) -> str:
    if not isinstance(value, str) or value not in options:
        raise ValueError(f"{name} must be {' or '.join(map(repr, options))}, not {value!r}")
    return value


def alpha(value: Any) -> float:
    return number("alpha", value, MIN_ALPHA, 2)


def beta(value: Any) -> float:
    return number("beta", value, -1, 1)


def scale(value: Any) -> float:
    result = number("scale", value)
    if result <= 0:
        raise ValueError(f"scale must be positive, not {result!r}")
    return result


def rate(name: str, value: Any) -> float:
    """The constant of a weight function: kappa or nu."""
    return number(name, value, 0.1, 100)


def level(value: Any, name: str = "level") -> float:
    result = number(name, value)
    if not 0 < result < 1:
        raise ValueError(f"{name} must lie strictly between 0 and 1, not {result!r}")
    return result


def parameterization(value: Any) -> str:
    return choice("parameterization", value, ("S0", "S1"))


def free(names: Iterable[str]) -> tuple[str, ...]:
    """Distinct parameter names, in the caller's order."""
    if isinstance(names, str) or not isinstance(names, Iterable):
        raise ValueError(f"free must be a tuple of names from {PARAMETERS}, not {names!r}")
    result = tuple(choice("each name in free", name, PARAMETERS) for name in names)
    if len(set(result)) < len(result):
        raise ValueError(f"free names a parameter twice: {result}")
    return result
