"""Codes and marks for a missing value."""

import json
import re

import numpy as np
import pytest

from stablegof.cli import main
from validation.text_tables import PRICES, table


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
