"""From paths to logs. Importing this loads no format's library."""

from episodes._readers.discovery import discover
from episodes._readers.registry import read

__all__ = ["discover", "read"]
