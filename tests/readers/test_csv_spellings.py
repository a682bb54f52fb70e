"""One table, saved in many ways, gives one log."""

import codecs
import gzip

import pytest

from episodes._errors import InputError
from tests.readers.helpers import reasons, seconds, values

HEADER = "time,speed,bumper,state\n"
ROWS = "0.0,1.5,true,café\n0.5,-2.25,false,go home\n1.0,1250.5,true,café\n"
CLEAN = HEADER + ROWS
EXPECTED = {
    "speed": [1.5, -2.25, 1250.5],
    "bumper": [True, False, True],
    "state": ["café", "go home", "café"],
}
EUROPEAN = CLEAN.replace(",", ";").replace(".", ",")


def each_line(change):
    return "".join(change(line) + "\n" for line in CLEAN.splitlines())


def quoted(line, separator=","):
    return separator.join(f'"{cell}"' for cell in line.split(","))


SAVED = {
    "clean": CLEAN,
    "byte-order mark": codecs.BOM_UTF8 + CLEAN.encode(),
    "utf-16": CLEAN.encode("utf-16"),
    "utf-16 unmarked": CLEAN.encode("utf-16-be"),
    "utf-32": CLEAN.encode("utf-32"),
    "decomposed accents": CLEAN.replace("é", "e\u0301", 1),
    "gzip": gzip.compress(CLEAN.encode()),
    "windows line ends": CLEAN.replace("\n", "\r\n"),
    "old mac line ends": CLEAN.replace("\n", "\r"),
    "no last line end": CLEAN.strip(),
    "zeros after a power cut": CLEAN + "\0" * 100,
    "tabs": CLEAN.replace(",", "\t"),
    "bars": CLEAN.replace(",", "|"),
    "aligned": each_line(lambda line: "  " + quoted(line, "    ")),
    "spaces after commas": CLEAN.replace(",", ", "),
    "spaces before quotes": each_line(lambda line: quoted(line, ", ")),
    "all quoted": each_line(quoted),
    "decimal commas": EUROPEAN,
    "thousands points": EUROPEAN.replace("1250", "1.250"),
    "thousands spaces": EUROPEAN.replace("1250", "1\xa0250"),
    "thousands commas": CLEAN.replace("1250.5", '"1,250.5"'),
    "typographic minus": CLEAN.replace("-", "−"),
    "accountants' minus": CLEAN.replace("-2.25", "(2.25)"),
    "full-width digits": CLEAN.replace("0.0", "０.０"),
    "units in cells": CLEAN.replace("5,t", "5 m/s,t").replace("5,f", "5 m/s,f"),
    "excel's hint": "sep=;\n" + EUROPEAN,
    "title": "Test drive,,,\n,,,\n" + CLEAN,
    "settings": "Rate,2\nRobot,rover\n\n" + CLEAN,
    "settings as wide as the table": "7,1,true,x\n" + CLEAN,
    "comments": "# Exported: today, by me\n" + CLEAN.replace("0.5,", "# pause\n0.5,", 1),
    "commented header": "# a log\n# " + CLEAN,
    "group names": ",Drive,,Mind\n" + CLEAN,
    "units": HEADER + "s,m/s,-,\n" + ROWS,
    "units in brackets": HEADER + "[s],[furlongs],[],[]\n" + ROWS,
    "blank rows": CLEAN.replace("\n", "\n\n   \n,,,\n"),
    "header again": CLEAN.replace("\n1.0", "\n" + HEADER + "1.0"),
    "trailing separators": each_line(lambda line: line + ","),
    "trailing separators in rows": HEADER + ROWS.replace("\n", ",\n"),
    "trailing separator in header": HEADER.replace("\n", ",\n") + ROWS,
    "pandas' index": "," + HEADER + "".join(f"{n},{r}\n" for n, r in enumerate(ROWS.splitlines())),
    "R's row names": HEADER + "".join(f'"{n}",{r}\n' for n, r in enumerate(ROWS.splitlines(), 1)),
    "code fence": f"```csv\n{CLEAN}```\n",
    "capital clock": CLEAN.replace("time", "TIME "),
    "yes and no": CLEAN.replace("true", "Yes").replace("false", "NO"),
    "letter case": CLEAN.replace("1250.5,true,café", "1250.5,TRUE, Café"),
}


