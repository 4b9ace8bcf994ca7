"""How much the reader takes on, and the errors with which it asks for more knowledge."""

from sampling.errors import Unsupported

FILE_BYTES = 1_000_000
#: A notebook is mostly stored figures; its code must still fit in FILE_BYTES.
NOTEBOOK_BYTES = 50_000_000
NESTING = 100
CALL_DEPTH = 16
#: The length of a list, and the passes of a loop that has to be unrolled.
ITEMS = 1_000
#: Statements and subexpressions read, counting each unrolled copy and each call.
STEPS = 200_000
#: Opening a function takes about as long as this many steps.
CALL_STEPS = 50
LITERAL_DIGITS = 300
#: The exponent in a power of two constants, which exact arithmetic would write out in full.
CONSTANT_EXPONENT = 10_000
CONSTANT_TERMS = 2_000


class NotKnown(Unsupported):
    """Something must be known while reading and is not. Unrolling a loop may yet settle it."""


class NeedsCount(NotKnown):
    """The length of a list depends on `parameter`: read again with a value for it in `fixed`."""

    def __init__(self, parameter: str, line: int) -> None:
        super().__init__(f"a list that depends on the parameter `{parameter}`", line)
        self.args = (parameter, line)
        self.parameter = parameter


class NeedsGenerator(Unsupported):
    """A parameter that was taken for a number is drawn from."""

    def __init__(self, parameter: str, line: int) -> None:
        super().__init__(f"a draw from `{parameter}`, which is not known to be a generator,", line)
        self.args = (parameter, line)
        self.parameter = parameter


class NeedsFlag(Exception):
    """Whether `variable` holds a value must be tracked at run time: read the function again."""

    def __init__(self, variable: str) -> None:
        super().__init__(variable)
        self.variable = variable
