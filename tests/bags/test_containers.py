import shutil
import sqlite3
import struct
from contextlib import closing
from pathlib import PureWindowsPath

import pytest
import zstandard

from episodes._errors import InputError
from episodes._readers import limits, ros
from episodes._readers.ros.containers import bag, db3_rows
from episodes._readers.ros.containers.db3 import address_of
from episodes._readers.ros.containers.messages import Survey
from tests.bags import making
from tests.bags.making import START, TICK, counting, read, ticks, values, write, write_old_db3


def snapshot(folder):
    return {path: path.read_bytes() for path in folder.rglob("*") if path.is_file()}


@pytest.mark.parametrize(
    ("container", "compression"),
    [("ros1", each) for each in (None, "bz2", "lz4")]
    + [(storage, each) for storage in ("db3", "mcap") for each in (None, "file", "message")],
)
def test_every_container_and_compression_gives_the_same_log(tmp_path, container, compression):
    path = write(tmp_path, container, counting(30), compression=compression, chunk=300)
    before = snapshot(tmp_path)
    log = read(path)
    assert values(log) == {"/x/data": list(range(30))}
    assert ticks(log, "/x/data") == list(range(30))
    assert (log.records, log.clock, log.notes) == (30, "receive", ())
    assert snapshot(tmp_path) == before


@pytest.mark.parametrize("compression", ["none", "lz4", "zstd"])
@pytest.mark.parametrize("layout", [{"chunk_size": 200}, {"use_chunking": False}])
def test_mcap_in_any_layout(tmp_path, compression, layout):
    log = read(making.counting_mcap(tmp_path / "a.mcap", 30, compression, **layout))
    assert (values(log), log.notes) == ({"/x/data": list(range(30))}, ())


def test_formats_are_known_by_content(tmp_path):
    bag = write(tmp_path, "ros1", counting(3)).rename(tmp_path / "a.mcap")
    folder = write(tmp_path, "mcap", counting(3)).rename(tmp_path / "b.bag")
    database = write_old_db3(tmp_path / "odd #1 %20?.log", counting(3))
    assert [ros.recognise(path).format for path in (bag, folder, database)] == [
        "ros1",
        "ros2",
        "ros2",
    ]
    assert [read(path).records for path in (bag, folder, database)] == [3, 3, 3]


def test_other_files_are_not_bags(tmp_path):
    (tmp_path / "a.bag").write_text("time,x\n1,2\n")
    (tmp_path / "a.zst").write_bytes(zstandard.compress(b"time,x\n1,2\n"))
    (tmp_path / "metadata.yaml").write_text("author: nobody\n")
    with closing(sqlite3.connect(tmp_path / "notes.db")) as database:
        database.execute("CREATE TABLE notes(text)")
    assert not any(ros.recognise(path) for path in (tmp_path, *tmp_path.iterdir()))


@pytest.mark.parametrize("fields", [(0, 1, 2), (1, 0, 2), (2, 1, 0)])
def test_a_ros1_header_may_list_its_fields_in_any_order(tmp_path, fields):
    path = write(tmp_path, "ros1", counting(5))
    data = path.read_bytes()
    for second in range(5):
        time = struct.pack("<II", *divmod(START + second * TICK, 10**9))
        parts = (b"\4\0\0\0op=\2", b"\x09\0\0\0conn=\0\0\0\0", b"\x0d\0\0\0time=" + time)
        assert b"".join(parts) in data
        data = data.replace(b"".join(parts), b"".join(parts[index] for index in fields))
    path.write_bytes(data)
    assert values(read(path)) == {"/x/data": list(range(5))}


def test_split_files_are_merged_by_time_without_metadata(tmp_path):
    for part in range(12):
        write_old_db3(tmp_path / f"a_{part}.db3", counting(5, START + 5 * part * TICK, 5 * part))
    log = read(tmp_path)
    assert values(log) == {"/x/data": list(range(60))}
    assert log.notes == ("no usable metadata.yaml; all the bag's files were read",)


@pytest.mark.parametrize("apart", [0, 600 * TICK])
@pytest.mark.parametrize("storage", ["db3", "mcap"])
def test_numbered_runs_are_not_one_bag(tmp_path, apart, storage):
    for run in range(2):
        (tmp_path / "made").mkdir()
        folder = write(tmp_path / "made", storage, counting(5, START + run * apart))
        next(folder.glob(f"*.{storage}")).rename(tmp_path / f"run_{run}.{storage}")
        shutil.rmtree(tmp_path / "made")
    assert ros.recognise(tmp_path) is None


def test_metadata_tells_of_missing_and_stray_files(tmp_path):
    write_old_db3(tmp_path / "a_0.db3", counting(5))
    write_old_db3(tmp_path / "other.db3", counting(7))
    (tmp_path / "metadata.yaml").write_text(
        "rosbag2_bagfile_information:\n"
        "  relative_file_paths: [a/a_0.db3, ../../a_1.db3]\n  message_count: 10\n"
    )
    assert read(tmp_path).notes == (
        "a_1.db3 is missing; recovered 5 of 10 messages (50%), spanning 0.4 s",
        "other.db3 is not listed in metadata.yaml: not read",
    )


