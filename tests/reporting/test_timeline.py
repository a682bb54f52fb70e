import io
from dataclasses import replace
from itertools import combinations
from xml.etree import ElementTree

import matplotlib.figure  # noqa: F401 (Older releases warn as they are imported.)
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from matplotlib.colors import to_hex, to_rgb
from PIL import Image

from episodes._errors import SettingsError
from episodes._evaluation.labels import Labels
from episodes._phrases import printable
from episodes._reporting.figure import raster
from episodes._reporting.fonts import typeset
from episodes._reporting.layout.thinning import outline
from episodes._reporting.marked import marked_text
from episodes._reporting.palette import kind_paints
from episodes._reporting.timeline import draw_timeline, lay_out, save_timeline
from episodes._results.run import Trace
from episodes._span import Span
from tests.reporting.samples import (
    AWKWARD,
    KINDS,
    SECOND,
    YEAR,
    awkward_run,
    labelled,
    result,
    text,
)

pytestmark = pytest.mark.filterwarnings("error")


def drawn(figure, name):
    return figure.findobj(lambda artist: artist.get_gid() == name)


def written(figure):
    return [text.get_text() for axes in figure.axes for text in axes.texts]


def colours_by_start(figure):
    return {
        path.vertices[0, 0]: to_hex(boxes.get_facecolor()[0])
        for boxes in drawn(figure, "Episodes")
        for path in boxes.get_paths()
    }


def test_verdicts_are_where_they_belong_and_differ_in_shape():
    figure = draw_timeline(labelled(taught=True), kinds=KINDS, tolerance=Span(0.5, "seconds"))
    lines = {name: drawn(figure, name)[0] for name in ("hits", "misses", "false alarms")}
    places = {name: line.get_xdata().tolist() for name, line in lines.items()}
    assert places == {"hits": [10, 40], "misses": [20, 50], "false alarms": [30]}
    assert len({line.get_marker() for line in lines.values()}) == 3
    assert {"2 hits", "2 misses", "1 false alarm", "turn", "speed high"} <= set(written(figure))
    assert "±0.5 s" in written(figure)[1]
    assert "taught" in written(figure)[1]


@pytest.mark.parametrize("kinds", [KINDS, {}])
def test_a_kind_has_one_colour_in_every_log(kinds):
    first = colours_by_start(draw_timeline(result(kinds="ABCB"), kinds=kinds))
    second = colours_by_start(draw_timeline(result(kinds="CCBC"), kinds=kinds))
    assert (first[30], first[10]) == (second[0], second[30])


@pytest.mark.parametrize(
    "vision",
    [
        np.eye(3),
        [[0.112, 0.888, 0], [0.112, 0.888, 0], [0.004, -0.004, 1]],  # No red cones.
        [[0.293, 0.707, 0], [0.293, 0.707, 0], [-0.022, 0.022, 1]],  # No green cones.
    ],
)
def test_kinds_can_be_told_apart_with_colour_blindness(vision):
    paints = kind_paints(map(str, range(32))).values()
    linear = {paint: np.array(to_rgb(paint.colour)) ** 2.2 for paint in paints}
    seen = {paint: (vision @ light).clip(0) ** (1 / 2.2) for paint, light in linear.items()}
    assert len(seen) == 32
    for a, b in combinations(seen, 2):
        assert a.hatch != b.hatch or np.linalg.norm(seen[a] - seen[b]) > 0.2


def test_a_range_shows_and_counts_only_its_part():
    figure = draw_timeline(labelled(), kinds=KINDS, start="25s", end=45)
    assert figure.axes[0].get_xlim() == (25, 45)
    assert sorted(colours_by_start(figure)) == [25, 30, 40]
    assert "0 misses" in written(figure)


def test_each_group_has_the_plain_colours():
    paints = kind_paints(["1.A", "1.B", "2.A", "1.go", "2.stop"])
    assert paints["1.A"] == paints["2.A"] != paints["1.B"]
    assert paints["1.go"] != paints["2.stop"]


def test_crowded_episodes_get_a_close_up():
    whole, close_up = draw_timeline(result([10] * 400, "AB" * 200), kinds=KINDS).axes
    assert (whole.get_xlim(), close_up.get_xlim()) == ((0, 400), (187, 212))
    assert len(draw_timeline(result(), kinds=KINDS).axes) == 1


def test_a_gap_is_drawn_and_named():
    figure = draw_timeline(result(timing={"holes": {300: 3 * YEAR}}), kinds=KINDS)
    (gap,) = drawn(figure, "gaps")[0].get_paths()
    assert gap.get_extents().intervalx == pytest.approx([30, 33])
    assert "gap of 3 years" in written(figure)


@pytest.mark.parametrize(("suffix", "magic"), [("png", b"PNG"), ("svg", b"<svg"), ("pdf", b"%PDF")])
def test_any_name_is_saved_in_silence_and_alike_each_time(tmp_path, caplog, suffix, magic):
    run, paths = awkward_run(), [tmp_path / f"{name}.{suffix}" for name in "ab"]
    for path in paths:
        save_timeline(replace(run.results[0], log="हिन्दी 日本 \U00013000"), path, kinds=run.kinds)
    assert magic in paths[0].read_bytes()[:400]
    assert paths[0].read_bytes() == paths[1].read_bytes()
    assert [record for record in caplog.records if record.name.startswith("matplotlib")] == []


