"""Behaviour trees and state machines, from bags that hold no definitions."""

import pytest

from episodes._readers.ros.channels import gathering
from tests.bags import making
from tests.bags.making import read, ticking, values, write, write_old_db3


@pytest.fixture(autouse=True, params=[0, 2**24])
def _batch_size(request, monkeypatch):
    monkeypatch.setattr(gathering, "BATCH_BYTES", request.param)


def active(tmp_path, definitions, messages):
    store = making.store_with(definitions=tuple(definitions.items()))
    records = ticking("/t", next(iter(definitions)), messages)
    return values(read(write_old_db3(tmp_path / "a.db3", records, store)))


def test_smach_gives_the_path_through_its_containers(tmp_path):
    definitions = {
        "smach_msgs/msg/SmachContainerStatus": "Header header\nstring path\n"
        "string[] initial_states\nstring[] active_states\nuint8[] local_data\nstring info"
    }
    states = [("/R", "GO"), ("/R/PICK", "None"), ("/R", "PICK"), ("/R/PICK", "GRIP"), ("/R", "GO")]
    messages = [{"path": p, "active_states": [s], "local_data": [128, 4]} for p, s in states]
    found = active(tmp_path, definitions, messages)
    assert found.pop("/t/active") == ["GO", "GO", "PICK", "PICK/GRIP", "GO"]
    assert list(found) == ["/t/header.frame_id"]


def test_yasmin_follows_nested_machines(tmp_path):
    definitions = {
        "yasmin_msgs/msg/StateMachine": "State[] states",
        "yasmin_msgs/msg/State": "int32 id\nint32 parent\nstring name\nTransition[] transitions\n"
        "string[] outcomes\nbool is_fsm\nint32 current_state",
        "yasmin_msgs/msg/Transition": "string outcome\nstring state",
    }

    def machine(current):
        root = {"id": 0, "name": "ROOT", "is_fsm": True, "current_state": current}
        pick = {"id": 2, "name": "PICK", "is_fsm": True, "current_state": 3}
        return {"states": [root, {"id": 1, "name": "GO"}, pick, {"id": 3, "name": "GRIP"}]}

    found = active(tmp_path, definitions, [machine(current) for current in (1, 2, -1, 0)])
    assert found == {"/t/active": ["GO", "PICK/GRIP", "idle", "idle"]}


def test_py_trees_gives_the_running_leaves(tmp_path):
    definitions = (
        ("py_trees_msgs/msg/BehaviourTree", "Behaviour[] behaviours"),
        ("py_trees_msgs/msg/Behaviour", "string name\nuint8[] child_ids\nuint8 status"),
    )
    root = {"name": "root", "child_ids": [1, 2], "status": 2}
    messages = [
        {"behaviours": [{"name": "scan", "status": scan}, {"name": "dock", "status": dock}, root]}
        for scan, dock in [(2, 1), (3, 2), (2, 2), (3, 3)]
    ]
    records = ticking("/t", definitions[0][0], messages)
    log = read(write(tmp_path, "ros1", records, making.store_with("ros1", definitions)))
    assert values(log)["/t/active"] == ["scan", "dock", "scan+dock", "idle"]


def test_an_action_server_gives_the_status_of_its_newest_goal(tmp_path):
    def goal(second, status):
        return {"goal_info": {"stamp": {"sec": second}}, "status": status}

    lists = [[], [goal(1, 2)], [goal(1, 4)], [goal(2, 2), goal(1, 4)]]
    records = ticking("/t", "action_msgs/msg/GoalStatusArray", [{"status_list": s} for s in lists])
    found = values(read(write_old_db3(tmp_path / "a.db3", records)))
    assert found == {"/t/active": ["idle", "executing", "succeeded", "executing"]}


@pytest.mark.parametrize("container", ["ros1", "db3"])
def test_a_list_of_goals_may_be_of_any_length(tmp_path, container):
    kind, holder, running, done = {
        "ros1": ("actionlib_msgs", "goal_id", (1, "active"), (3, "succeeded")),
        "db3": ("action_msgs", "goal_info", (2, "executing"), (4, "succeeded")),
    }[container]
    finished = [{holder: {"stamp": {"sec": second}}, "status": done[0]} for second in range(300)]
    newest = {holder: {"stamp": {"sec": 999}}, "status": running[0]}
    lists = [[newest], finished, [*finished, newest], [newest, *finished]]
    records = ticking("/t", f"{kind}/msg/GoalStatusArray", [{"status_list": s} for s in lists])
    found = values(read(write(tmp_path, container, records)))
    assert found["/t/active"] == [running[1], done[1], running[1], running[1]]


def test_a_state_machine_may_have_any_number_of_states(tmp_path):
    definitions = (
        ("yasmin_msgs/msg/StateMachine", "State[] states"),
        ("yasmin_msgs/msg/State", "int32 id\nstring name\nbool is_fsm\nint32 current_state"),
    )
    states = [{"is_fsm": True, "current_state": 299}]
    states += [{"id": number, "name": f"S{number}"} for number in range(1, 300)]
    records = ticking("/t", definitions[0][0], [{"states": states}])
    log = read(write(tmp_path, "db3", records, making.store_with("db3", definitions)))
    assert values(log) == {"/t/active": ["S299"]}


@pytest.mark.parametrize("include", [(), ("/i/values/values[a]",)])
def test_statistics_take_their_names_from_the_topic_beside_them(tmp_path, include):
    names, numbers = (f"pal_statistics_msgs/msg/Statistics{end}" for end in ("Names", "Values"))
    store = making.store_with(
        definitions=(
            (names, "std_msgs/Header header\nstring[] names\nuint32 names_version"),
            (numbers, "std_msgs/Header header\nfloat64[] values\nuint32 names_version"),
        )
    )
    sent = [
        (1, "ab"), (1, [1, 10]),
        (2, "cab"), (1, [2, 20]), (2, [99, 3, 30]),
        (1, "ba"), (1, [40, 4]),  # The node has started again.
    ]  # fmt: skip
    records = []
    for tick, (version, items) in enumerate(sent):
        field, kind = ("names", names) if isinstance(items, str) else ("values", numbers)
        fields = {field: list(items), "names_version": version}
        records.append((f"/i/{field}", kind, making.START + tick * making.TICK, fields))
    found = values(read(write_old_db3(tmp_path / "a.db3", records, store), include=include))
    assert found.pop("/i/values/values[a]") == [1, 2, 3, 4]
    others = {"/i/values/values[b]": [10, 20, 30, 40], "/i/values/values[c]": [99]}
    assert {n: v for n, v in found.items() if "header" not in n} == ({} if include else others)
