"""The constants of the default method that are worth ablating. The rest stand where they act."""

from dataclasses import dataclass, field

from episodes._methods.auto.features import FEATURES


@dataclass(frozen=True)
class Tuning:
    """`benchmarks.ablation` measures what each is worth. Users cannot set them."""

    frames_per_episode: int = 28
    features: dict[str, float] = field(
        default_factory=lambda: dict.fromkeys(FEATURES, 1.0) | {"direction": 0.5}
    )
    """The features in use, and their weights."""
    levels: int = FEATURES["level"].levels
    entropy_floor: float = 0.1
    """Nats added to a stream's entropy before it is inverted: the limit on a rare flag's weight."""
    redundancy_power: float = 4
    """Streams count as copies by this power of their correlation."""
    sharpness_power: float = 1
    coincidence: float = 0.4
    """The coincidence expert's vote at a typical boundary, as a share of the threshold."""
    jump_reach: float = 0.15
    """A jump is compared with the moves in this share of an episode before it."""
    succession: float = 4.0
    """The succession expert's vote at a typical boundary, as a multiple of the threshold."""
    placement: float = 0.55
    unevenness: float = 0.7
    leftover: float = 0.5
    """The weights of these three `ScaleScores` in choosing a length; that of `drop` is 1."""
    brevity: float = 0.03
    """What is held against a length for being short, which settles near ties."""

    @property
    def feature_levels(self) -> dict[str, int]:
        """The most symbols that each feature in use gives a number."""
        return {
            name: self.levels if name == "level" else FEATURES[name].levels
            for name in self.features
        }


TUNING = Tuning()
