"""Text files: every spelling gives the clean twin's numbers, and every fault is refused by its line."""

from datetime import date, timedelta

import numpy as np
import pandas as pd
import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

PRICES = np.round(1000 + 80 * np.random.default_rng(1).standard_normal(30), 2).tolist()
RETURNS = np.diff(np.log(PRICES)).tolist()
DAYS = [date(2023, 12, 20) + timedelta(i) for i in range(30)]


def rows(pattern, values=PRICES, step=1):
    """`pattern` filled with a day d, a value v, the same with a decimal comma c, and a row number i."""
    lines = [
        pattern.format(d=d, v=v, c=str(v).replace(".", ","), i=i, w=3 * (i % 7) + 0.5)
        for i, (d, v) in enumerate(zip(DAYS, values, strict=False), 1)
    ]
    return "\n".join(lines[::step]) + "\n"


def changed(text, line, new):
    lines = text.split("\n")
    lines[line - 1] = new
    return "\n".join(lines)


DATED = "Date,Price\n" + rows("{d},{v}")
FRAME = pd.DataFrame({"Price": PRICES}, index=pd.DatetimeIndex(DAYS, name="Date"))

TWINS = {
    "bare": rows("{v}"),
    "old Mac": DATED.replace("\n", "\r"),
    "doubled return": DATED.replace("\n", "\r\r\n"),
    "double spaced": rows("{v}\n"),
    "comma column": "Kurs\n" + rows("{c}"),
    "comma column, bare": rows("{c}"),
    "thousands": "Price\n" + rows("{v:,.2f}"),
    "trailing comma": rows("{v},"),
    "one line": " ".join(map(str, PRICES)),
    "one named line": "price;" + ";".join(map(str, PRICES)),
    "wide": ",".join(["Date", *map(str, DAYS[::-1])]) + "\n" + ",".join(["Oil", *map(str, PRICES[::-1])]),
    "list": str(PRICES),
    "printed array": str(np.array(PRICES)),
    "Excel text": "Date,Price\n" + rows('{d},="{v}"'),
    "single quotes": rows("'{d}','{v}'"),
    "row names last": '"x",""\n' + rows("{v},{i}"),
    "semicolons": "sep=;\nDatum;Kurs\n" + rows("{d:%d.%m.%Y};{c} €"),
    "tabs": "Date\tPrice\n" + rows("{d}\t{c}"),
    "mixed blanks": rows("  {d} \t {v}"),
    "spaces and commas": rows("{d} {c}"),
    "markdown": "```\n| Date | Price |\n|---|---:|\n" + rows("| {d} | {v} |") + "```\n",
    "aligned": "Date         Adj Close\n----------   ---------\n" + rows("{d:%d %b %Y}   {v}", step=-1),
    "date and time": "when price\n" + rows("2024-01-01 10:{i:02}:00 {v}", step=-1),
    "units": "Voltage\n" + rows("{v} mV"),
    "dollars": rows("$ {v}"),
    "savetxt": "# run 7\n# t signal\n" + rows("{i:.18e} {v:.18e}"),
    "remarks": rows("{v} # fine"),
    "fortran": rows("  {i:4d}  {v:.8E}").replace("E", "D"),
    "R table": '"x"\n' + rows('"{i}" {v}'),
    "R names": '"","x"\n' + rows('"run{i}",{v}'),
    "R csv2": '"";"x"\n' + rows('"{i}";{c}'),
    "R zoo": '"Index" "Price"\n' + rows("{d} {v}"),
    "pandas": FRAME.to_csv(),
    "pandas series": pd.Series(PRICES).to_csv(),
    "pandas values": pd.Series(PRICES).to_csv(index=False),
    "pandas twice": FRAME.reset_index().to_csv(),
    "pandas print": FRAME.to_string(),
    "pandas zones": FRAME.tz_localize("America/New_York")[::-1].to_csv(),
    "named like a date": "Year to date\n" + rows("{v}"),
    "counter": "n,x\n" + rows("{i},{v}"),
    "numeric name": "Date,7203\n" + rows("{d},{v}"),
    "metadata": "Series,OIL\nRows,30\nExported,2024-02-01\n" + DATED,
    "dated title": "2024-02-01\n\n" + DATED,
    "metadata, undated": "Samples,30\nGain,2.5\n\nname,x\n" + rows("a{i},{v}"),
    "units row": "Date,Price\n,USD\n" + rows("{d},{v}"),
    "total": DATED + "Total,30000.5\n",
    "bare total": DATED + ",30000.5\n",
    "named total": "name,x\n" + rows("a{i},{v}") + "Mean,1000.5\nStd,80.1\n",
    "comma and blank": "Run 7 of 2024\nMade 2 May\n\n" + rows("{i}, {v:.3f}") + "Copyright 2024 us\n",
    "footer": rows("{v}") + "Source: our own, 2024\n",
    "database": " x\n------\n" + rows(" {v}") + "(30 rows)\n",
    "second table": DATED + "\nYear,Price\n2023,1.5\n2024,2.5\n",
    "joined": changed(DATED, 16, "Date,Price\n" + DATED.split("\n")[15]),
    "empty rows and columns": ",,,\n,Date,,Price\n" + rows(",{d},,{v}\n,,,"),
    "date last": "Price,Date\n" + rows("{v},{d}", step=-1),
    "text column": "Date,Note,Price\n" + rows('{d},"up, then\ndown",{v}'),
    "year, month, day": "Year,Month,Day,x\n" + rows("{d.year},{d.month},{d.day},{v}", step=-1),
    "stooq": "<TICKER>,<DATE>,<TIME>,<CLOSE>\n" + rows("X.US,20240102,10{i:02}00,{v}", step=-1),
    "packed dates": "Date,x\n" + rows("{d:%d%m%Y},{v}", step=-1),
    "serial days": rows("450{i:02},{v}", step=-1),
    "unix": "timestamp,close\n" + rows("17000{i:02}000000,{v}", step=-1),
}


