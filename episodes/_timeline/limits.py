"""How large a timeline may be. docs/channels.md lists these limits."""

from episodes._errors import InputError

MAX_STEPS = 100_000_000
"""Eleven days at 100 Hz."""

MAX_RESAMPLED_VALUES = 2**28
"""Steps times varying channels, where the channels have to be copied onto new steps."""


def most_steps(channels: int) -> int:
    """For a timeline onto which so many varying channels are copied."""
    return min(MAX_STEPS, MAX_RESAMPLED_VALUES // max(channels, 1))


def check_steps(steps: int, most: int, log: str, remedy: str = "give a lower --rate") -> None:
    if steps > most:
        raise InputError(log, f"would have {steps:,} steps, over the limit of {most:,}; {remedy}")
