import os

import numpy as np
import pytest

from episodes import _readers
from episodes._errors import SettingsError
from episodes._pipeline import keys
from episodes._pipeline.cache import Cache
from episodes._readers.options import ReadOptions
from tests.pipeline.helpers import spy, tables_only, write_logs

OPTIONS = ReadOptions()


@pytest.fixture
def sources(tmp_path):
    return _readers.discover([write_logs(tmp_path / "logs")], OPTIONS)[0]


@pytest.fixture
def cache(tmp_path):
    return Cache(tmp_path / "cache", 1e9)


@pytest.fixture
def reads(monkeypatch):
    return spy(monkeypatch, _readers, "read")


def values(log):
    return {channel.name: channel.values.tolist() for channel in log.channels}


def test_a_log_is_decoded_once(cache, sources, reads):
    first, second = cache.read(sources[0], OPTIONS), cache.read(sources[0], OPTIONS)
    assert len(reads) == 1
    assert values(first) == values(second)
    assert np.array_equal(first.channels[0].times, second.channels[0].times)


def test_an_edit_that_keeps_size_and_date_is_seen(cache, sources):
    path = sources[0].path
    cache.read(sources[0], OPTIONS)
    before = path.stat()
    path.write_text(path.read_text().replace("speed", "sweep"))
    os.utime(path, ns=(before.st_atime_ns, before.st_mtime_ns))
    assert "sweep" in values(cache.read(sources[0], OPTIONS))


def test_other_options_are_not_served_the_same_log(cache, sources):
    cache.read(sources[0], OPTIONS)
    assert "yaw" not in values(cache.read(sources[0], ReadOptions(exclude=("yaw",))))


def test_a_damaged_entry_is_decoded_again(cache, sources):
    expected = values(cache.read(sources[0], OPTIONS))
    (entry,) = cache.folder.iterdir()
    entry.write_bytes(entry.read_bytes()[:-500])
    assert values(cache.read(sources[0], OPTIONS)) == expected


def test_the_entry_used_longest_ago_goes_first(cache, sources, reads):
    cache.read(sources[0], OPTIONS)
    (entry,) = cache.folder.iterdir()
    small = Cache(cache.folder, 2.5 * entry.stat().st_size)
    small.read(sources[1], OPTIONS)
    for each in cache.folder.iterdir():
        os.utime(each, (1, 1) if each == entry else (2, 2))
    for index in (0, 2, 0):
        small.read(sources[index], OPTIONS)
    assert len(list(cache.folder.iterdir())) == 2
    assert [source for source, _ in reads] == sources


def test_a_cache_that_cannot_be_written_costs_nothing_else(tmp_path, sources):
    (tmp_path / "file").touch()
    assert Cache(tmp_path / "file" / "cache", 1e9).read(sources[0], OPTIONS).records == 360


def test_a_bad_size_is_named(monkeypatch):
    monkeypatch.setenv("EPISODES_CACHE_GB", "plenty")
    with pytest.raises(SettingsError, match="EPISODES_CACHE_GB"):
        Cache.of_this_user()


@pytest.mark.parametrize(("flag", "decodings"), [("--cache", 3), ("--no-cache", 6)])
def test_another_length_decodes_nothing_again(tmp_path, monkeypatch, reads, flag, decodings):
    monkeypatch.setenv("EPISODES_CACHE_DIR", str(tmp_path / "cache"))
    logs = write_logs(tmp_path / "logs")
    for length in ("6s", "12s"):
        assert tables_only(logs, tmp_path / length, "--length", length, flag).exit_code == 0
    assert len(reads) == decodings
    assert (tmp_path / "cache").exists() == (flag == "--cache")


def test_a_changed_layout_or_library_makes_the_cache_stale(
    cache, sources, reads, tmp_path, monkeypatch
):
    def decodings():
        cache.read(sources[0], OPTIONS)
        return len(reads)

    package = tmp_path / "package"
    (package / "__pycache__").mkdir(parents=True)
    monkeypatch.setattr(keys, "_PACKAGE", package)
    monkeypatch.setattr("episodes._pipeline.cache.code_stamp", keys.code_stamp.__wrapped__)
    (package / "layouts.txt").write_text("float32 x")
    assert decodings() == 1
    (package / "__pycache__" / "kernel.nbc").write_text("compiled")
    assert decodings() == 1
    (package / "layouts.txt").write_text("float64 x")
    assert decodings() == 2
    monkeypatch.setattr(keys.metadata, "version", lambda library: "99")
    assert decodings() == 3
