"""`simulate`."""

import inspect
from collections import Counter
from functools import partial
from typing import Any

import numpy as np

from .. import _checks as check
from .._checks import MAX_REPLICATES, MIN_OBSERVATIONS, Array
from .batch import Batch, analyse
from .bootstrap import replicate_pivots
from .fitting import fit_warnings, raise_warnings, tally
from .parallel import Workers, batch_size, progress_bar, run, seeded_batches
from .results import GofResult
from .testing import Plan, conclude


def _draw_and_test(
    dist: Any, n: int, plan: Plan, task: tuple[np.random.SeedSequence, int]
) -> tuple[Batch, list[Array]]:
    seed, count = task
    rng = np.random.default_rng(seed)
    draws = (
        dist.rvs(size=(count, n), random_state=rng)
        if hasattr(dist, "rvs")
        else dist.sample((count, n), rng=rng)
    )
    draws = np.sort(check.real_array("a sample from dist", draws))
    if draws.shape != (count, n):
        raise ValueError(f"dist must be one law on the real line, but gave draws of shape {draws.shape}")
    if not (np.isfinite(draws[:, [0, -1]]).all() and (draws[:, 0] < draws[:, -1]).all()):
        raise ValueError("dist gave a sample that is constant or not finite: pass a continuous law")
    batch = analyse(plan.model, plan.kappa, draws)
    return batch, [
        replicate_pivots(plan.model, plan.kappa, n, alpha, beta, plan.replicates, rng, 1, lambda count: None)
        for alpha, beta in zip(batch.alpha.tolist(), batch.beta.tolist(), strict=True)
        if plan.replicates
    ]


def simulate(
    dist: Any,
    n: int,
    *,
    n_samples: int = 1000,
    rng: Any = None,
    workers: Workers = 1,
    progress: bool = False,
    **test_options: Any,
) -> GofResult:
    """Run `gof_test` on many samples from a distribution, as in Section 4.

    Parameters
    ----------
    dist : frozen distribution
        Anything with ``rvs(size=, random_state=)``, or with ``sample(shape, rng=)``.
    n : int
        The size of each sample, at least 10.
    n_samples : int
        How many samples, at most 1e8.
    rng, workers, progress
        As in `gof_test`.
    **test_options
        `alpha`, `beta`, `kappa`, `estimator`, `method`, `alpha_range`, `n_resamples` and `parameterization`.

    Returns
    -------
    GofResult
        Of arrays. ``(pvalue <= 0.05).mean()`` is the size or the power, the quantiles of `statistic` are
        finite-sample critical values, and `fit` shows the estimator's bias.

    Examples
    --------
    >>> import stablegof as sg
    >>> result = sg.simulate(sg.levy_stable(1.5, 0), 200, n_samples=2000, rng=1)
    >>> bool(0.03 < (result.pvalue <= 0.05).mean() < 0.07)
    True
    """
    if not (hasattr(dist, "rvs") or hasattr(dist, "sample")) or bool(getattr(dist, "numargs", False)):
        raise ValueError(f"dist must be a frozen distribution, such as levy_stable(1.5, 0), not {dist!r}")
    known = inspect.signature(Plan.checked).parameters
    if unknown := [name for name in test_options if name not in known]:
        raise TypeError(f"simulate has no option {unknown[0]!r}; those of the test are {', '.join(known)}")
    plan, n = Plan.checked(**test_options), check.count("n", n, MIN_OBSERVATIONS)
    total, workers = check.count("n_samples", n_samples, 1, MAX_REPLICATES), check.workers(workers)
    tasks = seeded_batches(
        check.generator(rng), total, max(1, batch_size(n, plan.model) // (1 + plan.replicates))
    )

    batch, pivots, done = Batch.missing(total, n), [], 0
    found: Counter[str] = Counter()
    with progress_bar(progress, total, "sample") as advance:
        for part, replicates in run(partial(_draw_and_test, dist, n, plan), tasks, workers):
            batch.put(slice(done, done + len(part.n)), part)
            pivots += replicates
            found.update(
                text for texts in fit_warnings(part, plan.model, bool(plan.replicates)) for text in texts
            )
            done += len(part.n)
            advance(len(part.n))
    result = conclude(batch, plan, pivots, (total,), None, tally(found, total), tally(found, total), [])
    raise_warnings(result.warnings)
    return result
