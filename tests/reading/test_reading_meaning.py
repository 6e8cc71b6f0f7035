"""What the cells mean: codes for a missing value, the order in time, several series in a column, regressors."""

import json
import re
from datetime import datetime, timedelta

import numpy as np
import pandas as pd
import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from stablegof.cli import main
from stablegof.reading import read_series

PRICES = np.round(70 + np.random.default_rng(3).standard_normal(60).cumsum(), 2).tolist()
START = datetime(1999, 12, 30, 20)


@pytest.fixture
def read(tmp_path):
    def read(text, **options):
        path = tmp_path / "data.csv"
        path.write_text(text, encoding="utf-8")
        found = read_series(str(path), **options)
        return found[0] if len(found) == 1 else found

    return read


def table(head, pattern, values=PRICES, hours=24, step=1):
    """`pattern` filled with a time t, a value v, a row number i and a bearing w."""
    lines = [
        pattern.format(t=START + timedelta(hours=hours * i), v=v, i=i, w=37 * i * i % 360)
        for i, v in enumerate(values)
    ]
    return "\n".join([head] * bool(head) + lines[::step]) + "\n"


def spoilt(code, values=PRICES):
    return [code, *values[:20], code, *values[20:], code]


@pytest.mark.parametrize(
    ("comment", "code"),
    [
        ("# Fill value: 9999.99", "9999.99"),
        ("# missing = -1", "-1.00"),
        ("# -1 indicates no data", -1),
        ("Missing values are shown as -1, -2 or 0.", -2),
        ("% NODATA_value 0", 0),
        ("# _FillValue = 1e+20", "1.0E20"),
        ("# NULL. -999.25", -999.25),
        ("# Level  F6.1  999.9", 999.9),
        ("# Total rain, gaps were given the code -7 throughout", -7),
        ("# Missing values: 8888", 8888),
        ("# Fehlwert: -777", -777),
        ("# 71.5 = not measured", 71.5),
        ("# missing data are marked as LOST", "LOST"),
        ("# A value of -1 indicates that no number is available", -1),
        ("# Missing values:\n#   -1", -1),
        ("# -888: sensor offline", -888),
    ],
)
def test_a_code_named_above_the_table_is_missing(read, comment, code):
    text = table(f"{comment}\nDate,Level", "{t:%F},{v}", spoilt(code))
    series = read(text)
    assert (series.values.tolist(), series.rows_missing) == (PRICES, 3)
    assert "as missing" in series.notes[-1]


@pytest.mark.parametrize(
    "comment",
    ["Missing values: 0", "number of missing = 2", "3 days are missing", "from -1 to 3; missing: -99"],
)
def test_other_numbers_above_the_table_are_no_codes(read, comment):
    values = [0, 2, -1, 3, 1] * 6
    assert read(table(f"# {comment}\nDate,x", "{t:%F},{v}", values)).values.tolist() == values


def test_a_sign_that_the_head_explains_is_no_code(read):
    values = [1, -1, 1, 1, -1] * 6
    assert read(table("# side: -1 sell, 1 buy\nDate,x", "{t:%F},{v}", values)).values.tolist() == values


def test_a_far_value_that_the_head_mentions_must_be_explained(read):
    values = spoilt(-500.0, [price - 70 for price in PRICES])
    text = table("# clipped at -500\nDate,x", "{t:%F},{v}", values)
    with pytest.raises(ValueError, match=r"line 3: .*--missing -500 .*--not-missing -500"):
        read(text)
    assert read(text, not_missing=["-500"]).values.tolist() == values


@pytest.mark.parametrize(
    "code",
    [
        *("999.9", "9999.99", "999", "-9", "-99.99", "-9999", "9.99e+30", "99999.90"),
        *("1e+20", "-1.0E31", "9.96921e+36", "-3.4028235e+38"),
    ],
)
def test_a_usual_code_far_from_the_rest_must_be_explained(read, code):
    text = table("", "{v}", spoilt(code))
    with pytest.raises(ValueError, match=r"line 1: .*--missing .*--not-missing"):
        read(text)
    assert read(text, missing=[code]).values.tolist() == PRICES
    assert read(text, not_missing=[code]).values.tolist() == spoilt(float(code))


