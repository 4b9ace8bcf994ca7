"""Engines run a Program many times over."""

from sampling.engines.running import ENGINES, Run, run

__all__ = ["ENGINES", "Run", "run"]
