"""Whatever is done to a file, the outcome is a well-formed log or a clean error."""

import gzip
import io
import json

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


def test_a_file_that_unpacks_out_of_all_proportion(tmp_path, monkeypatch):
    monkeypatch.setattr(unpacking, "_RATIO_APPLIES_FROM", 2**20)
    packed = gzip.compress(b"time,x\n" + b"0,0\n" * 2**20)
    assert "limit" in refusal(write(tmp_path / "bomb.csv.gz", packed))


def test_nesting(tmp_path):
    line = '{"t": 1, "a": ' + '{"a": ' * 40 + "1" + "}" * 41 + "\n"
    log = read_one(write(tmp_path / "deep.jsonl", line * 2))
    assert "nested more than 32 deep" in [skipped.reason for skipped in log.skipped]
