import numpy as np
import pytest

from episodes._errors import InputError
from episodes._readers.clocks import NO_STAMP, count_stamps
from tests.readers.helpers import seconds, values

NOON = 1_711_368_000  # 2024-03-25 12:00:00 UTC


def table(header, *stamps):
    return f"{header},x\n" + "".join(f"{stamp},{-n}\n" for n, stamp in enumerate(stamps))


@pytest.mark.parametrize(
    ("header", "first", "second", "start"),
    [
        ("t", "2.0", "2.5", 2),
        ("Time (ms)", "2000", "2500", 2),
        ("time_us", "2000000", "2500000", 2),
        ("Zeit [µs]", "2000000", "2500000", 2),
        ("TimeUS", "2000000", "2500000", 2),
        ("millis", "2000", "2500", 2),
        ("#timestamp [ns]", "2000000000", "2500000000", 2),
        ("%time", "2000000000", "2500000000", 2),
        ("sim_time", "2.0", "2.5", 2),
        ("时间", "2.0", "2.5", 2),
        ("time", "2000 ms", "2500 ms", 2),
        ("timestamp", NOON, f"{NOON}.5", NOON),
        ("timestamp", f"{NOON}000", f"{NOON}500", NOON),
        ("timestamp", f"{NOON}000000", f"{NOON}500000", NOON),
        ("timestamp", f"{NOON}000000000", f"{NOON}500000000", NOON),
        ("stamp.sec,stamp.nanosec", f"{NOON},0", f"{NOON},500000000", NOON),
        ("when", "2024-03-25T12:00:00Z", "2024-03-25T12:00:00.5Z", NOON),
        ("time", "2024-03-25 17:30:00+05:30", "2024-03-25 08:00:00.500-0400", NOON),
        ("time", "2024/03/25 12:00:00", "2024/03/25 12:00:00.5", NOON),
        ("time", "25/03/2024 12:00:00", "25/03/2024 12:00:00.5", NOON),
        ("time", "3/25/24 12:00:00 PM", "3/25/24 12:00:00.5 PM", NOON),
        ("time", "25 Mar 2024 12:00", "25 Mar 2024 12:00:00.5", NOON),
        ("time", "20240325_120000", "20240325_120000.5", NOON),
        ("Date,Time", "25.03.2024,12:00:00", "25.03.2024,12:00:00.5", NOON),
        ("time", "23:59:59.5", "00:00:00", 86_399.5),
        ("time", "01:02.0", "01:02.5", 62),
        ("time", "0 days 00:00:02", "0 days 00:00:02.500000", 2),
    ],
)
def test_the_clock_is_found_with_its_unit(csv, header, first, second, start):
    log = csv(table(header, first, second))
    assert (seconds(log), values(log), log.notes) == ([start, start + 0.5], {"x": [0, -1]}, ())


def test_a_row_of_units_gives_the_unit(csv):
    assert seconds(csv("time,x\nms,m\n0.5,1\n1.5,2\n")) == [0.0005, 0.0015]


@pytest.mark.parametrize(("step", "expected"), [(1, 1), (20, 0.02), (4000, 0.004), (10**7, 0.01)])
def test_a_guessed_unit_is_owned_up_to_and_can_be_set(csv, step, expected):
    content = table("time", 0, step, 2 * step)
    assert seconds(csv(content))[1] == expected
    assert "--time-unit" in csv(content).notes[0]
    assert seconds(csv(content, time_unit="s"))[1] == step
    assert not csv(content, time_unit="s").notes


def test_microseconds_since_boot_are_no_date(csv):
    assert seconds(csv(table("timestamp", 10**9, 10**9 + 4000))) == [1000, 1000.004]


def test_spreadsheet_days(csv):
    assert seconds(csv(table("time", "45376.5", "45376.500005787"))) == [NOON, NOON + 0.5]


def test_decimal_stamps_are_exact(csv):
    (channel,) = csv(table("time", "1746088877.045207", "1746088877.1")).channels
    assert channel.times.tolist() == [1746088877045207000, 1746088877100000000]


