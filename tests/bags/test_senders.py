"""Several sources on one topic, and topics that arrive late."""

import json
from collections import defaultdict

import numpy as np
import pytest
from rosbags import rosbag1

from tests.bags import making
from tests.bags.making import START, TICK, header, read, ticking, values, write, write_mcap

JOINTS, TEMPERATURE = "sensor_msgs/msg/JointState", "sensor_msgs/msg/Temperature"


def read_json(tmp_path, messages, **options):
    payloads = [json.dumps(each).encode() for each in messages]
    return read(write_mcap(tmp_path / "a.mcap", {("t", "json"): payloads}), **options)


def in_turns(pattern, count=600):
    """For each message, its source (0 or 1) and a value near 0 or 100."""
    random = np.random.default_rng(0)
    if pattern == "random":
        sources = random.integers(0, 2, count)
    else:
        sources = np.resize(list(map(int, pattern)), count)
    numbers = 100 * sources + np.sin(np.arange(count) / 50) + random.normal(0, 0.01, count)
    return sources, numbers


PATTERNS = ["01", "random", "0" * 24 + "1"]


@pytest.mark.parametrize("pattern", [*PATTERNS, "0000011111"])
def test_frames_name_the_sources_at_any_rates(tmp_path, pattern):
    sources, numbers = in_turns(pattern)
    pairs = zip(sources.tolist(), numbers.tolist(), strict=True)
    log = read_json(tmp_path, [{"header": {"frame_id": "ab"[s]}, "x": x} for s, x in pairs])
    expected = {
        "/t/x[a]": numbers[sources == 0].tolist(),
        "/t/x[b]": numbers[sources == 1].tolist(),
    }
    assert (values(log), log.notes) == (expected, ())


@pytest.mark.parametrize("pattern", ["01", "random", "00000001"])
@pytest.mark.parametrize(("field", "names"), [("sensor_id", [3, 8]), ("wheel", ["left", "right"])])
def test_so_does_any_other_field(tmp_path, pattern, field, names):
    sources, numbers = in_turns(pattern)
    messages = [{field: names[s], "x": x} for s, x in zip(sources, numbers, strict=True)]
    expected = {f"/t/x[{name}]": numbers[sources == at].tolist() for at, name in enumerate(names)}
    log = read_json(tmp_path, messages)
    assert values(log) == expected
    assert f"/t: {field} names each message's source" in log.notes[0]
    assert values(read_json(tmp_path, messages, include=("/t/x",))) == expected
    one = next(iter(expected))
    assert values(read_json(tmp_path, messages, include=(one,))) == {one: expected[one]}
    assert values(read_json(tmp_path, messages, key="none"))["/t/x"] == numbers.tolist()


def test_a_field_that_may_as_well_mark_rare_events_gets_a_note(tmp_path):
    sources, numbers = in_turns("0" * 24 + "1")
    log = read_json(
        tmp_path, [{"wheel": "ab"[s], "x": x} for s, x in zip(sources, numbers, strict=True)]
    )
    assert list(values(log)) == ["/t/wheel", "/t/x"]
    assert "with --key wheel" in log.notes[0]


