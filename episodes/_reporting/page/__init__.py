"""The parts of the report and of a notebook's display."""
