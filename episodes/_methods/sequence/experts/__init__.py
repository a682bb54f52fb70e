"""The experts that vote in each window. To add one, write a function and list it here."""

from episodes._methods.sequence.experts.entropy import backward_entropy, entropy
from episodes._methods.sequence.experts.frequency import frequency, surprisal
from episodes._methods.sequence.experts.windows import Expert

EXPERTS: dict[str, Expert] = {
    "frequency": frequency,
    "entropy": entropy,
    "backward_entropy": backward_entropy,
    "surprisal": surprisal,
}
