"""Claim and source in, verdict out.

`inputs` reads a user's claim, and `declarations` a sampler's own. `proof_or_witness` decides it,
`obligations` says what was left open, and `result` is the answer. `verification` joins them. It may
import `render`, `results`, `prover` and `kernel`, and is handed the theorems that it may cite.
"""
