"""BLAS threads and memory."""

import threading
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from threadpoolctl import threadpool_limits

import stablegof as sg
from stablegof import _blas

X = sg.levy_stable.rvs(1.5, 0, size=100, random_state=0)


def blas_threads():
    return {library.get_num_threads() for library in _blas._libraries()}


needs_openblas = pytest.mark.skipif(not blas_threads(), reason="this BLAS is left alone")


@needs_openblas
def test_blas_has_one_thread_until_the_last_call_ends_and_then_the_users_own():
    seen, inside, leave = [], threading.Event(), threading.Event()

    def waiting(function, tasks):
        inside.set()
        leave.wait(60)
        seen.append(blas_threads())
        raise KeyError

    with threadpool_limits(3, "blas"), ThreadPoolExecutor(1) as pool:
        slow = pool.submit(sg.gof_test, X, workers=waiting)
        inside.wait(60)
        sg.gof_test(X)
        leave.set()
        assert isinstance(slow.exception(), KeyError)
        assert (seen, blas_threads()) == ([{1}], {3})


@needs_openblas
@pytest.mark.parametrize(
    ("options", "threads"), [({}, 3), ({"estimator": "eise"}, 1), ({"model": sg.Regression(lags=1)}, 1)]
)
def test_a_fit_limits_blas_only_if_it_multiplies_matrices(options, threads):
    seen = []

    def watching(function, tasks):
        seen.append(blas_threads())
        return map(function, tasks)

    with threadpool_limits(3, "blas"):
        sg.fit(X, workers=watching, **options)
    assert seen[0] == {threads}


@needs_openblas
@pytest.mark.parametrize(
    ("function", "points"),
    [(sg.theory.covariance, (1, 2)), (sg.theory.influence, (1,)), (sg.theory.estimator_covariance, ())],
)
def test_the_theory_limits_blas(function, points):
    seen = []

    class Watching(sg.EISE):
        def expansion(self, *arguments):
            seen.append(blas_threads())
            return super().expansion(*arguments)

    with threadpool_limits(3, "blas"):
        function(*points, 1.5, estimator=Watching())
    assert seen == [{1}]


def test_a_study_too_large_for_any_memory_is_refused_before_it_starts():
    class Untouched:
        def rvs(self, size, random_state):
            raise AssertionError

    with pytest.raises(ValueError, match=r"GB of memory.*lower n_samples or n_resamples"):
        sg.simulate(Untouched(), 50, n_samples=10**8, method="bootstrap", n_resamples=10**6)


def test_a_study_in_several_slices_has_each_samples_own_results():
    study = sg.simulate(sg.levy_stable(1.3, 0), 20, n_samples=9000, rng=1, alpha=1.3)
    law = sg.null_distribution(1.3, free=("loc", "scale"))
    np.testing.assert_allclose(study.pvalue[::500], law.sf(study.statistic[::500]), atol=1e-4)
    np.testing.assert_allclose(
        study.fit.stderr["loc"] / study.fit.scale, (20 * sg.fisher_information(1.3)[0, 0]) ** -0.5
    )
