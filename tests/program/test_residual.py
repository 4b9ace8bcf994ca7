"""The back end of the reader: a Program does what its code does, in the shape that is wanted."""

from __future__ import annotations

import copy
import itertools
import random
import re

import pytest

from sampling.program import terms
from sampling.program.evaluate import evaluate
from sampling.program.nodes import (
    Assign,
    Break,
    Call,
    Choose,
    Continue,
    Draw,
    If,
    Loop,
    Name,
    Raise,
    Repeat,
    Return,
    Sort,
)
from sampling.program.residual.code import Branch, Check, Cycle, Fold, Group, Leap, Origin, Scope
from sampling.program.residual.finishing import Entangled, Hole, finish
from sampling.program.residual.steps import falls, reachable, rewritten, with_values
from sampling.program.terms import ONE, ZERO, number

MAIN = Origin("main", "def main():\n    pass", 1)
HELPER = Origin("helper", "def helper():\n    return 1", 10)
GIVE_UP = Raise("gave up", 1, "raise")


def term(x):
    return Name(x) if isinstance(x, str) else number(x) if isinstance(x, int) else x


def op(operation, *arguments):
    return terms.apply(operation, *map(term, arguments))


def let(name, value):
    return Assign(name, term(value), 1)


def draw(name):
    return Draw(name, "uniform", (), 1)


def give(*values):
    return Return(tuple(map(term, values)), 1)


def when(test, then, otherwise=()):
    return Branch(term(test), list(then), list(otherwise), 1)


def finished(code, parameters=("p",), holes=(), **options):
    return finish(code, MAIN, parameters, 1, holes=holes, **options)


def body(code, **options):
    return finished(code, **options).program.body


class Stop(Exception):
    pass


class Machine:
    """Runs code or a Program. A block gives the step by which it was left, if any."""

    def __init__(self, seed):
        self.rng, self.draws = random.Random(seed), 0

    def outcome(self, steps, values):
        try:
            return self.run(steps, values), self.draws
        except ZeroDivisionError:
            return "error", None  # a Check may be put off until after a draw
        except Stop as stop:
            return str(stop), self.draws

    def run(self, steps, values):
        return [evaluate(x, values) for x in self.block(steps, values).values]

    def block(self, steps, values):
        for step in steps:
            if left := self.step(step, values):
                return left
        return None

    def step(self, step, values):
        match step:
            case Assign(target, value):
                values[target] = evaluate(value, values)
            case Check(value):
                evaluate(value, values)
            case Draw(target):
                self.draws += 1
                if self.draws > 300:
                    raise Stop("endless")
                values[target] = self.rng.randrange(4)
            case Sort(targets, items):
                values.update(zip(targets, sorted(evaluate(x, values) for x in items), strict=True))
            case Call(targets, program, arguments):
                given = [evaluate(x, values) for x in arguments]
                results = self.run(program.body, dict(zip(program.parameters, given, strict=True)))
                values.update(zip(targets, results, strict=True))
            case Branch(test, then, otherwise) | If(test, then, otherwise):
                return self.block(then if evaluate(test, values) else otherwise, values)
            case Group(steps):
                return self.block(steps, values)
            case Scope(label, steps):
                left = self.block(steps, values)
                return None if isinstance(left, Leap) and left.label == label else left
            case Cycle() | Loop() | Repeat():
                return self.loop(step, values)
            case Raise(reason):
                raise Stop(reason)
            case _:
                return step
        return None

    def loop(self, step, values):
        count = getattr(step, "count", None)
        if count and evaluate(count, values) % 1:
            raise Stop("`range` needs integers")
        for index in range(int(evaluate(count, values))) if count else itertools.count():
            if count:
                values[step.index] = index
            left = self.block(step.body, values)
            if left and not isinstance(left, Continue):
                return None if isinstance(left, Break) else left
        return None


