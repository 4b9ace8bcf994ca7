"""The rule that reads a Program as a measure, by following each of its paths."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import Any, NamedTuple

import sympy as sp

from derivations.kernel.core.claims import (
    FALSE,
    NONNEGATIVE,
    POSITIVE,
    Claim,
    Rejected,
    between,
    symbols_of,
)
from derivations.kernel.core.expressions import fresh
from derivations.kernel.core.theorem import Context, Theorem, conclude, stated
from derivations.kernel.probability.guide import Guide, sound
from derivations.kernel.probability.laws import REJECTION
from derivations.kernel.probability.measures import Piece, Pieces, exchanged, mass_in
from derivations.kernel.probability.subjects import Measure, Run
from derivations.kernel.programs.evaluation import Evaluator, MayFail, Path, Stale
from sampling.errors import BadInput
from sampling.laws import law
from sampling.program import nodes

MOST_PATHS = 512
#: A `for` loop is unrolled if it has few rounds, or if induction fails and it has not too many.
FEW_ROUNDS, MOST_ROUNDS = 4, 64
#: The laws that a Program draws from, with their numbers of shapes.
_DRAWS = {"uniform": 0, "norm": 0, "expon": 0, "gamma": 1, "chi2": 1, "beta": 2, "poisson": 1}
#: Names for the draws that the source does not name.
_LETTERS = {"uniform": "u1", "norm": "z1", "expon": "w1", "poisson": "m1"}

Row = tuple[sp.Expr, ...]
Variables = Mapping[str, sp.Expr | None]


def execute(context: Context, guide: Guide, run: Run) -> Theorem[Measure]:
    """The measure of what a call returns. It almost never raises, and its other loops end."""
    symbols = context.free_symbols | run.free_symbols
    executor = _Executor(context, guide, symbols, symbols)
    executor.evidence += context.defined(*run.arguments)
    pieces = tuple(path.piece for path in executor.body(Path(Piece()), run))
    measure = Measure(run, pieces, whole=not executor.left_undivided)
    return conclude("execute", measure, executor.evidence, cites=executor.cites)


class _Executor(Evaluator):
    def __init__(self, *arguments: Any, nested: bool = False) -> None:
        super().__init__(*arguments)
        #: Whether it runs one pass or one round of a loop, on behalf of another executor.
        self.nested = nested
        #: Whether a loop's passes were taken as they are, and not divided by its acceptance.
        self.left_undivided = False
        self.cites: set[str] = set()
        self.program: nodes.Program

    def body(self, path: Path, run: Run) -> list[Path]:
        self.program = run.program
        start = dict(zip(run.program.parameters, run.arguments, strict=True))
        paths = self.block([replace(path, variables=start)], run.program.body)
        for p in paths:
            if p.leaving is not nodes.Return or len(p.piece.values) != run.program.width:
                raise MayFail(f"{run.program.name} may end without its result")
        return paths

    def block(self, paths: list[Path], block: nodes.Block) -> list[Path]:
        program = self.program
        for statement in block:
            following: list[Path] = []
            for path in paths:
                self.program, self.line = program, statement.line
                self.code = program.line_text(statement.line)
                following += [path] if path.leaving else self._statement(path, statement)
                if len(following) > MOST_PATHS:
                    raise Rejected(f"line {statement.line}: there are more than {MOST_PATHS} paths")
            paths = following
        self.program = program
        return paths

    def _statement(self, path: Path, statement: nodes.Statement) -> Iterator[Path]:
        match statement:
            case nodes.Assign(target, value):
                for p, found in self.value(path, value):
                    yield self.note(p.setting({target: found}), "assign", target, found)
            case nodes.Draw(target, name, shapes):
                for p, values in self.values(path, shapes):
                    yield self._draw(p, target, name, values)
            case nodes.Sort(targets, expressions):
                for p, values in self.values(path, expressions):
                    for q, in_order in self._sorted(p, values):
                        yield q.setting(dict(zip(targets, in_order, strict=True)))
            case nodes.If(test, then, otherwise):
                for p, passed in self.test(path, test):
                    yield from self.block([p], then if passed else otherwise)
            case nodes.Call(targets, program, arguments):
                for p, values in self.values(path, arguments):
                    for q in self._call(p, Run(program, values), targets):
                        results = dict(zip(targets, q.piece.values, strict=True))
                        yield replace(q, variables={**p.variables, **results}, leaving=None)
            case nodes.Loop():
                yield from self._loop(path, statement)
            case nodes.Repeat():
                for p, count in self.value(path, statement.count):
                    yield from self._repeat(p, statement, count)
            case nodes.Return(expressions):
                for p, values in self.values(path, expressions):
                    p = self.note(p.with_piece(values=values), "return", "", values)
                    yield replace(p, leaving=nodes.Return)
            case nodes.Raise(reason):
                self.require(path, FALSE, f"the function may stop here ({reason})")
            case nodes.Break() | nodes.Continue():
                yield replace(path, leaving=type(statement))
            case _:
                raise Rejected(f"{statement!r} is not a statement")

    def _draw(self, path: Path, target: str, name: str, shapes: tuple[sp.Expr, ...]) -> Path:
        if _DRAWS.get(name) != len(shapes):
            raise Rejected(f"line {self.line}: there is no draw {name} with {len(shapes)} shapes")
        try:
            drawn = law(name, *shapes)
        except BadInput as error:
            raise MayFail(f"line {self.line}: {error}") from None
        for condition in drawn.conditions:
            self.require(path, Claim.of(condition), f"a draw from {drawn} needs")
        if drawn.discrete:  # at a mean of 0 the mass has 0**0 in it, which is undefined here
            self.require(path, Claim(shapes[0], POSITIVE), f"a draw from {drawn} needs")
        letter = target if target.isidentifier() else _LETTERS.get(name, "g1")
        x = self.new_symbol(path, letter, integer=drawn.discrete)
        ((low, high, density),) = drawn.branches(x)
        support = between(x, low, high, NONNEGATIVE if drawn.discrete else POSITIVE)
        path = self._times(path, Piece((x,), support, density))
        return self.note(path.setting({target: x}), "draw", x.name, drawn)

    def _times(self, path: Path, inner: Piece) -> Path:
        """The path followed by an experiment whose variables are new to it."""
        outer = path.piece
        piece = Piece(
            outer.variables + inner.variables,
            outer.region + inner.region,
            outer.weight * inner.weight,
            inner.values,
            outer.trace + inner.trace,
        )
        return replace(path, piece=piece, certain=False)

    def _renamed(self, path: Path, piece: Piece, names: tuple[str, ...] = ()) -> Piece:
        """A piece from the guide, with variables that are new to the path."""
        taken = {*self.outer, *path.piece.variables}
        if not piece.free_symbols <= taken:
            raise Rejected("a lemma speaks of a symbol that the path does not have")
        wishes = {
            x: name
            for x, name in zip(piece.values, names, strict=False)
            if name.strip("_").isidentifier()
        }
        new = {}
        for x in piece.variables:
            new[x] = fresh(wishes.get(x, x.name), taken, bool(x.is_integer))
            taken.add(new[x])
        region = tuple(claim.subs(new) for claim in piece.region)
        return replace(piece.at(new, new.values()), region=region, trace=())

    def _sorted(self, path: Path, values: Row) -> list[tuple[Path, Row]]:
        """Insertion sort, which forks at each comparison."""
        orders: list[tuple[Path, Row]] = [(path, ())]
        for value in values:
            orders = [order for p, row in orders for order in self._insert(p, row, value)]
            if len(orders) > MOST_PATHS:
                raise Rejected(f"line {self.line}: there are more than {MOST_PATHS} orders")
        return orders

    def _insert(self, path: Path, row: Row, value: sp.Expr) -> Iterator[tuple[Path, Row]]:
        forks = self.fork(path, Claim(value - row[-1], NONNEGATIVE)) if row else [(path, True)]
        for p, is_last in forks:
            if is_last:
                yield p, (*row, value)
            else:
                yield from ((q, (*front, row[-1])) for q, front in self._insert(p, row[:-1], value))

    def _call(self, path: Path, run: Run, targets: tuple[str, ...]) -> list[Path]:
        place = self.program, self.line, self.code
        summary = self.guide.summary(path.piece.inside(self.context), run)
        if summary is None:
            paths = self.body(path, run)
        else:
            measure = stated(summary, Measure)
            if measure.subject != run or not measure.whole:
                raise Rejected(f"the lemma is not the law of {run}")
            self.keep(path, [summary])
            paths = [
                self._times(path, self._renamed(path, piece, targets)) for piece in measure.pieces
            ]
            paths = [self.note(p, "call", run.program.name, p.piece.values) for p in paths]
        self.program, self.line, self.code = place
        return paths

    def _within(self, path: Path, *more: sp.Symbol, given: tuple[Claim, ...] = ()) -> _Executor:
        """An executor for which the path's variables, and any more, are fixed."""
        context = path.piece.inside(self.context).assuming(*given)
        outer = self.outer.union(path.piece.variables, more)
        inner = _Executor(context, self.guide, self.parameters, outer, nested=True)
        inner.program, inner.cites = self.program, self.cites
        return inner

    def _one_pass(self, path: Path, loop: nodes.Loop) -> tuple[_Executor, Variables, list[Path]]:
        """The executor of a typical pass, the variables that it starts from, and its exits.

        Passes are independent if none reads what a rejected one may have changed. So each such
        variable is made stale, and the pass is run again, until no more are found.
        """
        start = dict(path.variables)
        while True:
            inner = self._within(path)
            passes = inner.block([Path(Piece(), start)], loop.body)
            retries = [p for p in passes if p.leaving in (None, nodes.Continue)]
            changed = {
                name
                for p in retries
                for name, value in p.variables.items()
                if name not in start or start[name] not in (None, value)
            }
            settled = changed.isdisjoint(start)
            start = {**start, **dict.fromkeys(changed)}
            if settled:
                return inner, start, [p for p in passes if p.leaving in (nodes.Break, nodes.Return)]

    def _loop(self, path: Path, loop: nodes.Loop) -> Iterator[Path]:
        """The exits of one pass, divided by their mass.

        If every run reaches the loop before any draw, the division is left to the end of the proof.
        """
        inner, start, exits = self._one_pass(path, loop)
        self.cites.add(REJECTION)
        acceptance = sp.S.One
        if path.certain and not self.nested:
            self.left_undivided = True
        else:
            pieces = tuple(_with_hint(p, start) for p in exits)
            lemma = self.guide.mass(inner.context, pieces)
            acceptance = mass_in(lemma, pieces)
            if not symbols_of(acceptance) <= inner.outer:  # a later draw could capture the symbol
                raise Rejected("a lemma speaks of a symbol that the path does not have")
            self.require(path, Claim(acceptance, POSITIVE), "the loop may never end; it needs")
            inner.evidence.append(lemma)
        self.keep(path, inner.evidence)
        for p in exits:
            joined = self._times(path, replace(p.piece, weight=p.piece.weight / acceptance))
            joined = self.note(joined, "accept", "", acceptance)
            leaving = p.leaving if p.leaving is nodes.Return else None
            yield replace(joined, variables={**start, **p.variables}, leaving=leaving)

    def _repeat(self, path: Path, repeat: nodes.Repeat, count: sp.Expr) -> list[Path]:
        if not count.is_integer:
            raise MayFail(f"line {repeat.line}: {count} is not known to be an integer")
        if count.is_Integer and count <= FEW_ROUNDS:
            return self._unroll(path, repeat, count)
        found = []
        for p, runs in self.fork(path, Claim(count - 1, NONNEGATIVE)):
            after = self._induct(p, repeat, count) if runs else [p]
            if after is None and not (count.is_Integer and count <= MOST_ROUNDS):
                raise Rejected(f"line {repeat.line}: found no law for the loop after k rounds")
            found += self._unroll(p, repeat, count) if after is None else after
        return found

    def _unroll(self, path: Path, repeat: nodes.Repeat, count: sp.Expr) -> list[Path]:
        paths = [path]
        for index in range(count):
            paths = [p if p.leaving else p.setting({repeat.index: sp.S(index)}) for p in paths]
            paths = [_resumed(p, nodes.Continue) for p in self.block(paths, repeat.body)]
        return [_resumed(p, nodes.Break) for p in paths]

    def _round(self, state: _State, pieces: Pieces, index: sp.Expr) -> Pieces:
        """From the law of the carried variables before a round, their law after it."""
        starts = [
            state.holding(Path(self._renamed(Path(Piece()), piece))).setting(
                {state.repeat.index: index}
            )
            for piece in pieces
        ]
        ends = [_resumed(p, nodes.Continue) for p in self.block(starts, state.repeat.body)]
        if any(p.leaving or None in state.values(p) for p in ends):
            raise Stale(f"line {state.repeat.line}: the loop may end early")
        return tuple(replace(p.piece, values=state.values(p)) for p in ends)

    def _equate(self, pieces: Pieces, target: Pieces) -> None:
        lemma = self.guide.equate(self.context, pieces, target)
        if Counter(exchanged(pieces, lemma)) != Counter(target):
            raise Rejected(f"line {self.line}: the lemma is not a step of the induction")
        self.evidence.append(lemma)

    def _induct(self, path: Path, repeat: nodes.Repeat, count: sp.Expr) -> list[Path] | None:
        """If a law holds after one round, and after k + 1 whenever after k, it holds after all."""
        state, k = _State.before(path, repeat), self.new_symbol(path, "k", integer=True)
        later = Claim(k - 1, NONNEGATIVE)
        base, step = self._within(path, k), self._within(path, k, given=(later,))
        try:
            first = base._round(state, (Piece(values=state.values(path)),), sp.S.Zero)
        except Stale:
            return None

        def trial(pieces: Pieces, index: int) -> Pieces:
            return self._within(path, k)._round(state, pieces, sp.S(index))

        proposed = self.guide.invariant(base.context, k, first, trial)
        if proposed is None or any(k in piece.variables for piece in proposed):
            return None
        guess = tuple(step._renamed(Path(Piece()), piece) for piece in proposed)

        def after(rounds: sp.Expr) -> Pieces:
            return tuple(piece.at({k: rounds}, piece.variables) for piece in guess)

        step.evidence += sound(step.context, self.guide, guess)
        following = step._round(state, guess, k)
        base._equate(first, after(sp.S.One))
        step._equate(following, after(k + 1))
        local = [(base.evidence, [], [k]), (step.evidence, [later], [k])]
        self.keep(path, [conclude("induction", None, local=local)])
        self.line, self.code = repeat.line, self.program.line_text(repeat.line)
        ends = [self._times(path, self._renamed(path, p, state.carried)) for p in after(count)]
        return [self.note(state.holding(p), "induct", "", p.piece.values) for p in ends]


