"""The network in torch. The default method runs a NumPy twin of it, which documents the layers."""

import torch
from torch import Tensor, nn
from torch.nn.functional import relu

from episodes._methods.auto.pretrained.features import FEATURES, UNIQUENESS
from episodes._methods.auto.pretrained.network import (
    CHANNEL_DILATIONS,
    HINTED_DILATIONS,
    LENGTH_CLASSES,
    POOLED_DILATIONS,
)

_CHANNEL_WIDTH = 24
_POOLED_WIDTH = 48


class _Convolutions(nn.ModuleList):
    """Residual dilated convolutions along the frames of (examples, rows, frames, width)."""

    def __init__(self, width: int, dilations: tuple[int, ...]) -> None:
        super().__init__(
            nn.Conv2d(width, width, (1, 3), padding=(0, each), dilation=(1, each))
            for each in dilations
        )

    def forward(self, hidden: Tensor) -> Tensor:
        hidden = hidden.permute(0, 3, 1, 2)
        for layer in self:
            hidden = hidden + layer(relu(hidden))
        return hidden.permute(0, 2, 3, 1)


class Network(nn.Module):
    def __init__(self) -> None:
        super().__init__()
        narrow, wide = _CHANNEL_WIDTH, _POOLED_WIDTH
        self.embed = nn.Linear(FEATURES, narrow)
        self.channel = _Convolutions(narrow, CHANNEL_DILATIONS)
        self.channel_vote = nn.Linear(narrow, 1)
        self.judge = nn.Linear(3 * narrow, wide)
        self.gate = nn.Linear(wide, narrow + 1)
        self.pool = nn.Linear(2 * narrow + 1, wide)
        self.pooled = _Convolutions(wide, POOLED_DILATIONS)
        self.unhinted_vote = nn.Linear(wide, 1)
        self.summary = nn.Linear(3 * wide + 1, wide)
        self.length = nn.Linear(wide, LENGTH_CLASSES)
        self.context = nn.Linear(wide + 1, wide)
        self.shift = nn.Linear(wide, wide)
        self.hinted = _Convolutions(wide, HINTED_DILATIONS)
        self.vote = nn.Linear(wide, 1)

    def forward(self, features: Tensor, hints: Tensor) -> tuple[Tensor, Tensor, Tensor, Tensor]:
        """Logits: of boundaries, of those without the hint, of those by channel, and of lengths."""
        hidden = relu(self.channel(self.embed(features)))
        uniqueness = features[:, :, :1, UNIQUENESS, None]
        voices = uniqueness.sum(1, keepdim=True)
        means = hidden.mean(2, keepdim=True)
        centred = hidden - means
        others = (centred * (uniqueness / voices)).sum(1, keepdim=True)
        profile = [
            means,
            centred.square().mean(2, keepdim=True),
            (centred * others).mean(2, keepdim=True),
        ]
        gates = self.gate(relu(self.judge(torch.asinh(torch.cat(profile, -1)))))
        weights = torch.softmax(gates[..., -1:] + uniqueness.log(), 1)
        gated = hidden * torch.sigmoid(gates[..., :-1])
        crowd = (voices.log() / 2).expand(-1, -1, hidden.shape[2], -1)
        pooled = torch.cat(
            [2 * (gated * weights).sum(1, keepdim=True), gated.max(1, keepdim=True)[0], crowd], -1
        )
        pooled = self.pooled(self.pool(pooled))
        active = relu(pooled)
        size = active.new_full((len(active), 1, 1), active.shape[2]).log() - 4.5
        statistics = [
            active.mean(2),
            (active.var(2, correction=0) + 1e-4).sqrt(),
            active.max(2)[0],
            size,
        ]
        summary = relu(self.summary(torch.asinh(torch.cat(statistics, -1))))
        shift = self.shift(relu(self.context(torch.cat([summary, hints[:, None, None] - 4], -1))))
        votes = self.vote(relu(self.hinted(pooled + shift[:, :, None])))
        return (
            votes[:, 0, :, 0],
            self.unhinted_vote(active)[:, 0, :, 0],
            self.channel_vote(hidden)[..., 0],
            self.length(summary)[:, 0],
        )
