"""Write the tutorial's logs, labels, printed output and pictures: python docs/tutorial/refresh.py

It runs the commands of tutorial.md in a scratch folder, and labels the report in headless
Chromium with the mouse and keys, from what the simulator knows. Chromium must be on the PATH.
"""

import os
import re
import shlex
import shutil
import subprocess
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory

import pandas as pd
from playwright.sync_api import Page, sync_playwright

from episodes._simulator import bags, simulate
from episodes._simulator.run import FLAGS

HERE = Path(__file__).resolve().parent
PAGE, IMAGES = HERE.parent / "tutorial.md", HERE.parent / "images"
SEEDS = {"monday.bag": 4, "tuesday.bag": 5}
STEPS = 2400
LABELLED_SECONDS = 240
SHORTEST_SECONDS = 2.5
"""At this zoom a shorter drag is a click."""
LINES = 32
BLOCK = re.compile(r"^```sh\n(.*?)^```\n(\n```text\n.*?^```\n)?", re.DOTALL | re.MULTILINE)


def write_logs() -> pd.DataFrame:
    """Without the behaviour, or the controllers that give it away. Gives the first log's run."""
    runs = {name: simulate("long", seed=seed, steps=STEPS) for name, seed in SEEDS.items()}
    for name, run in runs.items():
        (HERE / name).unlink(missing_ok=True)
        bags.write_ros1(run.drop(columns=["label", *FLAGS]), HERE / name)
    return runs["monday.bag"]


def printed_by(line: str, folder: Path) -> str:
    command = [sys.executable, "-m", *shlex.split(line)]
    environment = os.environ | {"COLUMNS": "100", "EPISODES_CACHE_DIR": str(folder / ".cache")}
    return subprocess.check_output(command, cwd=folder, env=environment, text=True)


@contextmanager
def opened(report: Path) -> Iterator[Page]:
    with sync_playwright() as driver:
        browser = driver.chromium.launch(executable_path=shutil.which("chromium"))
        page = browser.new_page(viewport={"width": 1280, "height": 1500})
        page.goto(report.as_uri())
        page.locator(".tick").first.wait_for()
        yield page


def point_at(page: Page, share: float) -> None:
    axis = page.locator(".timeline .axis").first.bounding_box()
    page.mouse.move(axis["x"] + 0.5 + share * (axis["width"] - 1), axis["y"] - 100)


def photograph(page: Page, top: str, bottom: str, name: str) -> None:
    first, last = (page.locator(part).first.bounding_box() for part in (top, bottom))
    height = last["y"] + last["height"] - first["y"] + 1
    page.screenshot(
        path=IMAGES / name, clip={"x": 0, "y": first["y"], "width": 1280, "height": height}
    )


def label(page: Page, run: pd.DataFrame) -> None:
    length = STEPS * run["time"][1]
    starts = run[run["label"] != run["label"].shift()]
    page.keyboard.press("l")
    for start, end, name in zip(starts["time"], starts["time"][1:], starts["label"], strict=False):
        if start >= LABELLED_SECONDS:
            break
        if end - start < SHORTEST_SECONDS:
            continue
        page.keyboard.down("Alt")
        point_at(page, start / length)
        page.mouse.down()
        point_at(page, end / length)
        page.mouse.up()
        page.keyboard.up("Alt")
        page.keyboard.type(name)
        page.keyboard.press("Enter")
    page.keyboard.press("Escape")
    with page.expect_download() as download:
        page.keyboard.press("Control+s")
    download.value.save_as(HERE / "labels.csv")


def use_report(folder: Path, run: pd.DataFrame) -> None:
    with opened(folder / "out" / "first" / "report.html") as page:
        page.get_by_role("button", name="Coarse").click()
        point_at(page, 0.42)
        photograph(page, "#toolbar", ".panes", "report.png")
        label(page, run)
        page.reload()
        page.locator(".edit-row").wait_for()
        point_at(page, 0.75)
        photograph(page, "#toolbar", ".timeline", "labelling.png")
    shutil.copy(HERE / "labels.csv", folder)


def main() -> None:
    run = write_logs()
    with TemporaryDirectory() as scratch:
        folder = Path(scratch)
        for name in SEEDS:
            shutil.copy(HERE / name, folder)

        def refreshed(block: re.Match[str]) -> str:
            if "labels.csv" in block[1] and not (folder / "labels.csv").exists():
                use_report(folder, run)
            printed = [printed_by(line, folder) for line in block[1].splitlines()]
            lines = [line.rstrip() for line in printed[-1].strip().splitlines()]
            text = "\n".join(lines[:LINES] + ["..."] * (len(lines) > LINES))
            return f"```sh\n{block[1]}```\n" + (f"\n```text\n{text}\n```\n" if block[2] else "")

        PAGE.write_text(BLOCK.sub(refreshed, PAGE.read_text("utf-8")), "utf-8")
        sample = shlex.quote(str(HERE.parents[1] / "sample_logs" / "long.csv"))
        printed_by(f"episodes segment {sample} --labels behaviour -o scored", folder)
        shutil.copy(folder / "scored" / "timelines" / "long.csv.png", IMAGES / "timeline.png")
        shutil.copy(folder / "out" / "path.png", IMAGES / "path.png")


if __name__ == "__main__":
    main()
