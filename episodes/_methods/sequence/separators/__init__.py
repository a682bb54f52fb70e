"""Learning which symbols separate words, by description length (Xanthos and Bavaud)."""

from episodes._methods.sequence.separators.search import learn_separators

__all__ = ["learn_separators"]
