"""Which columns hold data, and which of them are to be read."""

import re

import numpy as np

from .amounts import Amounts
from .shapes import DATE, EMPTY, NUMBER, TEXT
from .table import Column, Options, Table, folded, listed, quoted

_INDEX_NAME = re.compile(r"|#|i|n|no\.?|nr\.?|id|index|obs|row|step|_n_|x|v1|unnamed: 0|\.\.\.1")


def data_columns(table: Table, amounts: Amounts, time: set[Column]) -> list[Column]:
    """The columns of numbers that neither date nor number the rows."""
    data = [column for column in table.columns if column.kind == NUMBER and column not in time]
    for column in list(data):
        is_suspect = column is table.first or set(column.labels) == {""}
        if is_suspect and table.can_spare(column, data) and _is_index(column, amounts):
            data.remove(column)
    return data


def _is_index(column: Column, amounts: Amounts) -> bool:
    values = amounts.roughly(column)
    values = values[~np.isnan(values)]
    steps = np.diff(values)
    if (
        steps.size and steps[0] and np.allclose(steps, steps[0], rtol=1e-3, atol=0)
    ):  # an even grid is no sample
        return True
    if not steps.size or (values % 1).any() or not column.labels:
        return False
    if not any(column.labels):
        return np.unique(values).size == values.size
    return all(_INDEX_NAME.fullmatch(folded(label)) for label in column.labels) and bool((steps > 0).all())


def choose(
    table: Table, data: list[Column], options: Options
) -> tuple[list[Column], list[Column], list[Column]]:
    """The columns that were named as series, those taken without being named, and the regressors."""
    choices = listed([column.name for column in data])
    named, exog = (
        [*dict.fromkeys(_find(table, name, choices) for name in names)]
        for names in (options.columns, options.exog)
    )
    if both := [column.name for column in named if column in exog]:
        raise ValueError(f"{quoted(both[0])} cannot explain itself: leave it out of --column or --exog")
    if named and not options.all_columns:
        return named, [], exog
    rest = [column for column in data if column not in named + exog]
    if not rest and not named:
        found = listed([column.name for column in table.columns if column not in exog])
        raise ValueError(f"no column of {found} holds data: to read one all the same, name it with --column")
    if len(rest) > 1 and not options.all_columns:
        choices = listed([column.name for column in rest])
        raise ValueError(
            f"several columns hold numbers: choose with --column from {choices}, or give --all-columns"
        )
    return named, rest, exog


def passed_over(table: Table, used: set[Column]) -> list[str]:
    """Notes on the columns that were not read."""
    reasons = {NUMBER: "dates or row numbers", TEXT: "text", EMPTY: "no values"}
    skipped = [
        column
        for column in table.columns
        if column not in used and (column.kind != EMPTY or any(column.labels))
    ]
    return [
        f"Columns not read, as they hold {reason}: {listed(group)}."
        for kind, reason in reasons.items()
        if (group := [column.name for column in skipped if column.kind == kind])
    ]


def _by_position(column: Column) -> list[str]:
    """`2`, `column 2`, and `price (column 2)` for any of its labels."""
    place = f"column {column.position}"
    return [str(column.position), place, *(f"{folded(label)} ({place})" for label in column.labels)]


def _find(table: Table, name: str, choices: str) -> Column:
    key, columns = folded(name), table.columns
    found = (
        [c for c in columns if c.name == name]
        or [c for c in columns if folded(c.name) == key]
        or [c for c in columns if key and key in map(folded, (*c.labels, " ".join(c.labels)))]
        or [c for c in columns if key in _by_position(c)]
    )
    if not found:
        raise ValueError(f"there is no column {quoted(name)}: choose with --column from {choices}")
    if len(found) > 1:
        matches = listed([column.name for column in found])
        raise ValueError(f"{quoted(name)} names several columns: choose with --column from {matches}")
    if found[0].kind in (DATE, EMPTY):
        holds = "dates" if found[0].kind == DATE else "no values"
        raise ValueError(f"{quoted(found[0].name)} holds {holds}: choose with --column from {choices}")
    return found[0]
