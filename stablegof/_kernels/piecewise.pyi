import numpy as np
from numpy.typing import NDArray

_Array = NDArray[np.float64]

def keys(x: _Array, loc: float, scale: float, offset: float, unit: float, bits: int) -> NDArray[np.intc]: ...
def evaluate(
    x: _Array,
    loc: float,
    scale: float,
    offset: float,
    unit: float,
    bits: int,
    starts: NDArray[np.intc],
    first_key: int,
    table: _Array,
    wrap: bool,
) -> tuple[_Array, NDArray[np.intp]]: ...
def odds(p: _Array, middle: float) -> _Array: ...
