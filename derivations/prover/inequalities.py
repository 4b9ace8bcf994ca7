"""Tactics that settle a sign by algebra, and the order in which all tactics are tried."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator
from itertools import islice

import sympy as sp

from derivations.kernel import signs
from derivations.kernel.claims import (
    ANY,
    FALSE,
    NONNEGATIVE,
    NONPOSITIVE,
    NONZERO,
    POSITIVE,
    ZERO,
    Claim,
    Rejected,
    Signs,
    symbols_of,
)
from derivations.kernel.points import affine, inside
from derivations.kernel.theorem import Context, Theorem, suppose
from derivations.prover import analysis, equations, numeric
from derivations.prover.goals import (
    Found,
    by_cases,
    carried,
    goal_of,
    leaning,
    symbols_in_order,
    term,
)
from derivations.prover.search import (
    consequences,
    current_effort,
    effort,
    factors,
    normal,
    prove,
    remember,
)

Tactic = Callable[[Context, Claim], Found]


def tactics(here: Context, claim: Claim) -> Iterator[Tactic]:
    if claim.absurd:
        yield _contradiction
        return
    yield _evident
    if claim.signs == ANY:
        return
    if not claim.free_symbols and not claim.expr.has(sp.Integral):
        yield from (lambda c, g: signs.by_arb(c, g, {}), _by_normal_form)
        return
    if len(here.hypotheses) > len(here.claims):
        yield _by_general_hypothesis
        if claim.signs == ZERO:  # the points know nothing of such a hypothesis
            yield _by_both_sides
    if not numeric.plausible(here.claims, claim):
        return
    if claim.signs == NONZERO:
        yield from (_by_factors, _by_either_sign, _by_normal_form)
    elif claim.signs == ZERO:
        yield from (
            _by_normal_form,
            equations.by_a_factor,
            equations.by_squaring,
            equations.by_logarithms,
            equations.by_smaller_angles,
            _by_both_sides,
        )
    elif current_effort() < 2 or numeric.least_margin(here.claims, claim)[0] >= 0:
        yield from (_by_factors, _by_terms, _by_function, _by_scaled_hypothesis)
        if (
            len(claim.expr.args) == 2 and claim.expr.is_Add
        ):  # two products are best compared as they stand
            yield _by_logarithms
        yield _by_normal_form
        if not _has_factors(here, claim.expr):
            yield from (_by_elimination, _by_square, _by_logarithms, _by_exponentials, _by_rounding)
            if current_effort() and not claim.expr.is_Pow:
                yield from (analysis.by_monotony, analysis.by_intervals, _by_denial)
        elif claim.expr.is_Add:
            yield _by_elimination
            if current_effort() and len(claim.free_symbols) == 1:
                yield from (analysis.by_monotony, analysis.by_intervals)
        elif current_effort():
            yield _by_sign_of_a_factor
    if not inside(here.claims).size:
        yield lambda c, _: prove(c, FALSE)


def _has_factors(here: Context, expr: sp.Expr) -> bool:
    """Whether the normal form is a different question, which has then been asked already."""
    try:
        return not expr.is_Atom and (expr.is_Mul or normal(here, expr) not in (expr, -expr))
    except Rejected:
        return True


def _evident(here: Context, claim: Claim) -> Found:
    def given(expr: sp.Expr) -> Signs:
        return ANY.intersection(*(h.signs for h in here.claims if h.expr == expr))

    if not signs.evident_signs(claim.expr, given) <= claim.signs:
        return None
    parts = set(sp.preorder_traversal(claim.expr))
    return signs.by_parts(here, claim.expr, *(suppose(h) for h in here.claims if h.expr in parts))


def _by_general_hypothesis(here: Context, claim: Claim) -> Found:
    for general in here.hypotheses:
        if isinstance(general, signs.Everywhere):
            for call in sorted(claim.expr.atoms(sp.Function), key=sp.default_sort_key):
                if general.claim.expr.has(call.func):
                    remember(special := signs.specialise(here, suppose(general), call.args[0]))
                    if special.statement.entails(claim):
                        return special
    return None


def _by_factors(here: Context, claim: Claim) -> Found:
    if not (claim.expr.is_Mul or claim.expr.is_Pow):
        return None
    strict, known = 0 not in claim.signs, []
    for factor in sp.Mul.make_args(claim.expr):
        base, exponent = factor.as_base_exp()
        if factor.is_Rational or not exponent.is_integer or base in (sp.E, sp.pi):
            continue
        if claim.signs == NONZERO or (exponent.is_Integer and exponent.is_even):
            found = prove(here, Claim(base, NONZERO)) if strict else signs.by_parts(here, base)
        else:
            found = leaning(here, base, strict)
        if found is None:
            return None
        known.append(found)
    return next((t for t in known if t.statement.absurd), None) or signs.by_parts(
        here, claim.expr, *known
    )


def _by_terms(here: Context, claim: Claim) -> Found:
    if not claim.expr.is_Add:
        return None
    weak = [Claim(part, claim.signs | ZERO) for part in claim.expr.args]
    if not all(numeric.plausible(here.claims, part) for part in weak):
        return None
    known = [here.need(part) for part in weak]
    if 0 not in claim.signs:
        strict = (prove(here, Claim(part, claim.signs)) for part in claim.expr.args)
        known += islice(filter(None, strict), 1)
    return signs.by_parts(here, claim.expr, *known)


def _by_either_sign(here: Context, claim: Claim) -> Found:
    return leaning(here, claim.expr, strict=True)


def _by_both_sides(here: Context, claim: Claim) -> Found:
    sides = [here.need(Claim(claim.expr, side)) for side in (NONNEGATIVE, NONPOSITIVE)]
    return signs.by_parts(here, claim.expr, *sides)


def _by_function(here: Context, claim: Claim) -> Found:
    expr = claim.expr
    if isinstance(expr, (sp.log, sp.atan, sp.asin, sp.erf)):
        root = sp.S.One if isinstance(expr, sp.log) else sp.S.Zero
        known = here.need(Claim(expr.args[0] - root, claim.signs))
        return signs.increasing(here, expr.func, expr.args[0], root, known)
    if isinstance(expr, (sp.sin, sp.cos)) and (seen := numeric.span(here.claims, expr.args[0])):
        turn = sum(seen) / 2 / math.pi + (0.5 if isinstance(expr, sp.cos) else 0)
        return signs.half_wave(here, expr, math.floor(turn))
    return None


def _by_normal_form(here: Context, claim: Claim) -> Found:
    here.defined(claim.expr)
    simpler = normal(here, claim.expr)
    if simpler == 0:
        return signs.combine(here, claim.expr)
    if simpler in (claim.expr, -claim.expr):
        return None
    return carried(here, claim.expr, simpler, prove(here, Claim(simpler, claim.signs)))


def _by_sign_of_a_factor(here: Context, claim: Claim) -> Found:
    """Two factors that change sign together, such as (x − 1) log x."""
    for factor in sorted(sp.Mul.make_args(claim.expr), key=sp.count_ops):
        base, exponent = factor.as_base_exp()
        if exponent.is_odd and numeric.direction(here.claims, base) is None:
            with effort(current_effort() - 1):
                return by_cases(here, claim, Claim(base, NONNEGATIVE), Claim(base, NONPOSITIVE))
    return None


def _facts(here: Context, expr: sp.Expr) -> list[Theorem[Claim]]:
    """The inequalities known about the symbols of `expr`, the latest first."""
    found = [fact for hypothesis in reversed(here.claims) for fact in consequences(hypothesis)]
    for part in sorted(expr.atoms(sp.Function), key=sp.default_sort_key):
        found += signs.in_range(here, part) if signs.ranges(part) else []
        if isinstance(part, sp.sin) and expr.has(part**2):
            found.append(
                signs.combine(
                    here, 1 - part**2, (sp.S.One, signs.by_parts(here, sp.cos(*part.args) ** 2))
                )
            )
    found = [fact for fact in found if not fact.statement.signs >= NONZERO]
    found = [_rounded(fact) for fact in found]
    shared = set(expr.atoms(sp.Symbol, sp.Integral))
    return [fact for fact in found if fact.statement.expr.atoms(sp.Symbol, sp.Integral) & shared]


def _rounded(fact: Theorem[Claim]) -> Theorem[Claim]:
    whole = all(x.is_integer for x in fact.statement.free_symbols) and fact.statement.signs != ZERO
    return (
        signs.round_up(fact) if whole and fact.statement.expr.as_coeff_Add()[1].is_integer else fact
    )


def _pivots(expr: sp.Expr) -> list[sp.Expr]:
    parts = (factor for part in sp.Add.make_args(expr) for factor in sp.Mul.make_args(part))
    return [
        part for part in dict.fromkeys(parts) if symbols_of(part) or isinstance(part, sp.Integral)
    ]


def _eliminations(
    here: Context, goal: sp.Expr
) -> Iterator[tuple[Theorem[Claim], sp.Expr, sp.Expr]]:
    """Ways to write the goal as multiplier × fact + remainder, with a term cancelled."""
    for fact in _facts(here, goal):
        for pivot in _pivots(fact.statement.expr):
            ours, theirs = affine(goal, pivot), affine(fact.statement.expr, pivot)
            if ours and theirs:
                multiplier = ours[0] / theirs[0]
                yield fact, multiplier, ours[1] - multiplier * theirs[1]
            elif (
                theirs
                and theirs[0].is_Rational
                and pivot.is_Symbol
                and goal.has(pivot**2)
                and goal.is_polynomial(pivot)
            ):
                remainder = goal.xreplace({pivot: -theirs[1] / theirs[0]})
                if numeric.plausible(here.claims, Claim(remainder, NONNEGATIVE)):
                    yield (
                        fact,
                        _quotient(goal, pivot, -theirs[1] / theirs[0]) / theirs[0],
                        remainder,
                    )


def _quotient(polynomial: sp.Expr, x: sp.Symbol, root: sp.Expr) -> sp.Expr:
    """(p(x) − p(root))/(x − root), by Horner's rule."""
    quotient = carry = sp.S.Zero
    for coefficient in sp.Poly(polynomial, x, domain="EX").all_coeffs()[:-1]:
        carry = carry * root + coefficient
        quotient = quotient * x + carry
    return quotient