@pytest.mark.parametrize("name", TWINS)
def test_twin(read, name):
    series = read(TWINS[name])
    assert series.values.tolist() == PRICES
    assert (series.rows_used, series.rows_missing) == (30, 0)


@pytest.mark.parametrize(
    "spelling",
    [
        *("%Y-%m-%d", "%Y/%m/%d", "%Y.%m.%d", "%Y%m%d", "%d/%m/%Y", "%m/%d/%Y", "%d.%m.%y", "%m-%d-%y"),
        "%y-%m-%d",
        *("%d-%b-%y", "%d%b%Y", "%b %d, %Y", "%A, %B %d, %Y", "%d. %B %Y", "%Y-%b-%d", "%Y年%m月%d日"),
        *("%a %b %d 16:00:00 %Y", "%a %b %d %Y 16:00:00 GMT+0100 (CET)", "%d de %B de %Y", "%Y%m%d 160000"),
        *("%Y-%m-%dT16:00:00Z", "%Y-%m-%d 16:00:00.123+0100", "%m/%d/%Y 4:00 PM", "%Y%m%d 16:00:00 EST"),
    ],
)
def test_newest_first(read, spelling):
    series = read("When,Price\n" + rows(f'"{{d:{spelling}}}",{{v}}', step=-1), returns="log")
    assert series.values.tolist() == RETURNS
    assert "reversed" in series.notes[-1]


