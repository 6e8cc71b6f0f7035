"""The order of the rows in time."""

import numpy as np
import pandas as pd
import pytest

from validation.text_tables import PRICES, table


@pytest.mark.parametrize("step", [1, -1])
@pytest.mark.parametrize(
    ("head", "pattern", "hours"),
    [
        *(
            ("date,x", f"{{t:%F {clock}}},{{v}}", 1)
            for clock in ("%I-%p", "%I %p", "%I%p", "%Hh%M", "%H", "%H%M")
        ),
        ("date,hour,x", "{t:%F},{t:%I-%p},{v}", 1),
        ("date time x", "{t:%m/%d/%Y %I:%M %p} {v}", 1),
        ("when,x", "{t:%Y-%m-%d_%H-%M-%S},{v}", 1),
        ("#YY MM DD hh mm WDIR x\n#yr mo dy hr mn degT hPa", "{t:%Y %m %d %H %M} {w} {v}", 1),
        ("YY MM DD hh x", "{t:%y %m %d %H} {v}", 1),
        ("D,M,Y,x", "{t:%d,%m,%Y},{v}", 24),
        ("x,mo,da,yr", "{v},{t:%m,%d,%y}", 24),
        ("Day,Month,Year,x", "{t:%d,%B,%Y},{v}", 24),
        ("YEAR DOY HR x", "{t:%Y %j %H} {v}", 1),
        ("MO,DY,x", "{t:%m,%d},{v}", 24),
        ("Year,Period,x", "{t:%Y,M%m},{v}", 731),
        ("", "{t:%Y %m %d %H} {v}", 1),
        ("", "{t:%y %m %d} {v}", 24),
        ("", "{t:%d %m %Y} {v}", 24),
        ("", "{t:%d%m%Y},{v}", 24),
        *(
            ("Date,x", f"{{t:{form}}},{{v}}", 24)
            for form in ("%y%m%d", "%d%m%y", "%m%d%Y", "%d%m%Y%H%M", "%d-%b", "%b %d")
        ),
        ("Time,x", "{t:%H:%M},{v}", 1),
        ("when,x", "{t:%y%b%d},{v}", 24),
        ("when,x", "{t:%d%b%y},{v}", 24),
        ("when,x", "{t:%d-%b-%y},{v}", 731),
        ("when,x", "{t:%Y}년 {t:%m}월 {t:%d}일,{v}", 24),
        ("when,x", "{t:%Y}년 {t:%m}월,{v}", 731),
        ("MTU,x", "{t:%d.%m.%Y %H}:00 - {t:%d.%m.%Y %H}:59,{v}", 1),
    ],
)
def test_time_in_any_spelling_orders_the_rows(read, head, pattern, hours, step):
    series = read(
        table(head, pattern, hours=hours, step=step), columns=["x"] * ("WDIR" in head), returns="diff"
    )
    assert series.values.tolist() == np.diff(PRICES).tolist()


@pytest.mark.parametrize(("form", "typo"), [("%d/%m/%y", "31/02/15"), ("%d%b%y", "31Feb15")])
def test_one_impossible_date_does_not_put_the_year_first(read, form, typo):
    days = [f"{day:{form}}" for day in pd.date_range("2015-01-01", periods=60)]
    days[40] = typo
    with pytest.raises(ValueError, match=f"line 42: '{typo}' .* is not a date"):
        read("Date,x\n" + "".join(f"{day},{price}\n" for day, price in zip(days, PRICES, strict=True)))


@pytest.mark.parametrize("step", [1, -1])
@pytest.mark.parametrize(
    ("head", "form"),
    [
        ("Date", "%d/%m/%y"),
        ("Date", "%d-%b-%y"),
        ("Date", "%b-%y"),
        ("Date", "%y%m%d"),
        ("YY,MM,DD", "%y,%m,%d"),
    ],
)
def test_two_digit_years_run_on_through_any_century(read, head, form, step):
    """Over more than a hundred years, so that the day on which the test runs does not matter."""
    text = table(f"{head},x", f"{{t:{form}}},{{v}}", hours=24 * 700, step=step)
    assert read(text, returns="diff").values.tolist() == np.diff(PRICES).tolist()


def test_rows_in_the_order_of_their_two_digit_years_are_sorted(read):
    rows = sorted(f"{(1965 + i) % 100:02}0630,{price}\n" for i, price in enumerate(PRICES))
    assert read("Date,x\n" + "".join(rows)).values.tolist() == PRICES


def test_a_table_melted_month_by_month_is_sorted(read):
    months = pd.Series(PRICES, pd.date_range("2005-01-01", periods=60, freq="MS"))
    melted = months.sort_index(key=lambda index: index.month, kind="stable")
    assert read(melted.to_csv(date_format="%d-%b-%y", header=["x"])).values.tolist() == PRICES


def test_a_date_in_columns_with_foreign_names(read):
    text = table("Vuosi,Kk,Pv,x", "2001,{t:%m,%d},{v}", [0, 0, *PRICES], step=-1)
    assert read("\n".join(text.splitlines()[:-2]), columns=["x"]).values.tolist() == PRICES


@pytest.mark.parametrize("clock", ["16:00", "4:00 PM", "16:00:05 ET"])
def test_a_bare_time_is_the_newest_row(read, clock):
    assert read(table(f"date,x\n{clock},5.5", "{t:%Y/%m/%d},{v}", step=-1)).values.tolist() == [*PRICES, 5.5]
    with pytest.raises(ValueError, match=r"line 2: .* has no day"):
        read(table(f"date,x\n{clock},5.5", "{t:%Y/%m/%d},{v}"), returns="log")


@pytest.mark.parametrize(
    ("name", "cell"),
    [
        ("Date", "{i} days ago"),
        ("stamp", "{t:%F} at {t:%H:%M} sharp"),
        ("Date", "{t:%w}{w}"),
        ("Day", "{t:%a}"),
        ("stamp", "{t:%Y_%j}"),
        ("when", "{t:%d} мая {t:%Y}"),
    ],
)
def test_returns_are_refused_where_time_cannot_be_read(read, name, cell):
    text = table(f"{name},x", cell + ",{v}")
    assert read(text).values.tolist() == PRICES
    with pytest.raises(ValueError, match=name):
        read(text, returns="log")


@pytest.mark.parametrize("step", [1, -1])
@pytest.mark.parametrize(
    "when",
    [
        lambda i: f"{2001 + i // 12}.{i % 12 + 1:02}",
        lambda i: f"{2001 + i / 12:.4f}",
        lambda i: f"{i // 4} days {6 * (i % 4):02}:00:00",
    ],
    ids=["year.month", "decimal year", "elapsed"],
)
def test_time_in_a_column_of_any_name_gives_the_order(read, when, step):
    lines = [f"{when(i)},{v}" for i, v in enumerate(PRICES)][::step]
    found = read("\n".join(["when,price", *lines]), returns="diff")
    assert found.values.tolist() == np.diff(PRICES).tolist()


def test_prices_as_large_as_years_are_prices(read):
    gold, _ = read(table("gold,other", "{v},{w}.5", [v + 1900 for v in PRICES]), all_columns=True)
    assert gold.values.tolist() == [v + 1900 for v in PRICES]


def test_durations_do_not_sort_the_rows(read):
    assert read(table("wait,price", "{w} days 01:00:00,{v}")).values.tolist() == PRICES
