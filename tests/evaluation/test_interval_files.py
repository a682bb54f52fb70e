from random import Random

import numpy as np
import pytest

from episodes._arrays import SECOND
from episodes._errors import InputError
from episodes._evaluation.labels import MissingLabelsError
from episodes._evaluation.sources import label_files, read_labels
from episodes._log import Log
from episodes._readers.options import ReadOptions
from episodes._timeline.timeline import clockless_axis
from tests.results.builders import axis

DATED = axis(100, 1_700_000_000 * SECOND)
RUNS = [(0, "dock"), (25, "go on"), (70, "dock")]
BORIS_AGGREGATED = """\
Observation id,Observation date,Media file,Total length,FPS,Subject,Behavior,Behavior type,\
Start (s),Stop (s),Duration (s),Comment start
first look,2025-01-02 10:00:00,front.mp4,10.000,25.0,robot,dock,STATE,0.000,2.500,2.500,
first look,2025-01-02 10:00:00,front.mp4,10.000,25.0,robot,dock,STATE,7.000,10.000,3.000,
first look,2025-01-02 10:00:00,front.mp4,10.000,25.0,robot,go on,STATE,2.501,6.999,4.498,
first look,2025-01-02 10:00:00,front.mp4,10.000,25.0,robot,beep,POINT,4.000,4.000,NA,
"""
BORIS_TABULAR = """\
Observation id\tfirst look\t\t
\t\t\t
Observation date\t2025-01-02 10:00:00\t\t
Time offset (s)\t0.0\t\t
variable\tvalue\t\t
payload\t12\t\t

Time\tMedia file path\tTotal length\tFPS\tSubject\tBehavior\tComment\tStatus
0.000\tfront.mp4\t10.0\t25.0\t\tdock\t\tSTART
2.500\tfront.mp4\t10.0\t25.0\t\tgo on\t\tSTART
2.500\tfront.mp4\t10.0\t25.0\t\tdock\t\tSTOP
7.000\tfront.mp4\t10.0\t25.0\t\tgo on\t\tSTOP
7.001\tfront.mp4\t10.0\t25.0\t\tdock\t\tSTART
"""
BORIS_8_TABULAR = (
    "Observation id,Observation date,Observation duration,Time offset (s),Media duration (s),"
    "Subject,Behavior,Behavior type,Time,Media file name,Image index\n"
) + "".join(
    f"run,2026-04-08 10:15:02.311,10.0,0,10.000,robot,{name},{status},{time},run.mp4,0\n"
    for name, *times in [("dock", 0, 2.499), ("go on", 2.5, 6.999), ("dock", 7, 9.999)]
    for status, time in zip(("START", "STOP"), times, strict=True)
)
SAME_LABELS = {
    "plain": "start,end,label\n0,2.5,dock\n2.5,7,go on\n7,10,dock\n",
    "any order": 'Label, End Time, START TIME\n"go on", 7, 2.5\ndock, 10, 7\ndock, 2.5, 0',
    "spreadsheet": "Trial 4;;;\r\n\r\nStart;Stop;Behaviour;\r\ns;s;;\r\n0;2,5;dock;\r\n;;;\r\n"
    "2,5;7,0;go on;\r\n7;10;dock;\r\n",
    "quoted commas": 'start,end,state\n0,"2,5",dock\n"2,5",7,go on\n7,10,dock',
    "comments": "# by eye, 2x\n# start,end,label\n0,2.5,dock\n# 1,2,no\n2.5,7,go on\n7,10,dock",
    "index column": ",t_start,t_end,true_label\n0,0,2.5,dock\n1,2.5,7,go on\n2,7,10,dock",
    "unknown label title": "start,end,Tätigkeit\n0,2.5,dock\n2.5,7,go on\n7,10,dock",
    "unknown titles": "Beginn;Ende;Tätigkeit\n0;2,5;dock\n2,5;7;go on\n7;10;dock",
    "no header": "0,2.5,dock\n2.5,7,go on\n7,10,dock",
    "name first": "dock,0,2.5\ngo on,2.5,7\ndock,7,10",
    "spaces": "0  2.5 dock\n2.5 7 go on\n7 10 dock",
    "durations": "onset\tduration\tactivity\n0\t2.5\tdock\n2.5\t4.5\tgo on\n7\t3\tdock",
    "starts only": "start,label\n0,dock\n2.5,go on\n7,dock",
    "samples": "time,mode\n0,dock\n1,dock\n2.5,go on\n3,go on\n7,dock",
    "open end": "start,end,label\n0,2.5,dock\n2.5,7,go on\n7,,dock",
    "stopwatch": "from,to,task\n0:00,0:02.5,dock\n00:00:02.500,0:07,go on\n0:07,0:10,dock",
    "milliseconds": "startMs,endMs,label\n0,2500,dock\n2500,7000,go on\n7000,10000,dock",
    "inclusive rows": "start_frame,end_frame,label\n0,24,dock\n25,69,go on\n70,99,dock",
    "on the clock": "start,end,label\n1700000000,1700000002.5,dock\n"
    "1700000002.5,1700000007,go on\n1700000007,1.70000001e9,dock",
    "dates": "start,label\n2023-11-14 22:13:20,dock\n2023-11-14T23:13:22.5+01:00,go on\n"
    "2023-11-14T22:13:27Z,dock",
    "local dates": "start;label\n14.11.2023 22:13:20;dock\n14.11.2023 22:13:22,5;go on\n"
    "14.11.2023 22:13:27;dock",
    "month names": "start,label\n14 Nov 2023 22:13:20,dock\n14 Nov 2023 22:13:22.5,go on\n"
    "14 Nov 2023 22:13:27,dock",
    "day numbers": "start,label\n45244.925925926,dock\n45244.925954861,go on\n45244.926006944,dock",
    "thousands commas": "start_ms;label\n0.0;dock\n2,500;go on\n7,000.0;dock",
    "thousands points": "start_ms;label\n0;dock\n2.500;go on\n7.000,0;dock",
    "thousands spaces": "start_ms;label\n0;dock\n2\xa0500;go on\n7\xa0000,0;dock",
    "three decimals": "start;label\n0,000;dock\n2,500;go on\n7,000;dock",
    "totals": "start,end,label\n0,2.5,dock\n2.5,7,go on\n7,10,dock\nTotal,19.5,",
    "pasted": "```\nlabel,start\n\x1b[32mdock\x1b[0m,0\ngo on\0,2.5\ndock,7\n```\n",
    "audacity": "0.000000\t2.480000\tdock\n\\\t100.0\t900.0\n2.510000\t7,1\tgo on\n7\t9.93\tdock\n",
    "audacity points": "0\t0\tdock\n2.5\t2.5\tgo on\n7\t7\tdock\n",
    "boris aggregated": BORIS_AGGREGATED,
    "boris tabular": BORIS_TABULAR,
    "boris 8 tabular": BORIS_8_TABULAR,
    "an offset": "start,duration,time offset,label\n0,2.5,0,dock\n2.5,4.5,0,go on\n7,3,0,dock",
}


