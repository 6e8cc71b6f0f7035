"""The example data."""

import gzip
from importlib.resources import files

import numpy as np

from .._checks import Array

__all__ = ["wti"]


def wti() -> Array:
    """Daily spot prices of West Texas Intermediate crude oil, in dollars a barrel.

    The 8,321 trading days from 2 January 1986 to 3 January 2019, oldest first; holidays are left out.
    The source is the US Energy Information Administration (public domain), through FRED's series
    DCOILWTICO as the `arch` package ships it.

    Examples
    --------
    >>> wti()[:3]
    array([25.56, 26.  , 26.53])
    """
    lines = gzip.decompress(files(__name__).joinpath("wti.csv.gz").read_bytes()).decode().splitlines()
    prices = (line.partition(",")[2] for line in lines[1:])
    return np.array([float(price) for price in prices if price != "."])
