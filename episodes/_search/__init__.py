"""Query by example: the stretches of a timeline that are most like a given one.

`signals` sums the channels, and `descriptor` describes any stretch from those sums. `example` is
the one to look for, `query` weighs its features, and `search` finds its best matches in one log.
"""
