"""The allow-list: what the reader knows of Python's libraries. Each entry is tested against the
real one.

A package `p` has its models in `natives/for_p.py`, written against the Machine, and a module `p.q`
in `prelude/for_p_q.py`, written in plain Python that the reader reads as it does a user's.
`loading` finds modules, ours and the user's, and `policy` says how the rest are treated.
"""
