"""Samplers of n values, some with a planted dependence, against `Request(typical=True)`.

A reading that is `repeated` says that the values are those of independent runs of its Program.
"""

import math
from typing import NamedTuple

import numpy as np

from sampling.program.reader import Loaded
from sampling.program.request import Request

from ..running import Endless, Stopped, run_program
from .comparing import Verdict, attempt, close, imported
from .expanding import Writer, choices, paragraphs
from .modules import with_imports
from .streams import Script, Spent

N = 3_000
#: The chance of a false alarm, for one sampler.
ALARM = 1e-10

#: `<one>` and `<all>` are one value and n values. What a template offers of them plants a
#: dependence, where it is taken up. So do `<after>` and `<spoil>`, at times.
_SHAPES = paragraphs("""
    return [<one> for _ in range(n)]

    return <wrap>([<one> + <lane> for i in range(n)])

    out = []
    for i in range(n):
        out.append(<one> + <lane>)
    <after>
    return <wrap>(out)

    out, x = [], 0.5
    for i in range(n):
        y = <one> + <carry>
        x = <one>
        out += [y + x]
    return out

    out = []
    while len(out) < n:
        x = <one>
        if <test>:
            out.append(x)
    <after>
    return <wrap>(out)

    out, tries, x = [], 0, 0.5
    while len(out) < n:
        tries += 1
        y, x = <carry>, <one>
        if not <test>:
            continue
        out.append(x + y)
    return out

    out = []
    for i in range(n):
        x = <one>
        if <test>:
            out.append(x)
        <else>
    return out

    out = <empty>
    for i in range(n):
        out[i] = <one> + <filled>
    <after>
    return out

    out, i = <empty>, 0
    while i < n:
        x = <one>
        if <test>:
            out[i] = x + <filled>
            i += 1
    return out

    out = []
    for i in range(n):
        while True:
            x = <one>
            if <test>:
                break
        out.append(x + <lane>)
    return out

    out = []
    for _ in range(n // 2):
        x, y = <one>, <one>
        out.extend([<pair>])
    return out

    out = []
    while len(out) < n:
        x, y = <one>, <one>
        if <test>:
            out += [<pair>]
    return out[:n]

    def values():
        for i in range(n):
            yield <one> + <lane>
    return list(values())

    out = np.array([])
    for i in range(n):
        out = np.append(out, <one>)
    return out

    out = <all>
    <after>
    return np.asarray(out)

    x, y = <all>, <all>
    return np.array(<vector>)

    x, y = <all>, <all>
    <spoil>
    return np.array(x[<mask>])

    x, y = <all>, <all>
    return <joined>

    x, y = np.array(<all>), <all>
    return <two>

    out = []
    while len(out) < n:
        x, y = rng.random(<batch>), rng.random(<batch>)
        out.extend(x[<mask>])
    return np.array(out[:n])

    return [x + <one> for x in np.array(<all>) if <test>]

    class Source:
        def __init__(self):
            self.last, self.all = 0.5, []
        def step(self):
            x, out = self.last, self.all
            self.last = <one> + <carry>
            out.append(self.last)
    source = Source()
    for i in range(n):
        source.step()
    return source.all

    out, x = [], 0.5
    for i in range(n):
        try:
            x = math.log(<one> - 0.4)
        except ValueError:
            <missed>
        out.append(x)
    return out

    first, second = [], []
    for i in range(n):
        x = <one>
        (first if <test> else second).append(x)
    return <halves>

    x = [<one> for _ in range(n)]
    y = [<one> for _ in range(n)]
    return [a - b for a, b in zip(x, <other>)]
""")
_TEXTS = {
    "one": """
        rng.random() ¦ rng.normal() ¦ rng.exponential(2) ¦ random.random() ¦ int(3 * rng.random())
        (<one> + <one>) ¦ max(<one>, <one>) ¦ -math.log(rng.random()) ¦ (2 * <one>)
        (<one> if rng.random() < 0.3 else 2)
    """,
    "all": """
        rng.random(n) ¦ rng.normal(size=n) ¦ rng.uniform(-1, 1, n) ¦ np.random.exponential(2, n)
        (<all> + <all>) ¦ np.abs(<all>) ¦ -np.log(rng.random(n)) ¦ (2 * <all>) ¦ <odd>
        rng.random((n, 2)).sum(axis=1) ¦ np.array([<one> for _ in range(n)])
    """,
    "odd": """
        rng.random(n) ¦ (<all> + rng.random()) ¦ np.cumsum(<all>) ¦ np.sort(<all>)
        np.full(n, rng.random()) ¦ (<all> + np.arange(n) / n) ¦ (<all> + rng.random(1))
        np.repeat(rng.random(n // 2), 2) ¦ np.array([rng.random()] * n)
    """,
    "lane": "0 ¦ 0 ¦ 1 ¦ <one> ¦ i % 2 ¦ i / n ¦ (i > n // 2)",
    "carry": "0 ¦ 0 ¦ 1 ¦ x ¦ len(out) % 2 ¦ (out[-1] / 2 if out else 0)",
    "filled": "0 ¦ 0 ¦ 1 ¦ out[i] ¦ out[i - 1] / 2 ¦ out[0] ¦ i % 2",
    "test": "(x > 0.4) ¦ (rng.random() < 0.5) ¦ (rng.random() < abs(x)) ¦ (x < 0.8)",
    "else": "pass ¦ pass ¦ out.append(x) ¦ x = 0",
    "empty": "[0] * n ¦ [0.5 for _ in range(n)] ¦ np.zeros(n) ¦ np.ones(n) ¦ np.zeros(n, int)",
    "wrap": "list ¦ list ¦ tuple ¦ np.array ¦ np.array ¦ sorted",
    "after": """
        pass ¦ pass ¦ pass ¦ print(sum(out) / n) ¦ out.sort() ¦ out = out[::-1] ¦ out[1:] = out[:-1]
        out = [x - out[0] for x in out] ¦ out = [2 * x for x in out] ¦ out = out[: n // 2]
    """,
    "pair": "x, y ¦ x + y, x - y ¦ x, x ¦ x, -x ¦ x, 2 * y",
    "vector": """
        x + y ¦ np.where(x < y, x, -y) ¦ np.maximum(x, y) ¦ x - x.mean() ¦ x / y.max() ¦ x + x[::-1]
        x + np.roll(x, 1) ¦ x[1:] - x[:-1] ¦ x * (y > 0.5) ¦ x + y[0] ¦ (x > y).astype(int)
    """,
    "mask": "x < y ¦ y > 0.5 ¦ (x > 0.2) & (y < 0.8) ¦ ~(x > y) ¦ x > np.median(x) ¦ np.argsort(y)",
    "spoil": "pass ¦ pass ¦ x[y > 0.7] = 0 ¦ x[y > 0.7] *= -1 ¦ x[::2] = 0 ¦ x += y ¦ y = x",
    "joined": """
        np.concatenate([x, y]) ¦ np.concatenate([x, -x]) ¦ np.concatenate([x[x > 0.5], y[y < 0.5]])
        np.concatenate([x[x > y], x[x <= y]]) ¦ np.column_stack([x, x + y]).ravel()
        np.concatenate([x, x + y])[:n] ¦ np.concatenate([x, x + y])[n:]
        np.column_stack([x, x + y]) ¦ np.append(x, y + 1)
    """,
    "two": """
        x, y ¦ x, x + y ¦ x[x < y], y[x < y] ¦ x[x < y], y[x > y] ¦ x[x > 0.5], x[y > 0.5]
        list(zip(x, x * y)) ¦ x, np.sort(x)
    """,
    "other": "y ¦ y ¦ x ¦ x[1:] ¦ reversed(x) ¦ sorted(y)",
    "missed": "continue ¦ x = 0 ¦ pass",
    "halves": "first ¦ second ¦ first + second ¦ [a - b for a, b in zip(first, second)]",
    "batch": "n ¦ 100",
}
RULES = {sort: choices(text) for sort, text in _TEXTS.items()} | {"shape": _SHAPES}
_SHARED = "shared = rng.random()\n?one (shared + rng.random())\n?all (shared * rng.random(n))"


