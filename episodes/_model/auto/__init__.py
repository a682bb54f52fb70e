"""The default method on robot logs: aspects of channels, voted on at a scale from the data."""