class Writer:
    """Random code that keeps the reader's rules. A label comes with the variables of its join."""

    def __init__(self, seed, stride=1):
        self.rng, self.serials = random.Random(seed), itertools.count(stride, stride)

    def variable(self):
        return (
            f"{self.rng.choice(['', '', '', 'x', 'x', 'y', 'p', '^x', 'x_2'])}#{next(self.serials)}"
        )

    def term(self, known, out, depth=2):
        kind = self.rng.random()
        if depth == 0 or kind < 0.4:
            return term(
                self.rng.choice([*known[-4:], self.rng.choice(known), self.rng.randrange(3)])
            )
        a, b = (self.term(known, out, depth - 1) for _ in "ab")
        if kind < 0.46:
            out.append(Check(quotient := op("div", a, b), 1))
            return quotient
        if kind < 0.55:
            return Choose(a, b, self.term(known, out, depth - 1))
        return op(self.rng.choice(["add", "sub", "lt", "max", "eq"]), a, b)

    def join(self, variables, known, out):
        if falls(reachable(out)):
            copies = [let(f"#{next(self.serials)}", self.term(known, out)) for _ in variables]
            out += copies + [let(v, c.target) for v, c in zip(variables, copies, strict=True)]
        return out

    def block(self, known, labels, depth, joined):
        rng, known, out = self.rng, list(known), []
        for _ in range(rng.randrange(5)):
            kind = rng.randrange(9 if depth else 4)
            new = [self.variable() for _ in range(rng.randrange(3) if kind > 2 else 1)]
            if kind < 2:
                out.append(let(new[0], self.term(known, out)))
            elif kind == 2:
                out.append(draw(new[0]))
            elif kind == 3:
                out.append(Sort(tuple(new), tuple(self.term(known, out) for _ in new), 1))
            elif kind < 6:
                test = self.term(known, out)
                out.append(when(test, *(self.block(known, labels, depth - 1, new) for _ in "ab")))
            else:
                out.append(self.scope(kind, known, labels, depth - 1, new, out))
            known += new
        if labels and rng.random() < 0.35:
            label, variables = rng.choice(labels)
            return [*self.join(variables, known, out), Leap(label, 1)]
        if rng.random() < 0.08:
            return [*out, rng.choice([GIVE_UP, give(known[-1])])]
        return self.join(joined, known, out)

    def scope(self, kind, known, labels, depth, new, out):
        label, origin = next(self.serials), self.rng.choice([None, HELPER])
        labels = [*(labels if self.rng.random() < 0.6 else []), (label, new)]
        if kind == 6:
            return Scope(label, self.block(known, labels, depth, new), 1, origin)
        carried, onward, first = (
            [self.variable(), self.variable()],
            next(self.serials),
            self.variable(),
        )
        count = op("min", self.term(known, out), 3) if kind == 7 else None
        index = count and self.variable()
        inside = [*known, *carried, *([index] if index else []), first]
        rest = self.block(inside, [*labels, (onward, carried)], depth, carried)
        cycle = Cycle([draw(first), Scope(onward, rest, 1)], 1, index, count)
        steps = [*self.join(carried, known, []), cycle]
        return Scope(label, self.join(new, known + carried, steps), 1, origin)

    def code(self):
        results = [self.variable(), self.variable()]
        return [*self.block(["p", "q"], [], 4, results), give(op("sub", *results))]


@pytest.mark.parametrize("batch", range(4))
def test_a_program_does_what_its_code_does(batch):
    for seed in range(batch * 100, batch * 100 + 100):
        code = Writer(seed).code()
        before = repr(code)
        program = finished(code, ("p", "q")).program
        assert repr(code) == before
        assert program.parameters == ("p", "q")
        assert "#" not in repr(program)
        assert program == finished(Writer(seed, stride=7).code(), ("p", "q")).program
        for run in range(6):
            given = {"p": run % 3, "q": run - 1}
            wanted = Machine(run).outcome(code, dict(given))
            assert Machine(run).outcome(program.body, dict(given)) == wanted, seed


