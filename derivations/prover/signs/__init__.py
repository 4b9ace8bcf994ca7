"""The oracle's tactics: inequalities, identities, limits, and solving for a variable.

It may import `prover.search`, `prover.numeric` and the kernel. A tactic reaches the oracle only
through the context that it is given.
"""