def read(folder, text, on=DATED, log="run.bag", encoding="utf-8"):
    (folder / "labels.csv").write_bytes(text.encode(encoding))
    return read_labels(str(folder / "labels.csv"), Log(log, (), 0), on, ReadOptions())


def runs(labels):
    return list(zip(labels.starts.tolist(), labels.names, strict=True))


@pytest.mark.parametrize("form", SAME_LABELS)
def test_every_form_gives_the_same_labels(tmp_path, form):
    assert runs(read(tmp_path, SAME_LABELS[form])) == RUNS


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_encodings(tmp_path, encoding):
    labels = read(tmp_path, "start;end;label\n0;5;arrêt\n5;10;zurück\n", encoding=encoding)
    assert labels.names == ("arrêt", "zurück")
    assert any("--encoding" in note for note in labels.notes) == (encoding == "cp1252")


def test_names_are_kept_as_written(tmp_path):
    names = ("None", "007", '"a", b; c 1', "#2", "")
    text = "".join(f"{2 * i}\t{2 * i + 2}\t{name}\n" for i, name in enumerate(names))
    assert read(tmp_path, text).names == names


@pytest.mark.parametrize(
    ("rows", "unit"),
    [
        ("1700000000000000000,dock\n1700000002500000000,go on\n1700000007000000000,dock", "ns"),
        ("0,dock\n2500,go on\n7000,dock", "ms"),
        ("0,dock\n25,go on\n70,dock", "steps"),
    ],
)
def test_a_unit_that_had_to_be_guessed_is_told(tmp_path, rows, unit):
    labels = read(tmp_path, f"start,label\n{rows}")
    assert runs(labels) == RUNS
    assert f"times read as {unit}" in labels.notes[0]


@pytest.mark.parametrize(
    ("text", "start", "noted"),
    [
        ("start,end,label\n4,6,a", 20, True),
        ("start_relative,end_relative,label\n4,6,a", 40, False),
        ("4\t6\ta", 40, True),
        ("9\t12\ta", 70, False),
        ("start,end,label\n1,6,a", 10, False),
    ],
)
def test_the_origin_on_a_clock_that_starts_at_two(tmp_path, text, start, noted):
    labels = read(tmp_path, text, axis(100, 2 * SECOND))
    assert (labels.starts[1], bool(labels.notes)) == (start, noted)


