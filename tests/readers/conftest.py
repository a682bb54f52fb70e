import pytest

from tests.readers.helpers import read_one, write


@pytest.fixture
def csv(tmp_path):
    """Reads text or bytes as the content of a file."""

    def read_csv(content, name="log.csv", **settings):
        return read_one(write(tmp_path / name, content), **settings)

    return read_csv
