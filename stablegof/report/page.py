"""A short document that renders as text and as HTML. Whatever it is given stays text in both."""

import html
import textwrap
import unicodedata
from dataclasses import dataclass
from typing import Any, Self, TypeAlias

_WIDTH = 96


def printable(text: str) -> str:
    """Spells out the characters that would steer a terminal."""
    return "".join(
        ascii(c)[1:-1]
        if unicodedata.category(c) in ("Cc", "Cs", "Zl", "Zp") or "\u202a" <= c <= "\u202e"
        else c
        for c in text
    )


def _tag(name: str, text: str, style: str = "") -> str:
    return f"<{name}{style and f' style={style!r}'}>{html.escape(printable(text))}</{name}>"


def _wrap(lead: str, text: str) -> str:
    indent = " " * len(lead)
    return textwrap.fill(
        printable(text),
        _WIDTH,
        initial_indent=lead,
        subsequent_indent=indent,
        break_long_words=False,
        break_on_hyphens=False,
    )


@dataclass(frozen=True)
class Heading:
    title: str

    def text(self) -> str:
        return f"{printable(self.title)}\n{'=' * len(self.title)}"

    def html(self) -> str:
        return _tag("h4", self.title)


@dataclass(frozen=True)
class Paragraph:
    body: str
    label: str = ""

    def text(self) -> str:
        return _wrap(self.label and f"{self.label}: ", self.body)

    def html(self) -> str:
        return f"<p>{self.label and _tag('b', self.label + ': ')}{_tag('span', self.body)}</p>"


@dataclass(frozen=True)
class Facts:
    rows: list[tuple[str, str]]

    def text(self) -> str:
        width = max(len(name) for name, _ in self.rows)
        return "\n".join(_wrap(f"{name:{width}}  ", value) for name, value in self.rows)

    def html(self) -> str:
        rows = (
            f"<tr>{_tag('th', name, 'text-align:left')}{_tag('td', value, 'text-align:left')}</tr>"
            for name, value in self.rows
        )
        return f"<table>{''.join(rows)}</table>"


@dataclass(frozen=True)
class Table:
    """The first column is set to the left and the others to the right."""

    header: list[str]
    rows: list[list[str]]

    def text(self) -> str:
        cells = [list(map(printable, row)) for row in (self.header, *self.rows)]
        widths = [max(map(len, column)) for column in zip(*cells, strict=True)]
        cells.insert(1, ["-" * width for width in widths])
        return "\n".join(
            "  ".join([row[0].ljust(widths[0]), *map(str.rjust, row[1:], widths[1:])]).rstrip()
            for row in cells
        )

    def html(self) -> str:
        def line(name: str, row: list[str]) -> str:
            cells = (_tag(name, cell, f"text-align:{'right' if k else 'left'}") for k, cell in enumerate(row))
            return f"<tr>{''.join(cells)}</tr>"

        return f"<table>{line('th', self.header)}{''.join(line('td', row) for row in self.rows)}</table>"


Page: TypeAlias = list[Heading | Paragraph | Facts | Table]


class Summary(str):
    """A page as a string, which also shows itself unquoted at a prompt and as HTML in a notebook."""

    _page: Page

    def __new__(cls, page: Page, gap: str = "\n\n") -> Self:
        summary = super().__new__(cls, gap.join(part.text() for part in page))
        summary._page = page
        return summary

    def __reduce__(self) -> tuple[Any, ...]:
        return str.__new__, (type(self), str(self)), vars(self)

    def __repr__(self) -> str:
        return str(self)

    def _repr_html_(self) -> str:
        # The classes keep MathJax from reading dollar signs in a name as mathematics.
        return (
            f'<div class="tex2jax_ignore mathjax_ignore">{"".join(part.html() for part in self._page)}</div>'
        )
