import pytest

from tests.readers.helpers import reasons, refusal, seconds, values, write
from tests.readers.ulog_files import HEADER, flight, gyro_log, message, subscribe


def test_fields_instances_and_strings(csv):
    log = csv(flight(), "flight.ulg")
    assert log.records == 44
    assert values(log) == {
        "gyro/rate[0]": list(range(20)),
        "gyro/rate[1]": [0] * 20,
        "gyro_1/rate[0]": list(range(20)),
        "gyro_1/rate[1]": [1] * 20,
        "mission/count": [7],
        "status/mode": [1, 4],
        "status/armed": [False, True],
        "status/name": ["up", "down"],
    }
    assert "zero" in reasons(log)["motor"]


def test_messages_from_before_the_log_do_not_stretch_it(csv):
    log = csv(flight(), "flight.ulg")
    assert (seconds(log, "status/mode"), seconds(log, "mission/count")) == ([100, 101], [100])
    assert "mission, status" in log.notes[0]


def test_selection_keeps_the_count_of_records(csv):
    log = csv(flight(), "flight.ulg", include=("status/mode",))
    assert (list(values(log)), log.records) == (["status/mode"], 44)


def test_cut_off(csv, capsys):
    log = csv(flight()[:-30], "flight.ulg")
    assert log.notes[0] == "cut off; 42 messages saved"
    assert not capsys.readouterr().out


@pytest.mark.parametrize("length", [0, 3, 15, 31, 900, 9000, 65_535])
def test_a_wrong_length_costs_only_its_own_message(csv, length):
    parts = gyro_log(range(10**6, 61 * 10**6, 10**5), slow_every=1000)
    parts[206] = length.to_bytes(2, "little") + parts[206][2:]
    log = csv(b"".join(parts), "flight.ulg")
    assert values(log)["gyro/x"] == [*range(200), *range(201, 600)]
    assert log.notes == (
        "damaged in 1 place, 17 bytes in all (0.2% of the file); 600 messages saved",
    )


def test_formats_that_expand_without_bound_are_refused(tmp_path):
    huge = message("F", b"a:b[9999] x;") + message("F", b"b:float[9999] y;") + subscribe(0, "a")
    assert "more fields" in refusal(write(tmp_path / "a.ulg", HEADER + huge))
    endless = message("F", b"a:a x;") + subscribe(0, "a")
    assert "deep" in refusal(write(tmp_path / "a.ulg", HEADER + endless))
