"""Labels that are recorded in the log itself."""

from dataclasses import replace

import numpy as np

from episodes._arrays import Ints, forward_fill
from episodes._errors import InputError
from episodes._evaluation.labels import Labels, MissingLabelsError
from episodes._evaluation.runs import UNKNOWN, close_slips, merged
from episodes._log import Channel, Log
from episodes._readers.unmatched import did_you_mean
from episodes._spelling import usual_spellings
from episodes._timeline.interpretation.states import named_states
from episodes._timeline.resampling import on_axis
from episodes._timeline.screening import likely_labels
from episodes._timeline.timeline import Axis

_MAX_FRACTIONS = 100
"""A channel with more distinct fractional values than this is a measurement."""


def named_channels(log: Log, name: str) -> list[Channel]:
    """The channel of this name, or all those of the topic. Case and a leading slash may differ."""
    for same in (str, lambda text: text.strip("/").casefold()):
        for attribute in ("name", "topic"):
            found = [c for c in log.channels if same(getattr(c, attribute)) == same(name) != ""]
            if found:
                return found
    return []


def labels_from_channels(log: Log, name: str, axis: Axis) -> Labels:
    channel = named_states(_label_field(log, name))
    codes, names = _coded(log, channel)
    coded = replace(channel, values=_held_if_sparse(codes), categories=tuple(names))
    codes = on_axis(coded, axis).values
    if np.all(codes == UNKNOWN):
        raise MissingLabelsError(log.name, f"the label channel {channel.name} is empty")
    return labels_from_codes(codes, names)


def labels_from_codes(codes: Ints, names: list[str]) -> Labels:
    """`codes` has an index into `names`, or UNKNOWN, for each step."""
    steps = np.bincount(codes[codes != UNKNOWN], minlength=len(names)).tolist()
    usual = usual_spellings(dict(zip(names, steps, strict=True)))
    names = [usual[name] for name in names]
    code_of = {name: code for code, name in enumerate(names)}
    codes = np.array([*map(code_of.get, names), UNKNOWN])[codes]
    starts, codes = close_slips(*merged(np.arange(len(codes)), codes), len(codes))
    return Labels(
        starts, tuple(None if code == UNKNOWN else names[code] for code in codes.tolist())
    )


def no_such_labels(log: Log, name: str) -> MissingLabelsError:
    """Says why the name is not there, or what the user may have meant."""
    for skipped in log.skipped:
        if skipped.name.strip("/") == name.strip("/"):
            return MissingLabelsError(log.name, f"--labels {name} was not read: {skipped.reason}")
    if name.lower().endswith((".csv", ".tsv", ".txt")):
        return MissingLabelsError(log.name, f"--labels {name}: no such file")
    known = sorted({c.name for c in log.channels} | {c.topic for c in log.channels} - {""})
    likely = ", ".join(likely_labels(log)[:3])
    fallback = (
        f"likely label channels: {likely}" if likely else "`episodes inspect` lists its channels"
    )
    hint = did_you_mean(name, known) or fallback
    return MissingLabelsError(log.name, f"--labels {name} is no channel, topic or file; {hint}")


def _label_field(log: Log, name: str) -> Channel:
    """A topic stands for its only field, its active state or subtask, or its only string."""
    channels = named_channels(log, name)
    fields = [c for c in channels if not _is_header(c)] or channels
    strings = [c for c in fields if c.categories is not None]
    states = [c for c in strings if c.name in (f"{c.topic}/active", f"{c.topic}/subtask")]
    for choices in (fields, states, strings):
        if len(choices) == 1:
            return choices[0]
    listed = ", ".join(c.name for c in fields[:5]) + (", ..." if len(fields) > 5 else "")
    raise InputError(log.name, f"--labels {name} has {len(fields)} fields; name one of {listed}")


def _is_header(channel: Channel) -> bool:
    field = channel.name.removeprefix(channel.topic).lstrip("/")
    return field.split(".")[0] in ("header", "stamp", "timestamp")


def _coded(log: Log, channel: Channel) -> tuple[Ints, list[str]]:
    values = channel.values
    if channel.categories is not None:
        blank = [code for code, name in enumerate(channel.categories) if not name.strip()]
        codes = np.where(np.isin(values, blank), UNKNOWN, values.astype(np.int64))
        return codes, list(channel.categories)
    present = np.isfinite(values)
    distinct = np.unique(values[present])
    if distinct.dtype.kind == "f" and np.sum(distinct % 1 != 0) > _MAX_FRACTIONS:
        raise InputError(
            log.name,
            f"--labels {channel.name} is a measurement with {len(distinct)} values, not a label",
        )
    codes = np.where(present, np.searchsorted(distinct, values), UNKNOWN)
    return codes, [label_name(value) for value in distinct]


def label_name(value: object) -> str:
    """The same for 3 and 3.0, since one missing value turns a column of integers into floats."""
    return value if isinstance(value, str) else str(value).removesuffix(".0").lower()


def _held_if_sparse(codes: Ints) -> Ints:
    """A label that is written once and followed by blanks holds until the next."""
    present = codes != UNKNOWN
    if 2 * np.sum(present[:-1] & ~present[1:]) <= present.sum():
        return codes
    return forward_fill(codes, ~present)
