"""Small results whose right answers are known by construction."""

from dataclasses import replace

import numpy as np

from episodes._evaluation.labels import Labels
from episodes._log import Skipped
from episodes._methods.types import Reason, Segmentation
from episodes._results.run import Group, LogResult, PathTrace, Run, Trace
from episodes._timeline.timeline import Axis

SECOND = 10**9
YEAR = 365 * 86400 * SECOND
KINDS = {"A": "speed high", "B": "speed low", "C": "gripper shut"}
AWKWARD = '</script><img src=x onerror="window.ran=1">{{7*7}} $x^_$ [/red] :fire: \x1b[2J\u202e速度'


def axis(steps, start=0, step=SECOND // 10, holes=None, clocked=True):
    """`holes` gives the nanoseconds missing before each step that follows a gap."""
    times = start + np.arange(steps, dtype=np.int64) * step
    for first, length in (holes or {}).items():
        times[first:] += length
    return Axis(times, int(times[-1]) + step, clocked, np.array(sorted(holes or ()), dtype=int))


def result(lengths=(100, 200, 100, 200), kinds="ABAB", log="run.csv", timing=None, **fields):
    """Episodes of these lengths in steps, ten steps to the second."""
    steps, boundaries = sum(lengths), np.cumsum(lengths)[:-1]
    votes = np.zeros(steps)
    votes[boundaries] = 5
    reasons = (Reason(("speed",), ("divergence",)),) * len(boundaries)
    found = Segmentation(boundaries, votes, np.full(len(boundaries), 0.75), reasons, tuple(kinds))
    speed = Trace("speed", np.append(0, boundaries), np.arange(len(lengths)) % 2 * 1.5)
    return LogResult(log, axis(steps, **timing or {}), found, **{"traces": (speed,)} | fields)


def labelled(**fields):
    """Hits at 10 s and 40 s, a false alarm at 30 s, and misses at 20 s and 50 s."""
    labels = Labels(np.array([0, 100, 200, 400, 500]), ("go", "stop", "go", "stop", "turn"))
    return result(labels=labels, **fields)


def three_scales():
    fine = result((50, 50, 100, 100, 100, 200), "ACBCAB").segmentation
    coarse, usual = result((300, 300), "BB").segmentation, result()
    return replace(usual, segmentation=replace(usual.segmentation, fine=fine, coarse=coarse))


def driving(**fields):
    """30 m east in 30 s, and then as far north."""
    steps = np.arange(600)
    x, y = np.minimum(steps, 300) / 10, np.maximum(steps - 300, 0) / 10
    return result(path=PathTrace("/odom", ("east", "north"), steps, x, y), **fields)


def text(words, log="story.txt"):
    """Each word is a sequence of symbols."""
    symbols = tuple(symbol for word in words for symbol in word)
    timing = {"step": SECOND, "clocked": False}
    return result([len(word) for word in words], (), log, timing, symbols=symbols, traces=())


def awkward_run():
    """Every name that a user can choose holds markup of every sort."""
    skipped = (Skipped(AWKWARD, AWKWARD),)
    one = result(
        kinds=(AWKWARD, "B", AWKWARD, "B"),
        log=AWKWARD,
        traces=(Trace(AWKWARD, np.array([0, 300]), np.array([0.0, 1.0]), (AWKWARD, "$")),),
        labels=Labels(np.array([0, 300]), (AWKWARD, "__proto__")),
        skipped=skipped,
        notes=(AWKWARD,),
    )
    groups = (Group(1, (AWKWARD,)), Group(1, ("x",)))
    results = [one, text([AWKWARD, "ok"], log="not utf-8 \udcff.txt")]
    return Run(results, {AWKWARD: AWKWARD, "B": ""}, groups, skipped, {AWKWARD: AWKWARD})
