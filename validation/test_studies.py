"""A slice of `make studies`, and proof that a bound can fail."""

from itertools import islice

import numpy as np
import pytest

from .montecarlo import Effort
from .studies.__main__ import STUDIES, main
from .studies.measures import Measure, none_of, rejected


@pytest.mark.parametrize(
    ("name", "share", "rows"), [("size", 0.05, 10), ("bootstrap", 0.02, 1), ("skewed-size", 0.03, 1)]
)
def test_a_slice_meets_its_bounds(name, share, rows):
    for row in islice(STUDIES[name](Effort(share)), rows):
        assert not any(each.fails for each in row.values() if isinstance(each, Measure)), row


def test_the_skewed_test_accepts_stable_data_and_rejects_laplace():
    rows = {row["law"]: row for row in islice(STUDIES["skewed-power"](Effort(0.02)), 4)}
    for option in ("beta=0", "beta=None"):
        assert rows["stable(1.5, 0)"][option].value < 30 < rows["Laplace"][option].value


@pytest.mark.parametrize(
    ("count", "text"),
    [
        (500, "5.0 ± 0.2"),
        (630, "6.3 ± 0.2 (outside, within error)"),
        (700, "7.0 ± 0.3 FAILS"),
        (0, "0.0 FAILS"),
    ],
)
def test_a_rate_is_judged_with_its_error(count, text):
    assert str(rejected(np.where(np.arange(10_000) < count, 0.05, 0.5), (4, 6))) == text


def test_one_failed_fit_sets_the_exit_status(monkeypatch, capsys):
    monkeypatch.setitem(STUDIES, "size", lambda effort: [{"failed fits": none_of(np.arange(100) == 7)}])
    assert main(["size"]) == 1
    assert "| 1 FAILS |" in capsys.readouterr().out
