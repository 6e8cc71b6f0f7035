"""A pytest plugin that puts our levy_stable in the place of SciPy's.

Eleven of the 9,179 values in SciPy's tables from STABLE are wrong by more than SciPy's tests allow. All have
alpha = 0.1 and an S1 abscissa within 2e-7 of 0, which STABLE and SciPy both round on the way to S0 and back.
Only those are replaced, each by mpmath's value and only once mpmath has shown it to be wrong.
"""

from pathlib import Path

import numpy as np
import pytest
import scipy.stats

import stablegof
from validation import oracle

scipy.stats.levy_stable = stablegof.levy_stable

# For each table: the tolerance of SciPy's test, and (beta, probability) of the wrong rows.
WRONG = {
    "pdf": (
        2.5e-10,
        [(-0.9, 0.95), (-0.8, 0.9), (-0.5, 0.75), (-0.3, 0.65), (0.3, 0.35), (0.8, 0.1), (0.9, 0.05)],
    ),
    "cdf": (2e-12, [(-0.9, 0.95), (0.8, 0.1), (0.9, 0.05), (1.0, 0.01)]),
}


def corrected(name: str) -> np.ndarray:
    table = np.load(
        Path(scipy.stats.__file__).parent / f"tests/data/levy_stable/stable-Z1-{name}-sample-data.npy"
    )
    tolerance, rows = WRONG[name]
    for beta, probability in rows:
        (row,) = np.flatnonzero(np.isclose(table[:, 2:], [0.1, beta, probability]).all(axis=1))
        right = float(oracle.law(table[row, 0], *table[row, 2:4], "S1")[name == "cdf"])
        assert abs(table[row, 1] / right - 1) > tolerance, "mpmath does not show this value to be wrong"
        table[row, 1] = right
    return table


@pytest.fixture(scope="session")
def tables() -> dict[str, np.ndarray]:
    return {f"nolan_{name}_sample_data": corrected(name) for name in WRONG}


@pytest.fixture(autouse=True)
def _correct_tables(request: pytest.FixtureRequest, tables: dict[str, np.ndarray]) -> None:
    for fixture in tables.keys() & request.fixturenames:
        request.getfixturevalue(fixture)["p"] = tables[fixture][:, 1]
