"""Running tasks. How work is cut into tasks never depends on who runs them, so neither does a result."""

from collections import deque
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager, suppress
from itertools import islice
from queue import Empty, SimpleQueue
from threading import Thread, current_thread
from typing import Any, NamedTuple, TypeAlias, TypeVar

import numpy as np

Workers: TypeAlias = int | Callable[..., Iterable[Any]]
Task = TypeVar("Task")
Result = TypeVar("Result")

_WAVE = 1024  # tasks handed to a map at once


class Seeded(NamedTuple):
    """So many samples, to be drawn from this seed."""

    seed: np.random.SeedSequence
    size: int


def seeded_tasks(
    rng: np.random.Generator, total: int, per_seed: int, per_task: int
) -> Iterator[list[Seeded]]:
    """Cuts `total` samples into tasks, each of one seed or more."""
    entropy = rng.integers(2**63, size=2).tolist()
    seeds = (
        Seeded(np.random.SeedSequence(entropy, spawn_key=(k,)), min(per_seed, total - first))
        for k, first in enumerate(range(0, total, per_seed))
    )
    return iter(lambda: list(islice(seeds, max(1, per_task // per_seed))), [])


def run(function: Callable[[Task], Result], tasks: Iterable[Task], workers: Workers) -> Iterator[Result]:
    """The results, in order. Only a bounded number of tasks is ever waiting."""
    tasks = iter(tasks)
    if callable(workers):
        while wave := list(islice(tasks, _WAVE)):
            yield from _gather(workers(function, wave), wave)
    elif workers == 1:
        yield from map(function, tasks)
    else:
        yield from _in_threads(function, tasks, workers)


def _in_threads(function: Callable[[Task], Result], tasks: Iterator[Task], workers: int) -> Iterator[Result]:
    """Ctrl-C can leave a lock of `concurrent.futures` held, and the process then never exits. A SimpleQueue is safe."""
    jobs: SimpleQueue[Any] = SimpleQueue()
    replies: deque[SimpleQueue[Any]] = deque()
    threads: list[Thread] = []
    try:
        while True:
            for task in islice(tasks, 2 * workers - len(replies)):
                replies.append(SimpleQueue())
                jobs.put((task, replies[-1]))
                if len(threads) < workers:
                    threads.append(Thread(target=_work, args=(function, jobs, current_thread())))
                    threads[-1].start()
            if not replies:
                break
            result, error = replies.popleft().get()
            if error is not None:
                raise error
            yield result
    finally:  # on Ctrl-C, drop what has not begun and return at once
        with suppress(Empty):
            while True:
                jobs.get_nowait()
        for _ in threads:
            jobs.put(None)
    for thread in threads:
        thread.join()


def _work(function: Callable[[Any], Any], jobs: SimpleQueue[Any], caller: Thread) -> None:
    """Does jobs until it is given None, or its caller has gone."""
    while True:
        try:
            job = jobs.get(timeout=0.5)
        except Empty:
            if caller.is_alive():
                continue
            return
        if job is None:
            return
        task, reply = job
        try:
            reply.put((function(task), None))
        except BaseException as error:
            reply.put((None, error))


def _gather(results: Iterable[Any], wave: Sequence[Any]) -> Iterator[Any]:
    count = 0
    for result in results:
        count += 1
        yield result.result() if callable(getattr(result, "result", None)) else result  # Dask's Client.map
    if count != len(wave):
        raise ValueError(f"workers gave {count} results for {len(wave)} tasks: it must behave like map")


@contextmanager
def progress_bar(shown: bool, total: int, unit: str) -> Iterator[Callable[[int], object]]:
    """Gives the function that advances the bar."""
    if not shown:
        yield lambda count: None
        return
    from tqdm.auto import tqdm

    with tqdm(total=total, unit=unit) as bar:
        yield bar.update
