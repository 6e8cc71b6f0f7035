"""From rows of numbers to the fields of a result, and from those to text and JSON."""

import math
from collections.abc import Sequence
from dataclasses import fields
from typing import Any

import numpy as np
from numpy.typing import NDArray


def shaped(rows: NDArray[Any], shape: tuple[int, ...]) -> Any:
    """One row for each sample, as a field of a result: a Python number for a single sample."""
    shape += rows.shape[1:]
    return rows.reshape(shape) if shape else rows.item()


def named(names: Sequence[str], rows: NDArray[Any], shape: tuple[int, ...]) -> dict[str, Any]:
    """Each column of `rows` by its name, as `shaped` gives it."""
    return dict(zip(names, rows.T.reshape(len(names), *shape) if shape else rows[0].tolist(), strict=True))


def plain(value: Any) -> Any:
    """As strict JSON takes it, with None for what is not finite."""
    if isinstance(value, np.ndarray):
        value = value.tolist()
    if isinstance(value, dict):
        return {key: plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [plain(item) for item in value]
    return None if isinstance(value, float) and not math.isfinite(value) else value


def public_fields(result: Any) -> dict[str, Any]:
    return {
        field.name: getattr(result, field.name) for field in fields(result) if not field.name.startswith("_")
    }


def short_repr(result: object, /, **values: Any) -> str:
    def show(value: Any) -> str:
        if np.ndim(value):
            return f"<array {value.shape}>"
        return f"{value:.6g}" if isinstance(value, float) else repr(value)

    return f"{type(result).__name__}({', '.join(f'{name}={show(value)}' for name, value in values.items())})"


def column_index(names: tuple[str, ...] | None, kept: list[Any], column: int | str | None) -> int:
    """Which of the samples that a result has `kept` a user means."""
    names, count = names or (), len(kept)
    if not count:
        raise ValueError("simulate keeps no samples: draw one, and pass it to fit or gof_test")
    index = 0 if column is None and count == 1 else names.index(column) if column in names else column
    if not isinstance(index, int | np.integer) or not -count <= index < count:
        raise ValueError(
            f"column must be one of {names or 'the indices'}, from 0 to {count - 1}, not {column!r}"
        )
    if kept[index] is None:
        raise ValueError('this column has missing values, so it was not fitted: pass nan_policy="omit"')
    return int(index)
