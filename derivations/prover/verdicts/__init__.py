"""Whole searches: for a proof, for a sampler's law, and for a witness and its cause.

It may import the rest of the prover, and the kernel.
"""