@pytest.mark.parametrize(
    "pattern", ["{y}-{m:02}", "{y}M{m:02}", "{y}{m:02}", "{m}/{y}", "1/{m}/{y}", "{d:%b-%y}", "{d:%b %Y}"]
)
def test_months_newest_first(read, pattern):
    months = [date(1998 + i // 12, i % 12 + 1, 1) for i in range(30)]
    lines = [f"{pattern.format(y=d.year, m=d.month, d=d)},{v}" for d, v in zip(months, PRICES, strict=True)]
    assert read("\n".join(lines[::-1])).values.tolist() == PRICES


def test_quarters_and_foreign_months(read):
    assert read("Q32020,3.5\n2020-Q2,2.5\n2019 Q4,1.5").values.tolist() == [1.5, 2.5, 3.5]
    assert read("1. Dez. 2020;3,5\n2. Mai 2020;2,5\n3. März 2020;1,5").values.tolist() == [1.5, 2.5, 3.5]


def test_unsorted_dates(read):
    lines = rows("{d},{v}").splitlines()
    series = read("\n".join(lines[10:] + lines[:10]), returns="log")
    assert series.values.tolist() == RETURNS
    assert "line 21" in series.notes[0]
    with pytest.raises(ValueError, match="line 31 and some dates repeat"):
        read("\n".join(lines + lines), returns="log")
    with pytest.raises(ValueError, match="several series apart"):
        read(rows("{d},A,{v}\n{d},B,{w}"), returns="log")


def test_day_or_month_first(read):
    text = "01/03/2020,1.0\n02/01/2020,2.0\n03/02/2020,4.0\n01/02/2020,8.0\n"
    with pytest.raises(ValueError, match="--date-order"):
        read(text, returns="diff")
    assert read(text, date_order="dmy").values.tolist() == [2, 8, 4, 1]
    assert read(text, date_order="mdy").values.tolist() == [8, 1, 2, 4]


def test_clock_past_midnight_keeps_its_order(read):
    assert read("23:58,1.5\n23:59,2.5\n00:00,3.5\n00:01,4.5").values.tolist() == [1.5, 2.5, 3.5, 4.5]


@pytest.mark.parametrize(
    ("cell", "value"),
    [
        ("\u22121.5", -1.5),
        ("(1,234.50)", -1234.5),
        ("($1.5)", -1.5),
        ("-$1.5", -1.5),
        ("$-1.5", -1.5),
        ("1.5-", -1.5),
        ("+.5", 0.5),
        ("1.234,5 €", 1234.5),
        ("1\u202f234,5", 1234.5),
        ("CHF 1'234.5", 1234.5),
        ("12,34,567.5", 1234567.5),
        ("1,234,567", 1234567),
        ("0,125", 0.125),
        ("1.125", 1.125),
        ("1,5E-03", 0.0015),
        ("0.12345-100", 0.12345e-100),
        ("12,5 %", 0.125),
        ("\uff11\uff12.5", 12.5),
    ],
)
def test_number_spellings(read, cell, value):
    assert read("Date;x\n" + rows(f"{{d}};{cell}")).values.tolist() == [value] * 30


@pytest.mark.parametrize(
    "cell", ["", "NA", "#N/A", "n/a", "NaN", "null", ".", "-", "\u2014", "#DIV/0!", "ND"]
)
@pytest.mark.parametrize("line", [2, 9, 31])
def test_missing(read, cell, line):
    kept = np.delete(PRICES, line - 2)
    series = read(changed(DATED, line, f"{DAYS[line - 2]},{cell}"), returns="simple")
    np.testing.assert_allclose(series.values, kept[1:] / kept[:-1] - 1)
    assert (series.rows_used, series.rows_missing, series.rows_left_out) == (29, 1, 0)
    if cell or line == 9:
        alone = read(changed("x\n" + rows("{v}"), line, cell))
        assert (alone.name, alone.values.tolist(), alone.rows_missing) == ("x", kept.tolist(), 1)


def test_an_empty_last_cell_between_blanks(read):
    assert read(changed(rows("{d} {v} "), 5, f'{DAYS[4]} ""')).rows_missing == 1


def test_long_lines_of_unequal_cells(read):
    cells = ["\t".join(["1." + "5" * (i % 15)] * 200) for i in range(30)]
    lines = [f"{'New ' * (i % 2)}York\t{v}\t{cells[i]}" for i, v in enumerate(PRICES)]
    assert read("\n".join(lines), columns=["2"]).values.tolist() == PRICES


def test_missing_codes(read):
    text = changed(DATED, 5, f"{DAYS[3]},-99.99")
    assert "-99.99 was read as a number" in read(text).notes[0]
    assert read("Missing data are shown as -99.99 or -999.\n\n" + text).rows_missing == 1


def test_comma_before_three_digits(read):
    text = "Date;x\n" + rows("{d};1,2{i:02}")
    with pytest.raises(ValueError, match=r"line 2: '1,201'.*--decimal"):
        read(text)
    with pytest.raises(ValueError, match="--decimal"):
        read(rows("1,2{i:02}"))
    assert read(text, decimal=".").values[0] == 1201
    assert read(text, decimal=",").values[0] == 1.201
    assert read("Date;x;y\n" + rows("{d};1,2{i:02};{c}"), columns=["x"]).values[0] == 1.201


@pytest.mark.parametrize(
    "typo",
    ["12O.5", "l2.5", "1.2.3", "12..5", "12a", "--1.5", "1_000", "inf", "1e999", "5%", "******", "1,234"],
)
@pytest.mark.parametrize("line", [1, 3, 15, 30])
@pytest.mark.parametrize("pattern", ["{v}", "{d};{v}", "{i}\t{v}", "{d} {v}"])
def test_typo_is_refused_by_line(read, typo, line, pattern):
    text = changed(rows(pattern), line, pattern.format(d=DAYS[line - 1], i=line, v=typo))
    with pytest.raises(ValueError, match=f"line {line}:"):
        read(text)


@pytest.mark.parametrize("line", [2, 4, 15, 31])
@pytest.mark.parametrize(
    "row",
    [
        "2024-O1-05,1.5",
        "2024-02-31,1.5",
        "2024-01-05,12,5",
        "2024-01-05 1.5",
        "2024-01-05,abc",
        '2024-01-05,"1',
    ],
)
def test_bad_row_is_refused_by_line(read, row, line):
    with pytest.raises(ValueError, match=f"line {line}:"):
        read(changed(DATED, line, row))


@pytest.mark.parametrize("line", [3, 15, 29])
def test_word_among_numbers(read, line):
    with pytest.raises(ValueError, match=f"line {line}: 'oops'"):
        read(changed(rows("{v}"), line, "oops"))


def test_word_at_either_end_is_reported(read):
    series = read("x\noops\n" + rows("{v}") + "whoops\n")
    assert "'oops'" in " ".join(series.notes)
    assert "line 33: 'whoops'" in " ".join(series.notes)


@pytest.mark.parametrize(
    ("text", "options", "message"),
    [
        ("", {}, "no data"),
        ("Date,Price\n", {}, "no numbers"),
        ("<!DOCTYPE html><p>404", {}, "web page"),
        ("a,b\n" + rows("{v},{w}"), {}, "'a', 'b'"),
        ("a,b\n" + rows("{v:.0f},{w:.0f}"), {}, "'a', 'b'"),
        (rows("{v} {w}"), {}, "'column 1', 'column 2'"),
        (rows("{v} {w}") + "1.5\n", {"columns": ["1"]}, "line 31"),
        ("Date,Price\n" + rows("{d},{c}"), {"columns": ["Price"]}, "in quotes"),
        (changed(DATED, 2, "oops,1.5"), {}, "line 2:"),
        (changed(rows("{w},{v}"), 1, "oops,1.5"), {"columns": ["2"]}, "line 1:"),
        ('"","x"\n' + rows('"{i}",NA'), {}, "no column"),
        (DATED, {"columns": ["Last"]}, "'Price'"),
        (DATED, {"columns": ["date"]}, "holds dates"),
        (DATED, {"sheet": "1"}, "--sheet"),
        (DATED, {"encoding": "klingon"}, "--encoding"),
        (changed(DATED, 7, f"{DAYS[5]},0"), {"returns": "log"}, "line 7: '0'"),
        ("1e308\n-1e308\n", {"returns": "diff"}, "line 2.*overflows"),
    ],
)
def test_refusal(read, text, options, message):
    with pytest.raises(ValueError, match=message):
        read(text, **options)


def test_choosing_columns(read):
    text = "Date,Ticker,Adj Close,1 Mo\n" + rows("{d},X,{v},{w}")
    assert [s.name for s in read(text, columns=["1 mo", "ADJ close"])] == ["1 Mo", "Adj Close"]
    assert read(text, columns=["3"]).values.tolist() == PRICES
    both = read(text, all_columns=True)
    assert [s.name for s in both] == ["Adj Close", "1 Mo"]
    assert "'Ticker'" in both[0].notes[0]


@pytest.mark.parametrize(
    ("text", "name"),
    [
        ("Price,Close,Close\nTicker,A,B\nDate,,\n" + rows("{d},{w},{v}"), "B"),
        ("Market,Market,Market\nDate,Open,Close\n" + rows("{d},{w},{v}"), "Close"),
        ("# made today\n# noise signal\n" + rows("{w} {v}"), "signal"),
        ("U,I\nV,mA\n" + rows("{w},{v}"), "I"),
        ("t (s) U (V)\n" + rows("{w} {v}"), "U (V)"),
        ("Run 5\n# a b\n" + rows("{w} {v}"), "b"),
        ("Points,30\nTIME,CH1\n" + rows("{i}e-6,{v}"), "CH1"),
        ("7203\n" + rows("{v}"), "7203"),
        ("1Y,10Y\n" + rows("{w},{v}"), "10Y"),
        ("0,1\n" + rows("{w},{v}"), "1"),
        ("name,2019,2020\n" + rows("a,{w},{v}"), "2020"),
        ("a b\n" + rows("r{i} {w} {v}"), "b"),
        ("7203.T\n" + rows("{v}"), "7203.T"),
        ("#,a,$b<\n" + rows("{i},{w},{v}"), "$b<"),
        ("Date,a,b\n" + rows("{d},,{v}"), "b"),
    ],
)
def test_names(read, text, name):
    series = read(text, columns=[name.lower()])
    assert (series.name, series.values.tolist()) == (name, PRICES)


@pytest.mark.parametrize(
    ("codec", "name"),
    [
        *((codec, "Größe") for codec in ("utf-8-sig", "utf-16", "utf-16-be", "utf-32", "cp1252")),
        ("cp1251", "Цена закрытия"),
        ("cp1250", "Zamknięcie"),
        ("cp932", "終値"),
    ],
)
def test_encodings(read, codec, name):
    text = DATED.replace("Price", name)
    assert read(text, codec).values.tolist() == PRICES
    assert read(text, codec, columns=[name]).name == name
    assert read(text, codec, encoding=codec).name == name


SEEDED = settings(
    derandomize=True,
    deadline=None,
    database=None,
    suppress_health_check=[HealthCheck.function_scoped_fixture],
)


@SEEDED
@given(
    st.lists(st.floats(allow_nan=False, allow_infinity=False), min_size=10, max_size=30),
    st.sampled_from(["{v:.17e}", "{d},{v:.17e}", "{i} {v:.17E}"]),
)
def test_any_double_survives(read, values, pattern):
    assert read(rows(pattern, values)).values.tolist() == values


@SEEDED
@given(st.lists(st.sampled_from([*'\n\n\n,;\t "#.-%e(', "1", "250", "1.5", "2024-01-02", "NA", "Date", "x"])))
def test_any_text_is_read_or_refused(read, pieces):
    try:
        found = read("".join(pieces), all_columns=True, returns="diff")
    except ValueError:
        return
    assert all(np.isfinite(s.values).all() for s in (found if isinstance(found, list) else [found]))