class Case(NamedTuple):
    text: str


def generate(source):
    w = Writer(source, RULES, with_numpy=True)
    w.write("def sampler(rng, n):")
    if w.chance(0.1):
        w.write(_SHARED, 4)
    w.write("<shape>", 4)
    return Case(with_imports("\n".join(w.lines)))


def read(case):
    return Loaded.of_text(case.text, "sampler").read(Request(typical=True))


def compare(case, reader=read):
    if (world := imported(case.text)) is None or (real := _in_cpython(world)) is None:
        return Verdict("no case")
    if isinstance(reading := attempt(lambda: reader(case)), Verdict):
        return reading
    if not reading.repeated:
        return Verdict("declined", "read as a whole")
    script, program = Script(0, 100 * N), reading.program
    arguments = dict.fromkeys(program.parameters, N)

    def runs(count):
        return np.array([run_program(program, arguments, script.draw) for _ in range(count)])

    try:
        # The values of one run may lie side by side, or each in its own stretch of the result.
        tables = [_as_runs(real, reading.parts, order) for order in "CF"]
        # The same draws give the same values if they are taken in the same order.
        if close(runs(len(tables[0])).ravel(), tables[0].ravel()):
            return Verdict("agrees", returns=True)
        script = Script(1, 100 * N)
        ours = runs(N)
        difference = _difference(tables[0], ours) and _difference(tables[1], ours)
        if difference and reading.truncated and len(real) == 1:
            # All that is left may be the Program's first value, or any one if it is shifted.
            left = range(program.width if reading.shifted else 1)
            difference = min(_difference(real[0][:, None], ours[:, [i]]) for i in left)
    except (Stopped, Endless, Spent, ValueError) as error:
        return Verdict("disagrees", f"fails: {error!r}")
    return Verdict("disagrees", difference) if difference else Verdict("agrees", returns=True)


