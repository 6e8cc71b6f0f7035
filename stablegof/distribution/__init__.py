"""SciPy's face on the stable law. This folder alone imports scipy.stats, so it is loaded on first use."""

from .stable import levy_stable

__all__ = ["levy_stable"]
