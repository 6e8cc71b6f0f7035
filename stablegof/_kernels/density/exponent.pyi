import numpy as np
from numpy.typing import NDArray

NATURAL_S1_BELOW: float

def peak_width(alpha: float) -> float: ...
def half_widths(alpha: NDArray[np.float64]) -> NDArray[np.float64]: ...
