from episodes._pipeline import progress
from tests.pipeline.helpers import tables_only, write_logs


def test_progress_rises_through_the_passes_on_standard_error(tmp_path, monkeypatch):
    monkeypatch.setattr(progress, "_QUIET_SECONDS", -1)
    logs = write_logs(tmp_path / "logs", 2)
    done = tables_only(logs, tmp_path / "out")
    assert list(dict.fromkeys(done.stderr.splitlines())) == [
        "Reading: 17% of the run",
        "Reading: 33% of the run",
        "Learning: 33% of the run",
        "Learning: 67% of the run",
        "Segmenting: 83% of the run",
    ]
    assert "of the run" not in done.stdout
    assert tables_only(logs, tmp_path / "out", "--no-progress").stderr == ""
