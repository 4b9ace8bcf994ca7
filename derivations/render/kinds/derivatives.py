"""A partial derivative."""

from __future__ import annotations

from derivations.kernel.analysis.derivatives import Slope
from derivations.render.blocks import Line, Math
from derivations.render.formulas import chain
from derivations.render.statements import phrase


@phrase.register
def _slope(found: Slope) -> Line:
    expr, x, value = map(chain, (found.expr, found.x, found.value))
    latex = rf"\frac{{\partial}}{{\partial {x.latex}}}\left({expr.latex}\right) = {value.latex}"
    return (Math(f"∂/∂{x.text} ({expr.text}) = {value.text}", latex),)
