import base64
import json
import re
import weakref
import zlib
from collections.abc import Sequence

import numpy as np
import pytest

from episodes._log import Skipped
from episodes._reporting import report
from episodes._reporting.notebook import to_html
from episodes._reporting.page.payload import ScaleView, pack
from episodes._reporting.summary.digest import digest_of
from episodes._reporting.summary.unusual import unusual_episodes
from episodes._results.run import Run, Trace
from episodes._results.scoring import score_run
from tests.reporting.samples import KINDS, YEAR, awkward_run, labelled, result


def section(page, name):
    """Its words, without tags."""
    (markup,) = re.findall(rf'<section id="{name}".*?</section>', page, re.DOTALL)
    return " ".join(re.sub("<[^>]*>", " ", markup).split())


def page_of(run, tmp_path):
    report.write_report(run, score_run(run), tmp_path / "report.html")
    return (tmp_path / "report.html").read_text(encoding="utf-8")


def unpacked(packed):
    return json.loads(zlib.decompress(base64.b64decode(packed)).partition(b"\0")[0])


def unusual_in(*results):
    found = unusual_episodes(digest_of(Run(results, KINDS)).kinds.values())
    return [(each.sighting.log, each.sighting.episode, each.why) for each in found]


def test_the_report_has_kinds_scores_settings_and_what_was_skipped(tmp_path):
    first = labelled(skipped=(Skipped("/camera", "an image"),), notes=("was cut off",), taught=True)
    logs = [first, result((100, 400, 50), "ABC", "b.csv")]
    page = page_of(
        Run(logs, KINDS, (), (Skipped("c.bag", "is empty"),), {"length": "5s"}), tmp_path
    )
    assert ">7 episodes of 3 kinds in 2 logs (115 s)</span></h1>" in page
    assert "B speed low 3 2 70% 20 s 20 s 40 s" in section(page, "kinds")
    assert section(page, "kinds").endswith("From A B C A 3 B 1 1 C")
    scores = section(page, "scores")
    assert "Found (taught) 0.667 0.500 0.571" in scores
    assert all(part in scores for part in ("Random", "All locations", "F1 against tolerance"))
    for remark in ("c.bag is empty", "an image /camera (1)", "run.csv was cut off"):
        assert remark in section(page, "skipped")
    assert "length 5s" in section(page, "settings")


def test_a_run_in_which_every_log_failed_has_a_report(tmp_path):
    page = page_of(Run([], failures=(Skipped("a.bag", "is empty"),)), tmp_path)
    assert "a.bag is empty" in section(page, "skipped")


def test_long_rare_and_short_episodes_come_first():
    usual = result([100] * 20, "AB" * 10)
    odd = result((100, 900, 100, 10, 100, 100), "ABABCA", "odd")
    assert unusual_in(usual, usual, odd) == [
        ("odd", 1, "Long: 9 times the usual 10 s"),
        ("odd", 4, "Rare kind: 1 of 46 episodes"),
        ("odd", 3, "Short: 10% of the usual 10 s"),
    ]


def test_jitter_gaps_and_the_ends_of_a_recording_are_not_unusual():
    lengths = [3, *np.random.default_rng(0).integers(90, 110, 30), 2]
    assert unusual_in(result(lengths, "AB" * 16, timing={"holes": {555: YEAR}})) == []


@pytest.mark.parametrize("budget", [10_000, 100_000])
def test_a_crowded_log_is_packed_into_its_budget(budget):
    random = np.random.default_rng(0)
    lengths = random.integers(1, 20, 10_000)
    steps = np.arange(lengths.sum())
    crowded = result(
        lengths,
        random.choice(list(KINDS), len(lengths)).tolist(),
        timing={"holes": dict.fromkeys(range(50, 90_000, 100), 10**12)},
        traces=(Trace("noise", steps, random.random(len(steps))),) * 8,
    )
    packed = pack(crowded, KINDS, {"default": ScaleView(linked=[7777])}, budget)
    content = unpacked(packed)["scales"]["default"]
    assert budget / 2 < len(packed) <= budget
    assert content["thinned"]
    assert 7777 in np.cumsum(np.add(content["episodes"]["passed"], 1)) - 1


class Fleet(Sequence):
    """Makes each result when it is asked for, and notes how many were alive at once."""

    def __init__(self):
        self.alive, self.most_alive = weakref.WeakSet(), 0

    def __len__(self):
        return 60

    def __getitem__(self, index):
        stalled = range(len(self))[index] == 55
        made = result((100, 5000 if stalled else 200, 100, 200), log=f"{index}.bag")
        self.alive.add(made)
        self.most_alive = max(self.most_alive, len(self.alive))
        return made


def test_a_fleet_is_counted_whole_listed_in_part_and_never_held_in_memory(tmp_path, monkeypatch):
    monkeypatch.setattr(report, "MAX_LOGS", 20)
    fleet = Fleet()
    page = page_of(Run(fleet, KINDS), tmp_path)
    assert re.findall(r'<details id="log-(\d+)"', page) == [*map(str, range(20)), "55"]
    assert "Of 60 logs, 21 are listed" in section(page, "logs")
    assert "240 episodes" in page
    assert fleet.most_alive <= 3


def test_a_notebook_shows_timeline_and_summary_without_script():
    run = awkward_run()
    page = to_html(run, score_run(run))
    pictures = re.findall(r'<img src="data:image/png;base64,([^"]+)"', page)
    assert [base64.b64decode(picture)[1:4] for picture in pictures] == [b"PNG"] * 2
    assert page.count("<img") == 2
    assert "script>" not in page
    assert all(part in page for part in ("6 episodes of 2 kinds", "Tolerance", "Random", "|ok"))
    page.encode()
