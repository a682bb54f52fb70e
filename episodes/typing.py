"""Aliases and typed dicts for annotating code that calls `episodes`."""

from episodes._api.inputs import AnySource
from episodes._api.keywords import (
    AnyLabels,
    AnyPath,
    AnySpan,
    FindKeywords,
    FitKeywords,
    InspectKeywords,
    Method,
    PlotKeywords,
    ReadKeywords,
    RedrawKeywords,
    SegmentKeywords,
    SeparatorsKeywords,
    SupportsArray,
)
from episodes._methods.sequence.experts.windows import Expert
from episodes._methods.types import Scale
from episodes._pipeline.inspection import ChannelFacts, DerivedFacts, SkippedFacts, TopicFacts
from episodes._span import Moment

__all__ = [
    "AnyLabels",
    "AnyPath",
    "AnySource",
    "AnySpan",
    "ChannelFacts",
    "DerivedFacts",
    "Expert",
    "FindKeywords",
    "FitKeywords",
    "InspectKeywords",
    "Method",
    "Moment",
    "PlotKeywords",
    "ReadKeywords",
    "RedrawKeywords",
    "Scale",
    "SegmentKeywords",
    "SeparatorsKeywords",
    "SkippedFacts",
    "SupportsArray",
    "TopicFacts",
]