@pytest.mark.parametrize("form", [".7g", ".9g", ".12g", ".15g", ".17g", ".18e"])
@pytest.mark.parametrize("code", [-999.9, 9999.99, 1e20, 9.96921e36, -3.4028235e38])
def test_a_refusal_of_a_32_bit_code_gives_a_cure_that_works(read, code, form):
    stored = format(float(np.float32(code)), form)
    text = table("", "{v}", spoilt(stored))
    with pytest.raises(ValueError, match="looks like a code") as refusal:
        read(text)
    drop, keep = re.findall(r"missing (-?\d\S*)", str(refusal.value))
    assert read(text, missing=[drop]).values.tolist() == PRICES
    assert read(text, not_missing=[keep]).values.tolist() == spoilt(float(stored))


@pytest.mark.parametrize(("code", "stored"), [("-999.9", "-999.900024"), ("1e20", "1.00000002e+20")])
def test_a_named_code_is_known_as_a_32_bit_float_prints(read, code, stored):
    text = table("", "{v}", spoilt(stored))
    assert read(text, missing=[code]).values.tolist() == PRICES
    assert read(f"# missing value: {code}\n{text}").values.tolist() == PRICES


@pytest.mark.parametrize(
    "values",
    [
        spoilt(99.99),
        spoilt(999.9, [v + 940 for v in PRICES]),
        spoilt(99.99, [4.99, 7.99, 12.99] * 10),
        spoilt(99.0, np.round(np.random.default_rng(0).standard_cauchy(5000)).tolist()),
        spoilt(100.0, [1.5, 2.5] * 15),
    ],
    ids=["price", "pressure", "shop", "heavy tail", "no nines"],
)
def test_nines_among_the_rest_are_data(read, values):
    assert read(table("", "{v}", values)).values.tolist() == values


@pytest.mark.parametrize("pattern", ["{v}", "{t:%F},{v}", "{i} {v}"])
@pytest.mark.parametrize("mark", ["Eqp", "Ice", "Ssn", "MM", "M", "***", "*****", "(D)", "BDL", "E7", "<0.5"])
def test_marks(read, pattern, mark):
    text = table(
        "x" if pattern == "{v}" else pattern.replace("{t:%F}", "Date").format(i="n", v="x"),
        pattern,
        spoilt(mark),
    )
    is_own = mark in ("BDL", "E7", "<0.5")
    if is_own:
        with pytest.raises(ValueError, match="--missing"):
            read(text)
    series = read(text, missing=[mark.lower()] * is_own)
    assert (series.name, series.values.tolist(), series.rows_missing) == ("x", PRICES, 3)


@pytest.mark.parametrize(("pattern", "cells"), [("{v}", ["BDL", 1.5, 2.5]), ("a,{v}", ["BDL", "BDL"])])
def test_unknown_marks_are_no_header_of_another_table(read, pattern, cells):
    with pytest.raises(ValueError, match="--missing"):
        read(table(pattern.format(v="x"), pattern, [*cells, *PRICES[:20], *cells, *PRICES[20:]]))


def test_a_mark_is_not_its_lookalike_nor_a_name(read):
    with pytest.raises(ValueError, match="line 5: 'E8'"):
        read(table("x", "{v}", [1.5, "E7", 2.5, "E8", 3.5]), missing=["E7"])
    series = read(table("Ice", "{v}"))
    assert (series.name, series.rows_missing) == ("Ice", 0)


@pytest.mark.parametrize("mark", ["***", "NA", "BDL"])
@pytest.mark.parametrize("separator", ", ")
def test_a_last_row_of_marks_is_data(read, mark, separator):
    text = table("Year,a,b,c,d", "19{i:02},{v},1.5,2.5,3.5") + f"1960,5.5,{mark},{mark},{mark}\n"
    assert read(text.replace(",", separator), columns=["a"]).values.tolist() == [*PRICES, 5.5]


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


