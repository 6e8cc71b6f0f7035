"""From a column of dates to seconds, under each order of day and month that fits it."""

import re
from collections.abc import Callable
from datetime import date

import numpy as np
from numpy.typing import NDArray

from .._checks import Array
from .cells import Cells, Index
from .shapes import MONTH_NUMBERS, match_date
from .table import Column, Table

_DAY, _CENTURY = 86400, 36525  # in seconds, and in days
_RUN = re.compile("(?<=[qQ])9|9+")  # of digits; a quarter has one
_DAY_FORMS = ("numeric", "compact", "period", "elapsed", "named", "month")
_ZONES = {"EST": -5, "EDT": -4, "CST": -6, "CDT": -5, "MST": -7, "MDT": -6, "PST": -8, "PDT": -7}
_ZONES |= {"BST": 1, "CET": 1, "CEST": 2, "MEZ": 1, "MESZ": 2}


def readings(table: Table, column: Column, date_order: str | None) -> list[Array]:
    """The times under each order that makes every cell a date. A time of day among dates is NaN."""
    cells = column.content
    if not isinstance(cells, Cells):
        if np.isnan(cells).any():
            raise table.fault(column, np.isnan(cells), "is not a date: fill it in")
        return [cells]
    matches = {code: match_date(cells.shapes[code]) for code in cells.counts}
    orders = _orders([match for match in matches.values() if match], date_order)
    times = np.full((len(orders), len(cells)), np.nan)
    for code, rows, digits in cells.groups():
        if match := matches[code]:
            times[:, rows] = [
                _seconds(match, digits, month_number(cells.shapes[code]), order) for order in orders
            ]
    if not any("9999" in match[_form(match) or 0] for match in matches.values() if match):
        times = np.array([run_on(reading, _CENTURY * _DAY) for reading in times])
    if orders[-1] == "ymd":
        is_meant = not np.isnan(times[-1]).any() and _is_year_first(times[-1], times[:-1])
        times = times[-1:] if is_meant else times if np.isnan(times).any(axis=1).all() else times[:-1]
    bad = np.isnan(times)
    if bad.any(axis=1).all():
        hint = f", or check --date-order {date_order}" if date_order in orders else ""
        raise table.fault(column, bad[bad.sum(axis=1).argmin()], f"is not a date: correct it{hint}")
    if not is_clock(column):
        bare = [code for code, match in matches.items() if match and not _form(match)]
        times[:, np.isin(cells.codes, bare)] = np.nan
    return list(times[~bad.any(axis=1)])


def _orders(matches: list[re.Match[str]], date_order: str | None) -> list[str]:
    """In which day, month and year may stand; "" is the one that the spelling shows. 19NOV20 has two."""
    numeric, named = ([match[form] for match in matches if match[form]] for form in ("numeric", "named"))
    if any(re.match(r"99?\D", day) for day in numeric):
        year_first = ["ymd"] * all("9999" not in day for day in numeric)
        return [date_order] if date_order else ["dmy", "mdy", *year_first]
    is_packed = named and all(re.fullmatch("99§+99", day) for day in named)
    return ["", "ymd"] if is_packed and not date_order else [""]


def _is_year_first(times: Array, others: Array) -> bool:
    """As 21/06/07 is, where the rows are then in order and span least time, or where nothing else fits.

    Another reading that is in order but for a few impossible dates does fit: those are mistyped.
    """
    is_in_order, gaps = abs(trend(times)) == 1, np.isnan(others)
    if fitting := [other for other, gap in zip(others, gaps, strict=True) if not gap.any()]:
        return is_in_order and all(np.ptp(times) < np.ptp(other) for other in fitting)
    nearly = (other[~gap] for other, gap in zip(others, gaps, strict=True) if gap.mean() < 0.5)
    return is_in_order or all(abs(trend(other)) < 1 for other in nearly)


def trend(values: Array) -> float:
    """From 1 if the values never fall to -1 if they never rise; 0 if they never move."""
    rises, falls = int((values[1:] > values[:-1]).sum()), int((values[1:] < values[:-1]).sum())
    return (rises - falls) / max(rises + falls, 1)