@pytest.mark.parametrize("way", SAVED)
def test_gives_the_clean_result_without_remark(csv, way):
    log = csv(SAVED[way])
    assert (values(log), seconds(log), log.records, log.notes) == (EXPECTED, [0, 0.5, 1], 3, ())


@pytest.mark.parametrize(
    ("content", "remark"),
    [
        (CLEAN.encode("cp1252"), "--encoding"),
        (CLEAN.encode().replace("é".encode(), b"\xe9", 1), "not UTF-8"),
        (CLEAN + "Total,1249.75,,\n", "summary row"),
        (CLEAN + "1.5,3", "cut off"),
        (CLEAN + "1.5,3,true,x,y\n", "too many cells"),
        (gzip.compress((CLEAN + "1.5,3,true,caf").encode())[:-8], "cut off"),
    ],
)
def test_gives_the_clean_result_with_a_remark(csv, content, remark):
    log = csv(content)
    assert values(log) == EXPECTED
    assert remark in " ".join(log.notes)


@pytest.mark.parametrize("cell", ["", "NaN", "n/a", "NA", "null", "None", "-", "#N/A"])
def test_missing_values(csv, cell):
    log = csv(f"time,x\n0.0,1.5\n0.1,{cell}\n0.2,2\n")
    assert (values(log), log.notes) == ({"x": [1.5, None, 2]}, ())


def test_a_word_among_measurements_is_missing_and_named(csv):
    log = csv("time,x\n0.0,#DIV/0!\n0.1,1.5\n0.2,2.5\n")
    assert values(log) == {"x": [None, 1.5, 2.5]}
    assert "#DIV/0!" in log.notes[0]


def test_words_among_codes_are_states(csv):
    states = ["1", "1", "idle", "idle", "2", "None", "2"]
    log = csv("time,mode\n" + "".join(f"{n}.5,{state}\n" for n, state in enumerate(states)))
    assert values(log) == {"mode": states}


def test_a_code_page_in_the_header_alone_is_owned_up_to(csv):
    log = csv("Zeit;Höhe\n0,5;1\n".encode("cp1252"))
    assert (values(log), len(log.notes)) == ({"Höhe": [1]}, 1)


def test_single_letters_keep_their_case(csv):
    assert values(csv("symbol\na\nA\nF\na\n")) == {"symbol": ["a", "A", "F", "a"]}


def test_a_comma_that_may_mark_thousands_asks_for_the_option(csv):
    content = "time\tload\n0\t1,250\n1\t2,500\n"
    with pytest.raises(InputError, match=r"1,250.*--decimal"):
        csv(content)
    assert values(csv(content, decimal=",")) == {"load": [1.25, 2.5]}
    assert values(csv(content, decimal=".")) == {"load": [1250, 2500]}


def test_decimal_commas_between_commas_are_not_read_in_silence(csv):
    assert "--decimal" in csv("time,x\n0,5,1,5\n1,5,2,5\n").notes[0]


def test_one_column_of_decimal_commas(csv):
    assert values(csv("speed\n1,5\n2,25\n3\n")) == {"speed": [1.5, 2.25, 3]}


def test_line_break_in_a_cell_and_a_quote_that_never_closes(csv):
    log = csv('time,note\n0.0,"two\nlines"\n0.1,"open\n0.2,end\n')
    assert values(log) == {"note": ["two lines", "open", "end"]}


def test_no_header(csv):
    log = csv("0.0 3 go\n0.1 4 go\n0.2 9 stop\n", "run.txt")
    assert values(log) == {"column 2": [3, 4, 9], "column 3": ["go", "go", "stop"]}
    assert seconds(log) == [0, 0.1, 0.2]


def test_numbered_columns_are_a_header(csv):
    assert values(csv(",0,1\n0,0.5,7.5\n1,0.25,8.5\n")) == {"0": [0.5, 0.25], "1": [7.5, 8.5]}


def test_repeated_names_are_told_apart(csv):
    assert values(csv("time,x,x\n0.5,1,2\n1.5,3,4\n")) == {"x": [1, 3], "x (2)": [2, 4]}


def test_selection_names_what_it_leaves_out(csv):
    log = csv(CLEAN, include=("s*",), exclude=("state", "speed"), keep=("state",))
    assert list(values(log)) == ["state"]
    assert list(reasons(log)) == ["speed", "bumper", "time"]
