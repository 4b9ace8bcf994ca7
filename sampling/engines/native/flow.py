"""The statements of a specialised Program, for a gang of lanes. Calls are written in place."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import takewhile

from sampling.engines import liveness
from sampling.engines.limits import BAD_COUNT, NO_END, NOTHING_ACCEPTED
from sampling.engines.liveness import Names, Needs, assigned
from sampling.engines.native import queues
from sampling.engines.native.code import LANES, REAL, REALS, WORD, Code, Value
from sampling.engines.native.joins import EVERY_LANE, Gang, Join, LaneTally, Tally
from sampling.engines.native.operations import Evaluator, is_costly
from sampling.engines.native.specialising import FIXED, UNCOUNTED, falls_through
from sampling.engines.native.workspace import MAX_PASSES, MAX_REJECTIONS, Workspace
from sampling.program.nodes import (
    Apply,
    Assign,
    Block,
    Break,
    Call,
    Continue,
    Draw,
    Expression,
    If,
    Loop,
    Program,
    Raise,
    Repeat,
    Return,
    Sort,
    Statement,
)
from sampling.program.terms import operands, subterms, walk

_JUMPS = Break | Continue | Return


@dataclass(frozen=True)
class Flow:
    """Where a piece of code stands: in which function and loops, and who counts its costs."""

    space: Workspace
    uniforms: Tally | LaneTally
    #: Of passes and of accepted passes, if a Loop here is counted.
    tallies: tuple[Tally, Tally] | None
    name: str = ""
    has_sine: bool = False
    depth: int = 0
    returned: Join | None = None
    broken: Join | None = None
    continued: Join | None = None

    @property
    def code(self) -> Code:
        return self.space.code

    def evaluator(self, gang: Gang) -> Evaluator:
        def look_up(name: str) -> Value:
            return self.space.number(int(name[1:])) if name.startswith(FIXED) else gang[name]

        return Evaluator(gang.mask, look_up, self.has_sine)

    def function(self, program: Program, mask: Value, arguments: Sequence[Value]) -> list[Value]:
        gang = Gang(mask, dict(zip(program.parameters, arguments, strict=True)))
        terms = (term for each in walk(program.body) for term in _terms(each))
        has_sine = any(isinstance(term, Apply) and term.operation == "sin" for term in terms)
        flow = replace(self, name=program.name, has_sine=has_sine)
        if _is_straight(program):  # no lanes part, so the results keep their bounds
            ending = flow.block(program.body[:-1], gang, Needs(), None)
            assert ending is not None
            return [flow.evaluator(ending).real(value) for value in operands(program.body[-1])]
        names = [str(place) for place in range(program.width)]
        returned = Join(self.code, names, self.depth)
        replace(flow, returned=returned).region(program.body, gang, Needs(), None)
        results = returned.gang({})
        return [results[name] for name in names]

    def region(self, block: Block, gang: Gang, needs: Needs, onward: Join | None) -> None:
        """A block, whose lanes all end at some Join: `onward`, unless they jump."""
        end = self.code.label()
        if (rest := self.block(block, gang, needs, end)) and onward:
            onward.receive(rest, self.depth)
        self.code.place(end)

    def block(self, block: Block, gang: Gang, needs: Needs, end: str | None) -> Gang | None:
        """Gives the lanes that reach the block's end. If none is left, the code skips to `end`."""
        later = [needs]
        for statement in reversed(block[1:]):
            later.append(replace(needs, after=liveness.before(statement, later[-1])))
        tested = None
        for place, statement in enumerate(block):
            if end and gang.mask is not tested and _is_costly(statement):
                self.code.jump_if((tested := gang.mask).equals(0), end)
            if isinstance(statement, Draw | Call):
                self.space.supply.expect(_draws_ahead(block[place : place + 20]))
            if (rest := self.statement(statement, gang, later[-1 - place], end)) is None:
                return None
            gang = rest
        return gang

    def statement(
        self, statement: Statement, gang: Gang, needs: Needs, end: str | None
    ) -> Gang | None:
        match statement:
            case If():
                return self.branch(statement, gang, needs, end)
            case Loop() if _is_stream(statement, needs):
                return self.stream(statement, gang, needs)
            case Loop() | Repeat():
                return self.loop(statement, gang, needs)
            case Break():
                self.send(gang, self.broken)
            case Continue():
                self.send(gang, self.continued)
            case Return(values=values):
                real = self.evaluator(gang).real
                results = {str(place): real(value) for place, value in enumerate(values)}
                self.send(Gang(gang.mask, results), self.returned)
            case Raise(reason=reason, line=line):
                self.space.fail_if(gang.mask.differs(0), self.name, line, reason)
            case _:
                return self.simple(statement, gang)
        return None

    def send(self, gang: Gang, join: Join | None) -> None:
        assert join is not None
        join.receive(gang, self.depth)

    def simple(self, statement: Statement, gang: Gang) -> Gang:
        values = [self.evaluator(gang).real(term) for term in operands(statement)]
        match statement:
            case Assign(target=target):
                return gang.given({target: values[0]})
            case Draw(target=target, law=law):
                if law != UNCOUNTED:
                    self.uniforms.count(gang.mask)
                return gang.given({target: self.uniform(gang.mask)})
            case Call(program=program):
                values = replace(self, tallies=None).function(program, gang.mask, values)
            case _:
                assert isinstance(statement, Sort)
                values = _sorted(self.code, values)
        return gang.given(dict(zip(statement.targets, values, strict=True)))

    def uniform(self, mask: Value) -> Value:
        """Lanes outside the mask draw too, and their uniforms are lost."""
        return self.space.supply.draw()

    def branch(self, statement: If, gang: Gang, needs: Needs, end: str | None) -> Gang | None:
        chosen = self.evaluator(gang).truth(statement.test).mask()
        sides = [(statement.then, gang.only(chosen)), (statement.otherwise, gang.only(~chosen))]
        sides.sort(key=lambda side: falls_through(side[0]))
        if not falls_through(sides[0][0]):
            self.region(*sides[0], needs, None)
            return self.block(*sides[1], needs, end)
        join = Join(self.code, needs.after & assigned(statement), self.depth)
        for side in sides:
            self.region(*side, needs, join)
        met = join.gang(gang.variables)
        jumps = any(isinstance(each, _JUMPS) for each in walk([statement]))
        return met if jumps else Gang(gang.mask, met.variables)

    def loop(self, statement: Loop | Repeat, entering: Gang, needs: Needs) -> Gang:
        """The gang goes round until its last lane has left."""
        code, space, depth = self.code, self.space, self.depth + 1
        head, changed = liveness.before(statement, needs), assigned(statement)
        waiting = Join(code, head & changed, self.depth)
        waiting.receive(entering, self.depth)
        broken = Join(code, needs.after & changed, self.depth)
        rounds, rejections = code.cell(WORD), code.cell(WORD)
        most = space.words.at(MAX_PASSES).get()
        if isinstance(statement, Repeat):
            count = self.evaluator(entering).real(statement.count)
            fine = count.intrinsic("floor").equals(count) & (count <= _real(most))
            self.fail_if((entering.mask & ~fine.mask()).differs(0), statement, BAD_COUNT)

        code.place(top := code.label())
        gang = waiting.gang(entering.variables)
        tallies = self.tallies
        if isinstance(statement, Repeat):
            going = ((index := _real(rounds.get())) < count).mask()
            with code.when((gang.mask & ~going).differs(0), rare=True):
                broken.receive(gang.only(~going), depth)
            gang = gang.only(going).given({statement.index: index})
        elif tallies:
            tallies[0].count(gang.mask)
            tallies = None
        again = Join(code, waiting.cells, depth)
        inner = replace(self, tallies=tallies, depth=depth, broken=broken, continued=again)
        inner.region(statement.body, gang, Needs(head, needs.after, head), again)
        left = again.gang({})
        waiting.mask.set(left.mask)
        for name, cell in waiting.cells.items():
            cell.set(left[name])
        done = rounds.add(1)
        if isinstance(statement, Loop) and waiting.cells:
            self.fail_if(left.mask.differs(0) & (done >= most), statement, NO_END)
        elif isinstance(statement, Loop):
            in_vain = rejections.get() + gang.mask.population()
            rejections.set(left.mask.equals(gang.mask).choose(in_vain, 0))
            self.check_rejections(statement, rejections.get())
        space.tick()
        code.jump_if(left.mask.differs(0), top)
        if isinstance(statement, Loop) and self.tallies:
            self.tallies[1].count(entering.mask)
        return broken.gang(entering.variables)

    def fail_if(self, condition: Value, statement: Statement, problem: str) -> None:
        self.space.fail_if(condition, self.name, statement.line, problem)

    def check_rejections(self, loop: Loop, rejections: Value) -> None:
        self.fail_if(
            rejections >= self.space.words.at(MAX_REJECTIONS).get(), loop, NOTHING_ACCEPTED
        )

    def stream(self, loop: Loop, gang: Gang, needs: Needs) -> Gang | None:
        """An outcome holds the variables for a Break, those for a Return, and which it was."""
        code, depth = self.code, self.depth + 1
        kept = needs.after & assigned(loop)
        breaks = any(isinstance(each, Break) for each in _own(loop.body))
        returns = any(isinstance(each, Return) for each in walk(loop.body))
        assert self.returned is not None
        results = list(self.returned.cells) if returns else []

        def one_pass() -> queues.Pass:
            broken, returned, again = (Join(code, names, depth) for names in (kept, results, ()))
            inner = replace(self, uniforms=(spent := LaneTally(code)), tallies=None, depth=depth)
            inner = replace(inner, returned=returned, broken=broken, continued=again)
            everyone = Gang(code.constant(WORD, EVERY_LANE), {})
            inner.region(loop.body, everyone, Needs(on_break=kept), None)
            outcome = [cell.get() for join in (broken, returned) for cell in join.cells.values()]
            if breaks and returns:
                outcome.append(broken.mask.get().truths().choose(code.constant(REALS, 1), 0))
            return queues.Pass(broken.mask.get() | returned.mask.get(), outcome, spent)

        width = len(kept) + len(results) + (breaks and returns)
        served = queues.serve(
            self.space, gang.mask, width, one_pass, lambda n: self.check_rejections(loop, n)
        )
        self.uniforms.charge(gang.mask, served.uniforms)
        if self.tallies:
            self.tallies[0].charge(gang.mask, served.passes)
            self.tallies[1].count(gang.mask)
        values = iter(served.outcome)
        gang = gang.given({name: next(values) for name in sorted(kept)})
        leaving = Gang(gang.mask, {name: next(values) for name in results})
        if breaks and returns:
            broke = next(values).differs(0).mask()
            gang, leaving = gang.only(broke), leaving.only(~broke)
        if returns:
            self.send(leaving, self.returned)
        return gang if breaks else None


