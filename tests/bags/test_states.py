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


@pytest.mark.parametrize("uid", ["", "uint16 uid\n"])
def test_nav2_gives_the_innermost_running_node(tmp_path, uid):
    definitions = {
        "nav2_msgs/msg/BehaviorTreeLog": "time timestamp\nBehaviorTreeStatusChange[] event_log",
        "nav2_msgs/msg/BehaviorTreeStatusChange": f"time timestamp\nstring node_name\n{uid}"
        "string previous_status\nstring current_status",
    }
    changes = [
        [("Root", "RUNNING"), ("Plan", "RUNNING")],
        [("Plan", "SUCCESS"), ("Plan", "IDLE"), ("Follow", "RUNNING")],
        [("Plan", "RUNNING")],
        [("Plan", "SUCCESS")],
        [("Follow", "FAILURE"), ("Root", "FAILURE")],
    ]
    messages = [
        {"event_log": [{"node_name": node, "current_status": status} for node, status in each]}
        for each in changes
    ]
    found = active(tmp_path, definitions, messages)
    assert found["/t/active"] == ["Plan", "Follow", "Plan", "Follow", "idle"]
    assert found["/t/event_log[Follow].current_status"] == ["RUNNING", "FAILURE"]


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
