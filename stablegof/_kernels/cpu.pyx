"""What this processor can run."""

cdef extern from "cpu.h":
    int cpu_vector_level()


def vector_level():
    """0 for the baseline, 1 for AVX2, 2 for AVX-512."""
    return cpu_vector_level()
