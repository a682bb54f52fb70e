"""The general path for ROS messages: rosbags, one message at a time.

rosbags turns definitions into Python source and executes it. It is therefore given the layout only,
under names made up here, and no text from a log.
"""

from typing import Any

from rosbags.serde import SerdeError
from rosbags.typesys import Stores, get_types_from_msg, get_typestore

from episodes._arrays import SECOND
from episodes._readers.limits import MAX_ARRAY_LENGTH, MAX_NAMED_ARRAY_LENGTH
from episodes._readers.ros.decoding.columns import FieldNames
from episodes._readers.ros.decoding.objects import Stamp
from episodes._readers.ros.definitions.schema import NUMBERS, SEQUENCE, Field, Schema


class GeneralParser:
    def __init__(self, schema: Schema, whole: FieldNames) -> None:
        self.schema, self.whole = schema, whole
        cdr = schema.cdr
        types = schema.types | {
            "time": (Field("", "int32" if cdr else "uint32"), Field("", "uint32")),
            "duration": (Field("", "int32"), Field("", "uint32" if cdr else "int32")),
        }
        self.aliases = {name: f"log/msg/T{number}" for number, name in enumerate(types)}
        definitions = {}
        for name, fields in types.items():
            text = "".join(self._line(number, field) for number, field in enumerate(fields))
            definitions.update(get_types_from_msg(text, self.aliases[name]))
        store = get_typestore(Stores.EMPTY)
        store.register(definitions)
        self.deserialise = store.deserialize_cdr if cdr else store.deserialize_ros1

    def __call__(self, payload: bytes) -> Any:
        try:
            message = self.deserialise(payload, self.aliases[self.schema.root])
        except SerdeError as error:
            raise ValueError(str(error)) from error
        return self._plain(message, self.schema.root)

    def _line(self, number: int, field: Field) -> str:
        kind = field.type if field.type in (*NUMBERS, "string") else self.aliases[field.type]
        brackets = {None: "", SEQUENCE: "[]"}.get(field.length, f"[{field.length}]")
        return f"{kind}{brackets} f{number}\n"

    def _plain(self, value: Any, kind: str) -> Any:
        if kind in ("time", "duration"):
            nanoseconds = value.f0 * SECOND + value.f1
            return Stamp(nanoseconds) if kind == "time" else nanoseconds / SECOND
        if kind not in self.schema.types:
            return value
        return {
            field.name: self._field(getattr(value, f"f{number}"), field)
            for number, field in enumerate(self.schema.types[kind])
        }

    def _field(self, value: Any, field: Field) -> Any:
        if field.length is None:
            return self._plain(value, field.type)
        if (field.name,) != self.whole:
            longest = MAX_NAMED_ARRAY_LENGTH if field.type in NUMBERS else MAX_ARRAY_LENGTH
            value = value[: longest + 1]  # Enough to be found too long.
        if field.type in NUMBERS:
            return value.tolist()
        return [self._plain(each, field.type) for each in value]
