"""From columns to named channels on one clock."""
