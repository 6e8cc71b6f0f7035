"""The tables of docs/speed.md that have no peer. `python -m benchmarks.peers` runs them."""

import subprocess
import sys
from collections.abc import Callable
from functools import partial

import numpy as np

import stablegof as sg
from benchmarks.timing import markdown, seconds, show

LAW, RNG = sg.levy_stable, np.random.default_rng(0)
EVERY = ("loc", "scale", "alpha", "beta")


def family_table() -> str:
    """Other laws than that of the first tables."""

    def row(alpha: float, beta: float) -> list[str]:
        x, p = LAW.rvs(alpha, beta, size=(15, 1000), random_state=RNG), RNG.random(1000)
        free = None if beta else 0.0
        calls = [
            lambda k: LAW.pdf(x[k], alpha, beta),
            lambda k: LAW.cdf(x[k], alpha, beta),
            lambda k: LAW.ppf(p, alpha, beta),
            lambda k: sg.fit(x[k], beta=free),
            lambda k: sg.gof_test(x[k], beta=free),
        ]
        return [f"{alpha:g}, {beta:g}", *(show(seconds(call, 0.3, len(x))) for call in calls)]

    rows = (row(alpha, beta) for beta in (0, 0.5, 1) for alpha in (0.2, 0.55, 1, 1.95))
    return markdown(["alpha, beta", "`pdf`", "`cdf`", "`ppf`", "`fit`", "`gof_test`"], rows)


def many_laws_table() -> str:
    """The time for each point, where no two share a law."""
    size = 10**4
    alpha, p = RNG.uniform(0.5, 2, size), RNG.random(size)

    def row(name: str, beta: np.ndarray | float, free: tuple[str, ...]) -> list[str]:
        x = LAW.rvs(alpha, beta, random_state=RNG)
        calls = (LAW.pdf, x), (LAW.cdf, x), (LAW.ppf, p), (partial(sg.score, free=free), x)
        return [
            name,
            *(show(seconds(lambda k, f=f, at=at: f(at, alpha, beta), 0.2) / size) for f, at in calls),
        ]

    rows = row("symmetric", 0.0, EVERY[:3]), row("skewed", RNG.uniform(-1, 1, size), EVERY)
    return markdown(["For each point", "`pdf`", "`cdf`", "`ppf`", "`score`"], rows)


def bootstrap_table() -> str:
    def row(n: int, beta: float) -> list[str]:
        x = LAW.rvs(1.5, beta, size=n, random_state=RNG)

        def test(workers: int) -> Callable[[int], object]:
            free = None if beta else 0.0
            return lambda k: sg.gof_test(
                x, beta=free, method="bootstrap", n_resamples=999, rng=1, workers=workers
            )

        test(1)(0)  # builds the tables of critical values
        # In turn, or a drift in the machine's speed would pass for a gain from the second thread.
        turns = [[seconds(test(workers), most=1) for workers in (1, 2)] for _ in range(11)]
        return ["skewed" if beta else "symmetric", f"{n:,}", *map(show, np.median(turns, axis=0))]

    rows = (row(n, beta) for beta in (0, 0.5) for n in (100, 1000, 10**4))
    return markdown(["999 replicates", "n", "`workers=1`", "`workers=2`"], rows)


def process_table() -> str:
    """Each call is the first of a new process. Linux only, for the rise in peak memory."""

    def row(call: str, n: int) -> list[str]:
        code = f"""
import time, warnings, numpy as np
def peak():  # getrusage would start from the parent's
    return int(open("/proc/self/status").read().split("VmHWM:")[1].split()[0]) / 1024
warnings.simplefilter("ignore")
x = np.random.default_rng(0).standard_t(2, {n})
before, start = peak(), time.perf_counter()
import stablegof as sg
sg.{call}
print(time.perf_counter() - start, peak() - before)"""
        found = subprocess.run([sys.executable, "-c", code], capture_output=True, check=True).stdout
        time, megabytes = map(float, found.split())
        return [f"`{call}`", f"{n:,}", show(time), f"{megabytes:.0f} MB"]

    calls = [
        ("levy_stable.pdf(x, 1.5, 0.5)", 1000),
        ("gof_test(x)", 1000),
        ('gof_test(x, beta=None, method="bootstrap", n_resamples=999)', 1000),
        ("gof_test(x)", 10**7),
        ("gof_test(x, beta=None)", 10**7),
    ]
    return markdown(["Import and first call", "n", "Time", "Extra memory"], (row(*call) for call in calls))