def _by_scaled_hypothesis(here: Context, claim: Claim) -> Found:
    return _by_elimination(here, claim, constant_only=True)


def _by_elimination(here: Context, claim: Claim, constant_only: bool = False) -> Found:
    goal, strict = goal_of(claim)
    for fact, multiplier, remainder in _eliminations(here, goal):
        side = sum(fact.statement.signs)
        if constant_only and (symbols_of(remainder) or symbols_of(multiplier)):
            continue
        if not numeric.plausible(here.claims, Claim(remainder, NONNEGATIVE)):
            continue
        scale = Claim(multiplier * side, POSITIVE) if side else Claim(multiplier, ANY)
        sure = scale.trivial or prove(here, scale, 0)
        if not sure and not prove(here, Claim(multiplier * side, NONNEGATIVE), 0):
            continue
        enough = sure and 0 not in fact.statement.signs
        level = current_effort() - (not symbols_of(remainder) < symbols_of(goal))
        rest = prove(
            here,
            Claim(remainder, POSITIVE if strict and not enough else NONNEGATIVE),
            max(level, 0),
        )
        if rest and rest.statement.absurd:
            return rest
        if rest:
            return signs.combine(here, goal, (multiplier, fact), term(remainder, rest))
    return None


def _by_square(here: Context, claim: Claim) -> Found:
    """Complete the square in a symbol or an exponential."""
    goal, strict = goal_of(claim)
    pivots = _pivots(goal)
    for pivot in (p for p in pivots if p**2 in pivots):
        t = sp.Dummy(real=True)
        top = affine(goal.xreplace({pivot**2: t}), t)
        rest = top and affine(top[1], pivot)
        if (
            top
            and rest
            and not top[0].has(pivot)
            and (leading := prove(here, Claim(top[0], POSITIVE), 0))
        ):
            square = (pivot + rest[0] / (2 * top[0])) ** 2
            least = rest[1] - rest[0] ** 2 / (4 * top[0])
            if not leading.statement.absurd and (
                known := prove(here, Claim(least, POSITIVE if strict else NONNEGATIVE))
            ):
                return signs.combine(
                    here,
                    goal,
                    term(square, signs.by_parts(here, square), top[0]),
                    term(least, known),
                )
    return None


