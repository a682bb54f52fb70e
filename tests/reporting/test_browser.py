"""The report as a user meets it, in headless Chromium."""

import re
import shutil
from pathlib import Path

import numpy as np
import pytest

import episodes
from episodes._phrases import printable
from episodes._reporting.layout.ruler import Ruler
from episodes._reporting.layout.ticks import ticks
from episodes._results.run import Run, Trace
from tests.reporting.pointing import drag, facts, point_at, readings, values
from tests.reporting.samples import (
    AWKWARD,
    KINDS,
    SECOND,
    YEAR,
    awkward_run,
    driving,
    labelled,
    result,
    text,
    three_scales,
)

expect = pytest.importorskip("playwright.sync_api").expect


def test_hover_tells_of_the_episode_under_the_pointer(open_report):
    page = open_report(Run([labelled()], KINDS))
    point_at(page, 0.25)
    expect(page.locator(".facts strong")).to_have_text("Episode 1")
    assert facts(page) == {
        "Kind": "B",
        "From": "10.00 s",
        "To": "30.00 s",
        "Duration": "20 s",
        "Label here": "stop",
        "Sure of start": "75%",
        "Start seen in": "speed",
        "Voted for by": "divergence",
    }
    expect(page.locator(".facts p")).to_have_text("speed low")
    plot, beside = (page.locator(part).bounding_box() for part in (".timeline", ".facts"))
    assert plot["x"] + plot["width"] <= beside["x"]
    page.mouse.move(0, 0)
    assert facts(page) == {}
    marks = page.locator("[data-verdict]").evaluate_all(
        "paths => paths.map(p => [p.dataset.verdict, p.getAttribute('d').split('M').length - 1])"
    )
    assert dict(marks) == {"hit": 2, "miss": 2, "false alarm": 1}


def test_zoom_by_drag_buttons_keys_and_wheel(open_report):
    page = open_report(Run([result()], KINDS))
    whole = readings(page)
    assert (whole[0], whole[-1]) == ("0", "60")
    drag(page, 29.5 / 60, 40.5 / 60)
    assert readings(page) == [str(second) for second in range(30, 41)]
    point_at(page, 0.5)
    assert facts(page)["From"] == "30.00 s"
    page.keyboard.press("ArrowRight")
    assert readings(page)[-1] in ("45", "46")
    page.get_by_role("button", name="Whole log").click()
    assert readings(page) == whole
    page.get_by_role("button", name="Zoom in").click()
    assert 15 <= float(readings(page)[0]) < float(readings(page)[-1]) <= 45
    page.locator(".timeline").dblclick()
    assert readings(page) == whole
    point_at(page, 0.001)
    page.keyboard.down("Control")
    page.mouse.wheel(0, -400)
    expect(page.locator(".tick").last).to_have_text("8")


def test_a_clock_jump_reads_as_it_does_in_the_figure(open_report):
    jumping = result(timing={"holes": {300: 50 * YEAR}})
    page = open_report(Run([jumping], KINDS))
    ruler = Ruler.of(jumping.axis)
    assert readings(page) == list(ticks(ruler, 0, ruler.width).values())
    point_at(page, 0.5)
    expect(page.locator(".facts")).to_contain_text("Gap in the recordingDuration50 years")
    point_at(page, 0.6)
    assert facts(page)["From"] == "+0.00 s"


def test_names_stay_text(open_report):
    page = open_report(awkward_run())
    point_at(page, 0.1)
    shown = printable(AWKWARD)
    assert facts(page)["Kind"] == shown
    assert page.locator("summary bdi").all_text_contents() == [shown, "not utf-8 \\udcff.txt"]
    assert shown in page.locator(".kinds bdi").all_text_contents()
    assert page.locator("img").count() == 0
    assert page.locator("script").count() == 1
    assert page.evaluate("window.ran") is None
    assert page.evaluate("document.documentElement.scrollWidth <= innerWidth")


def test_a_text_shows_its_letters(open_report):
    page = open_report(Run([text(["it", "was", "cold"])]))
    assert "".join(page.locator(".letter").all_text_contents()) == "itwascold"
    expect(page.locator(".marked")).to_have_text("it|was|cold")
    point_at(page, 0.4)
    assert facts(page)["Text"] == "w a s"


