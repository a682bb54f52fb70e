"""Why a taught model cut where it did: the channels whose loss would change its vote most."""

from collections import defaultdict
from collections.abc import Sequence

import numpy as np

from episodes._arrays import Floats, Ints
from episodes._methods.taught.experts import BoundaryExpert, LabelExpert, TreeModel, table_of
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
    """`support` has the votes at `steps` of the four experts, in the order of their shares."""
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
    by_rank = _by_rank(untaught.channels)
    for credit, votes in zip((*credits, by_rank, by_rank), support, strict=True):
        for channel, share in credit.items():
            channels[channel] += share * votes
    experts = {name: support[2] / rank for rank, name in enumerate(untaught.experts, 1)}
    experts["pretrained"] = experts.get("pretrained", 0) + support[3]
    experts |= {"taught labels": support[0], "taught boundaries": support[1]}
    found = _strongest(channels)[:_MAX_CHANNELS], _strongest(experts)
    return Reason(found[0] or untaught.channels, found[1] or untaught.experts)


def _by_rank(names: Sequence[str]) -> dict[str, float]:
    return {name: 0.5**rank for rank, name in enumerate(names, 1)}


def _strongest(votes: dict[str, float]) -> tuple[str, ...]:
    floor = _WORTH_NAMING * max(votes.values(), default=0)
    return tuple(
        name for name in sorted(votes, key=lambda name: -votes[name]) if votes[name] > floor
    )


def _for_change(expert: BoundaryExpert, channels: Channels, steps: Ints) -> list[dict[str, float]]:
    """What the pooled features add is shared out by each channel's part in them."""
    model = expert.model
    table = table_of(model.features, model.pool, channels, steps)
    outputs, effects = _effects(model, table)
    by_channel = dict(zip(model.channels, effects[:, :, 0].clip(0), strict=True))
    if model.pool:
        table[:, len(model.features) :] = np.nan
        pooled = (outputs - model.trees.predict(table))[:, 0].clip(0)
        for name, share in model.pool.shares(channels, steps).items():
            by_channel[name] = by_channel.get(name, 0) + pooled * share
    return _credits(tuple(by_channel), np.array(list(by_channel.values())))


def _for_label(expert: LabelExpert, channels: Channels, steps: Ints) -> list[dict[str, float]]:
    """Credit for moving the odds the way that they move across each boundary."""
    last = min((len(channel.values) for channel in channels.values()), default=1) - 1
    away = round(expert.length / 30)
    (old, old_effects), (new, new_effects) = (
        _effects(expert.model, compute_features(expert.model.features, channels, at.clip(0, last)))
        for at in (steps - 1 - away, steps + away)
    )
    return _credits(expert.model.channels, ((new_effects - old_effects) * (new - old)).sum(axis=2))


def _effects(model: TreeModel, table: Floats) -> tuple[Floats, Floats]:
    """The model's outputs, and for each of its channels how much of them is lost without it."""
    outputs = model.trees.predict(table)
    owners = np.full(table.shape[1], None)
    owners[: len(model.features)] = [feature.signal.channel for feature in model.features]
    blinded = (np.where(owners == name, np.float32("nan"), table) for name in model.channels)
    return outputs, np.array([outputs - model.trees.predict(own) for own in blinded])


def _credits(names: Sequence[str], effects: Floats) -> list[dict[str, float]]:
    """For each boundary, the channels' shares of the effects in its favour."""
    effects = effects.clip(0)
    shares = effects / (effects.sum(axis=0) + 1e-12)
    return [dict(zip(names, own, strict=True)) for own in shares.T.tolist()]
