"""Values that were made elsewhere: .npy, CSV, TSV, plain text or standard input.

It may import `sampling.arguments` and `sampling.errors`.
"""

from sampling.data.reading import read_values
from sampling.data.values import Options, Values

__all__ = ["Options", "Values", "read_values"]
