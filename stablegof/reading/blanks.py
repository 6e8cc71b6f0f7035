"""Lines that are split by blanks. Nothing there marks an empty cell, and a cell may itself hold a blank."""

import re
from collections import Counter
from collections.abc import Iterable
from itertools import pairwise

import numpy as np

from .cells import Index
from .separators import count_cells, fields, joined, words
from .shapes import DATE, NUMBER, signature

_TOP = 1000  # lines among which the table is sought
_LONGEST = 2000  # characters in a line that was laid out for the eye
_RULER = 10  # its first rows, which show where the columns stand


def tidy(lines: list[str], codes: Index) -> None:
    """Puts quotes round cells that hold a blank (`3 May 2020`, `Adj Close`), and round a header's empty ones."""
    top = [k for k in codes[:_TOP].tolist() if lines[k].strip()]
    width = _commonest(count_cells(lines[k], " ") for k in top)
    placed = _placed_headers(lines, top)
    for k, line in enumerate(lines):
        if k in placed:
            line = joined(placed[k], " ")
        elif re.search(r'[^\W\d]{2}|["(\[]', line):
            row, names = fields(line, " "), re.split(r"\s{2,}|\t", line.strip())
            fits = len(row) > width >= len(names) >= max(2, width - 2)  # a header set out in wide gaps
            line = joined(names if fits and not {NUMBER, DATE} & {*signature(row[:1])} else row, " ")
        lines[k] = line.replace("\t", " ").strip()


def _commonest(sizes: Iterable[int]) -> int:
    counts = Counter(sizes)
    return max(counts, key=counts.__getitem__, default=0)


def _placed_headers(lines: list[str], top: list[int]) -> dict[int, list[str]]:
    """If the table is set in columns: the cells of the lines above it whose words stand over those columns."""
    kinds = {k: signature(fields(lines[k], " ")) for k in {*top} if len(lines[k]) <= _LONGEST}
    numeric = [k for k in top if NUMBER in kinds.get(k, ())]
    width = _commonest(len(kinds[k]) for k in numeric)
    rows = [k for k in numeric if len(kinds[k]) == width][:_RULER]
    if width < 2:
        return {}
    spans = np.array([[word.span() for word in words(lines[k])] for k in rows])
    starts, ends = spans[..., 0].min(axis=0), spans[..., 1].max(axis=0)
    if (starts[1:] < ends[:-1]).any():
        return {}
    above = (k for k in top[: top.index(rows[0])] if k in kinds and not {NUMBER, DATE} & {*kinds[k]})
    laid_out = (k for k in above if _is_laid_out(lines[k], lines[rows[0]]))
    return {k: cells for k in laid_out if (cells := _over_columns(lines[k], starts, ends))}


def _is_laid_out(line: str, row: str) -> bool:
    """Whether a line's blanks put its words in their places, and are not just the separator of a row of data."""
    gaps = {*re.findall(" +", line.strip()), *re.findall(" +", row.strip())}
    return "  " in line.rstrip() and len(gaps) > 1 and "\t" not in line + row


def _over_columns(line: str, starts: Index, ends: Index) -> list[str]:
    """The words nearest to each column; nothing if they do not keep to the columns, as a title's do not."""
    found, cells = words(line), [""] * len(starts)
    overlaps = np.array([np.minimum(word.end(), ends) - np.maximum(word.start(), starts) for word in found])
    places = list(zip(found, overlaps.argmax(axis=1).tolist(), strict=True))
    beneath = np.count_nonzero(overlaps > 0, axis=1)  # the columns under each word
    if beneath.max() > 1 or beneath.mean() <= 0.5:
        return []
    if any(j == k and right.start() > left.end() + 1 for (left, j), (right, k) in pairwise(places)):
        return []
    for text, (_, j) in zip(fields(line, " "), places, strict=True):
        cells[j] = f"{cells[j]} {text}".lstrip()
    named = sum(map(bool, cells))
    # With a word to spare, only the row names may go without one.
    fits = all(cells[1:]) or (len(found) < len(cells) < 2 * named)
    return cells if fits and named > 1 else []
