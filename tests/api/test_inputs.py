import io

import numpy as np
import pyarrow as pa
import pytest

import episodes
from episodes import InputError, SettingsError, SkippedLogWarning
from tests.pipeline.helpers import robot, true_boundaries, write_logs

TABLE = robot().drop(columns="label")
TEXT = "the cat sat on the mat and the cat ate the rat. " * 20


@pytest.fixture(autouse=True)
def _in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def test_every_form_of_one_log_gives_the_same_boundaries(tmp_path):
    path = write_logs(tmp_path, 1) / "run0.csv"
    array = TABLE.drop(columns="time").to_numpy()
    expected = episodes.segment(path, length=60).boundaries
    assert np.abs(expected - true_boundaries(TABLE)).max() <= 2
    forms = ["run0.csv", [path], tmp_path.glob("*.csv"), episodes.read(path), TABLE, array]
    for source in [*forms, array.tolist()]:
        assert episodes.segment(source, length=60).boundaries.tolist() == expected.tolist()


def test_symbols_stand_as_they_are():
    symbols = np.tile([7, 1000, 3, 7, 5], 40)
    as_numbers = episodes.segment(symbols, method="voting", window=4)
    as_strings = episodes.segment([f"s{symbol}" for symbol in symbols], method="voting", window=4)
    assert len(as_numbers.votes) == 200
    assert len(as_numbers.boundaries) > 30
    assert as_numbers.boundaries.tolist() == as_strings.boundaries.tolist()


@pytest.mark.parametrize(
    "path",
    [
        "run.bag",
        "logs",
        "my logs/run 1.bag",
        "data/runs",
        "/no such/place",
        "field_test_monday",
        "My Logs/run 1",
        "old logs\\first try",
        "Tuesday field test",
        "field test 3 north",
        "",
    ],
)
def test_a_mistyped_path_is_not_a_text(path):
    with pytest.raises(InputError):
        episodes.read(path)


def test_a_text_stays_one_beside_a_file_of_a_like_name(tmp_path):
    text = "The quick brown fox, and the lazy dog"
    (tmp_path / f"{text}.txt").write_text("jumps")
    assert episodes.read(text).text == text


@pytest.mark.parametrize(
    "text",
    [
        TEXT,
        "itwasabrightcolddayinapril",
        "Either/or, he said.",
        "one.txt\ntwo.txt",
        "the quick brown fox",
    ],
)
def test_a_text_is_a_text(text):
    assert episodes.read(text).text == text


def test_a_short_word_can_be_called_a_text():
    assert episodes.read("abcabc", format="text").text == "abcabc"


def test_a_call_writes_nothing_and_changes_nothing(tmp_path, monkeypatch, capsys):
    monkeypatch.setenv("EPISODES_CACHE_DIR", str(tmp_path / "cache"))
    logs = write_logs(tmp_path / "logs")
    before, table = sorted(tmp_path.rglob("*")), TABLE.copy()
    episodes.segment([logs, table])
    assert sorted(tmp_path.rglob("*")) == before
    assert table.equals(TABLE)
    assert tuple(capsys.readouterr()) == ("", "")


def test_one_bad_log_of_several_is_a_warning(tmp_path):
    logs = write_logs(tmp_path / "logs", 1)
    with pytest.warns(SkippedLogWarning, match=r"absent\.bag"):
        result = episodes.segment([logs, "absent.bag"])
    assert result.logs == ("run0.csv",)
    assert [failure.name for failure in result.failures] == ["absent.bag"]


def test_read_takes_one_log(tmp_path):
    with pytest.raises(InputError, match="holds 3 logs"):
        episodes.read(write_logs(tmp_path / "logs"))


def test_globs_apply_to_a_log_already_read():
    model = episodes.fit(episodes.read(TABLE), exclude="yaw")
    assert set(model.channels) == {"speed", "load"}


def test_logs_of_one_name_are_told_apart():
    log = episodes.read(TABLE)
    assert len(set(episodes.segment([log, log, TABLE]).logs)) == 3


def test_wrong_arguments():
    with pytest.raises(SettingsError, match="did you mean 'length'"):
        episodes.segment(TABLE, lenght="5s")
    with pytest.raises(TypeError, match="not int"):
        episodes.segment(3)
    with pytest.raises(InputError, match="is not a table"):
        episodes.segment({"speed": [1, 2], "yaw": [1]})
    with pytest.raises(InputError, match="empty"):
        episodes.segment([])


def assert_same_log(log, expected):
    assert log.clock == expected.clock
    assert [each.name for each in log.channels] == [each.name for each in expected.channels]
    for channel, twin in zip(log.channels, expected.channels, strict=True):
        np.testing.assert_array_equal(channel.times, twin.times)
        if twin.categories is None:
            np.testing.assert_array_equal(channel.values, twin.values)
        else:
            names = (np.array(each.categories)[each.values] for each in (channel, twin))
            np.testing.assert_array_equal(*names)


@pytest.mark.parametrize("form", ["list", "series", "records"])
def test_a_dict_of_columns_is_a_table(form):
    assert_same_log(episodes.read(robot().to_dict(form)), episodes.read(robot()))


def test_dicts_with_arrays_and_dicts_of_logs():
    log = episodes.read({"time": TABLE.time, "joints": TABLE[["speed", "yaw"]].to_numpy()})
    assert [channel.name for channel in log.channels] == ["joints[0]", "joints[1]"]
    columns = TABLE.to_dict("list")
    assert episodes.segment([columns, columns]).logs == ("log-1", "log-2")
    assert episodes.segment({"monday": TABLE, "friday": columns}).logs == ("monday", "friday")


def test_a_pyarrow_table_keeps_its_names_and_clock():
    table = pa.table(robot())
    for source in (table, table.to_batches()[0], table.to_reader()):
        assert_same_log(episodes.read(source), episodes.read(robot()))
    assert episodes.segment([table, table]).logs == ("log-1", "log-2")


def test_a_polars_frame_keeps_its_names_and_clock():
    pl = pytest.importorskip("polars")
    frame = pl.DataFrame(robot().to_dict("list"))
    for source in (frame, frame.with_columns(pl.col("label").cast(pl.Categorical))):
        assert_same_log(episodes.read(source), episodes.read(robot()))
    assert episodes.segment([frame, frame], exclude="label").logs == ("log-1", "log-2")
    with pytest.raises(TypeError, match="collect"):
        episodes.read(frame.lazy())


def test_a_few_words_are_a_text_with_a_warning():
    with pytest.warns(UserWarning, match="'my logs' names no file"):
        assert episodes.read("my logs").text == "my logs"


def test_an_open_file_is_not_a_list_of_texts(tmp_path):
    with (write_logs(tmp_path, 1) / "run0.csv").open() as file:
        for source in (file, [file], io.StringIO(TEXT), io.BytesIO(b"time,x")):
            with pytest.raises(TypeError, match="not an open file"):
                episodes.segment(source)
