"""The Machine with all its parts, but for the libraries."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import replace

from sampling.program.interpreter import (
    functions,
    iteration,
    joins,
    numbers,
    objects,
    operators,
    programs,
    spoiling,
)
from sampling.program.interpreter.machine import End, Machine, Purpose
from sampling.program.interpreter.values import (
    MISSING,
    Class,
    Cursor,
    Foreign,
    Function,
    Instance,
    Keywords,
    Lazy,
    Method,
    Native,
    Num,
    Opaque,
    Unknown,
    Value,
    describe,
    words,
)

#: The methods of lists, dicts, sets, arrays and generators that change their object.
_CHANGING = words("""
    append extend insert pop popitem remove clear sort reverse update setdefault add discard
    fill put resize partition itemset setfield byteswap appendleft popleft rotate seed setstate
    set_state
    """)


class Interpreter(Machine):
    def __init__(self) -> None:
        super().__init__()
        self._classes: dict[type, Class] = {}
        self.notes.slots[numbers.STRICT] = numbers.FALSE

    def is_quiet(self, dotted: str, positional: int) -> bool:
        """Whether a library's function that has no model only looks at its arguments."""
        raise NotImplementedError

    def call(
        self, callee: Value, arguments: Sequence[Value] = (), keywords: Keywords | None = None
    ) -> Value:
        callee, keywords = self.sure(callee), keywords or {}
        if isinstance(callee, Method):
            return self.call(callee.function, [callee.receiver, *arguments], keywords)
        if isinstance(callee, Function):
            bound = functions.bind(self, callee, arguments, keywords)
            result = programs.call_declared(self, callee, bound) if callee.declared else MISSING
            return self.sure(functions.invoke(self, callee, bound) if result is MISSING else result)
        if isinstance(callee, Native):
            return self.sure(self._native(callee, arguments, keywords))
        if isinstance(callee, Class):
            return objects.instantiate(self, callee, arguments, keywords)
        if isinstance(callee, Foreign | Unknown):
            return self._unmodelled(callee, (*arguments, *keywords.values()), keywords)
        if (method := objects.special(self, callee, "__call__")) is not MISSING:
            return self.call(method, arguments, keywords)
        if isinstance(callee, Num) and callee.known is None:
            raise self.refuse("calling a parameter")
        self.throw(TypeError, f"{describe(callee)} cannot be called")

    def _native(self, native: Native, arguments: Sequence[Value], keywords: Keywords) -> Value:
        given = (*arguments, *keywords.values())
        arguments = [self.sure(each) for each in arguments]
        start = self.mark()
        try:
            return self.region(lambda: native.run(self, *arguments, **keywords))
        except TypeError as error:
            trace, depth = error.__traceback__, 0
            while trace and trace.tb_next:
                trace, depth = trace.tb_next, depth + 1
            if depth > 2:
                raise
            raise self.refuse(f"{describe(native)} with these arguments") from None
        except Opaque as opaque:
            if opaque.abandons or any(map(_runs_code, given)):
                raise
            self.restore(start)
            used = [each for each in given if isinstance(each, Cursor)]
            self.spoil(used if native.pure else given, opaque.unknown)
            return operators.instead(self, opaque, given)

    def _unmodelled(
        self, callee: Foreign | Unknown, given: tuple[Value, ...], keywords: Keywords
    ) -> Value:
        out = "out" in keywords
        if isinstance(callee, Foreign):
            quiet = self.is_quiet(callee.name, len(given) - len(keywords)) and not out
            unknown = Unknown(f"the call of {describe(callee)}", self.line, given, quiet=quiet)
            changes = not quiet
        else:
            quiet = callee.quiet and not spoiling.may_be_code(self, callee)
            unknown = replace(callee, reach=(callee, *given), member="", quiet=quiet)
            changes = not quiet or callee.member in _CHANGING or callee.member[:2] == "__" or out
        if not unknown.quiet and not self.loading:
            raise Opaque(unknown)
        self.spoil((callee, *given) if changes else tuple(filter(_runs_code, given)), unknown)
        operators.may_raise(self, unknown)
        return unknown

    def attribute(self, owner: Value, name: str) -> Value:
        return self.sure(objects.attribute(self, self.sure(owner), name))

    def operate(self, operator: str, *operands: Value) -> Value:
        return self.sure(operators.operate(self, operator, *operands))

    def truth(self, value: Value) -> Num:
        return operators.truth(self, value)

    def items(self, iterable: Value) -> tuple[Value, ...]:
        return iteration.items(self, iterable)

    def each(
        self, iterable: Value, consume: Callable[[Value], None], purpose: Purpose = "adds"
    ) -> None:
        iteration.each(self, iterable, consume, purpose)

    def spoil(self, values: Sequence[Value], unknown: Unknown) -> None:
        spoiling.handed(self, values, unknown)

    def join(self, ends: Sequence[End]) -> Value:
        return joins.join(self, ends)

    def class_of(self, host: type) -> Class:
        if host not in self._classes:
            made = self._classes[host] = Class(host.__name__, (), host)
            made.bases = tuple(map(self.class_of, host.__bases__))
            made.lineage = tuple(map(self.class_of, host.__mro__))
        return self._classes[host]


def _runs_code(value: Value) -> bool:
    """Whether whoever gets it may call it, or use it up."""
    if isinstance(value, Instance):
        names = (name for each in value.of.lineage if not each.prelude for name in each.slots)
        hooks = {name for name in names if name.startswith("__")} - {"__init__", "__slots__"}
        return bool(hooks) or any("__call__" in each.slots for each in value.of.lineage)
    if isinstance(value, Cursor):
        return any(map(_runs_code, value.sources))
    return isinstance(value, Function | Method | Lazy)
