"""Reads a Python function into a Program (`sampling.program.nodes`), without running it.

It may import `sampling.errors` and `sampling.threads`.
"""

from sampling.program.limits import NeedsCount
from sampling.program.nodes import Program
from sampling.program.reader import read, read_source, read_text

__all__ = ["NeedsCount", "Program", "read", "read_source", "read_text"]
