"""A slice of `make paper`, and proof that its comparison can fail."""

from dataclasses import replace

import pytest

import stablegof as sg

from .montecarlo import Effort
from .paper import asymptotic, report
from .paper.__main__ import main
from .paper.entries import printed

QUICK = Effort(0.2)


def verdicts(table, row):
    return [entry.verdict for entry in report.TABLES[table].compare(row, QUICK)]


def test_the_quick_run_passes_and_writes_every_page(tmp_path):
    assert main(["--quick", "--out", str(tmp_path)]) == 0
    names = [f"{table}.md" for table in report.TABLES] + ["kernels.png", "quantiles.png", "densities.png"]
    assert all(f"({name})" in (tmp_path / "README.md").read_text() for name in names)
    assert all((tmp_path / name).stat().st_size for name in names)
    assert "| erratum |" in (tmp_path / "asymptotic_points.md").read_text()


@pytest.mark.parametrize(
    ("table", "index", "column", "wrong"),
    [
        ("asymptotic_points", 17, "5%", "0.1363"),  # for 0.1361
        ("information", 2, "I33", "0.4738"),  # for 0.4737
        ("estimates", 7, "mean_alpha", "1.560"),  # for 1.524
        ("finite_points", 5, "10%", "0.1404"),  # for 0.1213: the point under H2
        ("power", 1, "5%", "68"),  # for 49: the power at 10%
    ],
)
def test_a_wrong_entry_differs(table, index, column, wrong):
    assert verdicts(table, printed(table)[index] | {column: wrong}).count("DIFFERS") == 1


def test_an_erratum_does_not_excuse_a_wrong_value_of_ours(monkeypatch):
    row = printed("asymptotic_points")[56]
    assert verdicts("asymptotic_points", row) == ["erratum"] * 2
    right = sg.null_distribution
    monkeypatch.setattr(sg, "null_distribution", lambda alpha, **given: right(alpha * 1.001, **given))
    assert verdicts("asymptotic_points", row) == ["DIFFERS"] * 2


def test_a_difference_is_shown_and_sets_the_exit_status(tmp_path, monkeypatch, capsys):
    def misread(row, effort):
        return asymptotic.information(row | {"I11": "0.99"}, effort)

    monkeypatch.setattr(
        report, "TABLES", {"information": replace(report.TABLES["information"], compare=misread)}
    )
    monkeypatch.setattr(report.figures, "save", lambda folder, points: [])
    assert main(["--out", str(tmp_path)]) == 1
    assert "| 1.5 | I11 | 0.99 | 0.428 |" in capsys.readouterr().out
