import shutil
from pathlib import Path

import pytest

from episodes._reporting.report import write_report
from episodes._results.scoring import score_run
from episodes._span import Span

QUIET = (
    "--disable-gpu",
    "--disable-quic",
    "--no-first-run",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
)


@pytest.fixture(scope="package")
def browser():
    playwright = pytest.importorskip("playwright.sync_api")
    chromium = shutil.which("chromium") or shutil.which("chromium-browser")
    if not chromium:
        pytest.skip("no chromium on PATH")
    with playwright.sync_playwright() as driver:
        launched = driver.chromium.launch(executable_path=chromium, args=QUIET)
        yield launched
        launched.close()


@pytest.fixture
def open_report(browser, tmp_path):
    """Opens a run's report offline. Any error in the page, or request from it, fails the test."""
    context = browser.new_context(viewport={"width": 1200, "height": 1400}, offline=True)
    page, path = context.new_page(), tmp_path / "report.html"
    page.set_default_timeout(20_000)
    errors, requests = [], []
    page.on("pageerror", lambda error: errors.append(str(error)))
    page.on("console", lambda message: errors.append(message.text))
    page.on("request", lambda request: requests.append(request.url))

    def open_it(run):
        """Or the report in a folder."""
        if isinstance(run, Path):
            page.goto((run / path.name).as_uri())
        else:
            write_report(run, score_run(run, Span(0.5, "seconds")), path)
            page.goto(path.as_uri())
        page.locator(".tick").first.wait_for()
        return page

    yield open_it
    context.close()
    assert errors == []
    assert all(url.startswith("data:") or url.endswith("/report.html") for url in requests)
