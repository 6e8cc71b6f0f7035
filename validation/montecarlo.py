"""Seeded runs of `simulate`, shared by the paper's tables and the studies."""

import warnings
import zlib
from dataclasses import dataclass
from typing import Any

import numpy as np

import stablegof as sg


def generator(name: str) -> np.random.Generator:
    """A cell's name is its seed, so its result does not depend on which other cells are run."""
    return np.random.default_rng(zlib.crc32(name.encode()))


def quiet() -> warnings.catch_warnings:
    """Among thousands of samples some look odd or end on an edge, and `fit.converged` shows the failures."""
    return warnings.catch_warnings(action="ignore", category=sg.StableGofWarning)


@dataclass(frozen=True)
class Effort:
    share: float = 1.0  # of the full run's samples
    workers: int = 1

    def count(self, full: int) -> int:
        return round(full * self.share)

    def simulate(self, name: str, dist: Any, n: int, full: int, **options: Any) -> sg.GofResult:
        """Runs that differ only in kappa test the same samples if they have the same name."""
        with quiet():
            return sg.simulate(
                dist, n, n_samples=self.count(full), rng=generator(name), workers=self.workers, **options
            )
