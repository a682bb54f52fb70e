"""Labelling in the report with mouse and keys, and what becomes of the labels."""

import csv
import shlex
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

import episodes
from episodes._evaluation.intervals.placing import labels_from_file
from episodes._phrases import printable
from episodes._readers.options import ReadOptions
from episodes._results.run import Run
from tests.pipeline.helpers import run
from tests.reporting.pointing import drag, facts, place
from tests.reporting.samples import AWKWARD, KINDS, SECOND, YEAR, result, three_scales

expect = pytest.importorskip("playwright.sync_api").expect

LABELS = ".edit-row"


@pytest.fixture
def label(open_report):
    def start(*results):
        page = open_report(Run(results or [result()], KINDS))
        page.get_by_role("button", name="Label", exact=True).click()
        return page

    return start


@pytest.fixture
def save(tmp_path):
    """Presses the button, and gives the (start, end, label) of the rows in labels.csv."""

    def press(page):
        with page.expect_download() as download:
            page.get_by_role("button", name="Save labels.csv").click()
        download.value.save_as(tmp_path / download.value.suggested_filename)
        with (tmp_path / "labels.csv").open(encoding="utf-8", newline="") as file:
            rows = list(csv.DictReader(file))
        return [(float(row["start"]), float(row["end"]), row["label"]) for row in rows]

    return press


def click(page, seconds, length=60, **options):
    page.mouse.click(*place(page, seconds / length, LABELS), **options)


def name(page, text):
    page.keyboard.type(text)
    page.keyboard.press("Enter")


def test_only_what_was_confirmed_is_saved(label, save):
    page = label()
    expect(page.locator("#save")).to_be_disabled()
    click(page, 5)
    name(page, "lift")  # The selection moves on to the next episode, which is passed over.
    page.keyboard.press("ArrowRight")
    page.keyboard.press("1")
    drag(page, 45 / 60, 52 / 60)
    name(page, "hold 2")
    page.get_by_label("Name of kind B").fill("renamed, and not confirmed")
    page.keyboard.press("Enter")
    assert save(page) == [(0, 10, "lift"), (30, 40, "lift"), (45, 52, "hold 2")]


def test_boundaries_are_moved_added_and_removed_and_all_of_it_undone(label, save):
    page = label()
    drag(page, 10 / 60, 12 / 60, LABELS)
    page.mouse.dblclick(*place(page, 20 / 60, LABELS))
    page.mouse.dblclick(*place(page, 40 / 60, LABELS))
    click(page, 5)
    for text in ("a", "b", "c", "d"):
        name(page, text)
    made = [(0, 12, "a"), (12, 20, "b"), (20, 30, "c"), (30, 60, "d")]
    assert save(page) == made
    click(page, 25)
    page.keyboard.press("Backspace")
    click(page, 50)
    page.keyboard.press("/")
    page.keyboard.press("ArrowRight")
    page.keyboard.press("Delete")
    click(page, 5)
    page.mouse.move(*place(page, 8 / 60, LABELS))
    page.keyboard.press("]")
    assert save(page) == [(0, 8, "a"), (8, 30, "c"), (30, 50, "d")]
    for _ in range(5):
        page.keyboard.press("Control+z")
    page.keyboard.press("Control+Shift+z")
    assert save(page) == made


def test_kinds_given_one_name_merge_and_work_outlasts_reloads_and_scales(label, save):
    page = label(three_scales())
    page.get_by_role("button", name="Fine").click()
    for kind in "AC":
        page.get_by_label(f"Name of kind {kind}").fill("work")
        page.keyboard.press("Enter")
    page.get_by_role("button", name="Confirm all 2").first.click()
    page.get_by_role("button", name="Confirm all 2").last.click()
    page.get_by_role("button", name="Coarse").click()
    page.reload()
    assert save(page) == [(0, 10, "work"), (20, 40, "work")]
    page.get_by_role("button", name="Fine").click()
    assert page.locator("#kinds td .kind:visible").all_inner_texts() == ["work", "B", "work"]
    page.get_by_label("Name of kind B").fill("rest")
    page.get_by_role("button", name="Confirm all 2").click()
    assert [row[2] for row in save(page)] == ["work", "rest", "work", "rest"]


