"""When an engine gives up, and in what words. Both engines share them."""

from __future__ import annotations

from dataclasses import dataclass

#: A loop is given up after this many passes in a row, over all lanes, with none accepted.
MAX_REJECTIONS = 50_000_000
#: The most passes for one value through a Repeat, or a Loop whose passes depend on one another.
MAX_PASSES = 200_000
#: Floats count exactly up to here.
_FAR = 2**53

#: Each is completed by `Limits.explain`.
NOTHING_ACCEPTED = "the loop accepted nothing in {rejections:,} passes"
NO_END = "the loop did not end in {passes:,} passes"
BAD_COUNT = "the count of a `for` loop must be an integer, at most {passes:,}"

UNDEFINED = (
    "returned NaN: an operation is undefined for some draws,"
    " such as 0/0 or the logarithm of a negative number"
)


@dataclass(frozen=True)
class Limits:
    rejections: int = _FAR
    passes: int = _FAR

    def explain(self, problem: str) -> str:
        if problem not in (NOTHING_ACCEPTED, NO_END, BAD_COUNT):
            return problem
        return problem.format(rejections=self.rejections, passes=self.passes)


def limits(vetted: bool) -> Limits:
    return Limits() if vetted else Limits(MAX_REJECTIONS, MAX_PASSES)
