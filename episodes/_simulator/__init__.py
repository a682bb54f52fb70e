"""A seeded simulation of a robot in a playpen, after the one in the 2006 Voting Experts paper."""

from episodes._simulator.run import simulate

__all__ = ["simulate"]
