"""Characters beyond ASCII: Greek names, raised and lowered digits, and what stands in for them."""

from __future__ import annotations

import unicodedata

_NAMES = (
    "alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu xi pi rho sigma tau "
    "upsilon phi chi psi omega Gamma Delta Theta Lambda Xi Pi Sigma Phi Psi Omega"
)
GREEK = dict(zip(_NAMES.split(), "αβγδεζηθικλμνξπρστυφχψωΓΔΘΛΞΠΣΦΨΩ", strict=True))
RAISED = dict(zip("0123456789−", "⁰¹²³⁴⁵⁶⁷⁸⁹⁻", strict=True))
LOWERED = dict(zip("0123456789", "₀₁₂₃₄₅₆₇₈₉", strict=True))

#: Each character in ASCII, and in LaTeX's mathematics.
STAND_INS = {
    **{letter: (name, "\\" + name) for name, letter in GREEK.items()},
    **{low: (digit, f"{{}}_{digit}") for digit, low in LOWERED.items()},
    **{high: (f"^{digit}", f"{{}}^{digit}") for digit, high in RAISED.items()},
    "⁻": ("^-", "{}^-"),
    "−": ("-", "-"),
    "–": ("-", r"\text{--}"),
    "—": ("--", r"\text{---}"),
    "·": ("*", r"\cdot"),
    "×": ("*", r"\times"),
    "≤": ("<=", r"\le"),
    "≥": (">=", r"\ge"),
    "≠": ("!=", r"\ne"),
    "≈": ("~", r"\approx"),
    "±": ("+-", r"\pm"),
    "∝": ("proportional to", r"\propto"),
    "∞": ("inf", r"\infty"),
    "→": ("->", r"\to"),
    "√": ("sqrt", r"\surd"),
    "∫": ("integral", r"\int"),
    "∑": ("sum", r"\sum"),
    "∏": ("product", r"\prod"),
    "∂": ("d", r"\partial"),
    "⌊": ("floor(", r"\lfloor"),
    "⌋": (")", r"\rfloor"),
    "…": ("...", r"\ldots"),
    "′": ("'", "{}'"),
    "’": ("'", r"\text{'}"),
    "§": ("section ", r"\S"),
    "│": ("|", "|"),
    "∎": ("QED", r"\rule{1ex}{1ex}"),
}


def printable(text: str) -> str:
    """One line, with no character that could move a terminal's cursor or reorder the text."""
    return "".join(
        " " if c.isspace() else c if c.isprintable() else c.encode("unicode_escape").decode()
        for c in text
    )


def in_ascii(text: str) -> str:
    """The text for a terminal that has no such characters."""
    parts = []
    for before, character, after in zip(" " + text, text, text[1:] + " ", strict=False):
        if character in STAND_INS:
            part = STAND_INS[character][0]
            if character in RAISED.values() and before in RAISED.values():
                part = part[1:]
            parts.append(part + " " * (character == "√" and after != "("))
        else:
            plain = unicodedata.normalize("NFKD", character).encode("ascii", "ignore")
            parts.append((plain or character.encode("ascii", "backslashreplace")).decode())
    return "".join(parts)