def unpacked(values: Array, date_order: str | None) -> list[Array]:
    """The readings of whole numbers as dates: 2007, 200706, 21062007, 070621, 200706211600 and the like."""
    if np.isnan(values).any() or not is_whole(values, 100, 1e14):
        return []
    if is_year(values):
        return [values]
    clock = 100.0 ** np.count_nonzero(values.max() >= np.array([1e8, 1e10, 1e12]))
    days, one = values // clock, np.ones(len(values))
    for forms in ["YYYYmmdd"], ["YYYYmm"], ["ddmmYYYY", "mmddYYYY"], ["yymmdd", "ddmmyy", "mmddyy", "mmYYYY"]:
        found: dict[str, Array] = {}
        for form in (form for form in forms if days.max() < 10 ** len(form)):
            runs = re.finditer(r"(.)\1+", form)
            part = {run[1]: days // 10 ** (len(form) - run.end()) % 10 ** len(run[0]) for run in runs}
            if "Y" not in part or is_year(part["Y"]):
                times = day_number(part.get("Y", part.get("y", one)), part["m"], part.get("d", one))
                times = run_on(times, _CENTURY) if "y" in part else times
                if not np.isnan(times).any():
                    found[form[::2][:3].lower()] = times * clock + values % clock
        if found:
            return [found[date_order]] if date_order in found else list(found.values())
    return []


def is_whole(values: Array, low: float = -np.inf, high: float = np.inf) -> bool:
    values = values[~np.isnan(values)]
    return bool(values.size and low <= values.min() and values.max() <= high and not (values % 1).any())


def is_year(values: Array) -> bool:
    return is_whole(values, 1600, 2200)


def is_clock(column: Column) -> bool:
    """Whether most of a column is times of day without a day."""
    return _mostly(column, lambda match: not _form(match))


def lacks_years(column: Column) -> bool:
    return _mostly(column, lambda match: bool(match["elapsed"]) or _lacks_year(match))


def _mostly(column: Column, test: Callable[[re.Match[str]], bool]) -> bool:
    if not isinstance(cells := column.content, Cells):
        return False
    matches = ((match_date(cells.shapes[code]), count) for code, count in cells.counts.items())
    return 2 * sum(count for match, count in matches if match and test(match)) > len(cells)


def number(digits: NDArray[np.uint8]) -> Index:
    """What each row of digits spells, up to the ninth."""
    value = np.zeros(len(digits), np.int32)
    for digit in digits.T[:9]:
        value = 10 * value + (digit - ord("0"))
    return value


def month_number(text: str) -> int:
    """The month that a text names, or 0."""
    words = re.findall(r"[^\W\d_]+", text.lower())
    return next((MONTH_NUMBERS[word] for word in words if word in MONTH_NUMBERS), 0)


def full_year(year: Index) -> Index:
    """Two digits mean the latest such year up to the next one: data lie in the past."""
    latest = date.today().year + 1
    return np.where(year < 100, latest - (latest - year) % 100, year)


def run_on(times: Array, century: float) -> Array:
    """Times from `full_year`, without its jump of a century if that alone puts them out of order."""
    if abs(trend(times)) == 1:
        return times
    smooth = np.unwrap(times, period=century, discont=0.9 * century)
    return smooth if abs(trend(smooth)) == 1 else times


def day_number(year: Index, month: Index, day: Index) -> Array:
    """Days from 1970, or NaN where the calendar has no such day."""
    months = ((full_year(year) - 1970) * 12 + month - 1).astype(np.int64)
    first = months.min()
    starts = np.arange(first, months.max() + 2).astype("M8[M]").astype("M8[D]").astype(np.float64)
    days = starts[months - first] + day - 1
    return np.where(
        (month >= 1) & (month <= 12) & (day >= 1) & (days < starts[months - first + 1]), days, np.nan
    )


def _form(match: re.Match[str]) -> str | None:
    return next((form for form in _DAY_FORMS if match[form]), None)


def _lacks_year(match: re.Match[str]) -> bool:
    """As `21-Jun` and `Jun 21` do. `Jun-21` is how a spreadsheet writes a month."""
    text = match["month"]
    return bool(text and "9999" not in text and not match["year"] and not re.search("[-/]99$", text))


def _seconds(match: re.Match[str], digits: NDArray[np.uint8], month: int, order: str) -> Array:
    """The times of all cells of one shape."""

    def field(span: tuple[int, int]) -> Index:
        first = match.string.count("9", 0, span[0])
        return number(digits[:, first : first + span[1] - span[0]])

    days, one = np.zeros(len(digits)), np.ones(len(digits), np.int32)
    if form := _form(match):
        text, runs = match[form].lower(), list(_RUN.finditer(match.string, *match.span(form)))
        if form == "period":
            runs.sort(key=lambda run: -len(run[0]))  # the year first
        parts = [field(run.span()) for run in runs]
        if form == "numeric":
            named = dict(zip("ymd" if len(runs[0][0]) == 4 else order, parts, strict=True))
            days = day_number(named["y"], named["m"], named["d"])
        elif form == "compact":
            days = day_number(parts[0] // 10_000, parts[0] // 100 % 100, parts[0] % 100)
        elif form == "elapsed":
            days = days + parts[0]
        elif form == "period" and "w" in text:
            days = day_number(parts[0], one, one) + np.where(parts[1] <= 53, 6.8 * parts[1], np.nan)
        elif form == "period":
            days = day_number(parts[0], parts[1] * (3 if "q" in text else 1), one)
        else:
            if form == "named":
                day, year = parts[::-1] if len(runs[0][0]) == 4 or order == "ymd" else parts
            elif match["year"] or _lacks_year(match):
                day, year = parts[0], field(match.span("year")) if match["year"] else 2000 * one
            else:
                day, year = one, parts[0]
            days = day_number(year, one * month, day)
    if not match["hour"]:
        return days * _DAY
    names = "hour", "minute", "second", "fraction", "zone_hour", "zone_minute"
    hour, minute, second, fraction, zone_hour, zone_minute = (field(match.span(name)) for name in names)
    valid = (minute < 60) & (second <= 60) & (hour <= (12 if match["half"] else 24 if form else 999))
    if match["half"]:
        hour = hour % 12 + 12 * (match["half"] in "pP")
    offset = (60 * zone_hour + zone_minute) * (-1 if match["sign"] == "-" else 1)
    offset = offset if match["sign"] else 60 * _ZONES.get(match["zone"], 0)
    second = second + fraction / 10 ** min(len(match["fraction"] or ""), 9)
    return np.where(valid, days * _DAY + 60 * (60 * hour + minute - offset) + second, np.nan)