def test_names_are_text_in_an_svg(tmp_path):
    run = awkward_run()
    save_timeline(run.results[0], tmp_path / "a.svg", kinds=run.kinds)
    assert printable(AWKWARD) in ElementTree.parse(tmp_path / "a.svg").getroot().itertext()


def test_a_character_without_a_font_is_spelled_out():
    assert typeset("é\U00016b00")[0] in ("é\\U00016b00", "é\U00016b00")
    assert typeset("скорость") == ("скорость", ["DejaVu Sans"])


def test_a_figure_shows_itself_in_a_notebook_without_pyplot():
    assert draw_timeline(result(), kinds=KINDS)._repr_png_().startswith(b"\x89PNG")


def test_an_unknown_format_is_refused(tmp_path):
    with pytest.raises(SettingsError, match=r"\.png, \.svg or \.pdf"):
        save_timeline(result(), tmp_path / "a.bmp", kinds=KINDS)


def test_long_names_stay_on_the_page():
    name = "/W" * 400 + "/end"
    traces = (Trace(name, np.array([0, 9]), np.array([0.0, 1.0]), (name, "b")),)
    long = result(kinds=[name] * 4, log=name, traces=traces)
    figure = draw_timeline(long, kinds={name: name})
    figure.draw_without_rendering()
    for label in figure.axes[0].texts:
        extent = label.get_window_extent()
        assert 0 <= extent.x0 < extent.x1 <= figure.bbox.x1
    assert written(figure)[0].endswith("/end")


def test_a_million_steps_are_drawn_with_few_shapes_and_lose_no_spike():
    values = np.random.default_rng(0).random(1_000_000)
    values[654_321] = 77
    traces = (Trace("noise", np.arange(len(values)), values),)
    figure = draw_timeline(result([10] * 100_000, "AB" * 50_000, traces=traces), kinds=KINDS)
    assert len(drawn(figure, "trace")[0].get_xdata()) < 10_000
    assert len(colours_by_start(figure)) < 2_000
    assert "77" in written(figure)


@pytest.mark.parametrize("values", [[np.nan], [3.0], [-1e300, 1e300]])
def test_the_smallest_logs_are_drawn(values):
    traces = (Trace("x", np.arange(len(values)), np.array(values)),)
    figure = draw_timeline(result([len(values)], "A", traces=traces), kinds=KINDS)
    figure.savefig(io.BytesIO(), dpi=30)
    assert written(figure)[1].startswith("1 episode in")


@given(st.lists(st.floats(-9, 9), min_size=1, max_size=200), st.integers(1, 20))
def test_an_outline_keeps_the_extremes_and_the_last_value(values, columns):
    places, kept = outline(np.arange(len(values)) * 1.0, np.array(values), 0, len(values), columns)
    assert (kept.min(), kept.max(), kept[-1]) == (min(values), max(values), values[-1])
    assert len(kept) <= 3 * columns
    assert (np.diff(places) >= 0).all()


def test_a_text_is_drawn_letter_by_letter_from_its_start():
    figure = draw_timeline(text(["it", "was", "cold"] * 500), kinds={})
    assert figure.axes[0].get_xlim() == (0, 60)
    assert "".join(written(figure)[2:11]) == "itwascold"


@pytest.mark.parametrize(
    ("words", "limit", "expected"),
    [
        (["it", "was", "cold"], None, "it|was|cold"),
        (["it", "was", "cold"], 5, "it|was…"),
        (["北京", "大学"], None, "北京|大学"),
        ([["कि", "ता", "ब"], ["है"]], None, "किताब|है"),
        ([["new", "york"], ["is"]], None, "new york | is"),
        (["a|b", "c\x1b"], None, "a|b¦c\\x1b"),
    ],
)
def test_marked_text(words, limit, expected):
    assert marked_text(text(words), limit) == expected


def busy_log():
    """Has every sort of shape: hatching, a gap, verdicts, noise with holes, and a close-up."""
    random = np.random.default_rng(0)
    values = np.sin(np.arange(2000) / 50) + random.normal(0, 0.1, 2000)
    values[700:800] = np.nan
    kinds = {f"kind {number}": "speed ≥ 3 m/s" for number in range(28)}
    labels = Labels(np.arange(0, 2000, 95), tuple(["go", "stop", "turn"] * 8)[:22])
    log = result(
        [10] * 200,
        random.choice(list(kinds), 200).tolist(),
        timing={"holes": {1500: 20 * SECOND}},
        traces=(Trace("скорость", np.arange(2000), values),),
        labels=labels,
    )
    return log, kinds


def test_a_png_looks_like_the_matplotlib_figure(tmp_path):
    log, kinds = busy_log()
    assert raster.can_paint(lay_out(log, kinds=kinds))
    save_timeline(log, tmp_path / "fast.png", kinds=kinds)
    draw_timeline(log, kinds=kinds).savefig(tmp_path / "slow.png")
    fast, slow = (Image.open(tmp_path / f"{name}.png").convert("RGB") for name in ("fast", "slow"))
    assert fast.size == slow.size
    # Blurred, as the two may place a letter or a stripe a pixel or two apart.
    difference = np.subtract(fast.reduce(12), slow.reduce(12), dtype=float)
    assert np.abs(difference).mean() < 1.5
    assert np.abs(difference).max() < 90