def _signature(part: sp.Expr, symbols: frozenset[sp.Symbol]) -> sp.Expr:
    """The factors of a term that are exponentials or roots."""
    powers = [(factor, factor.as_base_exp()[1]) for factor in sp.Mul.make_args(part)]
    return sp.Mul(
        *[
            factor
            for factor, exponent in powers
            if symbols_of(factor) & symbols and not exponent.is_Integer
        ]
    )


def _by_logarithms(here: Context, claim: Claim) -> Found:
    """Compare the logarithms of two sides, one of which is a product with a power in it."""
    goal, _ = goal_of(claim)
    parts = sp.Add.make_args(goal)
    logged = frozenset().union(
        *(
            symbols_of(f)
            for p in parts
            for f in _pivots(p)
            if isinstance(f.as_base_exp()[0], sp.log)
        )
    )
    varying = symbols_of(goal)
    # The powers of a variable come before those of a parameter, which are constants to it.
    last = [x for x in symbols_in_order(here) if x in varying][-1:] or sorted(varying, key=str)[-1:]
    for symbols in dict.fromkeys([frozenset(last), varying]):
        groups: dict[sp.Expr, sp.Expr] = {}
        for part in parts:
            key = _signature(part, symbols)
            groups[key] = groups.get(key, sp.S.Zero) + part
        keys = sorted((key for key in groups if key != 1), key=sp.default_sort_key, reverse=True)
        if 2 <= len(groups) <= 3 and not logged & symbols:
            for key in keys[: len(groups) - 1]:
                if found := _compare_logarithms(
                    here, claim, groups[key], goal - groups[key], len(groups) == 2
                ):
                    return found
        if len(groups) > 2 and not logged & symbols:
            for first in _sides_by_one_power(parts, symbols)[:2]:
                if found := _compare_logarithms(here, claim, first, goal - first, True):
                    return found
        if len(groups) > 1:
            break
    return None


