"""The paper's route gives its printed digits when truncated as it was, and our values when it is not."""

import runpy
from pathlib import Path
from types import SimpleNamespace

import numpy as np
import pytest

from stablegof.density.information import fisher_information
from stablegof.theory.chisquare import ChiSquareSum
from stablegof.theory.null import null_distribution

slepian = SimpleNamespace(**runpy.run_path(str(Path(__file__).with_name("slepian.py"))))
H1, H2 = ("loc", "scale", "alpha"), ("loc", "scale")

# free, alpha, kappa, and the printed 10% and 5% points
CELLS = [
    (H1, 0.5, 1.0, "1.441", "1.609"),
    (H1, 0.5, 2.5, "0.4928", "0.5615"),
    (H1, 1.0, 2.5, "0.2395", "0.2804"),
    (H1, 1.5, 2.5, "0.1108", "0.1361"),
    (H1, 1.5, 5.0, "0.02615", "0.03280"),
    (H2, 0.5, 1.0, "1.517", "1.696"),
    (H2, 1.5, 2.5, "0.1404", "0.1697"),
]


def eigenvalues(free, alpha, kappa, size):
    return slepian.grid_eigenvalues(
        slepian.mle_kernel(alpha, fisher_information(alpha, free=free)), kappa, size
    )


@pytest.mark.parametrize(("free", "alpha", "kappa", "ten", "five"), CELLS)
def test_500_of_800_eigenvalues_give_the_printed_digits(free, alpha, kappa, ten, five):
    kept = eigenvalues(free, alpha, kappa, 800)[:500]
    for level, printed in ((0.1, ten), (0.05, five)):
        point = slepian.upper_point(level, kept, terms=25 if kappa <= 2.5 else 10)
        assert f"{point:.{len(printed) - 2}f}" == printed


@pytest.mark.parametrize(("free", "alpha", "kappa"), [cell[:3] for cell in CELLS])
def test_all_eigenvalues_give_our_values(free, alpha, kappa):
    """The grid's error falls like a power of its size, so three grids give the limit by Aitken's rule."""
    a, b, c = (slepian.upper_point(0.05, eigenvalues(free, alpha, kappa, size)) for size in (200, 400, 800))
    ours = null_distribution(alpha, kappa=kappa, free=free).isf(0.05)
    assert c == pytest.approx(ours, rel=1e-3)
    assert c - (c - b) ** 2 / (c - 2 * b + a) == pytest.approx(ours, rel=1e-4)


def test_the_series_agrees_with_the_contour_on_the_same_eigenvalues():
    law = ChiSquareSum(null_distribution(1.5).eigenvalues)
    x = np.array([0.1, 0.3, 1.0, 5.0])
    assert law.sf(x) == pytest.approx(
        [slepian.sf(each, law.eigenvalues, 12, 200) for each in x], rel=1e-10, abs=0
    )