def _in_cpython(world):
    """A column for each component."""
    world.follow(Script(0, 100 * N))
    try:
        with np.errstate(all="raise"):
            result = world.names["sampler"](world.rng, N)
        if len(result) < 5:
            return [np.array(each, float) for each in result if len(each) > 100] or None
        table = np.array(result, float)
        return list(table.reshape(len(table), -1).T) if len(table) > 100 else None
    except (Exception, Spent):
        return None


def _as_runs(columns, parts, order):
    """A row for each run. Components of different lengths cannot be put so: ValueError."""
    pairs = zip(columns, parts, strict=True)
    return np.hstack([c[: len(c) // k * k].reshape(-1, k, order=order) for c, k in pairs])


def _views(table):
    """Samples whose items are independent if the rows are: values, and pairs of rows."""
    half, width = len(table) // 2, table.shape[1]
    pairs = {
        "neighbours": (table[: 2 * half : 2], table[1 : 2 * half : 2]),
        "halves": (table[:half], table[half : 2 * half]),
        "ends": (table[:half], table[::-1][:half]),
    }
    for i in range(width):
        yield f"value {i}", table[:, i]
        yield f"value {i} in the even runs", table[::2, i]
        yield f"value {i} in the first half", table[:half, i]
        for j in range(width):
            for sign in (1, -1):
                yield f"values {i} and {j}", table[:, i] + sign * table[:, j]
                for name, (first, second) in pairs.items():
                    yield f"values {i} and {j} of {name}", first[:, i] + sign * second[:, j]


def _difference(real, ours):
    """By the Dvoretzky-Kiefer-Wolfowitz bound on each sample, which holds for discrete laws too."""
    views = list(zip(_views(real), _views(ours), strict=True))
    level = math.log(4 * len(views) / ALARM) / 2
    for (name, x), (_, y) in views:
        x, y = np.sort(x.round(9)), np.sort(y.round(9))
        points = np.concatenate([x, y])
        below = [np.searchsorted(each, points, "right") / len(each) for each in (x, y)]
        gap = np.abs(below[0] - below[1]).max()
        if gap > math.sqrt(level / len(x)) + math.sqrt(level / len(y)):
            return f"laws differ by {gap:.2f} in {name}"
    return ""
