"""SciPy's own tests of levy_stable, with the tables of Nolan's STABLE, run on our object."""

import os
import re
import subprocess
import sys
from pathlib import Path


def test_scipys_suite_passes(tmp_path):
    (tmp_path / "pytest.ini").write_text("[pytest]\n")
    command = [
        sys.executable,
        "-m",
        "pytest",
        "-q",
        "-p",
        "validation.scipy_plugin",
        "-p",
        "no:cacheprovider",
    ]
    command += ["--pyargs", "scipy.stats.tests.test_distributions", "-k", "TestLevyStable"]
    path = os.pathsep.join(filter(None, [str(Path(__file__).parents[1]), os.environ.get("PYTHONPATH")]))
    environment = os.environ | {"PYTHONPATH": path, "SCIPY_XSLOW": "1"}
    run = subprocess.run(command, cwd=tmp_path, env=environment, text=True, capture_output=True)
    assert run.returncode == 0, run.stdout[-4000:] + run.stderr[-2000:]
    assert int(re.search(r"(\d+) passed", run.stdout)[1]) >= 67
