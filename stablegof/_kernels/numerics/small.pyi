import numpy as np
from numpy.typing import NDArray

_Array = NDArray[np.float64]

def chebyshev_at(series: _Array, x: float) -> list[float]: ...
def inverse(matrix: _Array) -> _Array: ...
