"""What a verdict holds, as plain data: the claim, its theorem, a witness, the evidence.

It may import `prover` and `kernel`. `render` shows it, and `verifier.result` adds the methods.
"""
