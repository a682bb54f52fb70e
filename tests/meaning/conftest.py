import pytest

from tests.meaning import drive


@pytest.fixture(scope="session")
def nav2(tmp_path_factory):
    return drive.bag(tmp_path_factory.mktemp("nav2"))
