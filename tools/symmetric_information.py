"""Makes stablegof/density/symmetric_information.npz by quadrature."""

import numpy as np

from stablegof import _chebyshev as chebyshev
from stablegof.density.information import fisher_information
from stablegof.density.symmetric_information import HIGH, LOW, PATH

ORDER = 64  # the last coefficients are those of rounding


def entries(alpha: float) -> list[float]:
    information = fisher_information(alpha)
    loc, scale, index = information.diagonal()
    return [*np.log([loc, scale, index]), information[1, 2] / np.sqrt(scale * index)]


if __name__ == "__main__":
    alphas = 2 / (1 + np.exp(-chebyshev.nodes(ORDER, LOW, HIGH)))
    np.savez(PATH, series=chebyshev.coefficients(np.array([entries(alpha) for alpha in alphas])))
