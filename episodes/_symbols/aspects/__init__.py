"""The streams of the default method: several aspects of each channel, at one scale."""
