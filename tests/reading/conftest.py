import pytest

from stablegof.reading import read_series


@pytest.fixture
def read(tmp_path):
    def read(text, codec="utf-8", **options):
        path = tmp_path / "data.csv"
        path.write_bytes(text.encode(codec))
        found = read_series(str(path), **options)
        return found[0] if len(found) == 1 else found

    return read
