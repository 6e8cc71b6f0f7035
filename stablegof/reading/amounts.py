"""From a column's cells to numbers: decimal and thousands marks, signs, currencies and units."""

import re
from collections import Counter
from collections.abc import Iterator
from functools import cached_property
from typing import TypeAlias

import numpy as np

from .._checks import Array
from .cells import Cells, Index, to_floats
from .fills import Fills
from .shapes import AMOUNT, CURRENCY, DATE, MARK, NUMBER, QUANTITY, plain, points
from .table import Column, Options, Table, listed, quoted

_Lines: TypeAlias = tuple[Index, bytes]  # some cells, and their text
_TYPO = "is not a number: correct it, or name it with --missing if it marks a missing value"
_SHIFTS = {"%": 100, "‰": 1000}


class Amounts:
    """The numbers of a table, read as they are asked for."""

    def __init__(self, table: Table, options: Options) -> None:
        self.table, self.options, self.fills = table, options, Fills(table, options)

    def data(self, column: Column) -> tuple[Array, list[str]]:
        """The values, NaN where one is missing or a fill value, and notes."""
        values, unit, notes = self.parse(column)
        values, filled = self.fills.remove(column, values)
        if (infinite := np.isinf(values)).any():
            raise self.table.fault(column, infinite, "is infinite: correct it, or write NA")
        if unit in _SHIFTS:
            values = values / _SHIFTS[unit]
            notes.append(f"Values marked {unit} were divided by {_SHIFTS[unit]}.")
        elif unit and not CURRENCY.fullmatch(unit):
            notes.append(f"The unit {quoted(unit)} after each value was ignored.")
        return values, notes + filled

    def roughly(self, column: Column) -> Array:
        """The numbers of a column that may be no data, with NaN for a typo."""
        cells = column.content
        try:
            return self.parse(column)[0].clip(-1e300, 1e300)
        except ValueError:
            return (
                _convert(cells, _matches(cells), ".").clip(-1e300, 1e300)
                if isinstance(cells, Cells)
                else cells
            )

    def parse(self, column: Column) -> tuple[Array, str, list[str]]:
        """The numbers as they are written, their unit, and notes."""
        cells = column.content
        if not isinstance(cells, Cells):
            return cells, "", []

        def fault(code: int, problem: str) -> ValueError:
            return self.table.fault(column, cells.codes == code, problem)

        marks = []
        for code in cells.counts:  # in order of first appearance, so the first fault is the one reported
            shape, kind = cells.shapes[code], cells.kinds[code]
            if kind == MARK and "9" in shape:  # E7 was named, which does not make E8 a mark
                rows = cells.codes == code
                named = {re.sub("[^0-9]", "", word) for word in self.options.missing}
                rows[rows] = [
                    digits.tobytes().decode() not in named
                    for digits in cells.digits_of(rows, shape.count("9"))
                ]
                if rows.any():
                    raise self.table.fault(column, rows, _TYPO)
            elif kind == MARK or (kind >= DATE and shape.lower() in self.fills.words):
                marks.append(shape)
            elif kind >= DATE:
                raise fault(code, _TYPO)
        matches = _matches(cells)
        point = self.options.decimal or self.decimal_mark(column, cells)
        units = Counter[str]()
        for code, match in matches.items():
            units[_unit(match)] += cells.counts[code]
        unit = max(units, key=units.__getitem__, default="")
        currencies = [name for name in units if CURRENCY.fullmatch(name)]
        # Accounts show the currency on some rows only.
        allowed = {"", currencies[0]} if currencies and unit in ("", currencies[0]) else {unit}
        for code, match in matches.items():
            if point not in points(match["digits"]):
                raise fault(code, f"is not a number with the decimal mark '{point}': correct it")
            if len(re.findall(r"[-+(]", match["before"] + match["after"])) > 1:
                raise fault(code, _TYPO)
            if _unit(match) not in allowed:
                raise fault(
                    code, f"is not in {quoted(unit)} like the other rows: correct it" if unit else _TYPO
                )
        notes = [f"Read as missing: {listed(list(dict.fromkeys(marks)))}."] if marks else []
        return _convert(cells, matches, point), unit, notes

    def decimal_mark(self, column: Column, cells: Cells) -> str:
        """The mark that the column settles, or else the other columns. `1,234` alone settles nothing."""
        matches = _matches(cells)

        def having(pattern: str) -> list[int]:
            return [code for code, match in matches.items() if re.fullmatch(pattern, match["digits"])]

        def count(codes: list[int]) -> int:
            return sum(cells.counts[code] for code in codes)

        def ambiguous(codes: list[int]) -> ValueError:
            cure = "give --decimal . if the decimal mark is a point, or --decimal , if it is a comma"
            problem = f"may hold decimals or thousands: correct it, or {cure}"
            return self.table.fault(column, np.isin(cells.codes, codes), problem)

        doubtful = {mark: having(rf"9{{1,3}}\{mark}999") for mark in ".,"}
        votes = _votes(cells)
        if not votes and any(doubtful.values()) and len(self.table_votes) == 1:
            votes = self.table_votes
        if not votes:
            if doubtful[","] or (doubtful["."] and having("999")):  # 998 beside 1.002
                raise ambiguous(min(filter(None, doubtful.values()), key=count))
            return "."
        point = votes.most_common(1)[0][0]
        mark = "." if point == "," else ","
        # A stray 1,234 among decimals is a slip of the finger, not a thousand.
        stray = doubtful[mark] and not having(rf".*\{mark}.*\{point}.*")
        if stray and count(having(rf".*\{point}.*")) > 0.8 * len(cells):
            raise ambiguous(doubtful[mark])
        return point

    @cached_property
    def table_votes(self) -> Counter[str]:
        contents = (column.content for column in self.table.columns if column.kind == NUMBER)
        return sum((_votes(cells) for cells in contents if isinstance(cells, Cells)), Counter())


