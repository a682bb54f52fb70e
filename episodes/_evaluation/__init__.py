"""From boundaries and labels to scores."""
