"""Engines run a Program many times over.

It may import `sampling.program` and `sampling.errors`, and never a sampler.
"""

from sampling.engines.running import ENGINES, Run, run

__all__ = ["ENGINES", "Run", "run"]
