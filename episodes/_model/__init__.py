"""What is learned from the logs of a run, and how it is applied to each."""
