"""Makes stablegof/theory/five_percent_points.npz from the limit laws of D.

Each array is indexed [panel of alpha, panel of beta], and holds the logarithm of the 5% point as a Chebyshev series
in both.
"""

import numpy as np

from stablegof.theory.tables import STORED, STORED_PATH, computed_point_table

if __name__ == "__main__":
    np.savez(STORED_PATH, **{name: computed_point_table(*key).all_series() for key, name in STORED.items()})
