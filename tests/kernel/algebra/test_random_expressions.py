"""The normal form, derivatives, domains and balls, against mpmath on seeded random expressions."""

import random
from functools import cache

import mpmath as mp
import pytest
import sympy as sp

from derivations.kernel.algebra.normal_forms import Normaliser
from derivations.kernel.core import enclosures
from derivations.kernel.core.claims import Claim, Rejected, derivative, domain
from derivations.prover.oracle import context
from derivations.prover.search import QUICK, effort

x, y = sp.symbols("x y", real=True)
LEAVES = [x, x, x, y, y, sp.S(2), sp.S(-1), sp.Rational(1, 3), sp.pi]
FUNCTIONS = {
    sp.exp: mp.exp, sp.log: mp.log, sp.Abs: abs, sp.sin: mp.sin, sp.cos: mp.cos, sp.tan: mp.tan,
    sp.cot: mp.cot, sp.atan: mp.atan, sp.asin: mp.asin, sp.acos: mp.acos, sp.erf: mp.erf,
    sp.erfc: mp.erfc, sp.gamma: mp.gamma,
}  # fmt: skip
EXPONENTS = [sp.S(2), sp.S(3), sp.S(-1), sp.S(-2), sp.S.Half, sp.Rational(-2, 3), y, y + 1]
PLACES = [(sp.Rational(a, 17), sp.Rational(b, 19)) for a in (-29, -7, 5, 37) for b in (-23, 11)]


@pytest.fixture(autouse=True)
def many_digits():
    with mp.workdps(60):
        yield


def grow(rng, depth):
    if depth == 0:
        return rng.choice(LEAVES)
    first, kind = grow(rng, depth - 1), rng.random()
    if kind < 0.45:
        return rng.choice([sp.Add, sp.Mul])(first, grow(rng, rng.randrange(depth)))
    if kind < 0.7:
        return first ** rng.choice(EXPONENTS)
    return rng.choice([*FUNCTIONS, sp.log, sp.log, sp.exp, sp.Abs, sp.Abs])(first)


@cache
def expressions(count=150):
    rng, found = random.Random(0), {}
    while len(found) < count:
        expr = grow(rng, rng.choice([2, 3, 4]))
        try:
            found[expr] = domain(expr)
        except Rejected:
            continue
    return list(found)


class Undefined(Exception):
    pass


def value(expr, a, b):
    """The value at x = a and y = b, with the kernel's strict domains written out afresh."""
    if not expr.args:
        return {x: a, y: b}[expr] if expr.is_Symbol else mp.mpf(expr.evalf(70))
    parts = [value(part, a, b) for part in expr.args]
    first = parts[0]
    if expr.is_Add or expr.is_Mul:
        total = mp.fsum(parts) if expr.is_Add else mp.fprod(parts)
        cancelled = expr.is_Add and abs(total) < 1e-55 * abs(first)
        return mp.mpf(0) if cancelled else total
    if expr.is_Pow:
        allowed = first > 0 or (expr.exp.is_Integer and (first != 0 or expr.exp > 0))
    else:
        inside = {sp.log: first > 0, sp.gamma: first > 0, sp.Abs: first != 0}
        allowed = abs(first) < 1 if expr.func in (sp.asin, sp.acos) else inside.get(expr.func, True)
    if not allowed:
        raise Undefined
    return first ** parts[1] if expr.is_Pow else FUNCTIONS[expr.func](first)


@cache
def at(expr, place):
    try:
        return value(expr, *(mp.mpf(c.p) / c.q for c in place))
    except Undefined:
        return None


@cache
def samples():
    return [(e, place, v) for e in expressions() for place in PLACES if (v := at(e, place))]


def close(first, second):
    return first is not None and mp.almosteq(first, second, 1e-20, 1e-20)


def test_the_domain_is_exact():
    outcomes = []
    for expr in expressions():
        for place in PLACES:
            values = [(at(claim.expr, place), claim.signs) for claim in domain(expr)]
            outcomes.append(all(v is not None and mp.sign(v) in signs for v, signs in values))
            assert outcomes[-1] == (at(expr, place) is not None), (expr, place)
    assert 200 < sum(outcomes) < len(outcomes) - 200


def test_the_normal_form_keeps_the_value():
    changed = 0
    for expr, (a, b), expected in samples():
        known = [x > 0 if a > 0 else x < 0, y > 0 if b > 0 else y < 0]
        for hypotheses in (known, []):
            with effort(QUICK):
                form = Normaliser(context(*map(Claim.of, hypotheses))).normal(expr)
            assert close(at(form, (a, b)), expected), (expr, form, a, b)
            changed += form != expr
    assert changed > 300


def test_the_derivative_is_the_slope():
    step, checked = sp.Rational(1, 10**20), 0
    for expr, (a, b), _ in samples():
        if expr.has(x) and not expr.has(sp.gamma):
            rise = at(expr, (a + step, b)) - at(expr, (a - step, b))
            assert close(at(derivative(expr, x), (a, b)), rise * step.q / 2), (expr, a, b)
            checked += 1
    assert checked > 400


@pytest.mark.parametrize("width", [0, sp.Rational(1, 100), 1])
def test_a_ball_holds_every_value_on_its_cell(width):
    finite = 0
    for expr in expressions():
        for a, b in PLACES:
            cell = {
                x: enclosures.rational(a).union(enclosures.rational(a + width)),
                y: enclosures.rational(b),
            }
            if not (ball := enclosures.enclose(expr, cell)).is_finite():
                continue
            finite += 1
            for share in (0, sp.Rational(3, 7), 1):
                found = at(expr, (a + share * width, b))
                assert found is not None, (expr, a, b)
                assert ball.overlaps(enclosures.arb(str(found), str(abs(found) * 1e-40))), (
                    expr,
                    a,
                    b,
                )
    assert finite > 400
