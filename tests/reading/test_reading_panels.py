"""Several series in one column."""

from datetime import timedelta

import numpy as np
import pytest

from validation.text_tables import PRICES, START, table


def panel(head, pattern, in_turn, gap=300):
    """Three series, with a label k and a count j within each."""
    places = [(k, j) for j in range(20) for k in range(3)] if in_turn else [divmod(n, 20) for n in range(60)]
    lines = (
        pattern.format(k=k + 1, j=j, n=n, t=START + timedelta(j), v=round(PRICES[20 * k + j] + gap * k, 2))
        for n, (k, j) in enumerate(places)
    )
    return "\n".join([head, *lines])


@pytest.mark.parametrize("in_turn", [False, True])
@pytest.mark.parametrize(
    ("head", "pattern", "name", "gap"),
    [
        ("frame,x,particle", "{j},{v},{k}", "particle", 0),
        ("TrackID,x", "{k}.0,{v}", "TrackID", 0),
        ("t,walker,x", "{j}.5,{k},{v}", "walker", 300),
        ("walker,x", "w{k},{v}", "walker", 300),
        ("PERMNO,date,x", "1000{k},{t:%Y%m%d},{v}", "PERMNO", 0),
        ("Date,Wertpapier,x", "{t:%F},720{k},{v}", "Wertpapier", 300),
        ("Year,firm_id,x", "19{j:02},{k},{v}", "firm_id", 0),
        ("time,symbol,x", "2020-01-01 10:{n:02},A{k},{v}", "symbol", 300),
    ],
)
def test_returns_do_not_run_across_series(read, head, pattern, name, gap, in_turn):
    text = panel(head, pattern, in_turn, gap)
    assert len(read(text, columns=["x"]).values) == 60
    for choice in {"columns": ["x"]}, {"all_columns": True}:
        with pytest.raises(ValueError, match=f"'{name}' tells several series apart"):
            read(text, returns="diff", **choice)


@pytest.mark.parametrize(
    "text",
    [
        "Date,bar,x\n" + "".join(f"2020-01-{i // 6 + 1:02},{i % 6},{v}\n" for i, v in enumerate(PRICES)),
        "Date,Ticker,x\n" + table("", "{t:%F},FB,{v}").replace("FB", "META", 30),
        "flag,x\n" + table("", "A,{v}").replace("A", "P", 30),
        table("time,trade_id,x", "{t:%F %T},{i},{v}"),
    ],
    ids=["bars of a day", "renamed", "flag", "trades"],
)
def test_one_series_with_labels(read, text):
    assert read(text, columns=["x"], returns="diff").values.tolist() == np.diff(PRICES).tolist()


def test_a_flag_on_the_first_row_makes_no_second_series(read):
    values = [0, *PRICES]
    lines = [f"{v},{int(i == 0)}" for i, v in enumerate(values)]
    found = read("\n".join(["level,start", *lines]), columns=["level"], returns="diff")
    assert found.values.tolist() == np.diff(values).tolist()