@pytest.mark.parametrize("text", ["", "rosbag2_bagfile_information:\n  relative_file_paths: [a"])
def test_damaged_metadata_is_done_without(tmp_path, text):
    folder = write(tmp_path, "db3", counting(5))
    next(folder.glob("*.db3")).rename(folder / "run_0.db3")
    (folder / "metadata.yaml").write_text(text)
    assert read(folder).records == 5


def test_a_git_lfs_pointer_is_named_as_such(tmp_path):
    folder = write(tmp_path, "db3", counting(5))
    next(folder.glob("*.db3")).write_text("version https://git-lfs.github.com/spec/v1\n")
    with pytest.raises(InputError, match="git lfs pull"):
        read(folder)


def test_metadata_alone_is_refused(tmp_path):
    folder = write(tmp_path, "db3", counting(5))
    next(folder.glob("*.db3")).unlink()
    with pytest.raises(InputError, match=r"no \.db3 or \.mcap file"):
        ros.recognise(folder)


@pytest.mark.parametrize("checkpointed", [0, 4])
def test_rows_in_the_write_ahead_log_are_read_without_touching_it(tmp_path, checkpointed):
    crashed = tmp_path / "run"
    crashed.mkdir()
    with closing(sqlite3.connect(tmp_path / "run_0.db3")) as database:
        database.execute("PRAGMA journal_mode = WAL")
        if checkpointed:
            making.fill_old_db3(database, counting(checkpointed))
            database.execute("PRAGMA wal_checkpoint(TRUNCATE)")
        making.fill_old_db3(database, counting(10)[checkpointed:])
        for name in ("run_0.db3", "run_0.db3-wal"):
            shutil.copy(tmp_path / name, crashed)
    before = snapshot(crashed)
    for path in (crashed, crashed / "run_0.db3"):
        assert values(read(path)) == {"/x/data": list(range(10))}
        assert crashed / "run_0.db3-wal" in ros.recognise(path).files
    assert snapshot(crashed) == before


def test_a_view_in_place_of_the_messages_is_not_run(tmp_path):
    path = write_old_db3(tmp_path / "a.db3", counting(1))
    with closing(sqlite3.connect(path)) as database:
        database.executescript(
            "DROP TABLE messages; CREATE VIEW messages AS WITH RECURSIVE n(i) AS"
            " (SELECT 0 UNION ALL SELECT i + 1 FROM n LIMIT 9)"
            " SELECT 0 AS topic_id, i AS timestamp, x'00' AS data FROM n"
        )
    with pytest.raises(InputError, match="no tables of topics and messages"):
        read(path)


def test_a_file_that_unpacks_past_the_limit_is_refused(tmp_path, monkeypatch):
    folder = write(tmp_path, "db3", counting(5), compression="file")
    monkeypatch.setattr(limits, "MAX_DECOMPRESSED_BYTES", 1000)
    with pytest.raises(InputError, match="unpacks to more than 1,000 bytes"):
        read(folder)


def test_a_chunk_that_unpacks_past_the_limit_is_refused(tmp_path, monkeypatch):
    path = making.counting_mcap(tmp_path / "a.mcap", 100)
    monkeypatch.setattr(limits, "MAX_BLOCK_BYTES", 1000)
    with pytest.raises(InputError, match="unpacks to more than 1,000 bytes"):
        read(path)


@pytest.mark.parametrize("container", making.CONTAINERS)
def test_a_bag_without_messages_is_refused(tmp_path, container):
    with pytest.raises(InputError, match="holds no messages"):
        read(write(tmp_path, container, []))


def test_the_oldest_ros1_format_is_refused_with_the_remedy(tmp_path):
    (tmp_path / "a.bag").write_bytes(b"#ROSBAG V1.2\n" + bytes(100))
    with pytest.raises(InputError, match="rosbag fix"):
        read(tmp_path / "a.bag")


@pytest.mark.parametrize(
    ("path", "address"),
    [
        (r"\\wsl.localhost\Ubuntu\run_0.db3", "file:////wsl.localhost/Ubuntu/run_0.db3"),
        (r"C:\logs\run #1?.db3", "file:///C:/logs/run%20%231%3F.db3"),
    ],
)
def test_the_address_of_a_windows_path_has_no_host(path, address):
    assert address_of(PureWindowsPath(path)) == address


@pytest.mark.parametrize("encoding", ["UTF-8", "UTF-16le"])
def test_a_database_of_many_small_messages_and_a_few_large_ones(tmp_path, monkeypatch, encoding):
    monkeypatch.setattr(db3_rows, "_JOINED_ROWS", 4)
    monkeypatch.setattr(db3_rows, "_MAX_JOINED_BYTES", 1000)
    payloads = [bytes(range(256)), b"", *[b"\0\xff\0"] * 9, bytes(1001), b"\0", b"last"]
    with closing(sqlite3.connect(tmp_path / "a.db3")) as database:
        database.execute(f"PRAGMA encoding = '{encoding}'")
        making.fill_old_db3(database, making.ticking("/x", making.FLOAT, payloads))
        database.executescript("UPDATE messages SET id = id + 1000000000000 WHERE id > 6")
    blocks = bag.blocks(ros.recognise(tmp_path / "a.db3"), Survey())
    found = [message[1:3] for block in blocks for message in block.messages()]
    assert found == [(making.START + at * making.TICK, each) for at, each in enumerate(payloads)]
