"""From a log, whose channels have their own clocks, to one timeline of steps."""