def test_a_state_is_no_source_unless_the_user_says_so(tmp_path):
    messages = [{"mode": index // 30 % 2, "x": index // 30 % 2 + 0.5} for index in range(600)]
    log = read_json(tmp_path, messages)
    assert (list(values(log)), log.notes) == (["/t/mode", "/t/x"], ())
    assert list(values(read_json(tmp_path, messages, key="mode"))) == ["/t/x[0]", "/t/x[1]"]


def test_ros1_publishers_are_kept_apart_where_they_disagree(tmp_path):
    store = making.store_with("ros1")
    with rosbag1.Writer(tmp_path / "a.bag") as writer:
        nodes = [writer.add_connection("/j", JOINTS, typestore=store, callerid=n) for n in "ab"]
        for tick in range(100):
            own, position = ("arm", tick) if tick % 2 else ("base", 0)
            fields = {"name": ["shared", own], "position": [position, 5]}
            data = making.payload(store, "ros1", JOINTS, fields)
            writer.write(nodes[tick % 2], START + tick * TICK, data)
    log = read(tmp_path / "a.bag", include=("/j/position",))
    assert values(log) == {
        "/j/position[shared][a]": [0] * 50,
        "/j/position[shared][b]": list(range(1, 100, 2)),
        "/j/position[base]": [5] * 50,
        "/j/position[arm]": [5] * 50,
    }
    assert len(log.notes) == 1


@pytest.mark.parametrize("pattern", PATTERNS)
def test_sources_that_nothing_names_get_a_note(tmp_path, pattern):
    log = read_json(tmp_path, [{"x": x} for x in in_turns(pattern)[1]])
    assert "/t: seems to come from interleaved sources, as x jumps" in log.notes[0]


def test_a_single_source_gets_none(tmp_path):
    random, steps = np.random.default_rng(0), np.arange(600)
    signals = {
        "noise": random.normal(size=600),
        "flicker": 0.1 * random.integers(0, 2, 600),
        "dropouts": (5 + np.sin(steps / 50)) * (random.random(600) > 0.08),
        "heading": np.pi * random.choice([-1, 1], 600) + random.normal(0, 1e-3, 600),
        "vibration": np.sin(2.5 * steps),
        "square": steps // 10 % 2 + random.normal(0, 0.01, 600),
    }
    messages = [{name: each[step] for name, each in signals.items()} for step in steps]
    assert read_json(tmp_path, messages).notes == ()


@pytest.mark.parametrize("shuffled", [True, False])
def test_elements_that_change_places_go_by_their_id(tmp_path, shuffled):
    random = np.random.default_rng(0)
    orders = [(random.permutation(3) if shuffled else np.arange(3)).tolist() for _ in range(40)]
    messages = [
        {
            "motors": [{"id": n, "rpm": 10.0 * n} for n in order],
            "legs": {"servo_ids": order, "load": [-n for n in order]},
        }
        for order in orders
    ]
    found, key = values(read_json(tmp_path, messages)), "id=2" if shuffled else "2"
    assert found[f"/t/motors[{key}].rpm"] == [20] * 40
    assert found[f"/t/legs.load[{key}]"] == [-2] * 40


def test_shuffled_nested_elements_match_a_plain_loop(tmp_path):
    random, expected, messages = np.random.default_rng(1), defaultdict(list), []
    for _ in range(60):
        messages.append({"status": []})
        for place, part in enumerate(random.permutation(["a", "b", "c", ""])[: random.integers(5)]):
            pairs = [{"key": key, "value": f"{random.normal():g}"} for key in "xyz"]
            pairs = list(random.permutation(pairs)[: random.integers(4)])
            messages[-1]["status"].append({"name": str(part), "values": pairs})
            for pair in pairs:
                name = f"/t/status[{part or place}].values[{pair['key']}].value"
                expected[name].append(float(pair["value"]))
    log = read(
        write(tmp_path, "db3", ticking("/t", "diagnostic_msgs/msg/DiagnosticArray", messages))
    )
    assert {name: each for name, each in values(log).items() if ".values[" in name} == expected


@pytest.mark.parametrize(
    ("delays", "expected"),
    [((0, 30), "3.0"), ((-(10**8), 15 - 10**8), "1.5"), ((30, 30), None), ((0, 2), None)],
    ids=["late", "late in simulated time", "a clock that is off", "prompt"],
)
def test_a_topic_that_lags_behind_the_others_gets_a_note(tmp_path, delays, expected):
    records = []
    for topic, delay in zip(("/now", "/late"), delays, strict=True):
        stamped = [{"header": header(START + (tick - delay) * TICK)} for tick in range(20)]
        records += ticking(topic, TEMPERATURE, stamped)
    path = write(tmp_path, "db3", sorted(records, key=lambda record: record[2]))
    note = (
        f"/late lags by {expected} s between stamp and receipt; --clock header goes by the stamps"
    )
    assert read(path).notes == ((note,) if expected else ())
    assert read(path, clock="header").notes == ()
