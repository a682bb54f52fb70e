"""What there is to say about a whole run."""
