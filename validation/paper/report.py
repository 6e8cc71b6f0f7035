"""Which tables there are, and the pages that they become."""

from collections import Counter
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from pathlib import Path

from .. import markdown
from ..montecarlo import Effort
from . import asymptotic, estimates, figures, finite
from .entries import Entry, Row, printed


@dataclass(frozen=True)
class Table:
    title: str
    compare: Callable[[Row, Effort], Iterator[Entry]]
    quick: slice  # the rows of a quick run


TABLES = {
    "asymptotic_points": Table("Tables 1 and 2: asymptotic points", asymptotic.points, slice(16, None, 20)),
    "information": Table("Table 3: Fisher information", asymptotic.information, slice(None)),
    "estimates": Table("Table 3: the simulated MLE", estimates.estimates, slice(1, None, 6)),
    "finite_points": Table("Tables 4 to 11: finite-sample points", finite.points, slice(5, None, 24)),
    "power": Table("Tables 12 to 15: power in percent, Student t data", finite.power, slice(1, 28, 4)),
}


def regenerate(folder: Path, quick: bool, workers: int) -> list[Entry]:
    """Writes each page as soon as it is ready, and returns the entries that differ."""
    folder.mkdir(parents=True, exist_ok=True)
    effort, summary, differing = Effort(0.2 if quick else 1, workers), [], []
    for name, table in TABLES.items():
        rows = printed(name)[table.quick] if quick else printed(name)
        entries = [entry for row in rows for entry in table.compare(row, effort)]
        page = markdown.table([entry.as_row() for entry in entries])
        (folder / f"{name}.md").write_text(f"# {table.title}\n\n{page}")
        counts = Counter(entry.verdict for entry in entries)
        tally = {verdict: counts[verdict] for verdict in ("agrees", "erratum", "DIFFERS")}
        print(f"{table.title}: {', '.join(f'{key} {count}' for key, count in tally.items())}", flush=True)
        summary.append({"table": f"[{table.title}]({name}.md)", **tally})
        differing += [entry for entry in entries if entry.verdict == "DIFFERS"]
    images = "".join(f"\n![{name}]({name})\n" for name in figures.save(folder, 12 if quick else 80))
    title = "Matsui and Takemura (2005), regenerated" + (" in part" if quick else "")
    (folder / "README.md").write_text(f"# {title}\n\n{markdown.table(summary)}{images}")
    return differing
