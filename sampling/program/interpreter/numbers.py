"""Numbers as Python has them: the real function gives a constant's value and a result's type.

A constant has two values, Python's and the exact one that it spells. Formulas use the exact one.
Where a constant decides something, Python's answer stands.
"""

from __future__ import annotations

import contextlib
import itertools
import math
import operator
import sys
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from fractions import Fraction
from typing import Any

from sampling.program import limits
from sampling.program.evaluate import RATIONAL
from sampling.program.interpreter import ranges
from sampling.program.interpreter.machine import Machine
from sampling.program.interpreter.values import (
    INDEX,
    RANDOM,
    Given,
    Misused,
    Num,
    NumpyGiven,
    Opaque,
    Place,
    Special,
    Unknown,
    Value,
    describe,
)
from sampling.program.nodes import Assign, Choose, Constant, Draw, Expression, Name, Number
from sampling.program.residual.code import Check
from sampling.program.terms import COMPARISONS, apply, number

BOOL, INT, FLOAT = frozenset([bool]), frozenset([int]), frozenset([float])
TRUE, FALSE = (
    Num(number(n), BOOL, bool(n), Fraction(n), True, Fraction(n), Fraction(n), True) for n in (1, 0)
)
#: These jump, so that the least error in an operand can change their result altogether.
DECIDING = COMPARISONS | {"not", "sign", "floor", "ceil", "trunc", "round", "floordiv"}
#: A term with more nodes than this goes into a variable.
_LONG = 60
#: A note of the machine's: whether NumPy's faults, or all warnings, have been made errors.
STRICT = "%strict"
_MOST_ATOMS = 256
_OVERFLOWS_AT = Fraction("709.782712893384")


def constant(known: Any, exact: Fraction | None = None) -> Num:
    """A finite bool, int or float of Python's or NumPy's. A float spells its shortest decimal."""
    if type(known) is bool:
        return TRUE if known else FALSE
    if exact is None:
        exact = Fraction(repr(float(known))) if is_float(type(known)) else Fraction(int(known))
    whole = _is_whole(known, exact)
    return Num(Number(exact), frozenset([type(known)]), known, exact, True, exact, exact, whole)


def _is_whole(known: Any, exact: Fraction) -> bool:
    """In both of its values. `0.3 / 0.1` is not."""
    return exact.denominator == 1 and (not is_float(type(known)) or float(known).is_integer())


def of(m: Machine, known: Any) -> Num:
    """The same, for infinities and NaN too. Those have no place in a Program."""
    if not is_float(type(known)) or math.isfinite(known):
        return constant(known)
    return Num(
        m.hole(m.unknown(f"the value {known} in a formula")), frozenset([type(known)]), known
    )


def named(name: str) -> Num:
    """`pi` or `e`."""
    known = getattr(math, name)
    term = Constant("pi" if name == "pi" else "e")
    return _near(Num(term, FLOAT, known, Fraction(known)))


def parameter(variable: str, name: str) -> Num:
    return Num(Name(variable), frozenset([Given]), dense=True, sources=frozenset([name]))


def draw(m: Machine, law: str, *shapes: Num) -> Num:
    """A Python float from one of the laws of `nodes.Draw`."""
    m.active()
    m.emit(Draw(name := m.fresh(), law, tuple(shape.term for shape in shapes), m.line))
    low, high = ranges.of_law(law)
    sources = frozenset([RANDOM])
    return Num(Name(name), FLOAT, low=low, high=high, dense=True, sources=sources)


def unknown_truth(m: Machine, unknown: Unknown) -> Num:
    return Num(m.hole(unknown), BOOL, low=Fraction(0), high=Fraction(1), whole=True)


def is_float(kind: type) -> bool:
    return issubclass(kind, float) or kind.__name__.startswith("float")


def is_truth(kind: type) -> bool:
    return kind.__name__ in ("bool", "bool_")


def is_numpy(kind: type) -> bool:
    return kind is NumpyGiven or kind.__module__ == "numpy"


