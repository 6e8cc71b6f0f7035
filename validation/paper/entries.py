"""The printed numbers, and the verdict on each."""

from dataclasses import dataclass
from decimal import Decimal
from pathlib import Path
from statistics import NormalDist

Row = dict[str, str]

LEVELS = {"10%": 0.1, "5%": 0.05}
FREE = {"H1": ("loc", "scale", "alpha"), "H2": ("loc", "scale")}

# In standard errors: if all 439 simulated entries are right, 1 run in 100 fails at most (Bonferroni).
Z = NormalDist().inv_cdf(1 - 0.01 / 439 / 2)


def printed(name: str) -> list[Row]:
    """The numbers stay text, since their last digit tells their rounding."""
    _credit, header, *lines = (Path(__file__).parent / "printed" / f"{name}.txt").read_text().splitlines()
    return [dict(zip(header.split(), line.split(), strict=True)) for line in lines]


def last_digit(number: str) -> float:
    return 10.0 ** int(Decimal(number).as_tuple().exponent)


@dataclass(frozen=True)
class Erratum:
    """An argument that does not rest on the package. It must bear our value out, or the entry fails."""

    evidence: str
    holds: bool


@dataclass(frozen=True)
class Entry:
    cell: Row
    printed: str
    ours: float
    low: float  # what the paper could have found before rounding, if we are right
    high: float
    erratum: Erratum | None = None

    @property
    def allowed(self) -> tuple[float, float]:
        rounding = last_digit(self.printed) / 2
        return self.low - rounding, self.high + rounding

    @property
    def verdict(self) -> str:
        low, high = self.allowed
        if self.erratum and not self.erratum.holds:
            return "DIFFERS"
        if low <= float(self.printed) <= high:
            return "agrees"
        return "erratum" if self.erratum else "DIFFERS"

    def as_row(self) -> Row:
        digits = len(self.printed.partition(".")[2]) + 1
        ours, low, high = (f"{value:.{digits}f}" for value in (self.ours, *self.allowed))
        return self.cell | {
            "printed": self.printed,
            "ours": ours,
            "allowed": f"{low} to {high}",
            "verdict": self.verdict,
            "evidence": self.erratum.evidence if self.erratum else "",
        }


def cell(row: Row, *names: str, **more: str) -> Row:
    return {name: row[name] for name in names} | more
