"""Random simulated machines with known behaviours: what the pretrained expert learns from."""

from episodes._machines.machine import Recording, random_recording

__all__ = ["Recording", "random_recording"]
