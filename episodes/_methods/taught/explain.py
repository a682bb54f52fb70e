"""Why a taught model cut where it did: the channels whose loss would change its vote most."""

from collections import defaultdict
from collections.abc import Sequence

import numpy as np

from episodes._arrays import Floats, Ints
from episodes._methods.taught.experts import BoundaryExpert, LabelExpert, TreeModel
from episodes._methods.taught.features import Channels, compute_features
from episodes._methods.types import Reason

_MAX_CHANNELS = 3
_WORTH_NAMING = 0.15  # Of the strongest.
_BATCH = 4096


def explain(
    label_expert: LabelExpert | None,
    boundary_expert: BoundaryExpert | None,
    channels: Channels,
    steps: Ints,
    support: Floats,
    untaught: Sequence[Reason],
) -> tuple[Reason, ...]:
    """`support` has the votes at `steps` of the two experts and of the untaught method."""
    reasons = []
    for first in range(0, len(steps), _BATCH):
        batch = steps[first : first + _BATCH]
        nobody: list[dict[str, float]] = [{}] * len(batch)
        by_label = _for_label(label_expert, channels, batch) if label_expert else nobody
        by_change = _for_change(boundary_expert, channels, batch) if boundary_expert else nobody
        for index, credits in enumerate(zip(by_label, by_change, strict=True), first):
            reasons.append(_reason(credits, support[:, index].tolist(), untaught[index]))
    return tuple(reasons)


def _reason(credits: Sequence[dict[str, float]], support: list[float], untaught: Reason) -> Reason:
    channels: dict[str, float] = defaultdict(float)
    for credit, votes in zip((*credits, _by_rank(untaught.channels)), support, strict=True):
        for channel, share in credit.items():
            channels[channel] += share * votes
    experts = {name: support[2] / rank for rank, name in enumerate(untaught.experts, 1)}
    experts |= {"taught labels": support[0], "taught boundaries": support[1]}
    return Reason(_strongest(channels)[:_MAX_CHANNELS], _strongest(experts))


def _by_rank(names: Sequence[str]) -> dict[str, float]:
    return {name: 0.5**rank for rank, name in enumerate(names, 1)}


def _strongest(votes: dict[str, float]) -> tuple[str, ...]:
    floor = _WORTH_NAMING * max(votes.values(), default=0)
    return tuple(
        name for name in sorted(votes, key=lambda name: -votes[name]) if votes[name] > floor
    )


def _for_change(expert: BoundaryExpert, channels: Channels, steps: Ints) -> list[dict[str, float]]:
    _, effects = _effects(expert.model, channels, steps)
    return _credits(expert.model, effects[:, :, 0])


def _for_label(expert: LabelExpert, channels: Channels, steps: Ints) -> list[dict[str, float]]:
    """Credit for moving the odds the way that they move across each boundary."""
    last = min((len(channel.values) for channel in channels.values()), default=1) - 1
    away = round(expert.length / 30)
    old, old_effects = _effects(expert.model, channels, (steps - 1 - away).clip(0))
    new, new_effects = _effects(expert.model, channels, (steps + away).clip(0, last))
    return _credits(expert.model, ((new_effects - old_effects) * (new - old)).sum(axis=2))


def _effects(model: TreeModel, channels: Channels, steps: Ints) -> tuple[Floats, Floats]:
    """The model's outputs, and for each of its channels how much of them is lost without it."""
    table = compute_features(model.features, channels, steps)
    outputs = model.trees.predict(table)
    owners = np.array([feature.signal.channel for feature in model.features])
    blinded = (np.where(owners == name, np.float32("nan"), table) for name in model.channels)
    return outputs, np.array([outputs - model.trees.predict(own) for own in blinded])


def _credits(model: TreeModel, effects: Floats) -> list[dict[str, float]]:
    """For each boundary, the channels' shares of the effects in its favour."""
    effects = effects.clip(0)
    shares = effects / (effects.sum(axis=0) + 1e-12)
    return [dict(zip(model.channels, own, strict=True)) for own in shares.T.tolist()]
