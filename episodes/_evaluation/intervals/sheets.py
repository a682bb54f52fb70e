"""The sheets of a workbook that hold intervals."""

from pathlib import Path

from episodes._evaluation.intervals.layout import find_layout
from episodes._readers.registry import reader


def interval_sheets(path: Path) -> dict[str, str]:
    """Their text by name. Beside other sheets, which may be logs, one needs a `start` column."""
    texts: dict[str, str] = reader("excel", path).sheet_texts(path)
    layouts = {name: find_layout(text) for name, text in texts.items()}
    return {
        name: texts[name]
        for name, layout in layouts.items()
        if layout and (len(texts) == 1 or (layout.named and "start" in layout.columns))
    }
