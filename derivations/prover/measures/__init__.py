"""From a sampler's draws to the density of what it returns. `guide.Prover` is the way in.

It may import the kernel, and all of the prover but `verdicts`.
"""
