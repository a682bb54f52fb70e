"""The constants of the default method that are worth ablating. The rest stand where they act."""

from dataclasses import dataclass, field

from episodes._methods.auto.statistical.features import FEATURES


@dataclass(frozen=True)
class Tuning:
    """`benchmarks.ablation` measures what each is worth. Users cannot set them.

    Votes are in units of what the statistical experts give their weakest boundary.
    """

    frames_per_episode: int = 44
    network_frames_per_episode: int = 30
    network_channels: int = 24
    """The network reads the channels whose streams weigh most. The others vote by these alone."""
    features: dict[str, float] = field(
        default_factory=lambda: dict.fromkeys(FEATURES, 1.0) | {"direction": 0.5}
    )
    """The statistical experts' features, and their weights."""
    levels: int = FEATURES["level"].levels
    entropy_floor: float = 0.1
    """Nats added to a stream's entropy before it is inverted: the limit on a rare flag's weight."""
    redundancy_power: float = 4
    """Streams count as copies by this power of their correlation."""
    sharpness_power: float = 1
    pretrained: tuple[float, float] = (0.5, 3.5)
    """The least and the most that the pretrained expert gives a boundary it is certain of."""
    succession: float = 4.0
    """The succession expert's vote at a typical boundary."""
    min_probability: float = 0.2
    """Told no length, there are about as many boundaries as the network has peaks above this."""
    finer: float = 1.8
    coarser: float = 2.5
    """The factors between the default scale's number of boundaries and the other two scales'."""

    @property
    def feature_levels(self) -> dict[str, int]:
        """The most symbols that each feature in use gives a number."""
        return {
            name: self.levels if name == "level" else FEATURES[name].levels
            for name in self.features
        }

    def counts(self, default: int) -> tuple[int, int, int]:
        """The number of boundaries at the fine, the default and the coarse scale."""
        return round(max(default, 1) * self.finer), default, round(default / self.coarser)

    def frame_for(self, length: float) -> int:
        """Steps in a frame of the statistical experts, for episodes of `length` steps."""
        return max(1, round(length / self.frames_per_episode))

    def network_frame_for(self, length: float) -> int:
        return max(1, round(length / self.network_frames_per_episode))


TUNING = Tuning()
