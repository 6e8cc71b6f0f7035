"""Tables of known prices, as text, for the tests of the reader."""

from datetime import datetime, timedelta

import numpy as np

PRICES = np.round(70 + np.random.default_rng(3).standard_normal(60).cumsum(), 2).tolist()
START = datetime(1999, 12, 30, 20)


def table(head, pattern, values=PRICES, hours=24, step=1):
    """`pattern` filled with a time t, a value v, a row number i and a bearing w."""
    lines = [
        pattern.format(t=START + timedelta(hours=hours * i), v=v, i=i, w=37 * i * i % 360)
        for i, v in enumerate(values)
    ]
    return "\n".join([head] * bool(head) + lines[::step]) + "\n"
