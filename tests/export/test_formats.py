"""Each export is read back with its format's own library."""

import json

import numpy as np
import pandas as pd
import pyarrow.parquet as pq
import pytest
from click.testing import CliRunner
from mcap.reader import make_reader
from rosbags.highlevel import AnyReader

from episodes._arrays import SECOND
from episodes._cli.export import FORMATS
from episodes._cli.group import commands
from episodes._errors import SettingsError
from episodes._evaluation.sources import read_labels
from episodes._export import EXPORTS, export
from episodes._log import Log
from episodes._readers.options import ReadOptions
from episodes._readers.source import Source
from episodes._results.folder import save_run
from episodes._results.run import Run
from tests.results.builders import EPOCH, axis, log_result

KINDS = {"A": "speed high", "B": "at rest"}
ONE = Run((log_result(),), KINDS)
TWO = Run((log_result(), log_result("../day 2/run.csv", axis(100, 2 * SECOND))), KINDS)
EDGES = [EPOCH + seconds * SECOND for seconds in (0, 3, 7, 10)]


def run_command(*arguments):
    return CliRunner().invoke(commands, ["export", *map(str, arguments)])


def test_json_and_parquet_hold_the_same_exact_rows(tmp_path):
    (as_json,), (as_parquet,) = (export(TWO, name, tmp_path) for name in ("json", "parquet"))
    document, table = json.loads(as_json.read_text()), pq.read_table(as_parquet)
    assert document["episodes"] == table.to_pylist()
    assert [row["start_ns"] for row in document["episodes"][:3]] == EDGES[:3]
    assert [row["start"] for row in document["episodes"][3:]] == [2, 5, 9]
    assert document["kinds"] == json.loads(table.schema.metadata[b"episodes"])["kinds"] == KINDS


def test_audacity_labels_count_from_the_start(tmp_path):
    (path,) = export(ONE, "audacity", tmp_path / "labels.txt")
    assert path.read_text() == "0\t3\tA\n3\t7\tB\n7\t10\tA\n"


@pytest.mark.parametrize(("kinds", "names"), [((), ("A", "B", "A")), (["B"], (None, "B", None))])
def test_labels_reads_the_audacity_files_back(tmp_path, kinds, names):
    paths = export(TWO, "audacity", tmp_path, kinds)
    assert {path.parent for path in paths} == {tmp_path}
    for each in TWO.results:
        labels = read_labels(tmp_path, Log(each.log, (), 0), each.axis, ReadOptions())
        assert (list(labels.boundaries), labels.names) == ([30, 70], names)


def test_plotjuggler_gets_a_row_for_each_step(tmp_path):
    table = pd.read_csv(export(ONE, "plotjuggler", tmp_path, ["A"])[0])
    assert np.allclose(table["time"], EPOCH / SECOND + np.arange(100) / 10, rtol=0, atol=1e-6)
    assert table["episode"].tolist() == [0] * 30 + [-1] * 40 + [2] * 30
    assert table.loc[70, ["kind", "kind_number", "votes"]].tolist() == ["A", 0, 17.5]
    assert np.flatnonzero(table["boundary"]).tolist() == [70]


def test_the_mcap_sidecar_has_foxglove_events_on_the_logs_clock(tmp_path):
    with export(ONE, "mcap", tmp_path)[0].open("rb") as file:
        reader = make_reader(file, validate_crcs=True)
        events = list(reader.iter_messages(["/episodes/events"]))
        states = [message for _, _, message in reader.iter_messages(["/episodes/state"])]
    assert [(m.log_time, json.loads(m.data)["kind"]) for m in states] == list(
        zip(EDGES, ["A", "B", "A", ""], strict=True)
    )
    schema, channel, message = events[1]
    event = json.loads(message.data)
    assert (len(events), schema.name, channel.message_encoding) == (3, "foxglove.Event", "json")
    assert set(json.loads(schema.data)["properties"]) == set(event)
    assert event["start_time"] == {"sec": 1_700_000_003, "nsec": 123_456_789}
    assert event["end_time"] == {"sec": 1_700_000_007, "nsec": 123_456_788}
    assert {"key": "description", "value": "at rest"} in event["metadata"]


def test_the_bag_sidecar_decodes_from_its_own_definitions(tmp_path):
    with AnyReader(export(ONE, "bag", tmp_path, ["B"])) as bag:
        read = [(time, bag.deserialize(data, c.msgtype)) for c, time, data in bag.messages()]
    (event,) = (message for _, message in read if hasattr(message, "metadata"))
    states = [(time, m.episode, m.kind) for time, m in read if m is not event]
    assert states == [(EDGES[1], 1, "B"), (EDGES[2], -1, "")]
    assert (event.end_time.sec, event.end_time.nanosec) == (1_700_000_007, 123_456_788)
    assert {pair.key: pair.value for pair in event.metadata}["channels"] == "speed | yaw"


@pytest.mark.parametrize(
    ("format", "output", "options", "cause"),
    [
        ("xml", "", {}, "not one of json, parquet"),
        ("json", "", {"kinds": ["Z"]}, "no kind 'Z'; the kinds are A, B"),
        ("json", "", {"logs": ["*.ulg"]}, "nothing to export"),
        ("mcap", "all.mcap", {}, "a file for each log"),
    ],
)
def test_a_wrong_call_writes_nothing(tmp_path, format, output, options, cause):
    with pytest.raises(SettingsError, match=cause):
        export(TWO, format, tmp_path / output, **options)
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize("format", ["bag", "parquet"])
def test_the_log_is_never_replaced(tmp_path, format):
    log = tmp_path / f"run.{format}"
    log.write_text("recorded")
    run = Run((log_result(source=Source(log.name, "ros1", log, (log,))),))
    with pytest.raises(SettingsError, match="is the log itself"):
        export(run, format, log)
    assert log.read_text() == "recorded"


def test_the_command_offers_every_format_and_tells_one_from_the_extension(tmp_path):
    assert tuple(EXPORTS) == FORMATS
    save_run(tmp_path, TWO)
    done = run_command(tmp_path, "-o", tmp_path / "one.json", "--log", "*.bag", "--kind", "B")
    assert (done.exit_code, done.stdout) == (0, f"{tmp_path / 'one.json'}\n")
    assert len(json.loads((tmp_path / "one.json").read_text())["episodes"]) == 1
    assert run_command(tmp_path).exit_code == 2


def test_a_log_that_cannot_be_exported_costs_only_itself(tmp_path):
    save_run(tmp_path, Run((log_result("early", axis(100, -SECOND)), log_result())))
    done = run_command(tmp_path, "--format", "mcap")
    assert done.exit_code == 1
    assert "early: a bag cannot hold times below 0" in done.stderr
    assert [path.name for path in (tmp_path / "export").iterdir()] == ["run.bag.episodes.mcap"]
