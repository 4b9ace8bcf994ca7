"""Limits, derivatives, integrals and bounds. It may import `algebra`, `core` and `sampling.laws`.

`verify` rests on `calculus`, `integration` and `stirling`, and `design` adds `bounds`. The
catalogue adds `derivatives`, and for undefined functions `quantifiers` and `function_properties`.
"""
