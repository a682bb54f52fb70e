"""Descriptions of kinds in an engineer's words, for every method."""

from episodes._methods.descriptions.describe import NO_CHANGE, describe_kinds

__all__ = ["NO_CHANGE", "describe_kinds"]