def _sides_by_one_power(parts: tuple[sp.Expr, ...], symbols: frozenset[sp.Symbol]) -> list[sp.Expr]:
    """For each exponential that occurs to one power only, the sum of the terms that have it."""
    holders: dict[tuple[sp.Expr, sp.Expr], list[tuple[sp.Expr, sp.Expr]]] = {}
    for part in parts:
        for base, exponent in (
            f.as_base_exp() for f in sp.Mul.make_args(_signature(part, symbols))
        ):
            for number, kind in (summand.as_coeff_Mul() for summand in sp.Add.make_args(exponent)):
                if kind != 1 and symbols_of(base**kind) & symbols:
                    holders.setdefault((base, kind), []).append((number, part))
    kinds = sorted(
        (k for k in holders if len({n for n, _ in holders[k]}) == 1),
        key=lambda k: sp.count_ops(k[1]),
    )
    return [
        sp.Add(*[part for _, part in holders[kind]])
        for kind in kinds
        if len(holders[kind]) < len(parts)
    ]


def _compare_logarithms(
    here: Context, claim: Claim, first: sp.Expr, second: sp.Expr, may_split: bool
) -> Found:
    sides = [first, second]
    ways = [numeric.direction(here.claims, side) for side in sides]
    if None in ways:
        known = [way for way in ways if way]
        if not (may_split and known and current_effort()):
            return None
        unsettled = -known[0] * sides[ways.index(None)]  # where it is not positive, the sides agree
        unknown = [
            b
            for b, e in factors(here, unsettled)
            if e.is_odd and numeric.direction(here.claims, b) is None
        ]
        if len(unknown) != 1:
            return None
        hard = Claim(
            unknown[0]
            * (numeric.direction(here.claims, normal(here, unsettled / unknown[0])) or 1),
            POSITIVE,
        )
        return None if hard in here.claims else by_cases(here, claim, hard.opposite(), hard)
    if set(ways) != {1, -1}:
        return None
    large, small = sides[ways.index(1)], -sides[ways.index(-1)]
    here.need_all([Claim(large, POSITIVE), Claim(small, POSITIVE)])
    known_gap = here.need(
        Claim(sp.log(large) - sp.log(small), POSITIVE if goal_of(claim)[1] else NONNEGATIVE)
    )
    return signs.increasing(here, sp.log, large, small, known_gap)


