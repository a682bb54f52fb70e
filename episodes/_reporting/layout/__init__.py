"""Where things go on a timeline, for figures and the report alike."""
