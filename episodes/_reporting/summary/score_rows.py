"""What the terminal, the report and notebooks all say about scores."""

from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass

from episodes._evaluation.scores import Baseline, Scores
from episodes._phrases import counted
from episodes._reporting.wording import duration, number

MEASURES = ("precision", "recall", "F1", "exact", "dangling", "lost")


@dataclass(frozen=True)
class Crosstab:
    """The fullest rows of a table of counts, and their fullest columns. Totals omit none."""

    columns: list[str]
    rows: dict[str, list[int]]
    totals: dict[str, int]
    whole: bool


def score_rows(scores: Scores) -> dict[str, list[str]]:
    """The `MEASURES` of the found boundaries, and of each baseline."""
    rows: dict[str, Baseline | None] = {
        "found (taught)" if scores.taught else "found": scores,
        "found, untaught logs": scores.untaught,
        "random": scores.random,
        "all locations": scores.all_locations,
    }
    return {
        name: [f"{getattr(row, measure.lower()):.3f}" for measure in MEASURES]
        for name, row in rows.items()
        if row
    }


def score_details(scores: Scores) -> str:
    parts = [
        f"{counted(scores.hits, 'hit')} among {scores.found:,} found and "
        f"{counted(scores.true, 'true boundary', 'true boundaries')}",
        f"covering {scores.covering:.3f}",
    ]
    if scores.timing_error_seconds is not None:
        parts.append(f"mean timing error {duration(scores.timing_error_seconds)}")
    elif scores.timing_error_steps is not None:
        parts.append(f"mean timing error {number(scores.timing_error_steps)} steps")
    if scores.adjusted_rand is not None:
        parts.append(f"adjusted Rand index {scores.adjusted_rand:.3f}")
    return "; ".join(parts) + "."


def taught_warning(scores: Scores) -> str:
    if not scores.taught:
        return ""
    logs = f"{scores.taught:,} of the {counted(len(scores.logs), 'scored log')}"
    return f"The model was taught from {logs}; scores marked (taught) flatter it."


def crosstab(counts: Mapping[str, Mapping[str, int]], rows: int, columns: int) -> Crosstab:
    """Rows keep their order. Columns follow the rows they are fullest in, to form a diagonal."""
    totals = Counter({name: sum(row.values()) for name, row in counts.items()})
    fullest = dict(totals.most_common(rows))
    kept = [name for name in counts if fullest.get(name)]
    column_totals: Counter[str] = sum((Counter(counts[name]) for name in kept), Counter())

    def place(column: str) -> int:
        if column in kept:
            return kept.index(column)
        return max(range(len(kept)), key=lambda row: counts[kept[row]].get(column, 0))

    names = sorted(dict(column_totals.most_common(columns)), key=place)
    cells = {name: [counts[name].get(column, 0) for column in names] for name in kept}
    return Crosstab(names, cells, totals, len(totals) <= rows and len(column_totals) <= columns)
