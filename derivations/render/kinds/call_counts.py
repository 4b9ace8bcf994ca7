"""How a mean number of calls is said."""

from derivations.kernel.programs.call_counts import Calls
from derivations.render import formulas
from derivations.render.blocks import Code, Line
from derivations.render.statements import phrase


@phrase.register
def _calls(statement: Calls) -> Line:
    callee, mean = Code(statement.callee.name), formulas.with_decimal(statement.mean)
    return (*phrase(statement.subject), " calls ", callee, " on average ", mean, " times")