class _State(NamedTuple):
    """The variables of a `for` loop. Those that it writes are either carried or stale."""

    repeat: nodes.Repeat
    carried: tuple[str, ...]
    others: Variables

    @staticmethod
    def before(path: Path, repeat: nodes.Repeat) -> _State:
        written = sorted({repeat.index, *_targets(repeat.body)})
        known = [name for name in written if path.variables.get(name) is not None]
        carried = tuple(name for name in known if name != repeat.index)
        return _State(repeat, carried, {**path.variables, **dict.fromkeys(written)})

    def values(self, path: Path) -> Row:
        return tuple(path.variables[name] for name in self.carried)

    def holding(self, path: Path) -> Path:
        """The path with the values of its piece in the carried variables."""
        carried = dict(zip(self.carried, path.piece.values, strict=True))
        return replace(path, variables={**self.others, **carried})


def _resumed(path: Path, way: type) -> Path:
    return replace(path, leaving=None) if path.leaving is way else path


def _with_hint(path: Path, start: Variables) -> Piece:
    """An exit's piece, with what the pass has computed as its values."""
    if path.leaving is nodes.Return:
        return path.piece
    values = [
        value for name, value in path.variables.items() if value not in (None, start.get(name))
    ]
    return replace(path.piece, values=tuple(values))


def _targets(block: nodes.Block) -> Iterator[str]:
    """Every variable that the block may write."""
    for statement in block:
        match statement:
            case nodes.Assign(target) | nodes.Draw(target):
                yield target
            case nodes.Call(targets) | nodes.Sort(targets):
                yield from targets
            case nodes.If(_, then, otherwise):
                yield from _targets((*then, *otherwise))
            case nodes.Loop(body):
                yield from _targets(body)
            case nodes.Repeat(index, _, body):
                yield from (index, *_targets(body))
