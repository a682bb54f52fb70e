"""The same faults of a clock in every container that can have them."""

import numpy as np
import pytest

from episodes._readers.clocks import mend_clock, order_topics
from tests.bags import making
from tests.readers.helpers import read_one, seconds, values, write
from tests.readers.ulog_files import gyro_log

SECOND = 10**6
DATE = 1_700_000_000 * SECOND
COUNT = 300


def ticks(start, count=COUNT):
    """Microseconds at 10 Hz."""
    return [start + n * SECOND // 10 for n in range(count)]


def table(folder, stamps):
    rows = (f"{stamp},{n}\n" for n, stamp in enumerate(stamps))
    return write(folder / "log.csv", "time_us,x\n" + "".join(rows)), "x"


def long_table(folder, stamps):
    rows = (f"{t},gyro,{n}\n" + f"{t},battery,{n}\n" * (n % 10 == 0) for n, t in enumerate(stamps))
    return write(folder / "log.csv", "time_us,name,value\n" + "".join(rows)), "gyro"


def bag(folder, stamps):
    records = [
        (topic, making.FLOAT, 1000 * stamp, {"data": n})
        for n, stamp in enumerate(stamps)
        for topic in ("/gyro", "/battery")[: 1 + (n % 10 == 0)]
    ]
    return making.write(folder, "db3", records), "/gyro/data"


def ulog(folder, stamps):
    return write(folder / "log.ulg", b"".join(gyro_log(stamps))), "gyro/x"


@pytest.fixture(params=[table, long_table, bag, ulog])
def stamped(request, tmp_path):
    """Gives the log, and the name of a channel that counts the records as they were stored."""

    def read(stamps):
        path, name = request.param(tmp_path, stamps)
        return read_one(path), name

    return read


@pytest.mark.parametrize(
    ("stamps", "note"),
    [
        ([t % 2**32 for t in ticks(2**32 - 15 * SECOND + 7)], "rolls over 1 time"),
        (ticks(500 * SECOND, 150) + ticks(2 * SECOND, 150), "starts again 1 time"),
        (ticks(SECOND, 100) * 3, "starts again 2 times"),
        (ticks(DATE, 200) + ticks(DATE + 8 * SECOND, 100), "starts again 1 time"),
        (ticks(DATE, 150) + ticks(DATE - 3585 * SECOND, 150), "rolls over 1 time"),
        ([t % 2**32 for t in ticks(2**32 - SECOND // 7)], "rolls over 1 time"),
        ([t % 2**32 for t in ticks(2**32 - 297 * SECOND // 10 - 7)], "rolls over 1 time"),
        (ticks(DATE, 150) + ticks(946_684_800 * SECOND, 150), "starts again 1 time"),
        ((ticks(SECOND, 149) * 3)[:COUNT], "starts again 2 times"),
    ],
    ids=["32 bits", "reboot", "resets", "set back", "summer", "early", "late", "2000", "brief end"],
)
def test_records_keep_their_order_and_pace_across_a_jump(stamped, stamps, note):
    log, _ = stamped(stamps)
    for channel in log.channels:
        numbers = channel.values.astype(int)
        assert numbers.tolist() in (list(range(COUNT)), list(range(0, COUNT, 10)))
        assert channel.times.tolist() == (1000 * np.array(ticks(stamps[0]))[numbers]).tolist()
    assert len(log.notes) == 1
    assert note in log.notes[0]


@pytest.mark.parametrize(
    ("places", "error"),
    [
        ([151], 2**40),
        ([151], 2**26),
        ([151], -(2**30)),
        ([299], 2**40),
        ([1], 2**40),
        ([7, 8, 95], 2**33),
        ([*range(101, 109)], 2**40),
    ],
)
def test_wild_stamps_are_left_out_and_counted(stamped, places, error):
    stamps = ticks(2000 * SECOND)
    log, name = stamped([t + error * (n in places) for n, t in enumerate(stamps)])
    assert values(log)[name] == [n for n in range(COUNT) if n not in places]
    assert len(log.notes) == 1
    assert log.notes[0].startswith(str(len(places)))
    assert "far from all the others left out" in log.notes[0]


@pytest.mark.parametrize("jump", ["rolls over", "starts again"])
@pytest.mark.parametrize(("place", "like"), [(51, 200), (251, 100), (147, 200), (153, 100)])
def test_a_wild_stamp_within_the_other_run_of_the_clock(stamped, jump, place, like):
    stamps = ticks(2**32 - 15 * SECOND + 7, 150) + ticks(7 + 100 * SECOND * ("again" in jump), 150)
    stamps[place] = stamps[like] + 1
    log, name = stamped(stamps)
    kept = [n for n in range(COUNT) if n != place]
    assert values(log)[name] == kept
    assert seconds(log, name) == [ticks(stamps[0])[n] / SECOND for n in kept]
    assert jump in log.notes[0]
    assert log.notes[1].startswith("1 record with a stamp far from all the others")


@pytest.mark.parametrize("gap", [0, 86_400 * SECOND])
def test_dated_pieces_in_the_wrong_order_are_sorted_and_counted(stamped, gap):
    log, name = stamped(ticks(DATE + 15 * SECOND + gap, 150) + ticks(DATE, 150))
    assert values(log)[name] == [*range(150, 300), *range(150)]
    assert log.notes[0].startswith(("150 records stamped out", "165 records stamped out"))


def test_a_lone_record_between_pauses_is_no_fault(stamped):
    stamps = [*ticks(SECOND, 151), 500 * SECOND, *ticks(900 * SECOND, 50), 1500 * SECOND]
    log, name = stamped(stamps)
    assert (seconds(log, name), log.notes) == ([t / SECOND for t in stamps], ())


@pytest.mark.parametrize("seed", range(20))
def test_a_counter_is_unwrapped_exactly_in_every_topic(seed):
    random = np.random.default_rng(seed)
    period = 2**16 * 10**6
    true = 10**6 * np.cumsum(random.integers(20, 80, 5000))
    topic = random.choice(3, len(true), p=[0.8, 0.18, 0.02])
    rows = [np.flatnonzero(topic == number) for number in range(3)]
    assert np.array_equal(mend_clock(true % period, rows).times, true)
    apart, _ = order_topics({str(n): true[own] % period for n, own in enumerate(rows)})
    assert all(np.array_equal(apart[str(n)][1], true[own]) for n, own in enumerate(rows))


@pytest.mark.parametrize("restarting", [0, 1])
def test_one_device_restarts_while_the_other_runs_on(restarting):
    true = 1000 * np.array(ticks(100 * SECOND, 600))
    rows = [np.flatnonzero(np.arange(600) % 4 > 0), np.arange(0, 600, 4)]
    times = true.copy()
    times[rows[restarting][rows[restarting] > 302]] -= 129 * 10**9
    assert np.abs(mend_clock(times, rows).times - true).max() <= 2 * 10**8


def test_a_restart_after_just_a_counters_period_is_no_roll_over():
    runs = ticks(SECOND, 167) + ticks(SECOND, 300) + ticks(SECOND, 50)
    (note,) = mend_clock(1000 * np.array(runs)).notes
    assert note.startswith("the clock starts again 2 times")
