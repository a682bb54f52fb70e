"""From logs to one timeline, and from there to streams of small integers."""