def is_finite(x: Num) -> bool:
    return x.known is None or x.exact is not None


def need(m: Machine, value: Value) -> Num:
    """An argument that must be a real number."""
    value = m.sure(value)
    if isinstance(value, Num):
        return value
    if isinstance(value, Special):
        return value.scalar(m)
    if isinstance(value, Unknown):
        raise Opaque(value)
    if isinstance(value, Place):
        raise m.opaque("a value that depends on the index of a long loop", value.axis.site)
    if value is None or isinstance(value, str | tuple):
        m.throw(TypeError, f"a number is needed, not {describe(value)}")
    raise m.refuse(f"{describe(value)} in the place of a number")


def index(m: Machine, value: Value, guard: bool = True) -> Num:
    """An argument that must be an integer, as a Python int. A parameter must then be whole."""
    if isinstance(value := m.sure(value), Special):
        raise m.refuse("an array in the place of an integer")
    x = need(m, value)
    wrong = [is_float(kind) or (is_truth(kind) and is_numpy(kind)) for kind in x.kinds]
    if all(wrong):
        m.throw(TypeError, "a float cannot be interpreted as an integer")
    if any(wrong):
        raise m.refuse("a number that may be a float, in the place of an integer")
    if x.known is not None:
        return constant(int(x.known))
    if guard and not x.whole:
        m.guard(fractional(m, x), TypeError, "an integer is needed")
    return replace(x, kinds=INT, whole=x.whole or guard)


def integer(m: Machine, value: Value) -> int:
    """An integer that must be known while reading."""
    if (x := index(m, value, guard=False)).known is not None:
        return int(x.known)
    if x.sources and not x.sources & {RANDOM, INDEX}:
        raise limits.NeedsCount(min(x.sources), m.line)
    raise m.opaque("a length or an index that is known only at run time")


def misuse(m: Machine, value: Value, role: str) -> None:
    """If the value is just a parameter of the sampler, have it read again in this role."""
    if isinstance(value, Num) and len(value.sources) == 1:
        (name,), term = value.sources, value.term
        while isinstance(term, Name) and term.name in m.definitions:
            term = m.definitions[term.name]
        if (term == Name(name) and value.kinds == {Given}) or (
            value.known is not None and role == "list"
        ):
            raise Misused(name, role, m.line)


def fractional(m: Machine, x: Num) -> Num:
    if x.whole:
        return FALSE
    return test(apply("ne", x.term, apply("floor", x.term)), x) if x.known is None else TRUE


def stored(m: Machine, x: Num, hint: str = "") -> Num:
    """The same number, in a variable of its own."""
    if x.known is not None:
        return x
    m.emit(Assign(name := m.fresh(hint), x.term, m.line))
    m.definitions[name] = x.term
    return replace(x, term=Name(name), size=1)


def finite(m: Machine, x: Num) -> Num:
    """Rely on the number's being real, even if its value is not used."""
    if x.doubtful:
        m.emit(Check(x.term, m.line))
    return x


def plain(m: Machine, name: str, *operands: Num | int) -> Num:
    """One of Python's operators, by its name in the module `operator`, for a model's own use."""
    nums = [each if isinstance(each, Num) else constant(each) for each in operands]
    operation = {"truediv": "div", "not_": "not"}.get(name, name)
    return compute(m, getattr(operator, name), operation, *nums)


def as_bool(m: Machine, x: Num) -> Num:
    """Python's `bool`."""
    if x.known is not None:
        return constant(bool(x.known))
    truth = x if all(map(is_truth, x.kinds)) else plain(m, "ne", x, 0)
    return constant(bool(truth.known)) if truth.known is not None else replace(truth, kinds=BOOL)


