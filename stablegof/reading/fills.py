"""Codes that stand for a missing value: those that the user or the file names, and runs of nines."""

import re
from collections.abc import Iterable
from functools import cache

import numpy as np
import pandas as pd

from .._checks import Array
from .shapes import FLOAT, plain
from .table import Column, Options, Table

_ABSENT = (
    r"(?:miss(?:ing|val)|(?<![a-z])(?:fill(?!ed)|n/?an?\b|null|gaps|bad\b)|no[ _-]?(?:data|value|obs|meas|record)"
    r"|undef|invalid|sentinel|absent|(?:not |un)(?:avail|measured|recorded|observed|reported)"
    r"|fehl(?:wert|end|kenn)|manquant|faltante)"
)
_NUMBER = r"(?<![\w.+-])[-+]?\d+(?:[.,]\d+|\.)?(?:e[-+]?\d+)?(?![\w%]|[-./:]\d| %)"
_CODES = rf"({_NUMBER}(?:[ ,'\"]+(?:or |and )?['\"]?{_NUMBER})*|\b[a-z]+\b)"
_DEFINITIONS = (  # "missing values are shown as -1 or -2", "NODATA_value 0"; and "-1 means no data"
    rf"{_ABSENT}(?:[^\d.;,]{{0,50}}(?:[:=(]|\b(?:as|by|is|are|with|to|of|\w+ed)\b)|\w*(?: value| code| flag| data|s)*)"
    rf"[\s'\"]*{_CODES}(?! (?:day|row|value|point|obs|hour|month|year|sample|record|of\b))",
    rf"{_CODES}['\")]* ?(?:[:=]|(?:mean|indicate|denote|mark|represent|stand|is|are|for|if)s?\b)"
    rf"[^\d.;,]{{0,30}}?{_ABSENT}",
)
_TALLY = r"(number|count|total)( of)? missing|missing (count|(values|obs\w*|rows|days|points) ?[:=] ?\d+\b(?!\.\d))"
# 99, 999.9, -9 and 9.99e30; but 9.99 is too often a true value, and so is 9900.
_NINES = [float(f"{'9' * n}e{k}") for n in range(1, 11) for k in (*range(1 - n, 1), *range(6, 38 * (n > 1)))]
_HUGE = [*(float(f"1e{k}") for k in range(20, 39)), 9.96921e36]  # powers of ten, and netCDF's default
_FEW_LEVELS = 20  # a column with no more holds signs or classes, which a head may list


class Fills:
    """The codes of one table."""

    def __init__(self, table: Table, options: Options) -> None:
        lines = [part for line in table.preamble for part in plain(line[:1000]).lower().split("; ")]
        about = [line for line in lines if re.search(_ABSENT, line)]
        self.table, self.mentioned, self.nearby = table, _numbers(lines), _numbers(about)
        about = [line for line in about if not re.search(_TALLY, line)]
        self.words = {code for line in about for form in _DEFINITIONS for code in re.findall(form, line)}
        # A negative number is no tally, so it needs no set phrase.
        lone = (line for line in about if [text[0] for text in re.findall(_NUMBER, line)] == ["-"])
        self.defined = _numbers([*self.words, *lone])
        self.given = _numbers(filter(FLOAT.fullmatch, options.missing))
        self.kept = _numbers(filter(FLOAT.fullmatch, options.not_missing))
        self.usual = _usual_codes()
        # Small numbers are in every title, and in many columns.
        self.striking = {code for code in self.mentioned if not 0 <= code < 100}
        self.watched = np.array([*(self.usual | self.nearby | self.striking) - self.kept])

    def remove(self, column: Column, values: Array) -> tuple[Array, list[str]]:
        """The values with NaN for each code, and notes. Refuses what looks like a code and is named nowhere."""
        values, notes = np.where(np.isin(values, list(self.given)), np.nan, values), []
        suspect = pd.Series(values, copy=False).isin(self.watched).to_numpy()  # NumPy's isin would sort
        codes, counts = np.unique(values[suspect], return_counts=True)
        rest = np.sort(values[~suspect & np.isfinite(values)]) if codes.size else codes
        is_measured = np.count_nonzero(rest[1:] != rest[:-1]) > _FEW_LEVELS
        for code, count in zip(codes.tolist(), counts.tolist(), strict=True):
            far, shown = _is_far(code, count, rest), repr(code).removesuffix(".0")
            likely = code in self.usual and (far or code <= -99)
            recurs = far and count > 1 and code in self.striking and is_measured
            if self._is_named(code, far, likely) or (recurs and code < 0 <= rest[0]):
                values[values == code] = np.nan
                notes.append(f"{shown} was read as missing ({count} in all), as the file's head says.")
            elif recurs or (likely and far and count > 1):
                cure = f"give --missing {shown} if it marks a missing value, or --not-missing {shown}"
                raise self.table.fault(column, values == code, f"looks like a code ({count} in all): {cure}")
            elif likely:
                notes.append(f"{shown} was read as a number ({count} in all); --missing would drop it.")
        return values, notes

    def _is_named(self, code: float, far: bool, likely: bool) -> bool:
        """The more a value looks like a code, the less the head need say of it."""
        return code in self.defined or (far and code in self.nearby) or (likely and code in self.mentioned)


@cache
def _usual_codes() -> set[float]:
    """What people and programs fill with; the last is the largest 32-bit float."""
    sizes = [*_NINES, *_HUGE, *_as_printed([float(np.finfo(np.float32).max)])]
    return _with_singles([-size for size in sizes] + [size for size in sizes if size >= 99])


def _numbers(texts: Iterable[str]) -> set[float]:
    found = (number for text in texts for number in re.findall(_NUMBER, text.lower()))
    return _with_singles([float(number.replace(",", ".")) for number in found])


def _with_singles(codes: list[float]) -> set[float]:
    """The codes, also as a file of 32-bit floats would hold them: -999.9 is there -999.900024."""
    fitting = [code for code in codes if abs(code) < 3e38 and float(f"{code:.6g}") == code]
    return {*codes, *_as_printed(np.array(fitting, np.float32).tolist())}


def _as_printed(values: list[float]) -> set[float]:
    return {float(f"{value:.{digits}g}") for value in values for digits in range(6, 18)}


def _is_far(code: float, count: int, rest: Array) -> bool:
    """Whether a value stands apart from the sorted rest. In a heavy tail it has neighbours, and does not."""
    if not rest.size or code < 0 <= rest[0]:
        return bool(rest.size)
    low, high = float(rest[len(rest) // 100]), float(rest[-1 - len(rest) // 100])
    gap = max(code - high, low - code)
    if not gap > max(high - low, abs(code) / 2):
        return False
    with np.errstate(all="ignore"):
        neighbours = np.count_nonzero(np.abs(rest - code) < gap / 2)
        same_cents = code % 1 > 0 and np.mean(np.abs(rest % 1 - code % 1) < 1e-9) > 0.5  # a shop's prices
    return bool(neighbours < count and not same_cents)
