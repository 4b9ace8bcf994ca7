"""The catalogue: its results, the errata, and the means to cite them.

`topics` and `errata` hold the proofs, each as an `entry`. `catalogue` gathers them, `citations`
makes them a library for the prover, and `with_catalogue` hands that to the verifier. `contents`
lists them by the sections of the five texts. It may import `by_hand` and every package below that.
"""
