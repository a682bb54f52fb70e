"""The pretrained expert: a small network that learned from simulated machines alone."""
