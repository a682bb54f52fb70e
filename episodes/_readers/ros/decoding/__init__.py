"""From batches of raw messages to columns."""
