"""Which columns a table has, what they are called, and which are used."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from validation.text_tables import PRICES, table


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
