import json
import re
import shutil
import struct
from contextlib import suppress

import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st

from episodes._errors import InputError
from episodes._readers import ros
from tests.bags import making
from tests.bags.making import counting, read, ticking, values, write

KINDS = ["ros1", "ros1-bz2", "ros1-lz4", "db3", "db3-file", "db3-message", "mcap", "mcap-file"]


def varied():
    joints = [{"name": ["a", "b"][: i % 3], "position": [i, -i][: i % 3]} for i in range(12)]
    frames = [{"transforms": [{"child_frame_id": f"link{i % 2}"}]} for i in range(12)]
    return [
        *ticking("/joints", "sensor_msgs/msg/JointState", joints),
        *ticking("/tf", "tf2_msgs/msg/TFMessage", frames),
        *counting(60),
    ]


@pytest.fixture(scope="module", params=[*KINDS, "zstd", "lz4", "json"])
def sound(request, tmp_path_factory):
    """A file to damage, beside which its original is kept."""
    folder = tmp_path_factory.mktemp("sound")
    if request.param == "json":
        payloads = [
            json.dumps({"data": i, "a": [{"name": "n", "v": 1}]}).encode() for i in range(60)
        ]
        path = making.write_mcap(folder / "a.mcap", {("/x", "json"): payloads}, use_chunking=False)
    elif request.param in KINDS:
        container, _, compression = request.param.partition("-")
        path = write(folder, container, varied(), compression=compression, chunk=1000)
        path = next(path.glob("run*")) if path.is_dir() else path
    else:
        path = making.counting_mcap(folder / "a.mcap", 60, request.param, chunk_size=300)
    shutil.copy(path, path.with_name("original"))
    return path


def read_if_recognised(path):
    with suppress(InputError):
        return read(path) if ros.recognise(path) else None


@settings(max_examples=12)
@example(share=0.95)
@example(share=1.0)
@given(share=st.floats(0, 1))
def test_a_cut_file_gives_a_true_beginning_and_says_so(sound, share):
    path, data = sound, sound.with_name("original").read_bytes()
    path.write_bytes(data[: int(share * len(data))])
    if log := read_if_recognised(path):
        found = values(log).get("/x/data", [])
        assert found == list(range(len(found)))
        assert len(found) == 60 or "recovered" in log.notes[0]
    else:
        # Only a cut before the first whole message, or in a file compressed as a whole, is fatal.
        assert share < 0.9 or (path.suffix == ".zstd" and share < 1)


@settings(max_examples=20)
@given(random=st.randoms(use_true_random=True))
def test_a_corrupt_file_gives_a_log_or_a_clean_error(sound, random):
    path, data = sound, sound.with_name("original").read_bytes()
    damaged = bytearray(data)
    used = [at for at, byte in enumerate(data) if byte not in b"\0 "]
    for at in random.sample(used, random.choice([1, 3, 20])):
        noise = random.choice([random.randbytes(1), random.randbytes(8), b"\xff" * 4, bytes(40)])
        damaged[at : at + len(noise)] = noise
    path.write_bytes(damaged)
    if log := read_if_recognised(path):
        for channel in log.channels:
            assert len(channel.times) == len(channel.values) > 0
            assert (channel.times[1:] >= channel.times[:-1]).all()


@pytest.mark.parametrize("container", making.CONTAINERS)
def test_most_of_a_cut_bag_is_saved(tmp_path, container):
    path = write(tmp_path, container, counting(4000), chunk=20_000)
    file = next(path.glob("run*")) if path.is_dir() else path
    file.write_bytes(file.read_bytes()[: file.stat().st_size // 2])
    log = read(path)
    assert 1000 < log.records < 4000
    assert values(log)["/x/data"] == list(range(log.records))
    assert f"recovered {log.records:,} " in log.notes[0]


@pytest.mark.parametrize("container", ["ros1", "mcap"])
def test_a_damaged_chunk_costs_only_itself_even_if_it_names_the_topic(tmp_path, container):
    if container == "ros1":
        path, magic = write(tmp_path, "ros1", counting(100), compression="bz2", chunk=1000), b"BZh9"
    else:
        path, magic = (
            making.counting_mcap(tmp_path / "a.mcap", 100, chunk_size=600),
            b"\xb5\x2f\xfd",
        )
    data = bytearray(path.read_bytes())
    data[data.index(magic) + 60] ^= 0xFF
    path.write_bytes(data)
    log = read(path)
    assert 70 < log.records < 100
    assert values(log)["/x/data"] == list(range(100 - log.records, 100))
    assert re.search(f"damaged chunk at byte .* {log.records} of 100 messages", log.notes[0])


@pytest.mark.parametrize("compression", [None, "bz2", "lz4"])
def test_an_active_bag_whose_last_chunk_was_never_closed(tmp_path, compression):
    data = bytearray(write(tmp_path, "ros1", counting(20), compression=compression).read_bytes())
    index, size = data.index(b"index_pos=") + 10, data.index(b"size=") + 5
    (length,) = struct.unpack_from("<I", data, size + 4)
    data[index : index + 8] = data[size : size + 8] = bytes(8)
    path = tmp_path / "run.bag.active"
    path.write_bytes(data[: size + 8 + length])
    log = read(path)
    assert values(log) == {"/x/data": list(range(20))}
    assert "was not closed" in log.notes[0]


def test_an_mcap_chunk_whose_sizes_were_never_filled_in(tmp_path):
    path = making.counting_mcap(tmp_path / "a.mcap", 20)
    data = path.read_bytes()
    name = data.index(b"\4\0\0\0zstd")
    (length,) = struct.unpack_from("<Q", data, name + 8)
    unfilled = b"\xff" * 36 + data[name : name + 8] + b"\xff" * 8
    path.write_bytes(data[: name - 36] + unfilled + data[name + 16 :][:length])
    log = read(path)
    assert values(log) == {"/x/data": list(range(20))}
    assert "cut off" in log.notes[0]


@pytest.mark.parametrize("container", making.CONTAINERS)
def test_a_bad_message_costs_only_itself(tmp_path, container):
    messages = [{"data": "a"}, b"\0\1\0\0\xff\xff\xff\x7f", {"data": "c"}, b""]
    log = read(write(tmp_path, container, ticking("/s", making.STRING, messages)))
    assert (values(log), making.ticks(log, "/s/data")) == ({"/s/data": ["a", "c"]}, [0, 2])
    assert log.notes == ("/s: 2 of 4 messages left out: damaged, or not of the declared type",)


def test_a_bad_count_of_elements_that_take_no_bytes_is_not_counted_out(tmp_path):
    store = making.store_with("ros1", (("t/msg/T", "std_msgs/Empty[] many\nuint8 x"),))
    records = ticking("/t", "t/msg/T", [{"x": 1}, b"\xff" * 6])
    assert values(read(write(tmp_path, "ros1", records, store))) == {"/t/x": [1]}
