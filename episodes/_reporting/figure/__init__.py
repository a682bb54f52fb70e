"""A timeline figure: laid out once as shapes, then given to Matplotlib or painted as a PNG."""
