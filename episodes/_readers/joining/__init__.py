"""One run that is stored in several files.

`runs` says which files belong together, `outlines` gives the little that this needs of a table,
`topics` and `pieces` arrange a run's tables, and `reader` makes one log of them.
`mixed` adds a bag, whose files `halves` tells from the tables.
"""
