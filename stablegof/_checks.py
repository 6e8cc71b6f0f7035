"""The input check. Public functions call it on entry; everything behind them trusts its arguments."""

import math
import os
from collections.abc import Callable, Iterable
from dataclasses import dataclass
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
_PLAIN = frozenset({np.ndarray, float, int, np.float64})
_SCALARS = (float, int, np.floating, np.integer, str, type(None))
_OMIT = 'pass nan_policy="omit" to leave them out'


class StableGofWarning(RuntimeWarning):
    """The base of every warning that stablegof raises."""

    __module__ = "stablegof"


def real_array(name: str, value: ArrayLike) -> Array:
    """`value` as native doubles, with NaN for whatever is masked or missing.

    Tables and lists of arrays are read part by part: joining the parts first would turn dates into
    numbers, and drop masks.
    """
    if type(value) in _PLAIN:
        return _from_array(name, value)
    if isinstance(value, list | tuple):
        if all(issubclass(kind, _SCALARS) for kind in set(map(type, value))):
            return _from_array(name, value)
        return _stack(name, [real_array(name, part) for part in value], axis=0)
    if table := _table(value):
        parts = [real_array(f"column {label!r} of {name}", column) for label, column in table]
        for (label, _), part in zip(table, parts, strict=True):
            if part.ndim != 1:
                raise ValueError(
                    f"column {label!r} of {name} holds several values in a cell: pass real numbers"
                )
        return _stack(name, parts, axis=1)
    return _from_array(name, value)


def _table(value: Any) -> list[tuple[Any, Any]]:
    """The labels and columns of a polars or pyarrow table, or of a pandas one that is not plainly numeric."""
    kind = type(value)
    if hasattr(kind, "get_columns"):  # polars
        return [(column.name, column) for column in value.get_columns()]
    if hasattr(kind, "column_names") and hasattr(kind, "columns"):  # pyarrow
        return list(zip(value.column_names, value.columns, strict=True))
    if hasattr(kind, "iterrows") and any(dtype.kind not in "fiub" for dtype in set(value.dtypes)):
        return list(value.items())
    return []


def column_labels(value: Any) -> Any:
    """The names of a table's columns, or None."""
    return getattr(value, "column_names" if hasattr(type(value), "column_names") else "columns", None)


def _stack(name: str, parts: list[Array], axis: int) -> Array:
    if len({part.shape for part in parts}) > 1:
        raise ValueError(f"{name} is ragged: pad the shorter columns with NaN")
    return np.moveaxis(np.array(parts), 0, axis)


def _from_array(name: str, value: Any) -> Array:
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


def finite_array(name: str, value: ArrayLike) -> Array:
    array = real_array(name, value)
    if not np.isfinite(array).all():
        raise ValueError(f"{name} holds NaN or infinity: pass finite numbers")
    return array


def probabilities(name: str, value: ArrayLike) -> Array:
    array = real_array(name, value)
    if np.any((array < 0) | (array > 1)):
        raise ValueError(f"{name} must lie in [0, 1]: it is a probability, such as 0.05 for 5%")
    return array


def _from_objects(name: str, array: NDArray[Any]) -> Array:
    def convert(item: Any) -> float:
        if item is None or item is np.ma.masked or type(item).__name__ == "NAType":  # pandas.NA
            return np.nan
        if isinstance(item, str | bytes):
            raise ValueError(f"{name} holds text, such as {item!r}: pass real numbers")
        if isinstance(item, complex | np.complexfloating):
            raise ValueError(f"{name} holds complex numbers: pass real numbers")
        if isinstance(item, np.datetime64 | np.timedelta64):  # float() takes those in nanoseconds
            raise ValueError(f"{name} holds dates or durations: pass real numbers")
        try:
            return float(item)
        except (TypeError, OverflowError) as error:
            raise ValueError(f"{name} holds a {type(item).__name__}: pass real numbers") from error

    return np.array([convert(item) for item in array.flat]).reshape(array.shape)


def number(name: str, value: Any, low: float = -np.inf, high: float = np.inf) -> float:
    """One finite real number in [low, high]."""
    if type(value) is float and low <= value <= high and math.isfinite(value):
        return value
    array = real_array(name, value)
    if array.ndim or not np.isfinite(array):
        raise ValueError(f"{name} must be one finite number, not {value!r}")
    if not low <= array <= high:
        raise ValueError(f"{name} must lie in [{low:g}, {high:g}], not {float(array)!r}")
    return float(array)


def each(name: str, value: ArrayLike, one: Callable[[Any], float]) -> Array:
    """An array whose every element would pass `one`, a check of a range."""
    array = real_array(name, value)
    if array.size:
        one(float(array.min()))
        one(float(array.max()))
    return array


