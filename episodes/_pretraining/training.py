"""The loss and the training loop."""

from collections.abc import Iterator, Sequence
from pathlib import Path

import numpy as np
import torch
from torch import Tensor
from torch.nn.functional import binary_cross_entropy_with_logits, cross_entropy

from episodes._files import atomic
from episodes._methods.auto.pretrained.features import FEATURES, SIGNED, UNIQUENESS
from episodes._methods.auto.pretrained.network import HINT_RANGE, LENGTH_CLASSES
from episodes._pretraining.examples import Batch
from episodes._pretraining.model import Network

LOSSES = {"boundaries": 1, "without the length": 0.3, "by channel": 0.3, "length": 0.06}
"""Each cross-entropy's weight."""
_MUON_RATE = 0.012
_ADAM_RATE = 3e-3
_HINT_ERROR = 0.6
"""The deviation of the length that the network is told, in octaves."""
_BATCHES_A_STEP = 2
_REPORT_EVERY = 250


def new_network(seed: int) -> Network:
    torch.set_num_threads(1)  # Two are hardly faster on layers this small, and round otherwise.
    torch.set_flush_denormal(True)
    torch.manual_seed(seed)
    return Network()


@torch.no_grad()
def save(network: Network, path: Path) -> None:
    """The weights, and an input with its outputs, by which NumPy is checked without torch."""
    features = torch.randn(1, 3, 40, FEATURES)
    features[..., UNIQUENESS] = torch.tensor([1, 0.5, 0.3])[:, None]
    votes, _, by_channel, lengths = network(features, torch.tensor([3.0]))
    probe = {"features": features, "votes": votes, "by_channel": by_channel, "lengths": lengths}
    arrays = network.state_dict() | {f"probe.{name}": each[0] for name, each in probe.items()}
    with atomic(path) as temporary, temporary.open("wb") as file:
        np.savez(file, **{name: each.numpy() for name, each in arrays.items()})


def train(
    network: Network, data: Sequence[Batch], steps: int, seed: int
) -> Iterator[tuple[int, list[float]]]:
    """Train in place. Now and then, yield the step and the recent mean of each loss."""
    rng = np.random.default_rng(seed)
    matrices = [
        each for each in network.parameters() if each.ndim > 1 and len(each) > LENGTH_CLASSES
    ]
    others = [each for each in network.parameters() if all(each is not one for one in matrices)]
    adam = torch.optim.AdamW(others, _ADAM_RATE, weight_decay=0)
    momenta = [torch.zeros_like(each) for each in matrices]
    order = np.concatenate(
        [rng.permutation(len(data)) for _ in range(steps * _BATCHES_A_STEP // len(data) + 1)]
    )
    history = []
    for step in range(steps):
        network.zero_grad()
        for index in order[step * _BATCHES_A_STEP : (step + 1) * _BATCHES_A_STEP]:
            losses = _losses(network, data[index])
            torch.autograd.backward(losses @ torch.tensor(list(LOSSES.values())))
            history.append(losses.tolist())
        torch.nn.utils.clip_grad_norm_(network.parameters(), 1)
        rate = min((step + 1) / 50, 1, 1.4 * (1 - step / steps))
        adam.param_groups[0]["lr"] = _ADAM_RATE * rate
        adam.step()
        _muon_step(matrices, momenta, _MUON_RATE * rate)
        if (step + 1) % _REPORT_EVERY == 0 or step + 1 == steps:
            yield step + 1, np.mean(history, axis=0).tolist()
            history = []


def _losses(network: Network, batch: Batch) -> Tensor:
    features = torch.from_numpy(batch.features).float()
    features[..., :SIGNED] *= torch.randint(2, (*features.shape[:2], 1, 1)) * 2 - 1
    targets, octaves = torch.from_numpy(batch.targets), torch.from_numpy(batch.octaves).float()
    still = octaves.isnan()
    octaves = torch.where(still, 2 + 4 * torch.rand(len(still)), octaves)
    hints = (octaves + _HINT_ERROR * torch.randn(len(still))).clamp(*HINT_RANGE)
    votes, unhinted, by_channel, lengths = network(features, hints)

    # Boundaries count fully where an episode has from 5 to 50 frames.
    weights = torch.exp(-2 * ((octaves - 4).abs() - 1.7).clamp(min=0))

    def boundary_loss(logits: Tensor, truth: Tensor) -> Tensor:
        loss = binary_cross_entropy_with_logits(logits, truth, reduction="none")
        return (loss.flatten(1).mean(1) * weights).mean()

    nearness = (
        1 - (octaves.clamp(1, LENGTH_CLASSES - 1)[:, None] - torch.arange(LENGTH_CLASSES)).abs()
    ).clamp(min=0)
    classes = torch.where(still[:, None], torch.eye(LENGTH_CLASSES)[0], nearness)
    return torch.stack(
        [
            boundary_loss(votes, targets),
            boundary_loss(unhinted, targets),
            boundary_loss(by_channel, targets[:, None].expand_as(by_channel)),
            cross_entropy(lengths, classes),
        ]
    )


@torch.no_grad()
def _muon_step(matrices: Sequence[Tensor], momenta: Sequence[Tensor], rate: float) -> None:
    """Momentum, orthogonalised by Newton-Schulz iterations.

    torch's own Muon takes no convolutions, and works in bfloat16, which most CPUs only emulate.
    """
    for matrix, momentum in zip(matrices, momenta, strict=True):
        assert matrix.grad is not None
        momentum.lerp_(matrix.grad, 0.07)
        update = matrix.grad.lerp(momentum, 0.93).reshape(len(matrix), -1)
        update = update / (update.norm() + 1e-9)
        for _ in range(5):
            gram = update @ update.T
            update = 3.4445 * update + (-4.775 * gram + 2.0315 * gram @ gram) @ update
        matrix.mul_(1 - 0.02 * rate).sub_(update.reshape(matrix.shape), alpha=rate)
