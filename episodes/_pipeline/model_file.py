"""A fitted model: one part for each group of like logs, and the file that holds them."""

from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path

from episodes import _store
from episodes._errors import InputError, SettingsError
from episodes._migrations import MODEL
from episodes._model.model import GroupModel
from episodes._pipeline.grouping import Layout
from episodes._reporting.wording import listed
from episodes._timeline.timeline import Timeline

_ENOUGH_CHANNELS = 0.25
"""A log with less than this share of a group's channels is from another robot."""

Setting = bool | int | float | str | tuple[str, ...]


@dataclass(frozen=True, eq=False)
class FittedGroup:
    model: GroupModel
    layout: Layout
    logs: int
    taught: tuple[str, ...] = ()
    """Fingerprints of the logs whose labels it was taught from."""

    def mismatches(self, timeline: Timeline, *, learned_here: bool) -> tuple[str, ...]:
        """Notes on the channels that a log lacks, and on those that it has besides."""
        present = {channel.name for channel in timeline.channels}
        needed_by = "the other logs are cut by" if learned_here else "the model uses"
        findings = {
            f"lacks channels that {needed_by}": set(self.model.channels) - present,
            "has channels unknown to the model, left out": present - set(self.layout.channels),
        }
        return tuple(f"{text}: {listed(sorted(x), 5)}" for text, x in findings.items() if x)


@dataclass(frozen=True, eq=False)
class ModelFile:
    groups: tuple[FittedGroup, ...]
    settings: dict[str, Setting]
    """The options it was fitted with, as a config file would have them."""
    withheld: tuple[str, ...] = ()
    """Channels that held labels, and so are never an input."""
    interpret: bool = True
    """False for a version 1 model, which was fitted on the channels as recorded."""

    @property
    def kinds(self) -> dict[str, str]:
        return {name: text for group in self.groups for name, text in group.model.kinds.items()}

    def group_for(self, timeline: Timeline) -> int:
        layout = Layout.of(timeline)
        index = layout.nearest([group.layout for group in self.groups])
        wanted = self.groups[index].layout
        if layout.text != wanted.text:
            cause = "fitted on texts" if wanted.text else "not fitted on texts"
            raise InputError(timeline.name, f"the model was {cause}")
        missing = sorted(set(wanted.channels) - set(layout.channels))
        present = len(wanted.channels) - len(missing)
        if present < _ENOUGH_CHANNELS * len(wanted.channels):
            raise InputError(
                timeline.name,
                f"has {present} of the model's {len(wanted.channels)} channels (it lacks "
                f"{listed(missing, 3)}); fit on logs like it",
            )
        return index

    def save(self, path: Path) -> None:
        require_storable(self.settings)
        check_model_path(path)
        _store.save(path, self, MODEL, compress=True)

    @classmethod
    def load(cls, path: Path) -> "ModelFile":
        fitted = _store.load(path, cls, MODEL)
        if not fitted.groups:
            raise InputError(path, "this model is empty")
        return fitted


def require_storable(settings: Mapping[str, Setting]) -> None:
    """A model file holds data only. Among settings, a user's function stands as `<its name>`."""
    experts = settings.get("experts")
    for name in experts if isinstance(experts, tuple) else ():
        if name.startswith("<"):
            raise SettingsError(
                f"experts: {name[1:-1]} is a function, which a model file cannot hold; "
                "leave out `output`, and give the Model itself to `segment`"
            )


def check_model_path(path: Path) -> None:
    """A model replaces only a model, so that `fit -o logs/*.csv` cannot cost the first log."""
    if path.is_dir():
        raise SettingsError(f"--output: {path} is a folder; name a file, such as robot.model")
    is_replaceable = path.is_file() and (not path.stat().st_size or _store.holds(path, MODEL))
    if path.exists() and not is_replaceable:
        raise SettingsError(
            f"--output: {path} exists and is not a model; name another file, such as robot.model"
        )
