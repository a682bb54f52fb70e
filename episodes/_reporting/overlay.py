"""Episodes as shaded spans on a caller's own Matplotlib axes."""

from collections.abc import Mapping, Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection

from episodes._arrays import SECOND
from episodes._reporting.figure.artists import literal
from episodes._reporting.layout.bands import episode_band
from episodes._reporting.layout.ruler import Ruler
from episodes._reporting.layout.view import times_of
from episodes._reporting.palette import INK, WITHOUT_KIND
from episodes._reporting.wording import leading_clauses, shortened
from episodes._results.run import LogResult, Trace
from episodes._span import Moment

_OPACITY = 0.3


def draw_over(
    axes: Axes,
    result: LogResult,
    traces: Sequence[Trace],
    *,
    kinds: Mapping[str, str],
    start: Moment | None = None,
    end: Moment | None = None,
) -> None:
    """Times are seconds on the log's clock. Each kind and trace has a label for `axes.legend()`."""
    ruler, band = Ruler.of(result.axis), episode_band(result, kinds)
    left, right = np.array(times_of(result.log, ruler, start, end)) / SECOND
    was_empty = not axes.has_data()
    edges = ruler.times(np.append(band.starts, len(result.axis))) / SECOND
    corners = np.stack([edges[:-1], edges[1:], edges[1:], edges[:-1]], axis=1)
    spans = np.dstack([corners, np.broadcast_to([0, 0, 1, 1], corners.shape)])
    names = np.array(band.names)
    for name in dict.fromkeys([*band.paints, *band.names]):
        if not len(own := np.flatnonzero(names == name)):
            continue
        paints = [band.paint(number) or WITHOUT_KIND[0] for number in own.tolist()]
        words = ": ".join(filter(None, [name, leading_clauses(kinds.get(name or "", ""), 40)]))
        shading = PolyCollection(
            list(spans[own]),
            facecolor=[paint.colour for paint in paints],
            edgecolor="white",
            hatch=paints[0].hatch or None,
            alpha=_OPACITY,
            zorder=0,
            label=_label(words),
            transform=axes.get_xaxis_transform(),
        )
        axes.add_collection(shading, autolim=False)
    for trace in traces:
        times = ruler.times(np.append(trace.steps, len(result.axis))) / SECOND
        style = {"color": INK} if len(traces) == 1 and was_empty else {}
        values = np.append(trace.values, trace.values[-1:])
        axes.plot(times, values, drawstyle="steps-post", lw=1, label=_label(trace.title), **style)  # type: ignore[arg-type]
    if was_empty:
        _name_axes(axes, traces, result.axis.clocked)
    if was_empty or start is not None or end is not None:
        axes.set_xlim(left, right)


def _name_axes(axes: Axes, traces: Sequence[Trace], clocked: bool) -> None:
    axes.set_xlabel("time (s)" if clocked else "step")
    if len(traces) == 1:
        (trace,) = traces
        axes.set_ylabel(_label(trace.title + (f" ({trace.unit})" if trace.unit else "")))
        if trace.categories:
            axes.set_yticks(range(len(trace.categories)), map(_label, trace.categories))


def _label(text: str) -> str:
    """The caller makes the legend, so a dollar sign must not start a formula there."""
    return literal(shortened(text, 60))[0].replace("$", r"\$")
