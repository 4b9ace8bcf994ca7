"""The rule that reads a Program as a measure, by following each of its paths."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import sympy as sp

from derivations.kernel.arithmetic import Evaluator, MayFail, Path, Stale, fresh
from derivations.kernel.claims import FALSE, NONNEGATIVE, POSITIVE, Claim, Rejected, between
from derivations.kernel.guide import Guide, sound
from derivations.kernel.laws import Measure, Run
from derivations.kernel.measures import Piece, Pieces, exchanged, mass_in
from derivations.kernel.theorem import Context, Theorem, conclude, stated
from sampling.errors import BadInput
from sampling.laws import law
from sampling.program import nodes

MOST_PATHS = 512
MOST_ROUNDS = 64
REJECTION = (
    "independent passes, repeated until one is accepted, give the law of a pass given acceptance"
)
_LETTERS = {"uniform": "u1", "norm": "z1", "expon": "w1"}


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
        self.nested = nested
        #: Whether a loop's passes were taken as they are, and not divided by its acceptance.
        self.left_undivided = False
        self.cites: set[str] = set()
        self.program: nodes.Program

    def body(self, path: Path, run: Run) -> list[Path]:
        self.program = run.program
        start = dict(zip(run.program.parameters, run.arguments, strict=True))
        paths = self.block([replace(path, variables=start)], run.program.body)
        if any(
            p.leaving is not nodes.Return or len(p.piece.values) != run.program.width for p in paths
        ):
            raise MayFail(f"{run.program.name} may end without its result")
        return paths

    def block(self, paths: list[Path], block: nodes.Block) -> list[Path]:
        program = self.program
        for statement in block:
            following = []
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
        try:
            drawn = law(name, *shapes)
        except BadInput as error:
            raise MayFail(f"line {self.line}: {error}") from None
        for condition in drawn.conditions:
            self.require(path, Claim.of(condition), f"a draw from {drawn} needs")
        x = self.new_symbol(path, target if target.isidentifier() else _LETTERS.get(name, "g1"))
        ((low, high, density),) = drawn.branches(x)
        path = self._times(path, Piece((x,), between(x, low, high), density))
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
            x: name for x, name in zip(piece.values, names, strict=False) if name.isidentifier()
        }
        new = {}
        for x in piece.variables:
            new[x] = fresh(wishes.get(x, x.name), taken, bool(x.is_integer))
            taken.add(new[x])
        region = tuple(claim.subs(new) for claim in piece.region)
        return replace(piece.at(new, new.values()), region=region, trace=())

    def _sorted(
        self, path: Path, values: tuple[sp.Expr, ...]
    ) -> list[tuple[Path, tuple[sp.Expr, ...]]]:
        if len(values) <= 1:
            return [(path, values)]
        found = [
            f
            for p, rest in self._sorted(path, values[:-1])
            for f in self._insert(p, rest, values[-1])
        ]
        if len(found) > MOST_PATHS:
            raise Rejected(f"line {self.line}: there are more than {MOST_PATHS} orders")
        return found

    def _insert(
        self, path: Path, row: tuple[sp.Expr, ...], value: sp.Expr
    ) -> Iterator[tuple[Path, tuple[sp.Expr, ...]]]:
        for p, is_last in (
            self.fork(path, Claim(value - row[-1], NONNEGATIVE)) if row else [(path, True)]
        ):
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

    def _within(self, path: Path, *more: sp.Symbol | Claim) -> _Executor:
        """An executor for which the path's variables are fixed."""
        context = path.piece.inside(self.context).assuming(
            *(c for c in more if isinstance(c, Claim))
        )
        outer = self.outer.union(
            path.piece.variables, (x for x in more if isinstance(x, sp.Symbol))
        )
        inner = _Executor(context, self.guide, self.parameters, outer, nested=True)
        inner.program, inner.cites = self.program, self.cites
        return inner

    def _loop(self, path: Path, loop: nodes.Loop) -> Iterator[Path]:
        """Passes are independent if none reads what a rejected one may have changed."""
        start = dict(path.variables)
        while True:
            inner = self._within(path)
            passes = inner.block([Path(Piece(), start)], loop.body)
            exits = [p for p in passes if p.leaving in (nodes.Break, nodes.Return)]
            retries = [p for p in passes if p.leaving in (None, nodes.Continue)]
            changed = {
                name
                for p in retries
                for name, value in p.variables.items()
                if name not in start or start[name] not in (None, value)
            }
            known = changed & set(start)
            start.update(dict.fromkeys(changed))
            if not known:
                break
        self.cites.add(REJECTION)
        acceptance = sp.S.One
        if path.certain and not self.nested:
            self.left_undivided = True
        else:
            pieces = tuple(_with_hint(p, start) for p in exits)
            lemma = self.guide.mass(inner.context, pieces)
            acceptance = mass_in(lemma, pieces)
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
        if not count.is_Integer or count > 4:
            found = []
            for p, runs in self.fork(path, Claim(count - 1, NONNEGATIVE)):
                after = self._induct(p, repeat, count) if runs else [p]
                if after is None and not (count.is_Integer and count <= MOST_ROUNDS):
                    raise Rejected(f"line {repeat.line}: found no law for the loop after k rounds")
                found += self._unroll(p, repeat, count) if after is None else after
            return found
        return self._unroll(path, repeat, count)

    def _unroll(self, path: Path, repeat: nodes.Repeat, count: sp.Expr) -> list[Path]:
        paths = [path]
        for index in range(count):
            paths = [p if p.leaving else p.setting({repeat.index: sp.S(index)}) for p in paths]
            paths = [_resumed(p, nodes.Continue) for p in self.block(paths, repeat.body)]
        return [_resumed(p, nodes.Break) for p in paths]

    def _induct(self, path: Path, repeat: nodes.Repeat, count: sp.Expr) -> list[Path] | None:
        """If a law holds after one round, and after k + 1 whenever after k, it holds after all."""
        written = sorted({repeat.index, *_targets(repeat.body)})
        carried = [
            name
            for name in written
            if name != repeat.index and path.variables.get(name) is not None
        ]
        cleared = {**path.variables, **dict.fromkeys(written)}

        def advance(executor: _Executor, pieces: Pieces, index: sp.Expr) -> Pieces:
            starts = [Path(executor._renamed(Path(Piece()), piece), cleared) for piece in pieces]
            starts = [
                p.setting({**dict(zip(carried, p.piece.values, strict=True)), repeat.index: index})
                for p in starts
            ]
            ends = [_resumed(p, nodes.Continue) for p in executor.block(starts, repeat.body)]
            if any(p.leaving for p in ends) or any(
                p.variables[name] is None for p in ends for name in carried
            ):
                raise Stale(f"line {repeat.line}: the loop may end early")
            return tuple(
                replace(p.piece, values=tuple(p.variables[name] for name in carried)) for p in ends
            )

        k = self.new_symbol(path, "k", integer=True)
        later = Claim(k - 1, NONNEGATIVE)
        base, step = self._within(path, k), self._within(path, k, later)
        try:
            first = advance(
                base, (Piece(values=tuple(path.variables[name] for name in carried)),), sp.S.Zero
            )
        except Stale:
            return None
        guess = self.guide.invariant(
            base.context,
            k,
            first,
            lambda pieces, i: advance(self._within(path, k), pieces, sp.S(i)),
        )
        if guess is None or any(k in piece.variables for piece in guess):
            return None
        guess = tuple(step._renamed(Path(Piece()), piece) for piece in guess)
        step.evidence += sound(step.context, self.guide, guess)
        for executor, pieces, rounds in (
            (base, first, sp.S.One),
            (step, advance(step, guess, k), k + 1),
        ):
            target = tuple(piece.at({k: rounds}, piece.variables) for piece in guess)
            lemma = self.guide.equate(executor.context, pieces, target)
            if Counter(exchanged(pieces, lemma)) != Counter(target):
                raise Rejected(f"line {repeat.line}: the lemma is not a step of the induction")
            executor.evidence.append(lemma)
        local = [(base.evidence, (), [k]), (step.evidence, [later], [k])]
        self.keep(path, [conclude("induction", None, local=local)])
        ends = [
            self._times(path, self._renamed(path, p.at({k: count}, p.variables), tuple(carried)))
            for p in guess
        ]
        ends = [
            replace(p, variables={**cleared, **dict(zip(carried, p.piece.values, strict=True))})
            for p in ends
        ]
        self.line, self.code = repeat.line, self.program.line_text(repeat.line)
        return [self.note(p, "induct", "", p.piece.values) for p in ends]


def _resumed(path: Path, way: type) -> Path:
    return replace(path, leaving=None) if path.leaving is way else path


def _with_hint(path: Path, start: dict[str, sp.Expr | None]) -> Piece:
    if path.leaving is nodes.Return:
        return path.piece
    values = [
        value for name, value in path.variables.items() if value not in (None, start.get(name))
    ]
    return replace(path.piece, values=tuple(values))


def _targets(block: nodes.Block) -> Iterator[str]:
    for statement in block:
        yield from getattr(statement, "targets", ())
        for attribute in ("target", "index"):
            yield from [getattr(statement, attribute)] if hasattr(statement, attribute) else ()
        for attribute in ("body", "then", "otherwise"):
            yield from _targets(getattr(statement, attribute, ()))
