"""Density in, proved sampler out. `designing.design` is the way in, and docs/design.md the manual.

It may import `theorems` and every package below that.
"""
