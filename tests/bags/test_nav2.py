"""The active node of a Nav2 tree. Events are in the order that BehaviorTree.CPP logs them."""

from collections import Counter
from itertools import pairwise

import numpy as np
import pytest

from episodes._readers.ros.channels import gathering
from tests.bags import making
from tests.bags.making import START, header, read, values, write_old_db3

LOG = "nav2_msgs/msg/BehaviorTreeLog"
STATUSES = {"I": "IDLE", "R": "RUNNING", "S": "SUCCESS", "F": "FAILURE"}
NAV2 = {
    "Root": "NavigateWithReplanning",
    "Rate": "RateController",
    "Plan": "ComputePathToPose",
    "Go": "FollowPath",
}
DRIVE = [
    (0.00, "Rate IR, Plan IR, Root IR"),
    (0.02, "Plan RS, Rate RS, Go IR"),
    (0.03, "Rate SR"),
    (1.00, "Plan IR"),
    (1.02, "Plan RS, Rate RS"),
    (1.03, "Rate SR"),
    (2.00, "Go RF, Root RF, Root FI"),
]


def recorded(tmp_path, messages, names=None, uid=False, event_clock=START):
    """An event may end in its own time, as in `Go RI 27`."""
    change = "time timestamp\nstring node_name\n" + "uint16 uid\n" * uid
    definitions = (
        (LOG, "time timestamp\nBehaviorTreeStatusChange[] event_log"),
        (LOG[:-3] + "StatusChange", change + "string previous_status\nstring current_status"),
    )

    def event(text, now):
        node, (previous, current), *own = text.split()
        return {
            "timestamp": header(event_clock + round(1e9 * float(*own or [now])))["stamp"],
            "node_name": (names or {}).get(node, node),
            "uid": len(node) + ord(node[0]),
            "previous_status": STATUSES[previous],
            "current_status": STATUSES[current],
        }

    records = []
    for now, text in messages:
        time, events = START + round(1e9 * now), [event(each, now) for each in text.split(",")]
        records.append(("/t", LOG, time, {"timestamp": header(time)["stamp"], "event_log": events}))
    store = making.store_with(definitions=definitions)
    return read(write_old_db3(tmp_path / "a.db3", records, store))


def changes(log, start=START):
    (channel,) = (each for each in log.channels if each.name.endswith("/active"))
    firsts = np.flatnonzero(np.diff(channel.values, prepend=-1))
    return [((channel.times[at] - start) / 1e9, values(log)[channel.name][at]) for at in firsts]


@pytest.mark.parametrize("uid", [False, True])
@pytest.mark.parametrize("names", [NAV2, {}], ids=["Nav2's names", "own names"])
def test_the_active_node_is_an_action_and_never_what_controls_it(tmp_path, names, uid):
    log = recorded(tmp_path, DRIVE, names, uid)
    plan, go = names.get("Plan", "Plan"), names.get("Go", "Go")
    assert changes(log) == [(0, plan), (0.02, go), (1, plan), (1.02, go), (2, "idle")]
    assert values(log)[f"/t/event_log[{go}].current_status"] == ["RUNNING", "FAILURE"]


def test_a_recording_that_ends_in_mid_task(tmp_path):
    assert [name for _, name in changes(recorded(tmp_path, DRIVE[:-1]))] == ["Plan", "Go"] * 2


def test_an_action_that_ends_was_running_when_the_recording_began(tmp_path):
    found = changes(recorded(tmp_path, DRIVE[2:]))
    assert found == [(0.03, "Go"), (1, "Plan"), (1.02, "Go"), (2, "idle")]


def test_a_recovery_is_active_while_it_runs(tmp_path):
    messages = [
        (0, "Top IR, Try IR, Go IR"),
        (5, "Go RF, Try RF, Rescue IR, Wiggle IR"),
        (7, "Wiggle RS, Rescue RS, Try IR, Go IR"),
        (9, "Go RS, Try RS, Top RS"),
    ]
    assert changes(recorded(tmp_path, messages)) == [
        (0, "Go"),
        (5, "Wiggle"),
        (7, "Go"),
        (9, "idle"),
    ]


@pytest.mark.parametrize("event_clock", [START, START + 10**17], ids=["one clock", "simulation"])
def test_a_halt_counts_from_its_own_stamp(tmp_path, event_clock):
    messages = [
        (12, "Top IR, Go IR"),
        (35, "Go RI 27, Top RI 27, Top IR, Go IR"),
        (50, "Go RS, Top RS"),
    ]
    found = changes(recorded(tmp_path, messages, event_clock=event_clock))
    assert found == [(12, "Go"), (27, "idle"), (35, "Go"), (50, "idle")]


@pytest.mark.parametrize("batch", [0, 2**24])
@pytest.mark.parametrize("uid", [False, True])
def test_the_release_is_not_guessed_from_messages_that_fit_two(tmp_path, monkeypatch, uid, batch):
    """After a name of 17 letters, Humble's padding lies just where Jazzy has the uid."""
    monkeypatch.setattr(gathering, "BATCH_BYTES", batch)
    rounds = [(n + at, text) for n in range(15) for at, text in DRIVE[3:6]]
    log = recorded(tmp_path, rounds, NAV2, uid)
    assert (len(values(log)["/t/active"]), log.notes) == (45, ())
    assert any(name.endswith(".uid") for name in values(log)) == uid


def test_a_real_drive(data):
    log = read(data / "cases/reading/nav2_active_decorator/bag")
    found = changes(log, start=min(channel.times[0] for channel in log.channels))
    seconds = Counter()
    for (start, name), (end, _) in pairwise(found):
        seconds[name] += end - start
    assert seconds == pytest.approx({"FollowPath": 11.49, "ComputePathToPose": 0.24}, abs=0.01)
    assert found[-1] == (pytest.approx(11.73, abs=0.01), "idle")
