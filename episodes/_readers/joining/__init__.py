"""One run that is stored in several files.

`runs` says which files belong together, `outlines` gives the little that this needs of a table,
`topics` and `pieces` arrange a run's tables, and `reader` makes one log of them.
"""
