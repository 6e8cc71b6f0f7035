"""Which separator a file uses, judged on a sample of its lines."""

import csv
import re
from collections import Counter, defaultdict
from itertools import pairwise

import numpy as np

from .cells import trimmed
from .shapes import DATE, NAMED_DAY, NUMBER, QUANTITY, TEXT, TYPO, months_masked, shape_of, signature

_SEPARATORS = ("", "\t", ";", "|", ",", " ")  # in order of preference; "" leaves a line whole
_SPACED_DATE = rf"(?i:{NAMED_DAY}|99?(?::99)+ [ap]m)(?!\S)"
_WORD = re.compile(rf'"([^"]*)"|({_SPACED_DATE}|[^\W\d]\S* [(\[][^\s\d]\S*|[^ \t]+)')


def words(line: str) -> list[re.Match[str]]:
    """Where the cells stand in a line that is split by blanks."""
    return list(_WORD.finditer(months_masked(shape_of(line))))


def fields(line: str, separator: str) -> list[str]:
    """The cells of one line, for judging a separator or tidying the line."""
    if separator == " ":
        return [line[slice(*word.span(word.lastindex or 0))].strip() for word in words(line)]
    line = line[: csv.field_size_limit()]
    row = next(csv.reader([line], delimiter=separator, skipinitialspace=True)) if separator else [line]
    return list(map(trimmed, row))


def joined(row: list[str], separator: str) -> str:
    return separator.join('"' + cell.replace('"', '""') + '"' for cell in row)


def count_cells(line: str, separator: str) -> int:
    if separator == " " and len(line) > 2**20:  # without a list of them all
        blanks = np.frombuffer(f"{line} ".encode(), np.uint8) <= ord(" ")
        return int(np.count_nonzero(blanks[1:] > blanks[:-1]))
    if separator == " ":
        return len(line.split())
    return bool(line) + (line.count(separator) if separator else 0)


def choose(sample: Counter[str], head: list[str], decimal: str | None) -> str:
    """The separator under which most lines of the sample hold a number and no debris of one."""
    sample = Counter({line: count for line, count in sample.items() if "9" in line})
    scores = {separator: _score(sample, separator) for separator in _SEPARATORS}
    slack = 0.04 * sample.total()  # a title or a typo does not decide
    best = [separator for separator in _SEPARATORS if scores[separator] >= max(scores.values()) - slack]
    return best[0] or next(
        (rival for rival in best[1:] if _are_columns([*map(_start, head)], rival, decimal)), ""
    )


def _start(line: str) -> str:
    """A whole series on one line is judged by its first cells."""
    return re.sub(r"[^,;|\s]*$", "", line[:400]) if len(line) > 400 else line


def _score(sample: Counter[str], separator: str) -> float:
    scores, counts = defaultdict[int, float](float), Counter[int]()  # by the number of cells
    for line, count in sample.items():
        row = fields(_start(line), separator)
        kinds = signature(row)
        if NUMBER in kinds or QUANTITY in kinds or (len(row) > 1 and DATE in kinds):
            debris = any("9" in c and (k >= TYPO or c.endswith(",")) for k, c in zip(kinds, row, strict=True))
            width = len(row) if _start(line) == line else 0  # not known, where the line was cut short
            scores[width] += count * (0.75 if debris else 1)
            counts[width] += count
    usual = max(counts.values(), default=0)
    return usual / 4 + sum(scores[width] for width in counts if counts[width] >= usual / 4)  # without titles


def _are_columns(lines: list[str], separator: str, decimal: str | None) -> bool:
    """Whether lines such as `12,5` or `7 250.5`, which also read as one number, are several cells."""
    rows = [fields(line, separator) for line in lines]
    is_number = [kind in (NUMBER, QUANTITY) for kind in signature(map(trimmed, lines))]
    data = [row for row, number in zip(rows, is_number, strict=True) if number]
    if not data or min(map(len, data)) < 2:
        return False
    if separator not in ", ":
        return True
    if decimal == separator or any(row[0] == "-0" or re.match(r"0\d", row[1]) for row in data):
        return False
    if all(row[0].isdecimal() for row in data) and all(int(b[0]) - int(a[0]) == 1 for a, b in pairwise(data)):
        return len(data) > 2
    has_unit = re.match(r"\d", data[0][1]) is None and len({row[1] for row in data}) <= 2
    if has_unit or signature(data[0][:1]) == [TEXT]:  # or a currency in front
        return False
    if first := is_number.index(True):
        return len(rows[first - 1]) == len(data[0])
    if separator == ",":
        return decimal == "." and any(not re.match(r"\d{3}(\D|$)", row[1]) for row in data)
    return len({row[0] for row in data}) > 9  # thousands change slowly
