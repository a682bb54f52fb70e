import runpy

import matplotlib

from tests.conftest import ROOT


def test_the_example_script(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    matplotlib.use("agg")
    names = runpy.run_path(str(ROOT / "examples" / "notebook.py"))
    matches = names["matches"]
    assert (names["truth"].asof(matches.start + matches.duration / 2) == "orbit").all()
    assert names["rest"].scores.f1 > 2 * names["rest"].scores.random.f1
    assert (tmp_path / "episodes.png").stat().st_size > 10_000
