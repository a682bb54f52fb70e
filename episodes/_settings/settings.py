"""The options in force for one call, and each stage's share of them."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, fields
from pathlib import Path
from typing import Any, Literal, TypeVar

from episodes._errors import SettingsError
from episodes._readers.options import ReadOptions
from episodes._settings.config import parse_options, read_config
from episodes._settings.options import INSPECT, SCORING, Option
from episodes._span import Span
from episodes._timeline.options import TimelineOptions

_Share = TypeVar("_Share")

_RIVALS = (("length", "count"), ("jobs", "scheduler"))


@dataclass(frozen=True, eq=False)
class Settings:
    """Checked values of the options that were given. The rest keep their stage's default."""

    given: Mapping[str, Any]

    @classmethod
    def resolve(cls, keywords: Mapping[str, object], known: Sequence[Option]) -> "Settings":
        """Lay the keywords over the file that their `config` names.

        One file serves every command: its options that this one does not have are passed over.
        """
        keywords = dict(keywords)
        config = keywords.pop("config", None)
        flags = parse_options(keywords, known)
        names = {option.name for option in known}
        saved = {} if config is None else read_config(config)
        given = {name: value for name, value in saved.items() if name in names} | flags
        for first, second in _RIVALS:
            if first in given and second in given:
                if (first in flags) == (second in flags):
                    raise SettingsError(f"give --{first} or --{second}, not both")
                del given[second if first in flags else first]
        return cls(given)

    @classmethod
    def of_result(cls, saved: Mapping[str, object]) -> "Settings":
        """How a saved result's logs were read and scored."""
        known = (*INSPECT, *SCORING)
        return cls(parse_options({o.name: saved.get(o.name) for o in known}, known))

    def get(self, name: str, default: Any = None) -> Any:
        return self.given.get(name, default)

    def with_defaults(self, **defaults: object) -> "Settings":
        return Settings({**defaults, **self.given})

    def share(self, stage: type[_Share], **others: object) -> _Share:
        """A stage's options dataclass, its fields filled from the options of the same names."""
        names = {field.name for field in fields(stage)}  # type: ignore[arg-type]
        return stage(**{name: self.given[name] for name in names & set(self.given)} | others)

    @property
    def reading(self) -> ReadOptions:
        labels = self.get("labels")
        return self.share(ReadOptions, keep=(labels,) if isinstance(labels, str) else ())

    @property
    def timeline(self) -> TimelineOptions:
        return self.share(TimelineOptions)

    @property
    def between(self) -> tuple[float | None, float | None]:
        return self.get("start"), self.get("end")

    @property
    def tolerance(self) -> Span | None:
        return self.get("tolerance")

    @property
    def matching(self) -> Literal["one-to-one", "paper"]:
        return self.get("matching", "one-to-one")

    def as_config(self, options: Sequence[Option]) -> dict[str, object]:
        """The given ones among these options, as a config file would have them."""
        names = [option.name for option in options if option.name in self.given]
        return {name: _plain(self.given[name]) for name in names}


def _plain(value: object) -> object:
    if isinstance(value, tuple):
        return [_plain(each) for each in value]
    if isinstance(value, Span | Path):
        return str(value)
    if isinstance(value, str | int | float):
        return value
    return f"<{getattr(value, '__name__', type(value).__name__)}>"