def cast(m: Machine, x: Num, kind: type) -> Num:
    """`kind(x)`, for bool, int, float and NumPy's bool, int64 and float64, or NumpyGiven."""
    if x.kinds == {kind}:
        return x
    if is_truth(kind):
        x = as_bool(m, x)
    elif not is_float(kind) and kind is not NumpyGiven and (not x.whole or x.known is not None):
        x = compute(m, int, "trunc", x)
    if x.known is None:
        if kind.__name__ not in ("bool", "int", "float", "int64", "float64", "NumpyGiven"):
            raise m.refuse(f"a value of the type {kind.__name__}")
        atoms = x.atoms and tuple(cast(m, atom, kind) for atom in x.atoms)
        return replace(finite(m, x) if kind is int else x, kinds=frozenset([kind]), atoms=atoms)
    if kind is NumpyGiven:
        return x
    known = _run(m, kind, [x.known])
    if is_float(kind) and is_finite(x) and known == x.known:
        return replace(x, kinds=frozenset([kind]), known=known)
    return of(m, known)


def choose(m: Machine, test: Num, then: Num, otherwise: Num) -> Num:
    """`then if test else otherwise`, as one formula."""
    if (outcome := m.settled(test)) is not None:
        return then if outcome else otherwise
    both = covering(Choose(test.term, then.term, otherwise.term), [then, otherwise])
    both.sources, both.size = both.sources | test.sources, test.size + then.size + otherwise.size
    both.doubtful |= test.doubtful
    return stored(m, both) if both.size > _LONG else both


def covering(term: Expression, options: Sequence[Num]) -> Num:
    """A number that is one of the options."""
    dense, atoms = any(x.dense for x in options), [_atoms(x) for x in options]
    atoms = [each or () for each in atoms] if dense else atoms
    listed = {(a.known, a.term, a.kinds): a for each in atoms for a in each or ()}
    return Num(
        term,
        frozenset().union(*(x.kinds for x in options)),
        low=min(x.low for x in options),
        high=max(x.high for x in options),
        whole=all(x.whole for x in options),
        dense=dense,
        atoms=None if None in atoms or len(listed) > _MOST_ATOMS else tuple(listed.values()),
        doubtful=any(x.doubtful for x in options),
        rounded=any(x.rounded for x in options),
        sources=frozenset().union(*(x.sources for x in options)),
    )


def compute(m: Machine, function: Callable[..., Any], operation: str, *operands: Num) -> Num:
    """Apply a real function, such as `operator.add` or `np.log`, that means this operation."""
    m.step()
    if all(x.known is not None for x in operands):
        return _of_constants(m, function, operation, operands)
    if m.unrounded and any(x.rounded for x in operands):
        raise m.refuse("arithmetic after a rounding")
    if not all(map(is_finite, operands)):
        return _with_infinity(m, function, operation, operands)
    kinds = _result_kinds(m, function, operation, operands)
    if all(map(is_truth, kinds)) and operation in ("add", "mul"):
        operation = "max" if operation == "add" else "min"
    elif any(map(is_truth, kinds)) and operation == "add":
        raise m.refuse("adding values that may be two of NumPy's truth values")
    doubtful = any(x.doubtful for x in operands)
    if operation in ("floor", "ceil", "trunc", "round") and operands[0].whole:
        return replace(finite(m, operands[0]), kinds=kinds, atoms=None)
    if operation in COMPARISONS and (outcome := ranges.compared(operation, *operands)) is not None:
        if _nearly_meet(*operands) and all(map(_atoms, operands)):
            _ties(m, function, operation, operands, whole=True)
        for x in operands:
            finite(m, x)
        return constant(min(kinds, key=is_numpy)(outcome))
    term = apply(operation, *(x.term for x in operands))
    if operation == "trunc" and operands[0].low >= 0:
        term = apply("floor", operands[0].term)
    result = Num(term, kinds, doubtful=doubtful, size=1 + sum(x.size for x in operands))
    result.sources = frozenset().union(*(x.sources for x in operands))
    result.low, result.high, result.whole = ranges.of_result(operation, operands)
    result.dense = operation not in DECIDING and any(x.dense for x in operands)
    if not any(x.dense for x in operands):
        result.atoms = _ties(m, function, operation, operands, result.whole)
    elif operation in ("min", "max"):
        result.atoms = covering(term, operands).atoms
    elif 0 < math.prod(len(_atoms(x) or ()) for x in operands) <= _MOST_ATOMS:
        # `min(u, 0.1 + 0.2)` is dense, and yet has an atom.
        result.atoms = _ties(m, function, operation, operands, result.whole)
    _failures(m, function, operation, operands, result)
    return stored(m, result) if result.size > _LONG else result


