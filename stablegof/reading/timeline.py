"""Which columns tell the time of a row."""

import re
from dataclasses import dataclass

import numpy as np

from .._checks import MIN_OBSERVATIONS, Array
from . import dates
from .amounts import Amounts
from .cells import Cells
from .dates import is_whole, is_year, trend
from .header import DATE_NAME, LABEL_NAME, SUBJECT_NAME, TIME_NAME
from .shapes import DATE, MONTH_NAME, NUMBER, TEXT, months_masked
from .table import Column, Table

FULL, YEAR, QUARTER, MONTH, WEEK, DAY, HOUR, MINUTE, SECOND, OTHER = range(10)  # by significance
_PARTS = {  # their names, and their largest value
    YEAR: ("year|jahr|ann[eé]e|a[nñ]n?o|y|yr|yy|yyyy|jj|jjjj", 2200),
    QUARTER: ("quarter|q|qtr", 4),
    MONTH: ("month|monat|mois|m[eê]s|m|mm|mn|mo|mon|mth|mnth", 12),
    WEEK: ("week|wk|ww", 53),
    DAY: ("day|tag|jour|d[ií]a|d|dd|da|dy|tt|doy|ddd|yday|jday|day.of.(year|month)", 366),
    HOUR: ("hour|stunde|heure|hora|h|hh|hr", 24),
    MINUTE: ("minute|m|mm|mi|mn|min", 59),
    SECOND: ("second|s|ss|sec", 60),
}
# Short names are common, so a part counts only beside one of these.
_COMPANY = {YEAR: {QUARTER, MONTH, WEEK, DAY}, QUARTER: {YEAR}, MONTH: {YEAR, DAY}, WEEK: {YEAR}}
_COMPANY |= {DAY: {YEAR, MONTH, HOUR}, HOUR: {FULL, DAY, MINUTE}, MINUTE: {HOUR}, SECOND: {MINUTE}}
_TIME_NAMES = f"{DATE_NAME}|{TIME_NAME}"
_LABEL_NAMES = f"{LABEL_NAME}|{SUBJECT_NAME}"
_LIKE_TIME = (
    re.compile(  # a clock, three parts of a date, a month or a year beside a number, or a day and month
        r"(?i)9:99|99[-/.]99?[-/.]99|§\W+9|9\W+§|9999\W?[wq]9|^9999[\W_]9|^99?\W\D*9999$|^99?[/.]99?\.?$"
    )
)
_LEADING = 8  # columns among which parts of a date are sought, whatever their names


@dataclass
class Time:
    column: Column
    rank: int  # FULL for a whole date, or else the part of one
    readings: list[Array]  # several where day and month may be swapped; none if it cannot be read
    fault: ValueError | None = None  # why it cannot


def find(table: Table, amounts: Amounts) -> list[Time]:
    """The columns of time, the most significant first."""
    numbers, date_order = _suspects(table, amounts), amounts.options.date_order
    written = (column for column in table.columns if column not in numbers and _looks_written(column))
    found = [_written(table, column, date_order) for column in written]
    is_dated = any(time.rank == FULL for time in found)
    found += _named_parts(table, numbers, is_dated) or _guessed_parts(table, numbers)
    for column, values in numbers.items():
        taken = {time.column for time in found}
        free = [other for other in table.columns if other.kind == NUMBER and other not in taken]
        if column not in taken and (table.can_spare(column, free) or column.is_called(DATE_NAME)):
            follows = any(time.readings for time in found)
            found += _counted(table, column, values, follows, date_order)
    return sorted(found, key=lambda t: (t.rank, t.column.kind != DATE, not t.column.is_called(DATE_NAME)))


def combined(major: Array, minor: Array) -> Array:
    """One key that sorts as two do."""
    high, low = (np.unique(key, return_inverse=True)[1] for key in (major, minor))
    return np.where(np.isnan(major), np.nan, high * (low.max() + 1.0) + low)


def _looks_written(column: Column) -> bool:
    """Whether a column holds dates or times on most rows, or text that looks like them."""
    cells = column.content
    if not isinstance(cells, Cells):
        return column.kind == DATE
    if column.kind != TEXT:
        return column.kind == DATE and cells.are(DATE).mean() >= 0.5
    commonest = cells.shapes[max(cells.counts, key=cells.counts.__getitem__)]
    is_named = column.is_called(_TIME_NAMES) and not column.is_called(".*(zone|type|unit|code|frame|tag).*")
    is_like = len(commonest) < 40 and _LIKE_TIME.search(months_masked(commonest))
    varies = len({cells.text(row) for row in (*range(min(len(cells), 50)), -1)}) > 1
    return bool(commonest and varies and (is_named or is_like))


def _written(table: Table, column: Column, date_order: str | None) -> Time:
    rank = HOUR if dates.is_clock(column) else DAY if dates.lacks_years(column) else FULL
    try:
        return Time(column, rank, dates.readings(table, column, date_order))
    except ValueError as error:
        return Time(column, rank if column.kind == DATE else OTHER, [], error)


def _suspects(table: Table, amounts: Amounts) -> dict[Column, Array]:
    """The values of the columns that are named like a time, or that lead the table with whole numbers or years."""
    names = "|".join([_TIME_NAMES, *(names for names, _ in _PARTS.values())])
    found = {}
    for column in table.columns:
        leads = column is table.first or column.position <= _LEADING
        top = _numbers(column.top(), amounts) if leads else np.empty(0)
        if column.is_called(names) or is_whole(top) or (column is table.first and _are_decimal_years(top)):
            found[column] = _numbers(column, amounts)
    return {column: values for column, values in found.items() if not np.isnan(values).all()}


