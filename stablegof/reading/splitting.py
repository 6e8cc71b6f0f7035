"""From text to a grid. Lines repeat their shapes too, so each distinct one is tidied and cut only once."""

import io
import re
from collections import Counter
from itertools import compress, islice

import numpy as np

from . import blanks, cells, limits, separators
from .cells import Index
from .separators import fields
from .shapes import DATE, MISSING, NUMBER, signature
from .table import Grid

_COMMENT = re.compile(r"[ \t]*(#+|%+|//|!|@|```|~~~)")
_REMARK = re.compile(r"(?<=9)[ \t]+#(?![A-Z]{2}|N/A)[^\",;\t]*$")
_SAMPLE = 200  # lines
_QUOTED_LINES = 20  # that one cell may span


def split(data: bytes, decimal: str | None = None, separator: str | None = None) -> Grid:
    """The grid of UTF-8 text. With a `separator` given, there are no comments."""
    if re.match(rb"\s*\[\s*[-\d]", data) and data.rstrip().endswith(b"]") and data.count(b"[") == 1:
        data = data.translate(bytes.maketrans(b"[]\n", b"   "))  # a printed list
    shapes, codes, digits = cells.scan(data)
    counts = np.array([shape.count("9") for shape in shapes], np.int32)[codes]
    offsets = np.cumsum(counts, dtype=np.int32) - counts
    lines, comments = list(shapes), {}  # a tidied line keeps its digits, or loses only its last ones
    if separator is None:
        comments = {k: shape[match.end() :] for k, shape in enumerate(shapes) if (match := _comment(shape))}
        lines = ["" if k in comments else _REMARK.sub("", s) if "#" in s else s for k, s in enumerate(shapes)]
        if declared := re.fullmatch(r'(?ia)"?sep=([\t -!#-/:-@|~^])"?[,;\t ]*', lines[0]):
            lines[0] = ""
        separator = declared[1] if declared else _separator(data, lines, codes, decimal)
    sizes = [separators.count_cells(line, separator) for line in lines]
    limits.check_size(cells=int(np.bincount(codes) @ np.array(sizes)))
    if separator == " ":
        blanks.tidy(lines, codes)
    kept = _close_quotes(lines, shapes, codes, separator)
    for k, text in comments.items():
        lines[k] = separators.joined(fields(text, separator), separator)
    found, first, lengths = cells.parse(lines, separator, digits)
    is_comment = np.isin(np.arange(len(lines)), list(comments))
    rows = np.flatnonzero(kept)
    return Grid(found, first, lengths, is_comment, codes[rows], offsets[rows], rows + 1, separator)


def _comment(line: str) -> re.Match[str] | None:
    if not (match := _COMMENT.match(line)):
        return None
    first = re.split(r"[,;|\t ]", line.strip(), maxsplit=1)[0]
    is_cell = signature([first]) == [MISSING] or re.match(r"#{4,20}$|[#%][,;|]", line)  # #N/A, ####
    return None if is_cell else match


def _separator(data: bytes, lines: list[str], codes: Index, decimal: str | None) -> str:
    """Judged by the shapes of lines from all over the file, and by the text of the first ones."""
    is_filled = np.array([bool(line) and not line.isspace() for line in lines])[codes]
    filled = codes[is_filled]
    sample = Counter(lines[code] for code in filled[:: max(1, len(filled) // _SAMPLE)])
    top = islice(compress(io.BytesIO(data), is_filled), _SAMPLE)
    head = [text.decode()[: len(lines[code])] for text, code in zip(top, filled, strict=False)]
    return separators.choose(sample, head, decimal)


def _close_quotes(lines: list[str], shapes: list[str], codes: Index, separator: str) -> Index:
    """Joins the lines of each quoted cell, in `lines` and `codes`. Returns which rows are left."""
    mark = re.escape(separator or cells.WHOLE)
    cell = rf'(?: *"[^"]*(?:""[^"]*)*"(?!")|(?! *"))[^{mark}]*'
    unclosed = re.compile(rf'((?:{cell}{mark})*? *)"([^"]*(?:""[^"]*)*)')
    quoted = (k for k, line in enumerate(lines) if '"' in line and separator != " ")
    opened = {k: match for k in quoted if (match := unclosed.fullmatch(lines[k]))}
    kept, joined = np.ones(len(codes), bool), dict[str, int]()
    for k, match in opened.items():  # as in a file cut short: the quote stays in the cell, which is no number
        lines[k] = f'{match[1]}"""{match[2]}"'
    for i in np.flatnonzero(np.isin(codes, list(opened))) if opened and separator else ():
        text = shapes[codes[i]]
        for j in range(i + 1, min(i + _QUOTED_LINES, len(codes)) * kept[i]):
            if {NUMBER, DATE} & {*signature(fields(shapes[codes[j]], separator)[:1])}:
                break  # a stray quote must not swallow the rows below it
            if not unclosed.fullmatch(text := f"{text} {shapes[codes[j]]}"):
                codes[i], kept[i + 1 : j + 1] = joined.setdefault(text, len(lines) + len(joined)), False
                break
    lines += joined
    return kept
