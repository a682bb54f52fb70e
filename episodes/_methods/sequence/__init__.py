"""Methods that segment a sequence of symbols: those of the papers, and `words` for text."""