def _are_decimal_years(values: Array) -> bool:
    """As 2007.4583 and 2007.06 are. A price may be as large, but does not move one way on every row."""
    is_steady = len(values) >= MIN_OBSERVATIONS and np.diff(values).all() and abs(trend(values)) == 1
    return bool(is_steady and not np.isnan(values).any() and is_year(np.floor(values)))


def _numbers(column: Column, amounts: Amounts) -> Array:
    """A column as numbers, or NaN. Text counts if it names months, or is a word and a number like `M01`."""
    cells, values = column.content, np.full(len(column.content), np.nan)
    if column.kind == NUMBER:
        return amounts.roughly(column)
    if column.kind == TEXT and isinstance(cells, Cells) and len(cells.counts) <= 12:
        stems = {cells.shapes[code].rstrip("9") for code in cells.counts}
        is_counted = len(stems) == 1 and column.is_called(_TIME_NAMES)
        for code, rows, digits in cells.groups():
            if is_counted and re.fullmatch(r"[^\W\d]+[ -]?9{1,9}", cells.shapes[code]):
                values[rows] = dates.number(digits)
            elif re.fullmatch(MONTH_NAME, months_masked(cells.shapes[code])):
                values[rows] = dates.month_number(cells.shapes[code])
    return values * np.nan if np.isnan(values).any() else values


def _years(values: Array) -> Array:
    return dates.run_on(dates.full_year(values), 100) if is_whole(values, 0, 99) else dates.full_year(values)


def _named_parts(table: Table, numbers: dict[Column, Array], is_dated: bool) -> list[Time]:
    """Year, month, day and so on, each in a column that is named for it."""
    parts: dict[int, Time] = {}
    for column, values in numbers.items():
        for rank, (names, largest) in _PARTS.items():
            names_months = column.kind == TEXT and not column.is_called(_TIME_NAMES)
            is_minute = HOUR in parts and column.is_called("m|mm|mn")
            is_named = column.is_called(names) and not (rank == MONTH and is_minute)
            is_named = is_named or (rank == MONTH and names_months)
            key, least = (_years(values), 1000) if rank == YEAR else (values, 0)
            if is_named and rank not in parts and is_whole(key, least, largest):
                parts[rank] = Time(column, rank, [key])
                break
    if MONTH in parts:
        parts.pop(WEEK, None)  # the first days of January may be in week 53
    present = {*parts, FULL} if is_dated else {*parts}
    found = [time for rank, time in sorted(parts.items()) if _COMPANY[rank] & present]
    is_sure = is_dated or not found or is_year(numbers[found[0].column]) or len(found) > 2
    is_sure = is_sure or abs(trend(combined(found[0].readings[0], found[-1].readings[0]))) >= 0.5
    leaves_data = any(c.kind == NUMBER and all(time.column is not c for time in found) for c in table.columns)
    return found if is_sure and leaves_data else []


def _guessed_parts(table: Table, numbers: dict[Column, Array]) -> list[Time]:
    """A year, and those columns of small whole numbers that keep the rows of each year in order."""
    small = {c: v for c, v in numbers.items() if c is not table.columns[-1] and is_whole(v, 0, 2400)}
    small = {c: v for c, v in small.items() if not c.is_called(_LABEL_NAMES)}
    years = [column for column, values in small.items() if is_year(values)]
    if not years and len(small) > 2 and all(map(is_whole, small.values(), (0, 1, 1), (99, 12, 31))):
        years = list(small)
    if not years:
        return []
    key = _years(small.pop(years[0]))
    found = [Time(years[0], YEAR, [key])]
    # A column with a name of its own may be anything, and is taken only to tell the direction.
    while not np.diff(key).all() and not (any(years[0].labels) and trend(key)):
        finer = {c: both for c, values in small.items() if abs(trend(both := combined(key, values))) == 1}
        if not finer:
            break
        coarsest = min(finer, key=lambda column: np.count_nonzero(np.diff(finer[column])))
        found.append(Time(coarsest, DAY, [small.pop(coarsest)]))
        key = finer[coarsest]
    return found if len(found) > 1 else []


def _counted(
    table: Table, column: Column, values: Array, follows: bool, date_order: str | None
) -> list[Time]:
    """A column of numbers as time, if it is: packed dates, spreadsheet days, Unix or elapsed time."""
    known, is_date = values[~np.isnan(values)], column.is_called(DATE_NAME)
    whole, steady = is_whole(known), abs(trend(known))
    is_serial = known.min() > 3e8 or 15e3 < known.min() <= known.max() < 80e3  # Unix; days of 1941 to 2119
    packed = [] if is_serial and steady == 1 else dates.unpacked(values, date_order)
    if known.min() < 1e6 and not is_date and not is_year(known):  # few digits fit some form by chance
        packed = [days for days in packed if known.min() > 1e4 and abs(trend(days)) == 1]
    if not whole and column is table.first and _are_decimal_years(values):
        return [Time(column, YEAR, [values])]
    if column.is_called(_TIME_NAMES):  # but "time" may be what was measured, and "year to date" a return
        is_time = bool(packed) or steady >= (0.5 if whole else 0.8) or (whole and (follows or is_date))
    else:
        is_rising = is_serial and steady == 1 and np.diff(known).all() and len(known) >= MIN_OBSERVATIONS
        is_placed = not follows and whole and (column is table.first or set(column.labels) == {""})
        is_placed = is_placed and not column.is_called(_LABEL_NAMES)
        is_time = is_placed and (is_rising or (bool(packed) and (steady == 1 or not is_year(known))))
    rank = YEAR if is_year(known) else FULL if (packed or is_serial) and (is_date or not follows) else OTHER
    rank = HOUR if follows and rank == OTHER and column.is_called("time|hhmm(ss)?") else rank
    return [Time(column, rank, packed or [values])] if is_time else []
