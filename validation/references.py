"""Makes references.json, the slow mpmath values: python -m validation.references (a quarter of an hour)."""

import json
from itertools import product
from pathlib import Path
from typing import Any

import mpmath as mp

from validation import oracle

PATH = Path(__file__).with_suffix(".json")

SYMMETRIC = [
    *product((0.1, 0.35, 0.7, 1 - 1e-9, 1.004, 1.45, 1.62, 1.97, 2 - 1e-11), (1e-6, 0.8, 6.5, 1e5)),
    (0.1, 1e-17), (0.15, 1e30), (0.03, 2.0), (1.3, 1e25), (2 - 1e-11, 11.5),
]  # fmt: skip
SKEWED = [
    *product((0.25, 0.85, 1.0, 1.06, 1.7), (-0.6, 0.97), (-7.0, 0.4, 45.0)),
    (1 + 1e-7, 0.01, 3.0), (1 - 1e-7, -0.3, -1e4), (1.0, 1 - 1e-9, -3.2), (1.9999, 0.4, -6.0),
]  # fmt: skip
LIGHT = [(1.5, -1, 10.0), (1.0, 1, -4.0), (0.93, 1, 1e4), (0.6, 1, -1.3), (1.2, -1, 300.0), (0.999, -1, 5.0)]
SAMPLE = [-6.1, -2.2, -1.3, -0.75, -0.4, -0.05, 0.1, 0.1, 0.55, 1.15, 2.4, 9.3]
STATISTICS = [
    (1.5, 0, 2.5),
    (0.4, 0, 10),
    (2.0, 0, 1),
    (1.0, 0.8, 2.5),
    (0.6, -1, 5),
    (0.8, 0.9, 1),
    (1.3, -1, 30),
]


def text(values: Any) -> list[str]:
    return [mp.nstr(value, 20) for value in values]


def density_row(alpha: float, beta: float, x: float) -> dict[str, Any]:
    with mp.workdps(oracle.DIGITS):
        row = {"at": [x, alpha, beta], "logs": text(map(mp.log, oracle.law(x, alpha, beta)))}
    if abs(beta) < 1 and alpha >= 0.1:
        row["slopes"] = text(oracle.slopes(x, alpha, beta))
    return row


def make() -> dict[str, list[dict[str, Any]]]:
    points = [*((alpha, 0, x) for alpha, x in SYMMETRIC), *SKEWED, *LIGHT]
    return {
        "density": [density_row(*point) for point in points],
        "information": [
            {"alpha": a, "entries": text(oracle.symmetric_information(a))} for a in (0.6, 1.25, 1.85)
        ],
        "statistic": [{"at": at, "value": text([oracle.statistic(SAMPLE, *at)])[0]} for at in STATISTICS],
    }


def load() -> dict[str, list[dict[str, Any]]]:
    return json.loads(PATH.read_text())


if __name__ == "__main__":
    parts = (f'"{name}": [\n' + ",\n".join(map(json.dumps, rows)) + "\n]" for name, rows in make().items())
    PATH.write_text("{\n" + ",\n".join(parts) + "\n}\n")