def test_500_logs_can_be_paged_searched_and_followed(open_report):
    logs = [result(log=f"day/{number:03}.bag") for number in range(500)]
    logs[444] = result((100, 2000, 100, 200), log="day/444.bag")
    page = open_report(Run(logs, KINDS))
    rows = page.locator("summary bdi:visible")
    expect(rows).to_have_count(25)
    expect(page.locator(".timeline")).to_have_count(1)
    page.click("#next")
    expect(rows.first).to_have_text("day/025.bag")
    page.select_option("#order", "length")
    expect(rows.first).to_have_text("day/444.bag")
    page.select_option("#order", "index")
    page.fill("#filter", "/31")
    expect(rows).to_have_text([f"day/31{digit}.bag" for digit in range(10)])
    page.locator("#unusual a", has_text="day/444.bag, episode 1").click()
    expect(page.locator("#log-444 .chosen")).to_be_in_viewport()
    page.click("#log-444 summary.row")
    expect(page.locator("#log-444 .timeline")).to_have_count(0)


def test_print_has_every_log_and_no_controls(open_report):
    page = open_report(Run([labelled(log=f"{number}.bag") for number in range(30)], KINDS))
    page.emulate_media(media="print")
    expect(page.locator("summary.row:visible")).to_have_count(30)
    expect(page.locator("button:visible")).to_have_count(0)
    expect(page.locator(".timeline")).to_be_visible()
    assert 2 <= len(re.findall(rb"/Type /Page\b", page.pdf(format="A4"))) <= 4


def test_the_cursor_reads_each_channel_on_the_axis_clock_and_y_follows_the_zoom(open_report):
    ramp = Trace("/odom/x", np.arange(600), np.arange(600) * 0.25, None, "travel", "m")
    mode = Trace("mode", np.array([0, 200, 400]), np.array([0, 1, np.nan]), ("idle", "go"))
    timing = {"start": 1_700_000_000 * SECOND + 123}
    page = open_report(Run([result(traces=(ramp, mode), timing=timing)], KINDS))
    point_at(page, 25.05 / 60)
    assert float(page.locator(".time").text_content()[:-2]) == pytest.approx(25.05, abs=0.04)
    assert values(page) == ["62.5 m", "go", "0"]
    assert facts(page)["Log time"] == "1700000010.000001 s"
    point_at(page, 0.9)
    assert values(page)[1] == "no value"
    assert page.locator(".y").all_text_contents()[:4] == ["0", "150", "idle", "go"]
    drag(page, 4.05 / 60, 8.05 / 60)
    assert page.locator(".y").all_text_contents()[:3] == ["10", "20", "idle"]


def test_the_scale_switch_changes_timeline_and_tables_and_outlasts_a_reload(open_report):
    page = open_report(Run([three_scales()], KINDS))
    for scale, episodes_, duration in (("Fine", 6, "5 s"), ("Coarse", 2, "30 s")):
        page.get_by_role("button", name=scale).click()
        point_at(page, 0.01)
        assert facts(page)["Duration"] == duration
        assert page.locator("h1").inner_text().startswith(f"{episodes_} episodes")
        assert page.locator("summary .number:visible").last.inner_text() == str(episodes_)
    page.reload()
    expect(page.get_by_role("button", name="Coarse 30 s")).to_have_attribute("aria-pressed", "true")


def test_channels_are_chosen_for_all_logs_of_a_group(open_report):
    others = tuple(Trace(name, np.array([0]), np.array([1.0])) for name in ("volts", "amps"))
    page = open_report(Run([result(log=log, other_traces=others) for log in "ab"], KINDS))
    page.locator(".picker summary").first.click()
    page.locator("#log-0").get_by_label("speed").uncheck()
    page.locator("#log-0").get_by_label("Find a channel").fill("vol")
    page.locator("#log-0 .choices input").check()
    page.reload()
    expect(page.locator(".timeline .name:not(.scale)")).to_have_text(["volts"] * 2)


def test_constant_channels_are_offered_last(open_report):
    others = (
        Trace("frame", np.array([0, 9]), np.array([np.nan, 1.0])),
        Trace("volts", np.array([0, 9]), np.array([1.0, 2.0])),
    )
    page = open_report(Run([result(other_traces=others)], KINDS))
    page.locator(".picker summary").click()
    expect(page.locator(".choices label")).to_have_text(["speed", "volts", "frameconstant"])