def test_day_or_month_first_is_asked_unless_midnight_tells(csv):
    content = table("time", "03/04/2024 00:00:00", "03/04/2024 00:00:01")
    with pytest.raises(InputError, match=r"03/04/2024.*--date-order"):
        csv(content)
    assert seconds(csv(content, date_order="dmy"))[0] == 1712102400
    assert seconds(csv(content, date_order="mdy"))[0] == 1709510400
    overnight = csv(table("time", "03/04/2024 23:59:59", "03/05/2024 00:00:00"))
    assert seconds(overnight) == [1709596799, 1709596800]


@pytest.mark.parametrize("header", ["T", "loop_time", "position"])
def test_a_measurement_is_not_taken_for_the_clock(csv, header):
    stamps = [0.5, 1.5, 2.5, 3.5] if header == "position" else [20.5, 20.7, 20.6, 20.4]
    log = csv(table(header, *stamps))
    assert (log.clock, seconds(log), values(log)[header]) == (None, [0, 1, 2, 3], stamps)


def test_the_clock_can_be_named_or_refused(csv):
    content = "time,Wall,x\n0.0,5.5,1\n0.1,6.5,2\n"
    assert seconds(csv(content, clock="wall")) == [5.5, 6.5]
    assert csv(content, clock="none").clock is None
    with pytest.raises(InputError, match=r"no column Wal for --clock.*Wall"):
        csv(content, clock="Wal")


def test_header_time_on_request(csv):
    content = "%time,field.header.stamp,field.x\n9000000000,1000000000,1\n9500000000,1500000000,2\n"
    assert seconds(csv(content)) == seconds(csv(content, clock="receive")) == [9, 9.5]
    assert seconds(csv(content, clock="header")) == [1, 1.5]


def test_a_stopped_clock_is_no_clock(csv):
    log = csv(table("time", 0, 0, 0))
    assert (log.clock, len(log.notes)) == (None, 1)


def test_zero_repeated_and_reversed_stamps_are_counted(csv):
    log = csv(table("time", NOON, 0, NOON + 2, NOON + 1, NOON + 2))
    assert (log.records, values(log)) == (5, {"x": [0, -3, -2, -4]})
    assert [note[:13] for note in log.notes] == ["1 record with", "1 record stam", "1 record with"]


def test_a_clock_that_starts_again_keeps_the_rows_in_order(csv):
    log = csv(table("time", *[n / 2 for n in range(20)] * 2))
    assert values(log) == {"x": [-n for n in range(40)]}
    assert seconds(log) == [n / 2 for n in range(40)]
    assert "starts again 1 time" in log.notes[0]


def test_blocks_out_of_order_are_sorted(csv):
    log = csv(table("time", *[n / 2 for n in (*range(20, 40), *range(20))]))
    assert values(log)["x"][0] == -20


@pytest.mark.parametrize(
    ("times", "kept"),
    [([0, 1, 2], None), ([-1, 0, 1], None), ([1, 0, 2], [0, 2]), ([NO_STAMP, 2, 1], [2, 1])],
)
def test_zero_is_a_time_only_where_the_others_run_through_it(times, kept):
    index, _ = count_stamps(np.array(times))
    assert (index if index is None else index.tolist()) == kept


@pytest.mark.parametrize("start", [0, 120, 1_700_000_000])
@pytest.mark.parametrize(("rate", "frame"), [(10, "base_link"), (50, ""), (1, "gps")])
def test_ros2_topic_echo_on_any_clock(csv, start, rate, frame):
    stamps = [divmod(start * 10**9 + n * 10**9 // rate, 10**9) for n in range(120)]
    log = csv("".join(f"{s},{ns},{frame},{s % 7}.5\n" for s, ns in stamps))
    assert log.clock == "column 1 + column 2"
    assert log.channels[-1].times.tolist() == [s * 10**9 + ns for s, ns in stamps]


@pytest.mark.parametrize("rows_each", [1, 10])
def test_a_counter_beside_large_numbers_is_no_header_stamp(csv, rows_each):
    rows = (f"{n // rows_each},{n * 370_000_007 % 10**9},{n}.5\n" for n in range(100))
    assert csv("".join(rows)).clock is None