def test(term: Expression, about: Num) -> Num:
    """A truth value that is written by hand."""
    return Num(term, BOOL, low=Fraction(0), high=Fraction(1), whole=True, sources=about.sources)


def _near(x: Num) -> Num:
    assert x.exact is not None
    margin = 0 if x.rational else abs(x.exact) / 2**20 + Fraction(1, 2**30)
    x.low, x.high = x.exact - margin, x.exact + margin
    x.whole = x.rational and _is_whole(x.known, x.exact)
    return x


@contextlib.contextmanager
def _silently() -> Iterator[None]:
    with sys.modules["numpy"].errstate(all="ignore"):
        yield


def _call(function: Callable[..., Any], values: Sequence[Any]) -> Any:
    if type(function).__name__ == "ufunc" or any(type(v).__module__ == "numpy" for v in values):
        with _silently():
            return function(*values)
    return function(*values)


def _run(m: Machine, function: Callable[..., Any], values: Sequence[Any]) -> Any:
    try:
        result = _call(function, values)
    except (ArithmeticError, ValueError, TypeError) as error:
        kind = next(k for k in type(error).__mro__ if k.__module__ == "builtins")
        m.throw(kind, str(error))
    if isinstance(result, complex):
        raise m.refuse("a complex number")
    if isinstance(result, int) and result.bit_length() > limits.INTEGER_BITS:
        raise limits.TooLarge(f"an integer is over the limit of {limits.INTEGER_BITS} bits", m.line)
    return result


