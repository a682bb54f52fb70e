"""The papers' experiments on the data at hand: python -m benchmarks.papers [EXPERIMENT...]"""

import argparse
import time
from collections.abc import Callable
from functools import partial
from typing import Any

import episodes
from benchmarks.papers_texts import FITS, letters, many_letters, segment_symbols, whole_text
from benchmarks.tables import print_header, print_row
from episodes._evaluation.scores import Baseline
from episodes._methods.sequence.consensus import MEASURES
from episodes._methods.sequence.experts import EXPERTS
from episodes._simulator.run import FLAGS, simulate

METHOD_NAMES = ("voting", "consensus", "bootstrap", "sequitur", "mbdp1", "auto")
SCORES = ("F", "Recall", "Precision", "Exact", "Dangling", "Lost")


def scored(source: Any, **options: Any) -> episodes.Scores:
    scores = episodes.segment(source, jobs=1, cache=False, progress=False, **options).scores
    assert scores is not None
    return scores


def print_scores(name: str, scores: Baseline) -> None:
    shares = (
        scores.f1,
        scores.recall,
        scores.precision,
        scores.exact,
        scores.dangling,
        scores.lost,
    )
    print_row(name, *(f"{share:.3f}" for share in shares))


def methods() -> None:
    """Methods and baselines on 50,000 letters of Orwell"""
    text = letters("orwell", 50_000)
    print_header("Method", *SCORES)
    for method in METHOD_NAMES:
        print_scores(method, scores := scored(text, method=method))
    print_scores("all locations", scores.all_locations)
    print_scores("random", scores.random)
    length = 50_000 / (scores.true + 1)
    print_scores("voting, told the mean length", scored(text, method="voting", length=length))
    print_scores("voting, by description length", scored(text, method="voting", window="mdl"))
    print_scores("sequitur, depth 5", scored(text, method="sequitur", depth=5))


def experts() -> None:
    """Each expert alone, on the same letters"""
    text = letters("orwell", 50_000)
    print_header("Expert", *SCORES)
    for expert in EXPERTS:
        print_scores(
            f"voting, {expert}", scored(text, method="voting", experts=expert, threshold=2)
        )
    for expert in MEASURES:
        print_scores(f"consensus, {expert}", scored(text, method="consensus", experts=expert))


def texts() -> None:
    """F on whole texts, and on short ones"""
    as_written = {"keep_case": True, "keep_punctuation": True}
    rows: list[tuple[str, str, dict[str, bool]]] = [
        ("br87, symbols as written", whole_text("br87"), as_written),
        *((name, whole_text(name), {}) for name in ("br87", "orwell", "twain", "zarathustra")),
        *((f"{name}, 19,163", letters(name, 19_163), {}) for name in ("orwell", "zarathustra")),
        ("orwell, 2,000", letters("orwell", 2000), {}),
    ]
    print_header("Text", *METHOD_NAMES)
    for name, text, options in rows:
        print_row(name, *(f"{scored(text, method=m, **options).f1:.3f}" for m in METHOD_NAMES))


def transfer() -> None:
    """F on Orwell's letters 10,001 to 20,000, having learned on other text"""
    target = letters("orwell", 20_000, start=10_000)
    sources = {
        "the same letters": target,
        "the 10,000 before": letters("orwell", 10_000),
        "100,000 of Twain": letters("twain", 100_000),
        "100,000 of Nietzsche": letters("zarathustra", 100_000),
    }
    print_header("Learned on", "voting", "auto")
    for name, text in sources.items():
        models = (episodes.fit(text, method=m, jobs=1, progress=False) for m in ("voting", "auto"))
        print_row(name, *(f"{scored(target, model=model).f1:.3f}" for model in models))


def lost() -> None:
    """Lost words of Orwell, by corpus size and window"""
    windows = range(3, 9)
    print_header("Letters", *(f"Window {window}" for window in windows))
    for size in (1000, 3000, 10_000, 30_000, 100_000):
        text = letters("orwell", size)
        shares = (scored(text, method="voting", window=window).lost for window in windows)
        print_row(f"{size:,}", *(f"{share:.3f}" for share in shares))


def robot() -> None:
    """The simulated robot's eight controllers, by the paper's ±1 step rule"""
    print_header("Episodes, streams", *SCORES)
    for regime, steps in (("short", 17_798), ("long", 8923)):
        log = simulate(regime, seed=0, steps=steps)[["time", *FLAGS, "label"]]
        for streams in ("hash", "channels"):
            scores = scored(log, method="voting", streams=streams, labels="label", matching="paper")
            print_scores(f"{regime}, {streams}", scores)


def separators() -> None:
    """Separators of the first 200,000 characters"""
    print_header("Text", "First six", "Saved by the first two", "Learned", "Precision", "Recall")
    for name in ("twain", "zarathustra"):
        found = episodes.separators(whole_text(name)[:200_000])
        assert found.precision
        assert found.recall
        print_row(
            name,
            " ".join(map(repr, found.separators[:6])),
            ", ".join(f"{gain:.3f}" for gain in found.gains[:2]),
            len(found.separators),
            f"{found.precision[-1]:.3f}",
            f"{found.recall[-1]:.3f}",
        )


def speed() -> None:
    """Warm seconds to learn and cut"""
    symbols, prose = many_letters(500_000), whole_text("twain") + whole_text("zarathustra")
    jobs: dict[str, Callable[[int], object]] = {
        method: partial(lambda name, size: segment_symbols(name, symbols[:size]), method)
        for method in FITS
    }
    jobs["separators"] = lambda size: episodes.separators(prose[:size])
    print_header("Method", "50,000 symbols", "500,000", "Growth", "Against voting, at each")
    voting: list[float] = []
    for name, job in jobs.items():
        job(10_000)
        small, large = (_seconds(partial(job, size)) for size in (50_000, 500_000))
        voting = voting or [small, large]
        against = f"{small / voting[0]:.1f}x, {large / voting[1]:.1f}x"
        print_row(name, f"{small:.3f}", f"{large:.3f}", f"{large / small:.1f}x", against)


def _seconds(job: Callable[[], object]) -> float:
    """The best of as many runs as fit in a second, and at least one."""
    times: list[float] = []
    while sum(times) < 1:
        began = time.perf_counter()
        job()
        times.append(time.perf_counter() - began)
    return min(times)


EXPERIMENTS = {
    experiment.__name__: experiment
    for experiment in (methods, experts, texts, transfer, lost, robot, separators, speed)
}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("names", nargs="*", metavar="EXPERIMENT", help=", ".join(EXPERIMENTS))
    names = parser.parse_args().names or list(EXPERIMENTS)
    if unknown := set(names) - set(EXPERIMENTS):
        parser.error(f"no experiment named {', '.join(sorted(unknown))}")
    for name in names:
        print(f"\n## {EXPERIMENTS[name].__doc__}\n")
        EXPERIMENTS[name]()


if __name__ == "__main__":
    main()
