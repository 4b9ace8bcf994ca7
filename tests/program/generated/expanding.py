"""Expands templates into Python, keeping track of what is in scope.

In a template, `<sort>` is a hole, `<!sort>` is a hole for something that has a name and is about
to be changed, and `$a` is a fresh name. A line `?sort text` writes nothing: from there to the end
of its block, `text` is one more template of that sort. So a template that defines a class also
says how the class may be used. `<statement>` and the like stand on lines of their own.
"""

import re
from functools import cache
from textwrap import dedent
from typing import NamedTuple

HOLE = re.compile(r"<(!?)([a-z]+)>")
NAME = re.compile(r"\$([A-Za-z])")
#: A `def` hides these: a loop's `break`, a `return`, and the variables that may be assigned.
OWN = ("leap", "var")
DRAWS = ("python", "numpy")


def choices(text):
    """One-line templates, between `¦` and the ends of lines. The simplest comes first."""
    return [each.strip() for each in re.split("[¦\n]", text) if each.strip()]


def paragraphs(text):
    return dedent(text).strip().split("\n\n")


class Offer(NamedTuple):
    sort: str
    text: str
    indent: int
    #: Made as the module loads, so that a change to it lasts from call to call.
    lasting: bool
    draws: bool


@cache
def _holes(template):
    """Those that the template does not provide for itself."""
    own, found = set(), []
    for line in map(str.strip, template.split("\n")):
        if line[0] == "?":
            own.add(line.split()[0][1:])
        else:
            found += [(named, sort) for named, sort in HOLE.findall(line) if sort not in own]
    return found


class Writer:
    """`source` needs only the methods `random` and `randrange` of `random.Random`."""

    def __init__(self, source, rules, with_numpy):
        self.source, self.rules, self.with_numpy = source, rules, with_numpy
        self.lines, self.offers = [], []
        #: For each `def` that is open, its indent and the number of offers before it.
        self.functions = []
        self.names = self.draws = 0

    def chance(self, p):
        return self.source.random() > 1 - p

    def pick(self, options):
        return options[self.source.randrange(len(options))]

    def offered(self, sort, named=False, daring=False):
        """Unless daring, without what the reader is right to decline."""
        if not self.functions:
            return [o for o in self.offers if o.sort == sort and (daring or not o.draws)]
        start = self.functions[-1][1] if sort in OWN else 0
        found = [o for o in self.offers[start:] if o.sort == sort]
        careful = (named or sort == "change") and not daring
        return [o for o in found if not (careful and o.lasting)]

    def fits(self, template, daring):
        if not self.with_numpy and "np." in template:
            return False
        return all(
            (not named and sort in self.rules and (self.with_numpy or sort != "array"))
            or self.offered(sort, named, daring)
            for named, sort in _holes(template)
        )

    def template(self, sort, named, depth):
        daring, rules = self.chance(0.02), self.rules.get(sort)
        offers = self.offered(sort, named, daring)
        if named or not rules:
            offers = offers or self.offered(sort, named, True)
        elif depth <= 0:
            offers = [o for o in offers if not _holes(o.text)]
        if offers and (named or not rules or self.chance(0.8 if depth <= 0 else 0.45)):
            offer = self.pick(offers[-3:] if self.chance(0.5) else offers)
            if named or not rules or self.fits(offer.text, daring):
                self.draws += offer.draws
                return offer.text
        for _ in range(30 if depth > 0 else 2):
            if self.fits(rule := self.pick(rules), daring) and (depth > 0 or not _holes(rule)):
                return rule
        return rules[0]

    def expanded(self, text, depth):
        def fill(hole):
            template = self.template(hole[2], hole[1], depth)
            return self.expanded(self.named(template), depth - 1 - self.chance(0.4))

        return HOLE.sub(fill, text)

    def named(self, template):
        if "$" not in template:
            return template
        self.names += 1
        return NAME.sub(rf"\g<1>{self.names}", template)

    def leave(self, indent):
        while self.offers and self.offers[-1].indent > indent:
            self.offers.pop()
        while self.functions and self.functions[-1][0] >= indent:
            self.functions.pop()

    def write(self, template, base=0, depth=2):
        draws = self.draws
        for line in self.named(template).split("\n"):
            text = line.lstrip()
            self.leave(indent := base + len(line) - len(text))
            if text[0] == "?":
                sort, text = text[1:].split(" ", 1)
                drawn = sort in DRAWS or self.draws > draws
                self.offers.append(Offer(sort, text, indent, not self.functions, drawn))
            elif whole := HOLE.fullmatch(text):
                sort = "simple" if whole[2] == "statement" and depth <= 0 else whole[2]
                self.write(self.template(sort, whole[1], 1), indent, depth - 1)
            else:
                self.lines.append(" " * indent + self.expanded(text, 2))
                if text.startswith("def "):
                    self.functions.append((indent, len(self.offers)))