def _matches(cells: Cells) -> dict[int, re.Match[str]]:
    numbers = (code for code in cells.counts if cells.kinds[code] in (NUMBER, QUANTITY))
    return {code: match for code in numbers if (match := AMOUNT.fullmatch(plain(cells.shapes[code])))}


def _unit(match: re.Match[str]) -> str:
    return (match["currency"] or "") + (match["unit"] or "")


def _convert(cells: Cells, matches: dict[int, re.Match[str]], point: str) -> Array:
    """Respells the cells as C would, shape by shape, and has pandas read them."""
    values = np.where(cells.are(NUMBER), np.inf, np.nan)  # infinity is the one number without digits
    for batch in _batches(_respelt(cells, matches, point)):
        places, texts = zip(*batch, strict=True)
        values[np.concatenate(places)] = to_floats(b"".join(texts))
    return values


def _respelt(cells: Cells, matches: dict[int, re.Match[str]], point: str) -> Iterator[_Lines]:
    for code, rows, digits in cells.groups():
        if code in matches and point in points(matches[code]["digits"]):
            form = np.frombuffer(_plain_form(matches[code], point) + b"\n", np.uint8)
            text = np.tile(form, (len(rows), 1))
            text[:, form == ord("9")] = digits
            yield rows, text.tobytes()


def _batches(parts: Iterator[_Lines]) -> Iterator[list[_Lines]]:
    """Large enough to repay a call of pandas, and small enough to stay in the cache."""
    batch, size = [], 0
    for part in parts:
        batch.append(part)
        if (size := size + len(part[1])) > 2**19:
            yield batch
            batch, size = [], 0
    if batch:
        yield batch


def _plain_form(match: re.Match[str], point: str) -> bytes:
    """A shape as C would write it: `(9.999,9 €)` becomes `-9999.9`."""
    sign = "-" if re.search(r"[-(]", match["before"] + match["after"]) else ""
    digits = re.sub(f"[^9{point}]", "", match["digits"]).replace(",", ".")
    return (sign + digits + ("e" + match["exponent"].lstrip("eEdD") if match["exponent"] else "")).encode()


def _votes(cells: Cells) -> Counter[str]:
    """How many cells can be read under only one decimal mark."""
    votes = Counter[str]()
    for code, match in _matches(cells).items():
        possible, marks = points(match["digits"]), re.findall(r"[.,]", match["digits"])
        if len(possible) == 1 or (marks and match["exponent"]):
            votes[possible if len(possible) == 1 else marks[0]] += cells.counts[code]
        elif marks:  # 0,123 has no thousands
            votes[marks[0]] += int((cells.digits_of(cells.codes == code, 1) == ord("0")).sum())
    return +votes
