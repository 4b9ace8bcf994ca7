"""The catalogue's results, one module a topic."""

from derivations.theorems import gamma, normal, ratio, spacings

ENTRIES = (*spacings.ENTRIES, *gamma.ENTRIES, *normal.ENTRIES, *ratio.ENTRIES)