def _real(word: Value) -> Value:
    return word.cast(REAL, "sitofp").spread()


def _own(block: Block) -> Iterator[Statement]:
    """The statements that no loop inside the block encloses."""
    for statement in block:
        yield statement
        if isinstance(statement, If):
            yield from _own(statement.then + statement.otherwise)


def _is_plain(statement: Statement) -> bool:
    if isinstance(statement, Call):
        return _is_straight(statement.program)
    return isinstance(statement, Assign | Draw)


def _is_straight(program: Program) -> bool:
    return isinstance(program.body[-1], Return) and all(map(_is_plain, program.body[:-1]))


def _draws_ahead(block: Block) -> int:
    """How many draws come before the first branch or loop."""
    return sum(
        _draws_ahead(each.program.body) if isinstance(each, Call) else isinstance(each, Draw)
        for each in takewhile(_is_plain, block)
    )


def _terms(statement: Statement) -> Iterator[Expression]:
    return (part for term in operands(statement) for part in subterms(term))


def _is_costly(statement: Statement) -> bool:
    terms = _terms(statement)
    return isinstance(statement, Draw | Call | Sort | Loop | Repeat) or any(map(is_costly, terms))


def _can_raise(block: Block) -> bool:
    return any(
        isinstance(each, Raise) or (isinstance(each, Call) and _can_raise(each.program.body))
        for each in walk(block)
    )


