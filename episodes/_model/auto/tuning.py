"""The constants of the default method: one set for every robot."""

from dataclasses import dataclass, field

from episodes._symbols.aspects.measures import ASPECTS


@dataclass(frozen=True)
class Tuning:
    """`benchmarks.ablation` measures what each is worth. Users cannot set them."""

    frames_per_episode: int = 28
    aspects: dict[str, float] = field(
        default_factory=lambda: dict.fromkeys(ASPECTS, 1.0) | {"direction": 0.5, "sweep": 0.5}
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
    jump_reach: float = 0.3
    """A jump is compared with the moves in this share of an episode before it."""
    succession: float = 4.0
    """The same for the succession expert, where the streams leave the boundaries in doubt."""
    placement: float = 0.75
    """In choosing the scale, what exact placement counts beside the drop in votes."""
    leftover: float = 0.6
    """What the votes for further boundaries count against a scale."""
    significance: float = 1.0
    """What a margin over chance counts for one."""
    modesty: float = 0.08
    """What it counts to have about ten episodes a log."""


TUNING = Tuning()