def _of_constants(
    m: Machine, function: Callable[..., Any], operation: str, operands: Sequence[Num]
) -> Num:
    values = [x.known for x in operands]
    if operation in ("pow", "lshift") and all(isinstance(value, int) for value in values):
        bits = abs(values[0]).bit_length() - 1 if operation == "pow" else 1
        if bits * values[1] > limits.INTEGER_BITS:
            raise limits.TooLarge(
                f"a power is over the limit of {limits.INTEGER_BITS} bits", m.line
            )
    known = _run(m, function, values)
    kinds = frozenset([type(known)])
    if not is_float(type(known)) or operation in DECIDING or not math.isfinite(known):
        return of(m, known)
    if operation in ("min", "max"):
        return replace(next(x for x in operands if x.known == known), kinds=kinds, known=known)
    if not all(map(is_finite, operands)) or type(known).__name__ not in ("float", "float64"):
        return constant(known)
    exacts = [x.exact or Fraction(0) for x in operands]
    term: Expression = apply(operation, *(x.term for x in operands))
    exact, rational = Fraction(float(known)), False
    if operation == "mod":
        quotient = int(values[0] // values[1])
        term = apply("sub", operands[0].term, apply("mul", number(quotient), operands[1].term))
        exact, rational = exacts[0] - quotient * exacts[1], True
    elif operation == "copysign":
        exact, rational = abs(exacts[0]) * int(math.copysign(1, known)), True
        term = apply("mul", number(int(math.copysign(1, known))), apply("abs", operands[0].term))
    elif operation in RATIONAL and (operation != "div" or exacts[1]):
        exact, rational = Fraction(RATIONAL[operation](*exacts)), True
    elif operation == "pow" and operands[1].whole and abs(exacts[1]) <= 64 and exacts[0]:
        exact, rational = exacts[0] ** int(exacts[1]), True
    rational = rational and all(x.rational for x in operands)
    result = Num(term, kinds, known, exact, rational, size=1 + sum(x.size for x in operands))
    short = exact.denominator.bit_length() + exact.numerator.bit_length() < 2_000
    lost = abs(float(known)) < sys.float_info.min and operation in ("exp", "pow", "mul", "div")
    if (lost and operation == "exp") or (lost and all(exacts)):
        return _inexact(m, known, "a constant that underflows")
    if abs(exact - Fraction(float(known))) > abs(exact) / 2**24 + Fraction(1, 2**40):
        return _inexact(m, known, "a constant whose float is far from its exact value")
    if rational and short and (result.size > 8 or operation == "neg" or exact.denominator == 1):
        return constant(known, exact)
    if result.size > limits.CONSTANT_TERMS or not short:
        return _inexact(m, known, "a constant whose exact formula is too long")
    return _near(result)


def _inexact(m: Machine, known: Any, why: str) -> Num:
    """It can still decide things, as Python's float does."""
    term = m.hole(m.unknown(why))
    return _near(Num(term, frozenset([type(known)]), known, Fraction(float(known))))


def _with_infinity(
    m: Machine, function: Callable[..., Any], operation: str, operands: Sequence[Num]
) -> Num:
    (x,) = (x for x in operands if x.known is None)
    if operation not in COMPARISONS | {"min", "max", "add", "sub"}:
        raise m.opaque("arithmetic on an infinite value")
    finite(m, x)
    sample = _samples(x)[-1][-1]
    result = _run(m, function, [sample if each is x else each.known for each in operands])
    if operation in ("min", "max") and math.isfinite(result):
        return replace(x, kinds=_result_kinds(m, function, operation, operands), atoms=None)
    return of(m, result)


def _samples(x: Num) -> list[list[Any]]:
    """Values of each type that the number may have. A parameter's type comes with two."""
    if x.known is not None:
        return [[x.known]]
    found = []
    for kind in sorted(x.kinds, key=repr):
        if kind is NumpyGiven:
            found.append([sys.modules["numpy"].int64(1), sys.modules["numpy"].float64(0.5)])
        else:
            found.append([1, 0.5] if kind is Given else [kind(0.5 if is_float(kind) else 1)])
    return found


def _result_kinds(
    m: Machine, function: Callable[..., Any], operation: str, operands: Sequence[Num]
) -> frozenset[type]:
    kinds: set[type] = set()
    errors: list[Sequence[Any]] = []
    for groups in itertools.product(*map(_samples, operands)):
        found: set[type] = set()
        for values in itertools.product(*groups):
            try:
                result = _call(function, values)
                found.add(float if isinstance(result, complex) else type(result))
            except (ArithmeticError, ValueError, TypeError) as error:
                # The type alone can be at fault, or just the value that stands for it.
                if not isinstance(error, TypeError) and "integer" not in str(error).lower():
                    found.add(float)
        if not found:
            errors.append(values)
        kinds |= found if len(found) < 2 else {NumpyGiven if any(map(is_numpy, found)) else Given}
    if errors and not kinds:
        _run(m, function, errors[0])
    if errors:
        raise m.refuse("an operation that fails for one of the types that its operand may have")
    if operation in ("min", "max") and function in (min, max):
        kinds = set().union(*(x.kinds for x in operands))
    if operation == "pow" and int in kinds and operands[1].low < 0:
        kinds.add(float)
    usual = ("bool", "int", "float", "int64", "float64", "Given", "NumpyGiven")
    if odd := [kind.__name__ for kind in kinds if kind.__name__ not in usual]:
        raise m.refuse(f"arithmetic in the type {odd[0]}")
    return frozenset(kinds)


def _atoms(x: Num) -> tuple[Num, ...] | None:
    if x.known is not None:
        return (x,)
    if x.atoms is None and x.whole and not x.dense and x.high - x.low < _MOST_ATOMS:
        kind = float if any(map(is_float, x.kinds)) else int
        return tuple(constant(kind(k)) for k in range(math.ceil(x.low), math.floor(x.high) + 1))
    return x.atoms


def _ties(
    m: Machine, function: Callable[..., Any], operation: str, operands: Sequence[Num], whole: bool
) -> tuple[Num, ...] | None:
    """The values of a discrete result. `k * 0.1 <= 0.3` is refused: floats differ at k = 3."""
    decides = operation in DECIDING | {"mod"}
    if all(x.whole or _is_dyadic(x) for x in operands) and (whole or decides):
        return None
    atoms = [_atoms(x) or () for x in operands]
    m.step(2 * sum(map(len, atoms)))
    problem = m.unknown("a test on discrete values that rounding may decide")
    if not 0 < math.prod(map(len, atoms)) <= _MOST_ATOMS:
        if decides:
            raise Opaque(problem)
        return None
    found = []
    for row in itertools.product(*atoms):
        try:
            result = _call(function, [x.known for x in row])
        except (ArithmeticError, ValueError, TypeError):
            continue
        if decides and not _agrees(operation, row, result):
            raise Opaque(problem)
        if not isinstance(result, complex):
            found.append(_of_constants(m, function, operation, row))
    return None if whole else tuple(found)


def _nearly_meet(a: Num, b: Num) -> bool:
    """Whether rounding could close the gap between two discrete numbers."""
    is_unbounded = any(isinstance(end, float) for x in (a, b) for end in (x.low, x.high))
    if is_unbounded or a.dense or b.dense or (a.whole and b.whole):
        return False
    low, high, least, most = (Fraction(end) for end in (a.low, a.high, b.low, b.high))
    return max(low - most, least - high) * 2**24 <= 1 + max(-low, high)


def _is_dyadic(x: Num) -> bool:
    return x.rational and x.exact == Fraction(float(x.known))


def _agrees(operation: str, row: Sequence[Num], result: Any) -> bool:
    if len(row) == 2 and row[0].term == row[1].term:
        return bool(row[0].known == row[1].known)
    ends = itertools.product(*({x.low, x.high} for x in row))
    try:
        return all(abs(RATIONAL[operation](*each) - float(result)) < 1e-9 for each in ends) and (
            all(x.rational for x in row) or operation not in ("eq", "ne", "not")
            or ranges.compared("ne", row[0], row[-1] if len(row) > 1 else FALSE) is True
        )  # fmt: skip
    except (ArithmeticError, ValueError):
        return False


def _failures(
    m: Machine, function: Callable[..., Any], operation: str, operands: Sequence[Num], result: Num
) -> None:
    """Python raises where NumPy goes on with a NaN or an infinity."""
    numpy = [is_numpy(kind) for kind in result.kinds]
    if any(kind.__name__ == "int64" for kind in result.kinds):
        if operation == "pow" and not any(x.kinds & {Given, NumpyGiven} for x in operands):
            m.guard(plain(m, "lt", operands[1], 0), None, "a negative power of NumPy's integers")
        size = max(-result.low, result.high)
        if size >= 2**63 and (operation in ("mul", "pow") or size < math.inf):
            wraps = apply("ge", apply("abs", result.term), number(2**63))
            m.guard(test(wraps, result), None, "an overflow of NumPy's integers")
    if result.doubtful and not all(numpy) and operation not in COMPARISONS:
        m.emit(Check(result.term, m.line))
    if m.handlers and not all(numpy) and operation in ("exp", "expm1"):
        large = plain(m, "gt", operands[0], constant(float(_OVERFLOWS_AT), _OVERFLOWS_AT))
        m.guard(large, OverflowError, "math range error")
    if not (faults := ranges.faults(operation, operands)):
        return
    if all(numpy):
        result.doubtful = True
        if m.get(m.notes, STRICT) is FALSE:
            return
    elif m.handlers and not any(numpy) and operation not in ("pow", "gamma", "lgamma"):
        kind = ZeroDivisionError if operation in ("div", "floordiv", "mod") else ValueError
        for position, comparison, edge in faults:
            m.guard(plain(m, comparison, operands[position], edge), kind, f"`{operation}` fails")
        return
    m.emit(Check(result.term, m.line))


def as_whole(x: Num) -> Num:
    """A Python int, for a formula that is known to give one of 0, 1, 2, ..."""
    return replace(x, kinds=INT, whole=True, low=max(x.low, Fraction(0)), dense=False, atoms=None)
