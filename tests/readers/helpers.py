import numpy as np
import pytest

from episodes._errors import InputError
from episodes._readers import discover, read
from episodes._readers.options import ReadOptions


def read_all(path, **settings):
    options = ReadOptions(**settings)
    sources, failures, _ = discover([path], options)
    if failures:
        raise InputError(failures[0].name, failures[0].reason)
    return [read(source, options) for source in sources]


def read_one(path, **settings):
    (log,) = read_all(path, **settings)
    return log


def write(path, content):
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_bytes(content.encode() if isinstance(content, str) else content)
    return path


def values(log):
    """Each channel as a list, with None for what is missing."""
    listed = {}
    for channel in log.channels:
        if channel.categories is None:
            listed[channel.name] = [None if np.isnan(v) else v for v in channel.values.tolist()]
        else:
            listed[channel.name] = [[*channel.categories, None][code] for code in channel.values]
    return listed


def seconds(log, name=None):
    channel = next(channel for channel in log.channels if name in (None, channel.name))
    return [time / 10**9 for time in channel.times.tolist()]


def reasons(log):
    return {skipped.name: skipped.reason for skipped in log.skipped}


def refusal(path, **settings):
    with pytest.raises(InputError) as caught:
        read_all(path, **settings)
    return caught.value.cause


def save_frame(folder, frame, kind):
    """A DataFrame as `csv`, `jsonl` or `parquet`."""
    path = folder / f"log.{kind}"
    if kind == "jsonl":
        frame.to_json(path, orient="records", lines=True, double_precision=6)
    else:
        getattr(frame, f"to_{kind}")(path, index=False)
    return path
