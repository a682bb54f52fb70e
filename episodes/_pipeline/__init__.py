"""One way through a run: survey each log, learn from a sample, then segment each log."""