@pytest.mark.parametrize(
    ("head", "pattern", "name"),
    [
        ("# a b x\n# m/s degC hPa", "{w} 1.5 {v}", "x"),
        ("# Time,x\n[s],[V]", "{i},{v}", "x"),
        ("n a x\n(m) (V)", "{i} {w} {v}", "x"),
        ("X,x,Start,Increment,\nSequence,Volt,-6e-3,1e-5", "{i},{v},", "x"),
        (
            '@ xaxis label "Time (ps)"\n@ s0 legend "LJ (SR)"\n@ s1 legend "Kinetic En."',
            "{i} {w} {v}",
            "Kinetic En.",
        ),
        ('@ yaxis label "RMSD (nm)"\n@TYPE xy', "{i} {v}", "RMSD (nm)"),
        ("# Column 1: step\n# Column 2: total energy", "{i} {v}", "total energy"),
    ],
)
def test_names_away_from_the_data(read, head, pattern, name):
    series = read(table(head, pattern), all_columns=True)
    series = series[-1] if isinstance(series, list) else series
    assert (series.name, series.values.tolist()) == (name, PRICES)


@pytest.mark.parametrize("step", [1, -1])
@pytest.mark.parametrize("name", ["5", "(ppm)", "Gas concentration", "(ppm) (column 5)"])
def test_a_header_set_over_its_columns_may_skip_one(read, name, step):
    head = "Station Sample Weight Flag  Gas concentration\n code   date          code     (ppm)\n"
    text = table(head, "ABC    {t:%y%m%d} {w:3}    0        {v:7.2f}", step=step)
    np.testing.assert_array_equal(read(text, columns=[name], returns="diff").values, np.diff(PRICES))


@pytest.mark.parametrize("index", ["dates", "named dates", "numbers"])
def test_a_printed_frame_with_a_name_of_two_words(read, index):
    """Its header has as many words as a row has cells, but none is for the row names."""
    frame = pd.DataFrame({"Open": PRICES[::-1], "Adj Close": PRICES, "Low": np.subtract(PRICES, 1).round(2)})
    if index != "numbers":
        frame.index = pd.date_range("2020-01-01", periods=60, name="Date" if index == "named dates" else None)
    found = {series.name: series.values.tolist() for series in read(frame.to_string(), all_columns=True)}
    assert found == frame.to_dict("list")


@pytest.mark.parametrize(
    ("head", "pattern"),
    [
        ("x  y", "r{i:02}  {w:03}.5  {v:.2f}"),  # the blanks are a separator
        ("            x           y", "{i:12}{w:12.1f}{v:12.2f}"),  # names to the left, numbers to the right
        ("Levels of   the lake\n\nx y", "{w:6.1f} {v:12.2f}"),
    ],
)
def test_words_that_do_not_stand_over_the_columns_are_counted(read, head, pattern):
    assert read(table(head, pattern), columns=["y"]).values.tolist() == PRICES


@pytest.mark.parametrize(
    "settings",
    [
        ["Record Length,60,", "Source,CH1,", ",,", "Date,2020-01-01,"],
        ['"Length",60,"Points"', '"Gain",2.5,V'],
    ],
)
def test_settings_beside_the_first_rows(read, settings):
    lines = [
        f"{left},{i / 1000},{v},"
        for i, (left, v) in enumerate(zip(settings + [",,"] * 60, PRICES, strict=False))
    ]
    assert read("\n".join(lines)).values.tolist() == PRICES


def test_an_unusable_column_is_left_out_of_all_columns(read):
    text = table("Date,typo,x,zero", "{t:%F},{i}.5,{v},{w}").replace(",7.5,", ",7.S,")
    series = read(text, all_columns=True, returns="log")
    assert series.name == "x"
    assert [("line 9: '7.S'" in note, "'0' in 'zero'" in note) for note in series.notes] == [(1, 0), (0, 1)]
    with pytest.raises(ValueError, match="line 9"):
        read(text, all_columns=True, columns=["typo"])


