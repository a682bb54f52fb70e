"""Whatever is done to a file, the outcome is a well-formed log or a clean error."""

import gzip
import io
import json
import tracemalloc

import numpy as np
import pyarrow as pa
import pyarrow.parquet as pq
import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from episodes._errors import InputError
from episodes._readers import limits, unpacking
from tests.readers.helpers import read_all, read_one, refusal, values, write
from tests.readers.ulog_files import flight

pytestmark = pytest.mark.filterwarnings("error")
reuses_folder = settings(suppress_health_check=[HealthCheck.function_scoped_fixture])


def lines(header, row):
    return (header + "".join(row.format(n=n, state="ab"[n % 2]) for n in range(10, 40))).encode()


def parquet_bytes():
    columns = {
        "time": np.arange(30) / 10,
        "pose": [{"xy": [n, -n]} for n in range(30)],
        "state": ["go", "stop"] * 15,
    }
    pq.write_table(pa.table(columns), file := io.BytesIO(), row_group_size=20)
    return file.getvalue()


PLAIN = lines("time,x,state\n", '{n}.5,{n},"{state}"\n')
FILES = {
    "plain.csv": PLAIN,
    "packed.csv.gz": gzip.compress(PLAIN, mtime=0),
    "wide.csv": PLAIN.decode().encode("utf-16"),
    "dates.csv": lines("Run\nDatum;Zeit;x\n;;m\n", "25.03.2024;12:00:{n},5;1.0{n},5\n"),
    "long.csv": lines("time,name,value\n", "{n}.5,{state},{n}\n"),
    "lists.csv": lines("Time,name,position\n", "{n}.5,['{state}'],[{n}]\n"),
    "joints.csv": lines("%time,field.name0,field.position0\n", "{n}000000000,{state},{n}.5\n"),
    "bare.txt": lines("", " {n}.5  {n}\n"),
    "prose.txt": lines("", "Köln, am {n}. Tag, war es still.\n"),
    "lines.jsonl": "".join(
        json.dumps({"t": n, "p": {"x": [n]}}) + "\n" for n in range(30)
    ).encode(),
    "table.parquet": parquet_bytes(),
    "flight.ulg": flight(),
}
PIECES = st.binary(max_size=4) | st.sampled_from(
    [b'"', b"\n", b",", b"#", b"e999", b"9" * 20, b"-"]
)
EDITS = st.lists(st.tuples(st.floats(0, 1), st.integers(0, 4), PIECES), max_size=4)


def damaged(content, edits, kept):
    content = bytearray(content)
    for place, length, piece in edits:
        at = int(place * len(content))
        content[at : at + (length or len(piece))] = piece
    return bytes(content[: int(kept * len(content))])


def check(path):
    try:
        logs = read_all(path)
    except InputError as error:
        assert "\n" not in str(error)  # noqa: PT017
        return
    for log in logs:
        assert len({channel.name for channel in log.channels}) == len(log.channels)
        for channel in log.channels:
            assert 0 < len(channel.times) == len(channel.values) <= log.records
            assert channel.times.dtype == np.int64
            assert (np.diff(channel.times) >= 0).all()
            assert channel.values.dtype.kind in "biuf"
            assert channel.categories is None or channel.values.max() < len(channel.categories)


@pytest.mark.parametrize("name", FILES)
@reuses_folder
@given(edits=EDITS, kept=st.just(1.0) | st.floats(0, 1))
def test_cut_and_corrupted(tmp_path, name, edits, kept):
    check(write(tmp_path / name, damaged(FILES[name], edits, kept)))


@reuses_folder
@given(cut=st.integers(60, len(PLAIN)))
def test_whole_rows_before_a_cut_are_saved(tmp_path, cut):
    whole_rows = PLAIN[:cut].count(b"\n") - 1
    log = read_one(write(tmp_path / "log.csv", PLAIN[:cut]))
    assert values(log)["x"][:whole_rows] == list(range(10, 10 + whole_rows))


def test_too_many_channels(tmp_path):
    row = ",".join(["1"] * (limits.MAX_CHANNELS + 1)) + "\n"
    assert "50,000 channels" in refusal(write(tmp_path / "wide.csv", row * 2))


@pytest.mark.parametrize(
    ("name", "row"), [("a.csv.gz", b"0,0\n"), ("a.jsonl.gz", b'{"t":0}\n'), ("a.txt.gz", b"la ")]
)
def test_a_file_that_unpacks_out_of_all_proportion(tmp_path, monkeypatch, name, row):
    """It is large enough that the ratio to its whole size would allow 30 MB."""
    monkeypatch.setattr(unpacking, "RATIO_APPLIES_FROM", 2**23)
    path = write(tmp_path / name, gzip.compress(row * 2**20) * 20)
    tracemalloc.start()
    with pytest.raises(InputError, match="ratio above the limit of 500 to 1"):
        unpacking.read_content(path)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 2**24


def test_a_large_gzipped_file_is_measured_and_then_read_whole(tmp_path, monkeypatch):
    monkeypatch.setattr(unpacking, "RATIO_APPLIES_FROM", 2**16)
    content = b"".join(b"%d\n" % n for n in range(50_000))
    path = write(tmp_path / "a.gz", gzip.compress(content))
    assert unpacking.read_content(path) == (content, [])
    with pytest.raises(InputError, match="holds more than the limit"):
        unpacking.read_content(path, most=len(content) - 1)


def test_nesting(tmp_path):
    line = '{"t": 1, "a": ' + '{"a": ' * 40 + "1" + "}" * 41 + "\n"
    log = read_one(write(tmp_path / "deep.jsonl", line * 2))
    assert "nested more than 32 deep" in [skipped.reason for skipped in log.skipped]
