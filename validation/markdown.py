"""Tables as Markdown."""

from collections.abc import Iterable, Mapping, Sequence


def line(cells: Iterable[object]) -> str:
    return f"| {' | '.join(map(str, cells))} |\n"


def table(rows: Sequence[Mapping[str, object]]) -> str:
    """The keys of the first row are the headings."""
    return line(rows[0]) + line(["---"] * len(rows[0])) + "".join(line(row.values()) for row in rows)
