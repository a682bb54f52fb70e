"""What figures and the report cost, and how quick the page is: python -m benchmarks.report

`drawing` runs `segment` with and without them in one process, as a command and as a warm call.
`page` opens large reports in headless Chromium, which must be on the PATH.
"""

import argparse
import os
import resource
import shutil
import subprocess
import sys
from collections.abc import Callable, Iterator
from pathlib import Path
from tempfile import TemporaryDirectory, mkdtemp

import numpy as np
import pandas as pd
from playwright.sync_api import Page, sync_playwright

import episodes
from benchmarks.fleet_logs import STEPS, simulated_runs, write_tables
from benchmarks.tables import print_header, print_row

_LOGS = 40
_ROUNDS = 3
_GESTURES = {
    "move the cursor": "key(',')",
    "zoom": "key(round % 2 ? '-' : '+')",
    "label an episode": "key('Enter')",
}
_TIMED = """() => {
  const timeline = document.querySelector('.timeline');
  const key = (key) => timeline.dispatchEvent(new KeyboardEvent('keydown', {key, bubbles: true}));
  for (let round = 0; round < 10; round++) GESTURE, timeline.getBoundingClientRect();
}"""


def processor_seconds(work: Callable[[], object]) -> float:
    def used() -> float:
        usages = map(resource.getrusage, (resource.RUSAGE_SELF, resource.RUSAGE_CHILDREN))
        return sum(usage.ru_utime + usage.ru_stime for usage in usages)

    before = used()
    work()
    return used() - before


def drawing(scratch: Path, runs: list[pd.DataFrame]) -> None:
    logs = write_tables(scratch / "few", runs, _LOGS)

    def command(plots: bool) -> None:
        flags = ["--jobs", "1", "--no-progress", "--no-cache", *([] if plots else ["--no-plots"])]
        line = [sys.executable, "-m", "episodes", "segment", logs, "-o", mkdtemp(dir=scratch)]
        subprocess.run([*line, *flags], stdout=subprocess.DEVNULL, check=True)

    def call(plots: bool) -> None:
        episodes.segment(logs, output=mkdtemp(dir=scratch), jobs=1, plots=plots)

    call(plots=True)  # Compiles the kernels.
    print(f"{_LOGS} simulated logs of {STEPS:,} steps; processor time, the best of {_ROUNDS}.\n")
    print_header("run", "--no-plots", "with figures and report", "ratio")
    for name, run in {"the command": command, "a warm call": call}.items():
        rounds = [
            [processor_seconds(lambda: run(plots)) for plots in (False, True)]  # noqa: B023
            for _ in range(_ROUNDS)
        ]
        bare, full = np.min(rounds, axis=0)
        print_row(name, f"{bare:.2f} s", f"{full:.2f} s", f"{full / bare:.2f}")


def page(scratch: Path, runs: list[pd.DataFrame]) -> None:
    repeats = round(36_000 / (STEPS * runs[0]["time"].diff().median()))
    long = pd.concat(runs[n % len(runs)] for n in range(repeats))
    long["time"] = np.arange(len(long)) * runs[0]["time"].diff().median()
    sources = {"500 logs": write_tables(scratch / "many", runs, 500), "one ten-hour log": long}
    model = episodes.fit(runs[0])
    print_header("report", "episodes", "size", "open", *_GESTURES)
    with sync_playwright() as driver:
        browser = driver.chromium.launch(executable_path=shutil.which("chromium"))
        for name, source in sources.items():
            output = Path(mkdtemp(dir=scratch))
            found = episodes.segment(source, model=model, output=output).episodes
            report, tab = output / "report.html", browser.new_page()
            opening, *gestures = page_seconds(tab, report)
            size = f"{report.stat().st_size / 1e6:.1f} MB"
            cells = (f"{seconds * 100:.0f} ms" for seconds in gestures)
            print_row(name, f"{len(found):,}", size, f"{opening:.2f} s", *cells)


def page_seconds(tab: Page, report: Path) -> Iterator[float]:
    """The processor time of the page's main thread: to open, and for ten of each gesture."""
    tools = tab.context.new_cdp_session(tab)
    tools.send("Performance.enable", {"timeDomain": "threadTicks"})

    def used() -> float:
        metrics = tools.send("Performance.getMetrics")["metrics"]
        return next(each["value"] for each in metrics if each["name"] == "ThreadTime")

    tab.goto(report.as_uri())
    tab.locator(".tick").first.wait_for()
    yield used()
    tab.keyboard.press("l")
    tab.keyboard.press("ArrowRight")
    for gesture in _GESTURES.values():
        before = used()
        tab.evaluate(_TIMED.replace("GESTURE", gesture))
        yield used() - before


def main() -> None:
    parts = {"drawing": drawing, "page": page}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", choices=parts)
    only = parser.parse_args().only
    runs = simulated_runs()
    with TemporaryDirectory() as scratch:
        os.environ["EPISODES_CACHE_DIR"] = str(Path(scratch) / "cache")
        for name in [only] if only else parts:
            parts[name](Path(scratch), runs)
            print()


if __name__ == "__main__":
    main()
