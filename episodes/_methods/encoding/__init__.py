"""From timelines to streams of symbols, as the papers' methods read them."""
