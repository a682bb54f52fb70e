import pytest
from matplotlib.colors import to_hex

from episodes._errors import InputError
from episodes._reporting.path_figure import draw_path, save_path
from tests.reporting.samples import AWKWARD, KINDS, driving, result
from tests.reporting.test_timeline import drawn

pytestmark = pytest.mark.filterwarnings("error")


def test_each_episode_is_a_piece_in_its_kinds_colour_and_pieces_meet():
    figure = draw_path(driving(), kinds=KINDS, start=5)
    (lines,) = drawn(figure, "path")
    ends = [(*piece[0], *piece[-1]) for piece in lines.get_segments()]
    assert ends == [(5, 0, 10, 0), (10, 0, 30, 0), (30, 0, 30, 10), (30, 10, 30, 29.9)]
    assert list(map(to_hex, lines.get_colors())) == ["#0072b2", "#e69f00"] * 2
    assert (figure.axes[0].get_xlabel(), figure.axes[0].get_aspect()) == ("east (m)", 1)
    legend = [text.get_text() for text in figure.legends[0].get_texts()]
    assert legend == ["A: speed high", "B: speed low", "start", "end"]


def test_names_stay_text(tmp_path):
    named = driving(log="$x^_$", kinds=("_$a^$", AWKWARD) * 2)
    save_path(named, tmp_path / "a.svg", kinds={})
    assert all(name in (tmp_path / "a.svg").read_text("utf-8") for name in ("$x^_$", "_$a^$"))


def test_a_log_without_a_position_says_so():
    with pytest.raises(InputError, match=r"run\.csv: has no planar or GPS position"):
        draw_path(result(), kinds=KINDS)
