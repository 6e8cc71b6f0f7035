import numpy as np
from numpy.typing import NDArray

_Array = NDArray[np.float64]
_Mask = NDArray[np.bool_]

NOISE: float

class Searches:
    theta: _Array
    value: _Array
    converged: _Mask

    def __init__(self, start: _Array, reach: _Array, lower: _Array, upper: _Array) -> None: ...
    def visit(
        self,
        trial: _Array,
        value: _Array,
        gradient: _Array,
        hessian: _Array,
        fixed: _Mask,
        resolution: _Array | None,
    ) -> tuple[_Array, _Array, _Array]: ...
    def weed(self, trial: _Array, diverged: _Mask | None, last: bool) -> NDArray[np.intp]: ...