def _is_stream(loop: Loop, needs: Needs) -> bool:
    """Whether its passes may be run ahead of need: they read no variable and cannot raise."""
    read: Names = liveness.before(loop, Needs(needs.after & assigned(loop)))
    return all(name.startswith(FIXED) for name in read) and not _can_raise(loop.body)


def _sorted(code: Code, values: list[Value]) -> list[Value]:
    """By Batcher's merge exchange (Knuth's Algorithm 5.2.2M), the same for every lane."""
    size, pairs = len(values), []
    powers = [2**power for power in reversed(range((size - 1).bit_length()))] if values else []
    for p in powers:
        for d, r in [(p, 0)] + [(q - p, p) for q in powers if q > p]:
            pairs += [(i, i + d) for i in range(size - d) if i & p == r]
    if not pairs:
        return values
    rows = code.cell(REALS, None, size).pointer
    for place, value in enumerate(values):
        rows.at(place * LANES, REALS).set(value)
    table = code.table(place * LANES for pair in pairs for place in pair)
    with code.each(len(pairs)) as index:
        low, high = (rows.at(table.at(index * 2 + side).get(), REALS) for side in range(2))
        x, y = low.get(), high.get()
        swap = (y < x) | x.differs(x)  # NaN goes last, as in NumPy
        low.set(swap.choose(y, x))
        high.set(swap.choose(x, y))
    return [rows.at(place * LANES, REALS).get() for place in range(size)]
