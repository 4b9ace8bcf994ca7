"""Probability laws with the names and parameters of `scipy.stats`, in exact form.

It may import `sampling.formulas`, `sampling.errors` and `sampling.threads`.
"""

from sampling.laws.model import FAMILIES, Branch, Law, from_density, from_mass, from_table, law
from sampling.laws.parsing import parse_components, parse_laws

__all__ = [
    "FAMILIES",
    "Branch",
    "Law",
    "from_density",
    "from_mass",
    "from_table",
    "law",
    "parse_components",
    "parse_laws",
]
