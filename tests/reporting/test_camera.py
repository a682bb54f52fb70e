"""Camera pictures in the report."""

import base64
import io
import re

import numpy as np
import pytest
from PIL import Image

import episodes
from episodes._readers.options import ReadOptions
from episodes._reporting.layout.ruler import Ruler
from episodes._reporting.page.pictures import Album
from tests.bags.making import FLOAT, ticking, write
from tests.pipeline.helpers import run
from tests.reporting.pointing import point_at
from tests.reporting.test_report import unpacked

STATES = np.repeat([0, 2, 1, 0], 50)


@pytest.fixture
def bag(tmp_path):
    """Its camera is as bright as its one channel is high."""
    size = {"encoding": "mono8", "height": 6, "width": 8, "step": 8}
    frames = [size | {"data": np.full(48, 100 * state, np.uint8)} for state in STATES]
    records = ticking("/x", FLOAT, [{"data": float(state)} for state in STATES])
    records += ticking("/camera", "sensor_msgs/msg/Image", frames)
    return write(tmp_path, "ros1", sorted(records, key=lambda record: record[2]))


def state_in(url):
    return round(np.mean(Image.open(io.BytesIO(base64.b64decode(url.partition(",")[2])))) / 100)


def pictures_in(report):
    (packed,) = re.findall(r'data-packed="([^"]+)"', report.read_text("utf-8"))
    return [state_in(url) for url in unpacked(packed).get("pictures", {}).get("urls", [])]


def test_each_episode_shows_its_own_picture(bag, tmp_path, open_report):
    episodes.segment(bag, count=4, output=tmp_path / "out")
    page = open_report(tmp_path / "out")
    row = page.locator(".timeline image").evaluate_all(
        "all => all.map(each => [Number(each.getAttribute('x')), each.getAttribute('href')])"
    )
    assert [state_in(url) for _, url in sorted(row)] == [0, 2, 1, 0]
    point_at(page, 0.26)
    assert state_in(page.locator(".camera img").get_attribute("src")) == 2


def test_pictures_are_left_out_when_asked_and_when_the_bag_has_changed(bag, tmp_path):
    out = tmp_path / "out"
    report = out / "report.html"
    result = episodes.segment(bag, count=4, output=out, camera=False)
    assert pictures_in(report) == []
    run("plot", out)
    assert pictures_in(report) == []
    run("plot", out, "--camera")
    assert set(pictures_in(report)) == {0, 1, 2}
    with bag.open("ab") as file:
        file.write(b"\0")
    result.save(out, camera=True)
    assert pictures_in(report) == []


def test_many_bags_share_the_room(bag):
    (log_result,) = episodes.segment(bag, count=4)._run.results
    album = Album(ReadOptions(), logs=60, room=30_000)
    taken = [album.pictures(log_result, Ruler.of(log_result.axis)) for _ in range(60)]
    assert 20_000 < sum(len(url) for each in taken if each for url in each["urls"]) <= 30_000
    assert taken[0]
    assert taken[-1] is None
