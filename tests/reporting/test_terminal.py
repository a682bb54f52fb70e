import io

import pytest
from rich.console import Console

from episodes._log import Skipped
from episodes._phrases import printable
from episodes._reporting import wording
from episodes._reporting.summary.score_rows import crosstab
from episodes._reporting.terminal import print_scores, print_summary
from episodes._results.run import Group, Run
from episodes._results.scoring import score_run
from episodes._span import Span
from tests.reporting.samples import AWKWARD, KINDS, awkward_run, labelled, result, text


def printed(show, *arguments, width=300):
    console = Console(file=io.StringIO(), width=width, force_terminal=False)
    show(*arguments, console)
    return [" ".join(line.split()) for line in console.file.getvalue().splitlines()]


def test_the_summary_states_tolerance_baselines_groups_failures_and_teaching():
    logs = [labelled(taught=True), labelled(log="b.csv", group=1)]
    groups = (Group(1, ("speed",)), Group(1, tuple("abcde")))
    run = Run(logs, KINDS, groups, (Skipped("c.bag", "is empty"),))
    lines = printed(print_summary, run, score_run(run, Span(0.5, "seconds")))
    assert lines[0] == "8 episodes of 2 kinds in 2 logs (120 s)"
    assert {
        "run.csv 60 s 4 1 0.571 (taught)",
        "b.csv 60 s 4 2 0.571",
        "2 1 5 b.csv",
        "B 4 20 s speed low",
        "Tolerance: ±0.5 s",
        "1 input could not be used: c.bag",
    } <= set(lines)
    for start in ("found (taught) 0.667 0.500 0.571", "found, untaught", "random", "all locations"):
        assert any(line.startswith(start) for line in lines)


def test_the_summary_of_a_fleet_is_short():
    logs = [result(kinds=[f"k{number}"] * 4, log=f"{number}.bag") for number in range(300)]
    lines = printed(print_summary, Run(logs, failures=(Skipped("x", "y"),) * 300), None)
    assert len(lines) < 35
    assert "and 290 more in episodes.csv" in lines


def test_a_text_is_printed_with_its_boundaries():
    assert "it|was|cold" in printed(print_summary, Run([text(["it", "was", "cold"])]), None)


@pytest.mark.parametrize("width", [40, 300])
def test_names_cannot_steer_the_terminal(width):
    run = awkward_run()
    scores = score_run(run)
    lines = printed(print_summary, run, scores, width=width)
    lines += printed(print_scores, scores, width=width)
    assert all(line.isprintable() for line in lines)
    assert any(printable(AWKWARD) in line for line in lines)


def test_scores_show_how_each_kind_divides_among_the_labels():
    lines = printed(print_scores, score_run(Run([labelled()], KINDS)))
    assert lines[-4:] == ["label's share of kind A B", "go 100% 25%", "stop 50%", "turn 25%"]


def test_the_labels_shown_are_those_of_the_kinds_shown():
    counts = {"A": {"x": 4, "y": 3, "z": 2}, "B": {"w": 8}, "C": {"w": 8}}
    table = crosstab(counts, rows=1, columns=2)
    assert (table.columns, table.rows, table.whole) == (["x", "y"], {"A": [4, 3]}, False)


@pytest.mark.parametrize(
    ("seconds", "expected"),
    [
        (0, "0 s"),
        (0.0123, "12.3 ms"),
        (90, "90 s"),
        (999.9, "16 min 40 s"),
        (3599.7, "1 h"),
        (36100, "10 h 2 min"),
    ],
)
def test_durations(seconds, expected):
    assert wording.duration(seconds) == expected


def test_a_description_is_cut_between_clauses():
    cuts = [wording.leading_clauses("a low; b high; c", room) for room in (1, 15, 16)]
    assert cuts == ["a low", "a low; b high", "a low; b high; c"]


def test_the_ends_of_a_narrow_range_differ():
    assert wording.range_ends(48.10031, 48.10094) == ("48.10031", "48.10094")
    assert wording.range_ends(-0.0, 999.7) == ("0", "1,000")