@pytest.mark.parametrize(
    "timing",
    [
        {"start": 1_700_000_000 * SECOND + 123_456_789},
        {"start": 5_012_345_400},
        {"start": -20_050_000_000},
        {"holes": {200: 50 * YEAR}},
        {"step": SECOND, "clocked": False},
    ],
    ids=["unix", "soon after zero", "negative", "clock jump", "no clock"],
)
def test_labels_come_back_on_the_same_steps_under_the_same_names(label, save, tmp_path, timing):
    one = result(log='=day 1/"a",b.csv', timing=timing)
    page = label(one)
    names = (AWKWARD.replace("\x1b", ""), "=1+1", "__proto__")
    click(page, 5)
    for text in names:
        page.get_by_label("Name of the selection").fill(text)
        page.keyboard.press("Enter")
    assert save(page)[1][2] == "'=1+1"
    read = labels_from_file(tmp_path / "labels.csv", one.log, one.axis, ReadOptions())
    assert (read.starts.tolist(), read.names) == ([0, 100, 300, 400], (*names, None))
    assert read.notes == ()
    assert printable(names[0]) in page.locator(".editor bdi").all_text_contents()
    assert (page.locator("img").count(), page.evaluate("window.ran")) == (0, None)


def test_a_saved_file_is_loaded_in_another_browser(label, save, tmp_path):
    path = tmp_path / "earlier.csv"
    path.write_text('log,start,end,label\r\nrun.csv,1,2.5,"a,b"\r\nother.csv,3,4,c\r\n')
    page = label()
    page.set_input_files("#file", path)
    expect(page.locator("#message")).to_contain_text("1 log not in this report")
    assert save(page) == [(1, 2.5, "a,b"), (3, 4, "c")]
    path.write_text("log,start,end,label\nrun.csv,9,2,x\n")
    page.set_input_files("#file", path)
    expect(page.locator("#message")).to_contain_text("row 2 needs a start, a later end")


def test_the_least_sure_episodes_are_listed_and_lead_to_labelling(open_report):
    one = result()
    certainty = np.repeat([0.99, 0.7, 0.4, 1], [100, 200, 100, 200])
    one = replace(one, segmentation=replace(one.segmentation, certainty=certainty))
    page = open_report(Run([one], KINDS))
    expect(page.locator("#unsure a")).to_have_text(["run.csv, episode 2", "run.csv, episode 1"])
    page.locator("#unsure a").first.click()
    expect(page.locator(".chosen")).to_be_in_viewport()
    page.mouse.move(0, 0)
    assert facts(page)["Sure of kind"] == "40%"
    name(page, "slip")
    expect(page.locator("#unsure [data-log]").first).to_contain_text("slip")


def lift(seed, path):
    """Nine phases of 6 to 9 s. Gives the time at which each starts, and the end."""
    random = np.random.default_rng(seed)
    lengths = random.integers(60, 90, 9)
    phase = np.repeat(np.arange(9) % 3, lengths)
    columns = {"speed": np.array([1, 0, -1])[phase], "current": np.array([3, 1, 0])[phase]}
    table = pd.DataFrame(columns) + random.normal(0, 0.05, (len(phase), 2))
    table["secret"] = phase
    table.insert(0, "time", 1_700_000_000 + np.arange(len(phase)) / 10)
    table.to_csv(path, index=False)
    return np.append(0, np.cumsum(lengths)) / 10


def test_label_save_fit_and_segment_another_log_into_those_names(
    open_report, save, tmp_path, monkeypatch
):
    monkeypatch.chdir(tmp_path)
    log, names = tmp_path / "it's $HOME; 1.csv", ["going up", "at rest", "going down"]
    edges, other_edges = lift(0, log), lift(1, "other.csv")
    assert run("segment", log, "--labels", "secret", "--count", "4", "-o", "out").exit_code == 0
    page = open_report(tmp_path / "out")
    page.keyboard.press("l")
    page.keyboard.down("Alt")
    for phase in range(9):
        drag(page, *edges[phase : phase + 2] / edges[-1])
        page.keyboard.up("Alt")
        if phase < 3:
            name(page, names[phase])
        else:
            page.keyboard.press(str(phase % 3 + 1))
        page.keyboard.down("Alt")
    assert [row[2] for row in save(page)] == names * 3

    program, *arguments = shlex.split(page.locator("#fit").text_content())
    assert (program, run(*arguments).exit_code) == ("episodes", 0)
    assert "secret" not in episodes.Model.load("robot.model").channels
    found = episodes.segment("other.csv", model="robot.model").episodes
    assert found["kind"].tolist() == names * 3
    assert (found["start"] - 1.7e9).tolist() == pytest.approx(other_edges[:-1], abs=0.25)
    assert run(*shlex.split(page.locator("#segment").text_content())[1:]).exit_code == 0
    expect(open_report(tmp_path / "taught").locator("#unsure")).to_be_visible()
    assert page.locator("summary .labelled").text_content() == "9 labels"

    click(page, edges[1] + 3, edges[-1])
    assert run(*shlex.split(page.locator(".search code").text_content())[1:]).exit_code == 0
    matches = pd.read_csv("episodes-found/matches.csv")["start"][:2] - 1.7e9
    assert sorted(matches) == pytest.approx(edges[[4, 7]], abs=2)
