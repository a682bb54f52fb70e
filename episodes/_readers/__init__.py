"""From paths to logs."""
