"""Episodes as an MCAP of JSON messages, to open beside the log in Foxglove."""

import json
from pathlib import Path
from typing import Any

from episodes._export.selection import Chosen
from episodes._export.sidecar import EVENTS, STATE, messages
from episodes._files import atomic


def _object(**properties: Any) -> dict[str, Any]:
    return {"type": "object", "properties": properties}


_INTEGER, _NUMBER, _STRING = ({"type": name} for name in ("integer", "number", "string"))
_TIME = _object(sec=_INTEGER, nsec=_INTEGER) | {"title": "time"}
_PAIRS = {"type": "array", "items": _object(key=_STRING, value=_STRING)}
_SCHEMAS = {
    EVENTS: ("foxglove.Event", _object(start_time=_TIME, end_time=_TIME, metadata=_PAIRS)),
    STATE: ("episodes.State", _object(episode=_INTEGER, kind=_STRING, confidence=_NUMBER)),
}


def write_mcap(log: Chosen, path: Path) -> list[Path]:
    from mcap.writer import Writer

    with atomic(path) as draft, draft.open("wb") as file:
        writer = Writer(file)
        writer.start(library="robot-episodes")
        channels = {}
        for topic, (name, schema) in _SCHEMAS.items():
            schema_id = writer.register_schema(name, "jsonschema", json.dumps(schema).encode())
            channels[topic] = writer.register_channel(topic, "json", schema_id)
        for topic, time, fields in messages(log):
            data = json.dumps(fields).encode()
            writer.add_message(channels[topic], log_time=time, publish_time=time, data=data)
        writer.finish()  # type: ignore[no-untyped-call]
    return [path]
