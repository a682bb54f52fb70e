"""The report as a user meets it, in headless Chromium."""

import re

import pytest

from episodes._reporting.layout.ruler import Ruler
from episodes._reporting.layout.ticks import ticks
from episodes._reporting.wording import printable
from episodes._results.outcome import Run
from tests.reporting.samples import AWKWARD, KINDS, YEAR, awkward_run, labelled, outcome, text

expect = pytest.importorskip("playwright.sync_api").expect


def readings(page):
    return page.locator(".tick").all_text_contents()


def point_at(page, share):
    """Move the pointer onto the first timeline's episodes, a share of the way across."""
    band = page.locator(".timeline .episodes").first
    band.scroll_into_view_if_needed()
    across, down = page.locator(".timeline .axis").first.bounding_box(), band.bounding_box()
    page.mouse.move(across["x"] + share * across["width"], down["y"] + down["height"] / 2)


def drag(page, first, last):
    point_at(page, first)
    page.mouse.down()
    point_at(page, last)
    page.mouse.up()


def facts(page):
    names, values = (page.locator(f"#tooltip {tag}").all_text_contents() for tag in ("dt", "dd"))
    return dict(zip(names, values, strict=True))


def test_hover_tells_of_the_episode_under_the_pointer(open_report):
    page = open_report(Run([labelled()], KINDS))
    point_at(page, 0.25)
    expect(page.locator("#tooltip strong")).to_have_text("Episode 1")
    assert facts(page) == {
        "Kind": "B: speed low",
        "From": "10 s",
        "To": "30 s",
        "Duration": "20 s",
        "Label here": "stop",
        "Confidence": "0.75",
        "Cut by channels": "speed",
        "Cut by experts": "divergence",
    }
    page.mouse.move(0, 0)
    expect(page.locator("#tooltip")).to_be_hidden()
    marks = page.locator("[data-verdict]").evaluate_all(
        "paths => paths.map(p => [p.dataset.verdict, p.getAttribute('d').split('M').length - 1])"
    )
    assert dict(marks) == {"hit": 2, "miss": 2, "false alarm": 1}


def test_zoom_by_drag_buttons_keys_and_wheel(open_report):
    page = open_report(Run([outcome()], KINDS))
    whole = readings(page)
    assert (whole[0], whole[-1]) == ("0", "60")
    drag(page, 29.5 / 60, 40.5 / 60)
    assert readings(page) == [str(second) for second in range(30, 41)]
    point_at(page, 0.5)
    assert facts(page)["From"] == "30 s"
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
    jumping = outcome(timing={"holes": {300: 50 * YEAR}})
    page = open_report(Run([jumping], KINDS))
    ruler = Ruler.of(jumping.axis)
    assert readings(page) == list(ticks(ruler, 0, ruler.width).values())
    point_at(page, 0.5)
    expect(page.locator("#tooltip")).to_contain_text("Gap in the recordingDuration50 years")
    point_at(page, 0.6)
    assert facts(page)["From"] == f"{50 * 365 * 86400 + 30} s"


def test_names_stay_text(open_report):
    page = open_report(awkward_run())
    point_at(page, 0.1)
    shown = printable(AWKWARD)
    assert facts(page)["Kind"] == f"{shown}: {shown}"
    assert page.locator("summary bdi").all_text_contents() == [shown, "not utf-8 \\udcff.txt"]
    assert shown in page.locator(".timeline .name").all_text_contents()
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
    logs = [outcome(log=f"day/{number:03}.bag") for number in range(500)]
    logs[444] = outcome((100, 2000, 100, 200), log="day/444.bag")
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
    page.click("#log-444 summary")
    expect(page.locator("#log-444 .timeline")).to_have_count(0)


def test_print_has_every_log_and_no_controls(open_report):
    page = open_report(Run([labelled(log=f"{number}.bag") for number in range(30)], KINDS))
    page.emulate_media(media="print")
    expect(page.locator("summary:visible")).to_have_count(30)
    expect(page.locator("button:visible")).to_have_count(0)
    expect(page.locator(".timeline")).to_be_visible()
    assert 2 <= len(re.findall(rb"/Type /Page\b", page.pdf(format="A4"))) <= 4
