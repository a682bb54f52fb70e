import numpy as np

import episodes
from tests.search.planted import table

NAME = "<img src=x onerror=alert(1)>"


def test_the_example_stays_above_its_matches_and_names_stay_text(browser, tmp_path):
    def log(grasps, **options):
        values = table(grasps, **options).rename(columns={"force": NAME})
        return values.assign(mode=np.where(values.grip < -1, "<b>shut", "open"))

    logs = {"a": log([(12, 15), (40, 43)]), NAME: log([(5, 7)], seed=1, origin=1.7e9)}
    matches = episodes.find(logs, like="a", start=12, end=15, output=tmp_path)
    context = browser.new_context(viewport={"width": 1200, "height": 600}, offline=True)
    page, messages = context.new_page(), []
    page.on("console", lambda message: messages.append(message.text))
    page.goto((tmp_path / "matches.html").as_uri())

    rows = page.locator("#matches tbody tr")
    assert rows.locator(".name").all_inner_texts() == matches.log.tolist()
    assert {NAME, "grip", "mode"} < set(page.locator("#matches th .name").all_inner_texts())
    assert page.locator("img, b").count() == 0
    assert "s into the log" in rows.nth(1).inner_text()
    example, best = (row.locator("path").first.bounding_box() for row in (page, rows.first))
    assert example["y"] + example["height"] < best["y"]
    assert abs(example["width"] - best["width"]) < 5
    assert abs(example["height"] - best["height"]) < 10 < example["height"]
    rows.last.scroll_into_view_if_needed()
    assert 0 < page.locator("#example").bounding_box()["y"] < 100
    assert messages == []
    context.close()