def test_the_path_and_the_timeline_share_one_cursor(open_report):
    page = open_report(Run([driving()], KINDS))
    colours = page.locator(".path g path").evaluate_all("l => l.map(p => p.getAttribute('stroke'))")
    assert colours == ["#0072b2", "#e69f00"] * 2
    places = []
    for seconds in (0.5, 29.5, 59.5):  # East for 30 s, and then north.
        point_at(page, seconds / 60)
        places.append(page.locator(".robot").bounding_box())
    start, corner, end = ((round(place["x"]), round(place["y"])) for place in places)
    assert start[1] == corner[1] > end[1]
    assert corner[0] - start[0] == pytest.approx(corner[1] - end[1], rel=0.05)
    page.mouse.click(end[0] + 5, (corner[1] + end[1]) / 2)
    assert float(page.locator(".time").text_content()[:-2]) == pytest.approx(45, abs=1)
    assert facts(page)["From"] == "40.00 s"


def test_a_result_of_the_first_release_draws(open_report, tmp_path):
    shutil.copytree(Path(__file__).parents[1] / "results" / "saved_v1", tmp_path / "old")
    episodes.Result.load(tmp_path / "old").save(tmp_path / "new")
    page = open_report(tmp_path / "new")
    expect(page.locator(".timeline .episodes")).not_to_have_count(0)
    expect(page.locator("#log-1 .trace")).not_to_have_count(0)
    expect(page.get_by_role("group", name="Scale")).to_have_count(0)


def test_values_of_any_size_read_as_they_were_recorded(open_report):
    recorded = {
        "latitude": ([48.1234567, 48.1234891], "48.1234891"),
        "count": ([3, 2_000_001], "2000001"),
        "stamp": ([1.7e18, 1.8e18], "1800000000000000000"),
        "tiny": ([-3e-12, 4.5e-12], "4.5e-12"),
        "huge": ([-1.5e308, 1.25e308], "1.25e+308"),
        "fixed": ([0.1, 0.1], "0.1"),
        "single": (np.float32([0.3, -0.7]), "-0.7"),
        "never": ([np.nan, np.nan], "no value"),
    }
    traces = tuple(Trace(k, np.array([0, 300]), np.array(v)) for k, (v, _) in recorded.items())
    page = open_report(Run([result(traces=traces)], KINDS))
    point_at(page, 0.8)
    assert values(page)[:-1] == [text for _, text in recorded.values()]


def test_a_kind_ticked_in_the_key_alone_keeps_its_colour(open_report):
    def colours(part, side):
        paths = page.locator(part)
        return set(paths.evaluate_all(f"l => l.map(p => getComputedStyle(p).{side})"))

    page = open_report(Run([driving()], KINDS))
    blue, orange = "rgb(0, 114, 178)", "rgb(230, 159, 0)"
    parts = {".timeline .episodes": "fill", ".strip path": "fill", ".path g path": "stroke"}
    for left in ({orange}, {blue, orange}):
        page.locator(".key").get_by_text("speed low").click()
        assert [colours(*part) & {blue, orange} for part in parts.items()] == [left] * 3


def test_tables_and_the_cursor_tell_times_as_the_axis_does(open_report):
    timing = {"start": 1_700_000_000 * SECOND + 123_456, "step": 10 * SECOND}
    speed = Trace("v", np.array([0, 5]), np.array([0.0, 1]), unit="m/s")
    lengths = [10] * 11 + [70, 10, 10]
    page = open_report(Run([result(lengths, "AB" * 7, timing=timing, traces=(speed,))], KINDS))
    expect(page.locator("#unusual td.number")).to_have_text(["1100 s", "11 min 40 s"])
    point_at(page, 0.6)
    minutes, seconds = re.fullmatch(
        r"(.*) min = (.*) s", page.locator(".time").text_content()
    ).groups()
    assert (float(minutes), float(seconds)) == pytest.approx((20, 1200), rel=0.01)
    assert facts(page)["Duration"] == "11 min 40 s"
    expect(page.locator(".unit")).to_have_text("m/s")
