"""Errors in the five texts. `form` says what an erratum is; the other modules hold them.

It may import `theorems.topics` and all that that may.
"""
