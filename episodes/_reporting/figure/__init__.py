"""The parts of a timeline figure, drawn with Matplotlib."""
