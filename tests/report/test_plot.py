import io

import matplotlib
import numpy as np
import pandas as pd
import pytest
from matplotlib import pyplot
from numpy.testing import assert_allclose
from scipy import stats

import stablegof as sg
from stablegof.report.page import Summary, Table

matplotlib.use("agg")


@pytest.fixture(autouse=True)
def _close():
    yield
    pyplot.close("all")


def test_the_panels_hold_the_right_curves():
    x = stats.cauchy.rvs(3, 2, size=500, random_state=0)
    result = sg.gof_test(x, alpha=1)
    density, _, tails, gap = result.plot().axes
    y = (x - result.fit.loc) / result.fit.scale
    grid, fitted = density.lines[0].get_data()
    assert_allclose(fitted, np.maximum(stats.cauchy.pdf(grid), fitted.min()))
    assert_allclose(tails.lines[1].get_ydata(), stats.cauchy.sf(tails.lines[1].get_xdata()))
    t, real = gap.lines[0].get_data()
    assert_allclose(real, 500**0.5 * (np.cos(np.outer(t, y)).mean(axis=1) - np.exp(-t)), atol=1e-10)
    variance = (1 + np.exp(-2 * t)) / 2 - (1 + 2 * t**2) * np.exp(-2 * t)
    assert_allclose(gap.collections[0].get_paths()[0].vertices[:, 1].max(), 1.96 * variance.max() ** 0.5)


@pytest.mark.filterwarnings("ignore::stablegof.StableGofWarning")
@pytest.mark.parametrize(("alpha", "beta", "n"), [(0.6, 0, 50), (2, 0, 10), (0.5, 1, 300), (1.0, 0.5, 300)])
def test_a_column_name_is_drawn_as_typed(alpha, beta, n):
    name = r"$\frac{ <b> & $x^"
    frame = pd.DataFrame(sg.levy_stable.rvs(alpha, beta, size=(n, 2), random_state=0), columns=["a", name])
    result = sg.gof_test(frame, beta=None if beta else 0.0)
    figure = result.plot(name)
    figure.savefig(io.BytesIO(), dpi=30)
    assert figure.get_suptitle().startswith(name)
    with pytest.raises(ValueError, match="column must be"):
        result.plot()


def test_text_cannot_steer_a_terminal_or_a_browser():
    summary = Summary([Table(["name"], [["\x1b[2J<script>"]])])
    assert r"\x1b[2J<script>" in summary
    assert "<script>" not in summary._repr_html_()
