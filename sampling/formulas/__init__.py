"""Formulas and hypotheses as people type them, read into SymPy. No text is ever executed.

It may import `sampling.errors` and `sampling.threads`.
"""

from sampling.formulas.arithmetic import exact, holds, substitute
from sampling.formulas.hypotheses import Hypotheses, parse_hypotheses
from sampling.formulas.reading import parse_formula, parse_support, parse_with_provisos
from sampling.formulas.settings import split_settings
from sampling.formulas.tokens import canonical_name

__all__ = [
    "Hypotheses",
    "canonical_name",
    "exact",
    "holds",
    "parse_formula",
    "parse_hypotheses",
    "parse_support",
    "parse_with_provisos",
    "split_settings",
    "substitute",
]
