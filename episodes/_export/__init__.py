"""A saved result in other tools' formats."""

from episodes._export.exporting import export
from episodes._export.formats import EXPORTS

__all__ = ["EXPORTS", "export"]
