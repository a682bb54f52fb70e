import os
from pathlib import Path

import pytest
from hypothesis import settings

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=40, database=None)
settings.load_profile("seeded")

ROOT = Path(__file__).resolve().parents[1]
DATA = Path(os.environ.get("EPISODES_DATA", ROOT.parent / "shared" / "data"))


@pytest.fixture(scope="session")
def data():
    """The folder of public logs and corpora, which are not part of the project."""
    if not DATA.is_dir():
        pytest.skip(f"no public data at {DATA}; set EPISODES_DATA")
    return DATA


@pytest.fixture(scope="session", autouse=True)
def _private_environment(tmp_path_factory):
    """Keep tests out of the user's cache, and let faults of ours show their tracebacks."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("EPISODES_CACHE_DIR", str(tmp_path_factory.mktemp("cache")))
        patch.setenv("EPISODES_DEBUG", "1")
        patch.setenv("EPISODES_COMPILE_NOTICE", "0")
        yield


def pytest_make_parametrize_id(val, argname):
    """Bytes may hold a time, as gzip's do, and parallel workers must agree on every test's name."""
    return argname if isinstance(val, bytes) else None
