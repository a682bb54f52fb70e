import pytest

from episodes._errors import InputError
from tests.bags.making import (
    FLOAT,
    START,
    TICK,
    counting,
    header,
    read,
    reasons,
    ticking,
    ticks,
    values,
    write,
)

HEAT = "sensor_msgs/msg/Temperature"


def stamped(topic, stamps):
    messages = [{"header": header(stamp), "temperature": i} for i, stamp in enumerate(stamps)]
    return ticking(topic, HEAT, messages)


def received_at(times, topic="/x"):
    return [(topic, FLOAT, time, {"data": index}) for index, time in enumerate(times)]


def test_receive_time_is_the_default_and_header_time_is_on_request(tmp_path):
    path = write(tmp_path, "ros1", stamped("/a", [5 * TICK, 6 * TICK]))
    assert read(path).channels[0].times.tolist() == [START, START + TICK]
    log = read(path, clock="header")
    assert (log.clock, log.channels[0].times.tolist()) == ("header", [5 * TICK, 6 * TICK])
    with pytest.raises(InputError, match="receive or header, not 'time'"):
        read(path, clock="time")


def test_clocks_are_never_mixed(tmp_path):
    records = [
        *stamped("/main", [START, START + TICK, START + 2 * TICK]),
        *stamped("/simulated", [TICK, 2 * TICK]),
        *stamped("/unset", [0, 0]),
        *counting(2),
    ]
    log = read(write(tmp_path, "db3", records), clock="header")
    assert {channel.topic for channel in log.channels} == {"/main"}
    assert reasons(log) == {
        "/simulated": "its header stamps are on another clock than those of /main",
        "/unset": "its header stamps are all zero; use --clock receive",
        "/x": "it has no header; use --clock receive",
    }


def test_zero_repeated_and_reversed_stamps_are_mended_and_counted(tmp_path):
    stamps = [START + 2 * TICK, 0, START, START + 3 * TICK, START + 3 * TICK]
    log = read(write(tmp_path, "db3", stamped("/a", stamps)), clock="header")
    assert values(log)["/a/temperature"] == [2, 0, 3, 4]
    assert ticks(log, "/a/temperature") == [0, 2, 3, 3]
    assert [note.split()[:2] for note in log.notes] == [["1", "record"]] * 3


def test_a_topic_received_before_the_clock_was_set_is_left_out(tmp_path):
    log = read(write(tmp_path, "db3", [*received_at([0], "/early"), *counting(3)]))
    assert reasons(log) == {"/early": "all its receive times are zero"}


def test_runs_of_a_clock_that_restarts_are_laid_end_to_end(tmp_path):
    times = [tick * TICK for length in (20, 12, 30) for tick in range(1, length + 1)]
    pairs = zip(received_at(times, "/y"), received_at(times), strict=True)
    log = read(write(tmp_path, "db3", [record for pair in pairs for record in pair]))
    assert values(log) == {"/x/data": list(range(62)), "/y/data": list(range(62))}
    for channel in log.channels:
        assert channel.times.tolist() == [tick * TICK for tick in range(1, 63)]
    assert "starts again 2 times" in log.notes[0]


@pytest.mark.parametrize(
    "order",
    [
        [*range(30, 60), *range(30)],
        [*range(30), 1, *range(30, 60)],
        [tick + 10 * (tick % 6 == 5) for tick in range(120)],
        [*range(200), *range(190, 400)],
    ],
    ids=["files out of order", "a stray stamp", "a publisher ahead", "a small step back"],
)
def test_other_disorder_is_sorted_on_the_recorded_clock(tmp_path, order):
    log = read(write(tmp_path, "db3", received_at([START + tick * TICK for tick in order])))
    assert ticks(log, "/x/data") == sorted(order)
