"""NumPy's arrays.

`blocks` holds the numbers of an array at one moment, and `storage` the arrays that can change.
The other modules each have a table of models, which `natives.for_numpy` merges.
"""
