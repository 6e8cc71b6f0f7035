"""Results pickled by a release must open in every later one. Add a file for each release; remove none."""

import pickle
from pathlib import Path

import pytest
from numpy.testing import assert_allclose


@pytest.mark.parametrize(
    "path", sorted(Path(__file__).parent.glob("stored/*.pickle")), ids=lambda path: path.stem
)
def test_stored_objects_still_work(path):
    stored = pickle.loads(path.read_bytes())
    for result, fields, critical_value in stored["tests"]:
        now = result.to_dict()
        assert fields["fit"].items() <= now.pop("fit").items()
        assert {name: value for name, value in fields.items() if name != "fit"}.items() <= now.items()
        assert_allclose(result.critical_value(0.1), critical_value, rtol=1e-5)
        assert "Verdict" in result.summary()
    for law, tail in stored["laws"]:
        assert_allclose(law.sf(0.2), tail, rtol=1e-5)