def test_without_a_clock_times_are_offsets(tmp_path):
    assert (
        runs(read(tmp_path, "0\t25\tdock\n25\t70\tgo on\n70\t100\tdock", clockless_axis(100)))
        == RUNS
    )


def test_holes_repeats_and_nesting(tmp_path):
    labels = read(tmp_path, "start,end,label\n1,2,lap\n2,3,lap\n5,9,go\n6,7,beep\n50,60,later")
    names = (None, "lap", "lap", None, "go", "beep", "go", None)
    assert (labels.names, list(labels.boundaries)) == (names, [10, 20, 30, 50, 60, 70, 90])
    assert [note[-13:] for note in labels.notes] == ["han a step: 1", "er from it: 1"]


@pytest.mark.parametrize(
    "text", ["0.1\n7\n", "boundary\n7\n0.1\n10", "[0.1, 7.0, 10]", "step\n1\n70"]
)
def test_bare_boundaries_label_the_whole_log(tmp_path, text):
    assert runs(read(tmp_path, text)) == [(0, ""), (1, ""), (70, "")]


FLEET = "log,start,end,label\nmon/run.bag,0,10,a\ntue\\run.bag,0,10,b\nDock,0,10,c\n'=x.csv,0,10,d"


@pytest.mark.parametrize(
    ("log", "name"),
    [("mon/run.bag", "a"), ("all/tue/run.bag", "b"), ("wed/dock.csv.gz", "c"), ("=x.csv", "d")],
)
def test_one_file_labels_many_logs(tmp_path, log, name):
    assert read(tmp_path, FLEET, log=log).names == (name,)


@pytest.mark.parametrize(
    ("text", "log", "cause"),
    [
        (FLEET, "wed/run.bag", "has no rows for it, only for mon/run.bag"),
        ("log,start,label\nmon/run.bag,0,a\ntue/run.bag,0,b", "run.bag", "several logs"),
        (
            "start,end,label\n50,60,a",
            "run.bag",
            "50 to 60, lie outside the log, which runs from 17",
        ),
    ],
)
def test_labels_for_another_log_are_not_used(tmp_path, text, log, cause):
    with pytest.raises(MissingLabelsError, match=cause):
        read(tmp_path, text, log=log)


def test_a_folder_of_files_named_after_their_logs(tmp_path):
    (tmp_path / "a.csv").write_text("time,state\n0,the log itself\n1,the log itself\n")
    (tmp_path / "b.csv").write_text("time,state\n0,the log itself\n1,the log itself\n")
    (tmp_path / "a.txt").write_text("0\t10\tdock\n")
    assert label_files(tmp_path) == (tmp_path / "a.txt",)
    assert read_labels(tmp_path, Log("a.csv", (), 0), DATED, ReadOptions()).names == ("dock",)
    with pytest.raises(MissingLabelsError, match=r"no interval file for it, such as b\.txt"):
        read_labels(tmp_path, Log("b.csv", (), 0), DATED, ReadOptions())


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("", "expected columns such as start,end,label"),
        ("start,end,label\n", "holds no intervals"),
        ("Dear team,\nthe robot docked.\n", "holds no intervals"),
        ("start,end,label\n0,2,a\n5,3,b", "line 3: the interval ends before it starts"),
        ("start,end,label\n0,2,a\n\nsoon,3,b", "line 4: 'soon' is not a time"),
        ("Time,Behavior,Status\n1,go,STOP", "line 2: 'go' stops without having started"),
    ],
)
def test_a_bad_file_gets_its_line_and_cause(tmp_path, text, cause):
    with pytest.raises(InputError, match=cause):
        read(tmp_path, text)


def test_a_mangled_file_gives_labels_or_a_clean_error(tmp_path):
    random, causes = Random(0), []
    for text in random.choices(list(SAME_LABELS.values()), k=300):
        at, cut = random.randint(0, len(text)), random.choice([0, 1, 2, 30])
        noise = "".join(random.choices('09e-.,;"\t\n:\0', k=random.randint(0, 4)))
        try:
            labels = read(tmp_path, text[:at] + noise + text[at + cut :])
        except InputError as error:
            causes.append(str(error))
        else:
            assert labels.starts[0] == 0
            assert np.all(labels.lengths(100) > 0)
    assert 30 < len(causes) < 200  # Much damage falls in a name, or leaves another number.
    assert all("labels.csv" in cause and "\n" not in cause for cause in causes)
