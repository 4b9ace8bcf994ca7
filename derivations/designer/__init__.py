"""Density in, proved sampler out. `designing.design` is the way in, and docs/design.md the manual.

- `target`: the density. `peaks`, `unbounded`: the least constant over it, or that there is none.
- `inversion` (with `solving`), `envelope` (with `proposals`), `ratio`: the three methods.
- `code`, `scripts`: formulas and samplers as Python. `outcome`, `figures`: the result.

All of it is search. The kernel checks each bound, and proves the very text that is written out.
"""
