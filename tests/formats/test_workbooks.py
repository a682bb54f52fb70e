import zipfile
from datetime import datetime, time, timedelta

import numpy as np
import openpyxl
import pytest

import episodes
from episodes._errors import InputError
from episodes._evaluation.intervals.finding import intervals_for
from episodes._readers import discover
from episodes._readers.options import ReadOptions
from tests.formats.helpers import channels, clips_of
from tests.readers.helpers import read_all, read_one, refusal, seconds, values, write

SPEED = np.sin(np.arange(60)).round(6).tolist()
HEADER = ["time", "speed", "state"]
ROWS = [[n / 4, SPEED[n], "drive" if n < 30 else "turn, left"] for n in range(60)]
EXPECTED = {"speed": SPEED, "state": [row[2] for row in ROWS]}
LABELS = [["start", "end", "label"], [0, 7.5, "drive"], [7.5, 15, "turn"]]


def workbook(path, **sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book.save(path)
    return path


@pytest.mark.parametrize(
    "rows",
    [
        [HEADER, *ROWS],
        [["Bench run 7"], ["Operator:", "KM"], ["Date:", datetime(2024, 5, 1)], [], HEADER, *ROWS],
        [[], [], *([None, None, *row] for row in [HEADER, *ROWS])],
        [HEADER, ["ms", "m/s", "-"], *([1000 * t, *rest] for t, *rest in ROWS)],
        [HEADER, *ROWS[:20], [], *ROWS[20:], [], ["Average", 0.1]],
        [HEADER, *([str(cell) for cell in row] for row in ROWS)],
        [HEADER, *([*(str(c).replace(".", ",") for c in row[:2]), row[2]] for row in ROWS)],
        [["time\n(s)", " speed ", "state"], *ROWS],
        [HEADER, *ROWS[::-1]],
        [HEADER, ROWS[0], [*ROWS[1], None, "mean:", 0.02], *ROWS[2:]],
    ],
    ids=[
        "plain",
        "title",
        "offset",
        "units",
        "total",
        "text",
        "commas",
        "wrapped",
        "newest first",
        "remark",
    ],
)
def test_as_people_lay_it_out(tmp_path, rows):
    log = read_one(workbook(tmp_path / "run.xlsx", Data=rows))
    assert (log.name, log.format, log.records, values(log)) == ("run.xlsx", "excel", 60, EXPECTED)
    assert seconds(log) == [n / 4 for n in range(60)]


@pytest.mark.parametrize(
    ("header", "cells", "start"),
    [
        (["when"], lambda d: [datetime(2024, 4, 30, 23, 59, 55) + d], 1_714_521_595),
        (["time"], lambda d: [(datetime(1, 1, 1, 10) + d).time()], 36_000),
        (["elapsed"], lambda d: [d], 0),
        (
            ["date", "time"],
            lambda d: [datetime(2024, 5, 1).date(), (datetime(1, 1, 1, 10) + d).time()],
            1_714_557_600,
        ),
    ],
    ids=["past midnight", "time of day", "duration", "two columns"],
)
def test_dates_and_times(tmp_path, header, cells, start):
    rows = [[*cells(timedelta(seconds=t)), *rest] for t, *rest in ROWS]
    log = read_one(workbook(tmp_path / "run.xlsx", Data=[[*header, *HEADER[1:]], *rows]))
    assert values(log) == EXPECTED
    assert seconds(log) == [start + n / 4 for n in range(60)]


@pytest.fixture
def study(tmp_path):
    return workbook(
        tmp_path / "study.xlsx",
        Notes=[["Two runs on the bench."], ["Ask KM."]],
        Gains=[["name", "value"], ["kp", 2], ["kd", 0.1], ["ki", 0]],
        first=[HEADER, *ROWS],
        second=[HEADER, *ROWS[:40]],
        Labels=LABELS,
        Empty=[],
    )


def test_each_sheet_of_measurements_is_a_log(study):
    assert [(log.name, log.records) for log in read_all(study)] == [
        ("study.xlsx#first", 60),
        ("study.xlsx#second", 40),
    ]
    ignored = discover([study], ReadOptions())[2]
    assert [each.name.partition("#")[2] for each in ignored] == ["Notes", "Gains", "Labels"]


def test_one_sheet_can_be_given_by_name(study):
    assert episodes.read(f"{study}#second").records == 40
    with pytest.raises(InputError, match="does not exist"):
        episodes.read("bench.xlsx#run 2")
    assert refusal(study.with_name("study.xlsx#third")).endswith("the file has first, second")
    assert refusal(study.with_name("study.xlsx#Labels")).startswith("holds labelled intervals")


def test_sheets_are_joined_as_pieces_or_as_sensors(tmp_path):
    path = workbook(tmp_path / "run.xlsx", a=[HEADER, *ROWS[:30]], b=[HEADER, *ROWS[30:]])
    assert values(read_one(path, join=True)) == EXPECTED
    workbook(path, base=[HEADER, *ROWS], gps=[["t", "speed"], [0.5, 5], [5.5, 6], [9.5, 7]])
    log = read_one(path, join=True)
    assert (values(log)["base/speed"], seconds(log, "gps/speed")) == (SPEED, [0.5, 5.5, 9.5])


def test_tables_side_by_side_keep_their_own_clocks(tmp_path):
    slow = [["time", "speed"], [0, 5], [10, 6], *[[None, None]] * 58]
    rows = [[*left, *right] for left, right in zip(slow, [HEADER, *ROWS], strict=True)]
    log = read_one(workbook(tmp_path / "run.xlsx", Data=rows))
    assert values(log) == {"speed": [5, 6], "speed (2)": SPEED, "state": EXPECTED["state"]}
    assert seconds(log, "speed") == [0, 10]
    with pytest.raises(InputError, match="side by side"):
        clips_of(tmp_path / "run.xlsx", tmp_path / "clips")


def test_clips_are_csv_files(tmp_path):
    clips = clips_of(workbook(tmp_path / "run.xlsx", Data=[HEADER, *ROWS]), tmp_path / "clips")
    assert clips[1].suffix == ".csv"
    assert values(read_one(clips[1])) == {name: own[18:42] for name, own in EXPECTED.items()}


def test_a_cut_off_workbook_gives_the_rows_before_the_cut(tmp_path):
    speeds = np.random.default_rng(0).random(1000).round(9).tolist()
    path = workbook(tmp_path / "run.xlsx", Data=[HEADER[:2], *enumerate(speeds)])
    with zipfile.ZipFile(path) as archive:
        sheet = archive.getinfo("xl/worksheets/sheet1.xml")
    content = path.read_bytes()
    assert values(read_one(write(path, content[:-100]))) == {"speed": speeds}
    log = read_one(write(path, content[: sheet.header_offset + sheet.compress_size // 2]))
    kept = log.channels[-1].values.tolist()
    assert 400 < len(kept) < 500
    assert kept == speeds[: len(kept)]
    assert log.notes[0].startswith("damaged or cut off")


def test_other_documents_are_not_taken_for_workbooks(tmp_path):
    with zipfile.ZipFile(tmp_path / "report.docx", "w") as archive:
        archive.writestr("word/document.xml", "<xl/>" + "\0" * 100)
    assert refusal(tmp_path / "report.docx").startswith("is not a log")
    assert read_one(write(tmp_path / "logger.xls", "time\tx\n0\t1\n1\t2\n")).format == "csv"


def spans(log, path):
    intervals = intervals_for(log, path, ReadOptions())[1]
    return [(each.start / 1e9, each.end / 1e9, each.name) for each in intervals]


@pytest.mark.parametrize(
    "rows",
    [
        LABELS,
        LABELS[1:],
        [["Labels for run 7"], [], *([None, *row] for row in LABELS)],
        [LABELS[0], [time(), time(0, 0, 7, 500_000), "drive"], [7.5, timedelta(0, 15), "turn"]],
    ],
    ids=["plain", "no header", "title", "times"],
)
def test_a_workbook_of_labels(tmp_path, rows):
    path = workbook(tmp_path / "labels.xlsx", Sheet=rows)
    assert spans("run.csv", path) == [(0, 7.5, "drive"), (7.5, 15, "turn")]


def test_sheets_of_labels_are_named_after_their_logs(tmp_path):
    path = workbook(tmp_path / "labels.xlsx", run1=LABELS, demo_2=LABELS[::2])
    assert len(spans("run1.csv", path)) == 2
    assert spans("lift.hdf5#demo_2", path) == [(7.5, 15, "turn")]


def test_logs_and_labels_in_one_workbook(study):
    result = episodes.segment(study, labels=study, count=2, include=["state"])
    assert result.episodes.start.tolist() == [0, 7.5, 0, 7.5]
    assert result.score(study).f1 == 1


def test_a_real_workbook_agrees_with_openpyxl(data):
    path = data / "native" / "xlsx" / "SingleLegTestsExcelCap.xlsx"
    book = openpyxl.load_workbook(path, read_only=True)
    names, *rows = book.worksheets[0].iter_rows(max_row=2001, max_col=25, values_only=True)
    book.close()
    log = read_one(path)
    found, columns = channels(log), np.array([row[2:] for row in rows], float).T
    assert (log.records, seconds(log, "Constant:Value")) == (17_943, [0, 13.419])
    assert seconds(log, "GRF")[:2000] == pytest.approx(columns[0])
    for name, column in zip(names[8:], columns[6:], strict=True):
        np.testing.assert_array_equal(found[name].values[:2000], column, name)
