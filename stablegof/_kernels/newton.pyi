import numpy as np
from numpy.typing import NDArray

_Array = NDArray[np.float64]

def solve(terms: _Array, held: NDArray[np.bool_]) -> tuple[_Array, _Array, NDArray[np.bool_]]: ...