def test_a_rejection_loop_keeps_its_shape_when_outlined():
    accept = when(op("lt", "u#3", "^p#1"), [let("#4", "u#3"), let("#5", "#4"), Leap(1, 1)])
    loop = Cycle([Scope(2, [draw("#2"), let("u#3", "#2"), accept], 1)], 1)
    call, result = body([let("^p#1", op("neg", "p")), Scope(1, [loop], 1, HELPER), give("#5")])
    assert (call.targets, call.arguments, result) == (("%1",), (op("neg", "p"),), give("%1"))
    assert call.program.parameters == ("p",)
    assert call.program.body == (Loop((draw("u"), If(op("lt", "u", "p"), (give("u"),), (), 1)), 1),)


def test_a_function_written_in_place_lends_its_lines():
    inner = [when("p", [give(1)]), when("q", [let("#1", 2), Leap(1, 1)]), let("#1", 3)]
    program = finished([Scope(1, inner, 1, HELPER), give("#1")], ("p", "q")).program
    assert program.body[1:] == (give(Choose(Name("q"), number(2), number(3))),)
    assert program.line_text(11) == "return 1"


def test_a_hole_matters_only_if_it_is_read():
    counter = [let("n#1", "#9"), Cycle([let("n#1", op("add", "n#1", 1))], 1, None, number(3))]
    assert body([*counter, give("p")], holes={"#9"}) == (give("p"),)
    with pytest.raises(Hole) as caught:
        body([*counter, give(op("add", "n#1", "#10"))], holes={"#9", "#10"})
    assert caught.value.variable == "#9"


def test_a_check_stays_unless_its_term_is_sure_to_be_evaluated():
    log = op("log", "p")
    assert body([Check(log, 1), give(copy.deepcopy(log))]) == (give(log),)
    assert body([Check(log, 1), give(Choose(Name("p"), log, ONE))])[0] == let("%1", log)
    assert body([Check(log, 1), when("p", [give(1)]), give(log)])[0] == let("%1", log)


def test_an_absent_payload_is_not_state():
    attempt = when("u#1", [let("#2", 1), let("x#3", op("neg", "u#1"))], [let("#2", 0)])
    (loop,) = body([Cycle([draw("u#1"), attempt, when("#2", [give("x#3")])], 1)])
    assert loop.body[0] == let("x", 0)


def test_an_absent_payload_may_be_carried():
    again = [when("#1", [give("x#2")]), draw("u#3"), let("#1", 1), let("x#2", "u#3")]
    assert Machine(0).outcome(body([let("#1", 0), Cycle(again, 1)]), {"p": 0}) == ([3], 1)


def test_a_variable_of_a_round_is_not_named_like_an_earlier_one():
    rounds = [draw("u#3"), let("s#4", op("add", "s#2", "u#3")), let("s#2", "s#4")]
    code = [draw("u#1"), let("s#2", op("neg", "u#1")), Cycle(rounds, 1, None, Name("p"))]
    wanted = (draw("u_2"), let("s", op("add", "s", "u_2")))
    assert body([*code, give("s#2")])[2] == Repeat("%1", Name("p"), wanted, 1)


def lanes(operation):
    log = op("log", "u#1")
    groups = [Scope(1, [Group([draw("u#1")], "a")], 1, HELPER), Group([Check(log, 1)], "a")]
    return [*groups, Fold("s#2", operation, log, "a", Name("p"), 5)]


def test_a_fold_runs_its_lanes():
    add = Assign("s", op("add", "s", op("log", "u")), 5)
    wanted = (Assign("s", ZERO, 5), Repeat("%1", Name("p"), (draw("u"), add), 5), give("s"))
    assert body([*lanes("add"), give("s#2")]) == wanted
    largest = [Group([draw("u#1")], "a"), Fold("#2", "max", Name("u#1"), "a", Name("p"), 1)]
    for count in 1, 2, 5:
        rng = random.Random(1)
        wanted = [max(rng.randrange(4) for _ in range(count))], count
        assert Machine(1).outcome(body([*largest, give("#2")]), {"p": count}) == wanted


