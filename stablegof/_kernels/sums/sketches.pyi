import numpy as np
from numpy.typing import NDArray

_Array = NDArray[np.float64]

def match_quantiles(
    x: _Array, rows: NDArray[np.intp], alphas: _Array, table: _Array, theta: _Array
) -> None: ...
def eighths(x: _Array) -> tuple[_Array, _Array]: ...
def moments(x: _Array) -> tuple[_Array, _Array]: ...