def count(name: str, value: Any, low: int, high: float = np.inf) -> int:
    """One whole number in [low, high]."""
    if type(value) is int and low <= value <= high:
        return value
    if isinstance(value, np.ndarray) and not value.ndim:
        value = value.item()
    whole = isinstance(value, Integral) or (isinstance(value, float | np.floating) and value.is_integer())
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


def alpha_range(value: Any) -> tuple[float, float]:
    ends = real_array("alpha_range", value)
    if ends.shape != (2,) or not ends[0] <= ends[1]:
        raise ValueError(f"alpha_range must be a pair (low, high) with low <= high, not {value!r}")
    low, high = (number("each end of alpha_range", end, MIN_ALPHA, 2) for end in ends)
    return low, high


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


def generator(rng: Any) -> np.random.Generator:
    try:
        return np.random.default_rng(rng)
    except (TypeError, ValueError) as error:
        raise ValueError(f"rng must be None, a seed >= 0 or a NumPy Generator, not {rng!r}") from error


def workers(value: Any) -> int | Callable[..., Iterable[Any]]:
    """A number of threads, or a map-like callable."""
    if callable(value) or (type(value) is int and value > 0):
        return value
    if isinstance(value, bool) or not isinstance(value, Integral) or (int(value) < 1 and value != -1):
        raise ValueError(f"workers must be a number of threads, -1 or a map-like callable, not {value!r}")
    return int(value) if value != -1 else os.cpu_count() or 1


@dataclass(frozen=True)
class Columns:
    """The samples in an input, each in its own order."""

    samples: list[Array | None]  # None where a missing value propagates
    length: int
    shape: tuple[int, ...]  # of the results
    names: tuple[str, ...] | None


def columns(
    x: Any,
    axis: int | None = 0,
    nan_policy: str = "raise",
    *,
    constant_ok: bool = False,
    nan_advice: str = _OMIT,
) -> Columns:
    """Splits `x` into samples that can be fitted. A caller that has no nan_policy gives its own `nan_advice`."""
    choice("nan_policy", nan_policy, ("raise", "omit", "propagate"))
    data = np.atleast_1d(real_array("x", x))
    if axis is None:
        data, axis = data.ravel(), 0
    axis = count("axis", axis, -data.ndim, data.ndim - 1)
    data = np.moveaxis(data, axis, -1) if data.ndim > 1 else data
    shape, length = data.shape[:-1], data.shape[-1]
    if 0 in shape:
        raise ValueError(f"x has no columns: its shape is {np.shape(x)}")
    labels = None
    if len(shape) == 1:
        labels = column_labels(x) if axis % 2 == 0 else getattr(x, "index", None)
    if not shape and isinstance(getattr(x, "name", None), str) and x.name:
        labels = [x.name]
    names = tuple(map(str, labels)) if isinstance(labels, Iterable) else None

    samples = []
    for k, values in enumerate(data.reshape(math.prod(shape), length)):
        subject = f"column {names[k]!r}" if names else f"column {k} of x" if shape else "x"
        hint = ", or pass `axis` if the samples run the other way" if shape else ""
        samples.append(sample(values, subject, nan_policy, constant_ok, hint, nan_advice))
    return Columns(samples, length, shape, names)


def sample(
    values: Array,
    subject: str,
    nan_policy: str = "raise",
    constant_ok: bool = False,
    hint: str = "",
    nan_advice: str = _OMIT,
) -> Array | None:
    """One sample without its missing values, or None if they propagate."""
    if not np.isfinite(values).all():
        missing, infinite = np.isnan(values), np.isinf(values)
        if infinite.any():
            raise ValueError(
                f"{subject} has {infinite.sum():,} infinite values, the first at index {infinite.argmax()}: "
                "correct or remove them (the log return of a zero price is one cause)"
            )
        if nan_policy == "raise":
            raise ValueError(
                f"{subject} has {missing.sum():,} missing (NaN or masked) values, the first at index "
                f"{missing.argmax()}: {nan_advice}"
            )
        if nan_policy == "propagate":
            return None
        values = values[~missing]
    if len(values) < MIN_OBSERVATIONS:
        raise ValueError(
            f"{subject} has too few observations ({len(values)}): pass at least {MIN_OBSERVATIONS}{hint}"
        )
    if not constant_ok and values[0] == values[-1] and (values == values[0]).all():
        raise ValueError(
            f"{subject} is constant ({values[0]:g} throughout), so it has no scale: pass data that vary"
        )
    return values
