"""A derivation taken a step at a time, as the chapters do it.

`single_steps` proves one inequality, supremum, limit or integral, and `derivation` rewrites a
measure. `sequences` has the steps for n values. It may import `verifier` and
every package below that.
"""
