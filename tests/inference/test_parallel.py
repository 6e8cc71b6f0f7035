"""Our own threads: order, errors and Ctrl-C."""

import subprocess
import sys
import time

import pytest

from stablegof.inference.parallel import run


def test_results_come_in_order_and_an_error_reaches_the_caller():
    def reciprocal(k):
        time.sleep(k / 1000)
        return 1 / k

    results = run(reciprocal, [8, 4, 2, 1, 0, 5], 3)
    assert [next(results) for _ in range(4)] == [0.125, 0.25, 0.5, 1]
    with pytest.raises(ZeroDivisionError):
        next(results)


INTERRUPTED_AT_EVERY_CALL = """
def interrupt(frame, event, arg):
    if event == "c_return" and next(calls) == moment:
        raise KeyboardInterrupt

for moment in range(150):
    results, calls = run(time.sleep, itertools.repeat(1e-4), 2), itertools.count()
    next(results)
    try:
        sys.setprofile(interrupt)
        for _ in results:
            pass
    except KeyboardInterrupt:
        pass
"""
ABANDONED = """
results = run(abs, itertools.count(), 2)
next(results)
"""


@pytest.mark.parametrize("code", [INTERRUPTED_AT_EVERY_CALL, ABANDONED], ids=["interrupted", "abandoned"])
def test_the_process_can_exit_however_a_run_is_left(code):
    imports = "import itertools, sys, time\nfrom stablegof.inference.parallel import run\n"
    assert subprocess.run([sys.executable, "-c", imports + code], timeout=30, check=False).returncode == 0