@pytest.mark.parametrize(
    ("code", "axis"),
    [
        ([*lanes("add"), give(op("div", "u#1", "s#2"))], None),
        ([*lanes("add")[:2], when("p", [lanes("add")[2], give("s#2")]), give(0)], None),
        ([*lanes("add")[:2], when("p", [give(0)]), lanes("add")[2], give("s#2")], None),
        ([*lanes("add"), give("s#2")], "a"),
        ([draw("v#3"), *lanes("add"), give("u#1")], "a"),
    ],
)
def test_entangled_lanes_are_refused(code, axis):
    with pytest.raises(Entangled):
        body(code, axis=axis)


def test_one_lane_stands_for_all():
    assert body([Group([draw("u#1")], "a"), give("u#1")], axis="a") == (draw("u"), give("u"))


TRY = [draw("u#5"), when(op("lt", "u#5", 0), [give("u#5")])]


def test_a_counted_loop_may_be_patient():
    code = [
        let("n#1", op("mul", 2, "p")),
        Scope(1, [Cycle(TRY, 1, "i#2", Name("n#1"))], 1),
        GIVE_UP,
    ]
    program, tries = finished(code, patient=True)
    assert tries == op("mul", 2, "p")
    assert isinstance(program.body[-1], Loop)
    assert finished(code).tries is None
    assert finished([draw("v#9"), *code], patient=True).tries is None
    by_index = Cycle([draw("u#5"), when("u#5", [give("i#2")])], 1, "i#2", number(9))
    assert finished([by_index, GIVE_UP], patient=True).tries is None


def with_limit(step, limit):
    return [with_values(step, {"p": number(limit)})] if isinstance(step, Branch) else None


@pytest.mark.parametrize("relation", ["gt", "ge", "lt", "le"])
@pytest.mark.parametrize("counter", ["n#1", "n#2"])
@pytest.mark.parametrize("test_first", [True, False])
def test_a_counter_gives_the_exact_number_of_tries(relation, counter, test_first):
    sides = ([Leap(1, 1)], []) if relation[0] == "g" else ([], [Leap(1, 1)])
    test = [let("n#2", op("add", "n#1", 1)), when(op(relation, counter, "p"), *sides)]
    steps = [*(test + TRY if test_first else TRY + test), let("#3", "n#2"), let("n#1", "#3")]
    code = [let("n#1", 0), Scope(1, [Cycle(steps, 1)], 1), GIVE_UP]
    program, tries = finished(code, patient=True)
    assert not re.search("'n'|Break", repr(program.body))
    for limit in -1, 0, 1, 2.5, 4:
        outcome = Machine(0).outcome(code, {"p": limit})
        assert outcome == ("gave up", max(0, evaluate(tries, {"p": limit})))
        if isinstance(limit, int):
            fixed = rewritten(code, lambda step, limit=limit: with_limit(step, limit))
            assert max(0, finished(fixed, patient=True).tries.value) == outcome[1]
        patient = Machine(0).outcome(program.body, {"p": limit})
        assert patient[0] == ("endless" if outcome[1] else "gave up")


def test_a_counter_that_a_round_may_skip_is_no_limit():
    count = [
        let("n#2", op("add", "n#1", 1)),
        when(op("gt", "n#2", 9), [GIVE_UP]),
        let("n#1", "n#2"),
    ]
    code = [let("n#1", 0), Cycle([*TRY, when("u#5", count)], 1)]
    assert finished(code, patient=True).tries is None


@pytest.mark.parametrize("hint", ["", "x"])
def test_long_code_needs_no_deep_recursion(hint):
    size = 10_000
    code = [*(draw(f"u#{i}") for i in range(size)), let(f"{hint}#{size}", 0)]
    for i in range(size, 2 * size):
        code.append(let(f"{hint}#{i + 1}", op("add", f"{hint}#{i}", f"u#{i - size}")))
    steps = body([*code, give(f"{hint}#{2 * size}")])
    assert max(len([*terms.subterms(x)]) for s in steps for x in terms.operands(s)) <= 200