def _by_exponentials(here: Context, claim: Claim) -> Found:
    """A sum of logarithms with rational coefficients is the logarithm of a product."""
    goal, strict = goal_of(claim)
    parts = [part.as_coeff_Mul() for part in sp.Add.make_args(goal)]
    if len(parts) < 2 or not all(isinstance(rest, sp.log) or rest == 1 for _, rest in parts):
        return None
    scale = sp.S(math.lcm(*(number.q for number, _ in parts))) / math.gcd(
        *(number.p for number, _ in parts)
    )
    if max(abs(number * scale) for number, _ in parts) > 12 or goal.has(sp.exp):
        return None
    large, small = (
        sp.Add(*[s * scale * n * rest for n, rest in parts if s * n > 0]) for s in (1, -1)
    )
    known = here.need(Claim(sp.exp(large) - sp.exp(small), POSITIVE if strict else NONNEGATIVE))
    return carried(
        here, goal, large - small, signs.increasing(here, sp.exp, large, small, known), 1 / scale
    )


def _by_rounding(here: Context, claim: Claim) -> Found:
    goal, strict = goal_of(claim)
    if strict or not goal.is_integer:
        return None
    with effort(0):
        return signs.round_up(here.need(Claim(goal + 1, POSITIVE)))


def _is_bound(claim: Claim) -> bool:
    return any((line := affine(claim.expr, x)) and line[0].is_Rational for x in claim.free_symbols)


def _denied(here: Context, hypothesis: Claim) -> Found:
    """A contradiction, if the other hypotheses prove the opposite of this one."""
    others = Context([h for h in here.hypotheses if h != hypothesis], here.oracle)
    if inside(others.claims).size and (opposite := prove(others, hypothesis.opposite())):
        if opposite.statement.absurd:
            return opposite
        return signs.by_parts(here, hypothesis.expr, opposite, suppose(hypothesis))
    return None


def _by_denial(here: Context, claim: Claim) -> Found:
    """Suppose not, and contradict a hypothesis that is no simple bound: x < 1 because x² < 1."""
    denied = here.assuming(claim.opposite())
    for hypothesis in reversed(here.claims):
        if claim.free_symbols & hypothesis.free_symbols and not _is_bound(hypothesis):
            with effort(current_effort() - 1):
                if absurd := _denied(denied, hypothesis):
                    return signs.by_cases(
                        here, claim, (claim, suppose(claim)), (claim.opposite(), absurd)
                    )
    return None


def _contradiction(here: Context, _: Claim) -> Found:
    if inside(here.claims).size:
        return None
    # The shortest list of hypotheses that seems impossible usually holds the reason.
    for end in range(1, len(here.claims) + 1):
        if not inside(here.claims[:end]).size:
            first = Context([h for h in here.hypotheses if h not in here.claims[end:]], here.oracle)
            for hypothesis in reversed(first.claims):
                if found := _denied(first, hypothesis):
                    return found
    return None
