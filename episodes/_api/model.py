"""`episodes.Model`."""

from collections.abc import Sequence
from pathlib import Path

from typing_extensions import Self, Unpack

from episodes._api.documenting import documented
from episodes._api.inputs import AnySource
from episodes._api.keywords import AnyPath, SegmentKeywords
from episodes._api.result import Result
from episodes._api.segmenting import segment_with
from episodes._errors import SettingsError
from episodes._log import Skipped
from episodes._model.model import GroupModel
from episodes._pipeline.model_file import ModelFile
from episodes._settings.options import MODEL, SEGMENT
from episodes._span import Span


class Model:
    """What `fit` learned: quantisation, statistics, scale and kinds, for each group of like logs.

    Get one from `episodes.fit` or `Model.load`.
    """

    _fitted: ModelFile
    _failures: tuple[Skipped, ...]
    _unlabelled: tuple[Skipped, ...]

    def __init__(self) -> None:
        raise TypeError("get a Model from episodes.fit or Model.load")

    @classmethod
    def _of(
        cls, fitted: ModelFile, failures: Sequence[Skipped] = (), unlabelled: Sequence[Skipped] = ()
    ) -> Self:
        model = cls.__new__(cls)
        model._fitted = fitted
        model._failures, model._unlabelled = tuple(failures), tuple(unlabelled)
        return model

    @classmethod
    def load(cls, path: AnyPath) -> Self:
        """Open a saved model. The file holds data only; nothing in it is run."""
        return cls._of(ModelFile.load(Path(path)))

    def save(self, path: AnyPath) -> None:
        """Write the model. It replaces an earlier model, but no other kind of file."""
        self._fitted.save(Path(path))

    @documented([option for option in SEGMENT if option is not MODEL])
    def segment(self, source: AnySource, **options: Unpack[SegmentKeywords]) -> Result:
        """Cut logs as this model does. It is `episodes.segment(source, model=self, ...)`."""
        if "model" in options:
            raise SettingsError("model: this one cuts the logs; give another to episodes.segment")
        return segment_with(source, self._fitted, options)

    @property
    def method(self) -> str:
        """The method that cuts the logs, or most of them; as `Result.method`."""
        return self._largest.method

    @property
    def length(self) -> Span | None:
        """The typical length of an episode that it was given or found, as `length=` takes it.

        None where the method has none of its own, as with a taught model.
        """
        return self._largest.length or self._largest.state.length

    @property
    def kinds(self) -> dict[str, str]:
        """Each kind's description, by name."""
        return self._fitted.kinds

    @property
    def channels(self) -> tuple[str, ...]:
        """The channels that it reads."""
        names = (name for group in self._fitted.groups for name in group.model.channels)
        return tuple(dict.fromkeys(names))

    @property
    def taught(self) -> bool:
        """Whether it was fitted with labels."""
        return any(group.taught for group in self._fitted.groups)

    @property
    def failures(self) -> tuple[Skipped, ...]:
        """The `name` and `reason` of each log that `fit` could not use. They are not saved."""
        return self._failures

    @property
    def unlabelled(self) -> tuple[Skipped, ...]:
        """The logs that lacked the `labels` given to `fit`, and so taught it nothing."""
        return self._unlabelled

    @property
    def _largest(self) -> GroupModel:
        return max(self._fitted.groups, key=lambda group: group.logs).model

    def __repr__(self) -> str:
        logs = sum(group.logs for group in self._fitted.groups)
        return f"<Model logs={logs} channels={len(self.channels)} kinds={len(self.kinds)}>"
