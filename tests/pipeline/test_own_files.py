"""Nothing of the user's is lost, whichever command writes."""

import os
import shutil

import numpy as np
import pytest

import episodes
from episodes import _checksums
from episodes._export import EXPORTS
from episodes._locks import locked
from episodes._pipeline import segmenting
from tests.pipeline.helpers import logs_in, robot, run, tables_only, visible_files, write_logs

pytestmark = pytest.mark.filterwarnings("always")
FILE_FORMATS = {name: how.suffix for name, how in EXPORTS.items() if name != "clips"}


@pytest.fixture
def logs(tmp_path):
    return write_logs(tmp_path / "logs", 1)


@pytest.fixture
def out(tmp_path, logs):
    tables_only(logs, tmp_path / "out", "--count", 6)
    return tmp_path / "out"


def edit(path):
    path.write_bytes(corrected := path.read_bytes() + b"corrected\n")
    return corrected


def test_a_model_replaces_only_a_model(tmp_path):
    first, second = sorted(write_logs(tmp_path, 2).glob("*.csv"))
    before = first.read_bytes()
    done = run("fit", "-o", first, second)
    assert (done.exit_code, "is not a model" in done.stderr) == (2, True)
    model = episodes.fit(second, output=tmp_path / "a.model")
    with pytest.raises(episodes.SettingsError, match="is not a model"):
        model.save(first)
    assert first.read_bytes() == before
    (tmp_path / "empty").touch()
    for name in ("a.model", "empty"):
        model.save(tmp_path / name)
    assert set(visible_files(tmp_path)) == {"run0.csv", "run1.csv", "a.model", "empty"}


@pytest.mark.parametrize("format", FILE_FORMATS)
def test_an_export_replaces_only_its_own_kind(tmp_path, out, format, monkeypatch):
    path = tmp_path / "there" / f"a{FILE_FORMATS[format]}"
    command = ("export", out, "--format", format, "-o", path)
    assert run(*command, "--kind", "A").exit_code == run(*command).exit_code == 0
    assert list(path.parent.iterdir()) == [path]
    monkeypatch.setenv("EPISODES_CACHE_DIR", str(tmp_path / "another machine"))
    assert run(*command).exit_code == 0
    other = path.with_name(f"other{path.suffix}")
    other.write_text("time,x\n0,1\n")
    done = run(*command[:-1], other)
    assert (done.exit_code, other.read_text()) == (2, "time,x\n0,1\n")


def test_a_corrected_table_is_kept_at_every_rerun(logs, out):
    fresh = (out / "episodes.csv").read_bytes()
    for backup in ("episodes.backup.csv", "episodes.backup-2.csv"):
        corrected = edit(out / "episodes.csv")
        done = tables_only(logs, out, "--count", 6)
        assert f"episodes.csv was edited, and is kept as {backup}" in done.stderr
        assert (out / backup).read_bytes() == corrected
        assert (out / "episodes.csv").read_bytes() == fresh
    assert tables_only(logs, out, "--count", 3).stderr == ""


@pytest.mark.parametrize(
    ("command", "written"),
    [
        (("export", "--format", "audacity"), "export/*.txt"),
        (("export", "--format", "audacity", "-o", "../elsewhere"), "../elsewhere/*.txt"),
        (("export", "--format", "clips"), "export/*/0001*"),
        (("plot", "-o", "../a.png"), "../a.png"),
        (("plot",), "report.html"),
    ],
)
def test_other_edited_outputs_are_kept(out, monkeypatch, command, written):
    monkeypatch.chdir(out)
    run(*command, ".")
    (path,) = out.glob(written)
    corrected = edit(path)
    assert "was edited" in run(*command, ".").stderr
    assert path.with_suffix(f".backup{path.suffix}").read_bytes() == corrected


def test_an_edited_file_that_the_next_run_would_remove_is_kept(tmp_path):
    logs, out = write_logs(tmp_path / "logs", 1, labelled=True), tmp_path / "out"
    tables_only(logs, out, "--labels", "label")
    corrected = edit(out / "scores.json")
    with pytest.warns(UserWarning, match="scores.json was edited"):
        episodes.segment(logs).save(out, plots=False)
    assert visible_files(out)["scores.backup.json"] == corrected
    assert not (out / "scores.json").exists()


def test_a_file_of_the_users_with_an_outputs_name_is_kept_and_is_no_log(tmp_path, logs):
    (tmp_path / "kinds.csv").write_text("a,b\n1,2\n")
    assert "kinds.csv was already there" in tables_only(logs, tmp_path).stderr
    assert (tmp_path / "kinds.backup.csv").read_text() == "a,b\n1,2\n"
    assert tables_only(tmp_path, tmp_path).exit_code == 0
    assert logs_in(tmp_path) == ["logs/run0.csv"]


def test_of_a_version_1_folder_only_the_edited_files_are_kept(logs, out):
    shutil.rmtree(out / ".episodes" / "written")
    (out / ".episodes" / "files").rename(out / ".episodes" / "published")
    os.utime(out / "episodes.csv", (2**32, 2**32))
    tables_only(logs, out, "--count", 3)
    assert [path.name for path in out.glob("*backup*")] == ["episodes.backup.csv"]


def test_a_folder_in_use_is_refused_and_its_run_is_not_disturbed(tmp_path, logs, monkeypatch):
    out, others, predict = tmp_path / "out", write_logs(tmp_path / "b", 1), segmenting.predict
    seconds = []

    def meanwhile(*arguments, **options):
        seconds.append(tables_only(others, out))
        return predict(*arguments, **options)

    monkeypatch.setattr(segmenting, "predict", meanwhile)
    episodes.segment(logs, output=out, plots=False)
    assert [(each.exit_code, "is in use" in each.stderr) for each in seconds] == [(1, True)]
    assert logs_in(out) == ["run0.csv"]
    with locked(out), pytest.raises(episodes.InputError, match="in use"):
        episodes.Result.load(out).save(out)
    with locked(out):
        assert "is in use" in run("plot", out).stderr
    with locked(out, shared=True):
        assert run("plot", out, "--end", 110).exit_code == 0


def test_a_changed_log_is_not_cut_or_scored_but_a_copied_one_is(tmp_path):
    logs = write_logs(tmp_path / "logs", 1, labelled=True)
    result = episodes.segment(logs, labels="label", output=tmp_path / "out", plots=False)
    original = (logs / "run0.csv").read_bytes()
    robot(1).to_csv(logs / "run0.csv", index=False)
    done = run("export", tmp_path / "out", "--format", "clips")
    assert (done.exit_code, "run0.csv: has changed since" in done.stderr) == (1, True)
    assert not list((tmp_path / "out").glob("export/*"))
    with pytest.raises(episodes.InputError, match="has changed since"):
        result.score("label")
    (logs / "run0.csv").write_bytes(original)
    assert len(result.export("clips", tmp_path / "clips")) == len(result.episodes)


@pytest.mark.parametrize("limit", [_checksums.MAX_WHOLE_BYTES, 2**20])
def test_a_checksum_sees_one_changed_byte_of_a_large_file(tmp_path, monkeypatch, limit):
    monkeypatch.setattr(_checksums, "MAX_WHOLE_BYTES", limit)
    path, content = tmp_path / "log", np.zeros(2**23 + 5, np.uint8)
    content.tofile(path)
    os.utime(path, (1, 1))
    before = _checksums.checksum(path)
    content[2**16 + 9] = 1
    content.tofile(path)
    assert _checksums.checksum(path) != before