def test_regressors_keep_step_with_the_series(read):
    text = "Date,y,a,b\n2020-01-05,16,5,-5\n2020-01-04,8,NA,-4\n"
    text += "2020-01-03,4,3,-3\n2020-01-02,,2,-2\n2020-01-01,1,1,-1\n"
    for choice in {}, {"all_columns": True}:
        series = read(text, exog=["A", "4"], **choice)
        assert (series.name, series.values.tolist(), series.rows_missing) == ("y", [1, 4, 16], 2)
        assert {name: x.tolist() for name, x in series.exog.items()} == {"a": [1, 3, 5], "b": [-1, -3, -5]}
    series = read(text, exog=["a", "b"], returns="diff")
    assert (series.values.tolist(), series.exog["a"].tolist()) == ([3, 12], [3, 5])
    assert "each return ends" in series.notes[-1]
    with pytest.raises(ValueError, match="cannot explain itself"):
        read(text, columns=["y"], exog=["y"])


@pytest.mark.parametrize(
    "words",
    ["FILE --missing -1 -1e30 BDL", "--missing -1 -1e30 BDL FILE", "--missing BDL --missing -1,0 -1e30 FILE"],
)
def test_missing_codes_stand_on_either_side_of_the_file(words, tmp_path, capsys):
    path = tmp_path / "data.csv"
    path.write_text(table("Date,x", "{t:%F},{v}", [-1, "-1.0e30", "BDL", *PRICES]))
    assert main(["fit", "--json", *(str(path) if word == "FILE" else word for word in words.split())]) == 0
    result = json.loads(capsys.readouterr().out)
    assert (result["rows_used"], result["rows_missing"]) == (60, 3)


@settings(
    derandomize=True,
    deadline=None,
    database=None,
    max_examples=60,
    suppress_health_check=[HealthCheck.function_scoped_fixture],
)
@given(
    date=st.sampled_from(["", "{t:%F}|", "{t:%d%m%Y}|", "{t:%m/%d/%Y}|", "{t:%d %b %Y}|", "{t:%Y|%m|%d}|"]),
    label=st.sampled_from(["", "ab|", '"a, b"|']),
    separator=st.sampled_from(",;\t "),
    usual=st.sampled_from(["95{}", "1{}.25", '"1{},5"', "-{}e-3", "{}.5%"]),
    odd=st.lists(
        st.sampled_from(["NA", "1.002", '"1,002"', "Ice", "oops", "1O.5", "-999.9", "7"]), max_size=2
    ),
    step=st.sampled_from([1, -1]),
    footer=st.sampled_from(["", "\nSource: ours\n"]),
)
def test_a_table_a_hundred_times_longer_has_the_same_outcome(
    read, date, label, separator, usual, odd, step, footer
):
    """Each row is repeated in place, under dates that run on, so an odd cell may come very late."""
    cells = [usual.format(7 * i % 10) for i in range(30)] + odd * 2 + [usual.format(1)]
    head = ("Y|M|D|" if date.count("|") == 3 else "Date|" * bool(date)) + "name|" * bool(label) + "x"

    def outcome(times):
        text = table(head, date + label + "{v}", np.repeat(cells, times).tolist(), step=step)
        try:
            series = read(text.replace("|", separator) + footer)
        except ValueError as error:
            return "".join(filter(str.isalpha, str(error).rpartition("'")[2]))  # the cause, without the place
        return series.name, series.values[::times].tolist(), series.rows_missing / times, len(series.notes)

    assert outcome(100) == outcome(1)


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


def test_a_flag_on_the_first_row_makes_no_second_series(read):
    values = [0, *PRICES]
    lines = [f"{v},{int(i == 0)}" for i, v in enumerate(values)]
    found = read("\n".join(["level,start", *lines]), columns=["level"], returns="diff")
    assert found.values.tolist() == np.diff(values).tolist()
