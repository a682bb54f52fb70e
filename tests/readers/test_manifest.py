"""Public logs as their tools wrote them, against the counts in their manifest."""

import csv

import pytest

from episodes._readers import discover, read
from episodes._readers.options import ReadOptions


def entries(data):
    with (data / "formats" / "MANIFEST.csv").open(encoding="utf-8") as file:
        return list(csv.DictReader(file))


@pytest.mark.slow
def test_every_log_gives_its_count_of_records(data):
    found, expected = {}, {}
    for entry in entries(data):
        sources, failures, _ = discover([data / "formats" / entry["path"]], ReadOptions())
        logs = [read(source, ReadOptions()) for source in sources]
        usable = all(log.channels and log.clock for log in logs)
        outcome = "opens" if entry["expect"] == "opens" else "episodes" if usable else "refusal"
        found[entry["path"]] = (failures, sum(log.records for log in logs), outcome)
        expected[entry["path"]] = ([], int(entry["records"]), entry["expect"])
    assert found == expected


def test_the_whole_folder_parts_into_the_same_logs(data):
    sources, failures, _ = discover([data / "formats"], ReadOptions())
    names = {source.name.partition("/data/")[0] for source in sources}
    assert not failures
    assert names == {entry["path"] for entry in entries(data)}
