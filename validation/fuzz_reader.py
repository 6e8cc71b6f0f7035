"""Fuzz the file reader: python validation/fuzz_reader.py -max_total_time=300 [CORPUS_FOLDER]

Any bytes must give finite series, or a ValueError that the reader worded itself; a warning is a failure too.
The first byte of an input picks the options, and the rest is the file. Needs atheris.
"""

import gzip
import io
import sys
import tempfile
import traceback
import warnings
from pathlib import Path

import atheris
import numpy as np

with atheris.instrument_imports(include=["stablegof.cli.reading"]):
    from stablegof.cli.reading import arrays, read_series

arrays.HEAD = 200  # so that short inputs reach the route for long files


def seeds() -> list[bytes]:
    layouts = [
        ("", "{0}.25\n", ""),
        ("", "{0}.5, ", ""),
        ("Date,Price\n", "2020-01-{0},1{0}.5\n", "Total,5\n"),
        ("Öl\n\nDatum;Kurs\n;EUR\n", "{0}.01.20;1.2{0},5 €\n", "\nJahr;x\n2020;1\n"),
        ('"Date","a","b"\n', '"Jan {0}, 2020 4:00 PM EST","($1,0{0})",{0}%\n', ""),
        ("# t x\n", " {0} 1.{0}D-03 NA\n", ""),
        (",0\n", "202001{0},-99.99\n", ""),
        ("Year\tMonth\tname\tx\n", "19{0}\t1\tA\t{0},5\n", ""),
        ("", "20{0}Q1|10:{0}|{0} mV\n", ""),
    ]
    texts = [top + "".join(map(row.format, range(28, 10, -1))) + end for top, row, end in layouts]
    files = [text.encode() for text in texts]
    files += [texts[3].encode("cp1252"), texts[2].encode("utf-16"), gzip.compress(files[0])]
    for array in (np.arange(24.0).reshape(12, 2), np.ones(12, [("day", "M8[D]"), ("x", "f4")])):
        buffer = io.BytesIO()
        np.save(buffer, array)
        files.append(buffer.getvalue())
    return [bytes([options]) + file for file in files for options in (1, 3)]


def check(data: bytes) -> None:
    options = data[0] if data else 0
    sys.stdin = io.TextIOWrapper(io.BytesIO(data[1:]))
    try:
        with warnings.catch_warnings(action="error"):
            found = read_series(
                "-",
                all_columns=bool(options & 1),
                returns=(None, "log", "simple", "diff")[options >> 1 & 3],
                decimal=(None, None, ".", ",")[options >> 3 & 3],
                columns=((), (), ("2",), ("price",))[options >> 5 & 3],
                date_order="dmy" if options >> 7 else None,
            )
    except ValueError as error:
        origin = traceback.extract_tb(error.__traceback__)[-1]
        if "stablegof" not in origin.filename or not (origin.line or "").startswith("raise"):
            raise
        return
    assert found
    assert all(series.values.ndim == 1 and np.isfinite(series.values).all() for series in found)


if __name__ == "__main__":
    folder = Path(tempfile.mkdtemp(prefix="fuzz_reader_"))
    for number, seed in enumerate(seeds()):
        (folder / str(number)).write_bytes(seed)
    atheris.Setup([sys.argv[0], "-max_len=1500", "-timeout=10", *sys.argv[1:], str(folder)], check)
    atheris.Fuzz()
