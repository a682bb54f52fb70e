"""The learning curve of separators: what each one saves, and precision and recall so far."""

from collections.abc import Sequence

from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import PercentFormatter

from episodes._phrases import counted
from episodes._reporting.figure.artists import NotebookFigure
from episodes._reporting.fonts import typeset
from episodes._reporting.palette import INK, MUTED, RULE, VOTES, kind_paints
from episodes._reporting.wording import shortened

_MAX_NAMES = 20
_UPRIGHT, _ROOM = 7, 28
"""Longer names than the first are slanted; those longer than the second go by their number."""


def draw_separator_curve(
    log: str, names: Sequence[str], gains: Sequence[float], scores: dict[str, Sequence[float]]
) -> Figure:
    """`scores` holds the curves to draw above the gains, if there are any."""
    figure = NotebookFigure(figsize=(9, 5.5), dpi=130, layout="constrained")
    panels = figure.subplots(2 if scores else 1, sharex=True, squeeze=False)[:, 0]
    shown = f", the first {_MAX_NAMES} shown" if len(names) > _MAX_NAMES else ""
    title, families = typeset(f"{shortened(log, 60)}: {counted(len(names), 'separator')}{shown}")
    panels[0].set_title(title, loc="left", color=INK, family=families, parse_math=False)
    if scores:
        _draw_scores(panels[0], scores)
    _draw_gains(panels[-1], names[:_MAX_NAMES], gains[:_MAX_NAMES])
    for axes in panels:
        axes.spines[["top", "right"]].set_visible(False)
        axes.spines[["left", "bottom"]].set_color(MUTED)
        axes.grid(axis="y", color=RULE)
        axes.set_axisbelow(True)
    return figure


def _draw_scores(axes: Axes, scores: dict[str, Sequence[float]]) -> None:
    for (name, paint), marker in zip(kind_paints(scores).items(), "os", strict=True):
        axes.plot(
            scores[name][:_MAX_NAMES], marker=marker, markersize=4, color=paint.colour, label=name
        )
    axes.set_ylabel("of the separators so far")
    axes.legend(frameon=False, loc="lower right")


def _draw_gains(axes: Axes, names: Sequence[str], gains: Sequence[float]) -> None:
    bars = axes.bar(range(len(gains)), gains, width=0.6, color=VOTES)
    axes.bar_label(bars, [f"{gain:.2%}" for gain in gains], fontsize=7, color=MUTED, padding=2)
    axes.set_xlim(-0.7, max(len(gains), 4) - 0.3)
    axes.set_ylim(0, 1.12 * max(gains, default=1))
    axes.yaxis.set_major_formatter(PercentFormatter(1))
    axes.set_ylabel("description length saved")
    axes.set_xlabel("separator, in the order learned")
    texts = [typeset(name if len(name) <= _ROOM else f"#{i}") for i, name in enumerate(names, 1)]
    axes.set_xticks(range(len(names)), [text for text, _ in texts], parse_math=False, fontsize=9)
    slanted = any(len(text) > _UPRIGHT for text, _ in texts)
    for label, (_, families) in zip(axes.get_xticklabels(), texts, strict=True):
        label.set_fontfamily(families)
        if slanted:
            label.set(rotation=30, horizontalalignment="right", rotation_mode="anchor")
