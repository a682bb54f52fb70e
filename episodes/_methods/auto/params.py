"""The constants of the default method: one set for every robot."""

from dataclasses import dataclass, field

from episodes._methods.auto.features import ASPECTS


@dataclass(frozen=True)
class Tuning:
    """`benchmarks.ablation` measures what each is worth. Users cannot set them."""

    frames_per_episode: int = 28
    aspects: dict[str, float] = field(
        default_factory=lambda: dict.fromkeys(ASPECTS, 1.0) | {"direction": 0.5}
    )
    """The aspects in use, and their weights."""
    levels: int = ASPECTS["level"].levels
    entropy_floor: float = 0.1
    """Nats added to a stream's entropy before it is inverted: the limit on a rare flag's say."""
    redundancy_power: float = 4
    """Streams count as copies by this power of their correlation."""
    sharpness_power: float = 1
    coincidence: float = 0.4
    """The coincidence expert's vote at a typical boundary, as a share of the threshold."""
    jump_reach: float = 0.15
    """A jump is compared with the moves in this share of an episode before it."""
    succession: float = 4.0
    """The same for the succession expert, where the streams leave the boundaries in doubt."""
    placement: float = 0.55
    unevenness: float = 0.7
    leftover: float = 0.5
    """What these signs of a length count in choosing one, beside the drop in votes."""
    brevity: float = 0.03
    """What is held against a length for being short, which settles near ties."""

    @property
    def aspect_levels(self) -> dict[str, int]:
        """The most symbols that each aspect in use gives a number."""
        return {
            name: self.levels if name == "level" else ASPECTS[name].levels for name in self.aspects
        }


TUNING = Tuning()
