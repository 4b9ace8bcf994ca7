"""A normal form for real expressions, by which the kernel checks identities.

A form is a rational number times powers of bases, and a base is an atom or an irreducible sum. The
laws of logarithms and powers are used only on bases that have been proved positive. Two expressions
are accepted as equal when their difference has the form 0. Equal expressions may be missed.
"""

from __future__ import annotations

from collections.abc import Iterable
from functools import lru_cache
from typing import Any, NamedTuple

import sympy as sp

from derivations.kernel.algebra.polynomials import Power, Powers, factorise
from derivations.kernel.core.claims import POSITIVE, Claim, Rejected, between, leads_with_minus
from derivations.kernel.core.expressions import applied, confirm_constants
from derivations.kernel.core.theorem import Context, Theorem

ONE = sp.S.One
MOST_TERMS = 3000
MOST_REMEMBERED = 200_000


class Form(NamedTuple):
    """A base whose exponent is not an integer is positive. The base E holds the exponential."""

    coefficient: sp.Expr
    powers: Powers = frozenset()


@lru_cache(maxsize=1 << 16)
def expression(form: Form) -> sp.Expr:
    return sp.Mul(form.coefficient, *[base**exponent for base, exponent in form.powers])


def _atom(expr: sp.Expr, exponent: sp.Expr = ONE) -> Form:
    return Form(ONE, frozenset({(expr, exponent)}))


def _whole(exponent: sp.Expr) -> int:
    """The floor of the rational term."""
    constant = exponent.as_coeff_Add()[0]
    return int(constant.p // constant.q)


@lru_cache(maxsize=1 << 14)
def _is_laurent(exponent: sp.Expr) -> bool:
    """Whether no sum is a factor of a term, so that SymPy's own addition keeps it canonical."""
    factors = [factor for term in sp.Add.make_args(exponent) for factor in sp.Mul.make_args(term)]
    return not any(factor.as_base_exp()[0].is_Add for factor in factors)


#: Forms already found. Each is right wherever its expression is defined and its theorems hold.
_known: dict[sp.Expr, list[tuple[Form, tuple[Theorem[Claim], ...]]]] = {}


class Normaliser:
    """Brings expressions to normal form at the points of a context where they are defined."""

    def __init__(self, context: Context) -> None:
        self.context = context
        #: The theorems used so far, and None for each sign that was asked for and not settled.
        self._used: list[Any] = []
        #: Forms that another context might improve on, which are kept out of `_known`.
        self._tentative: dict[sp.Expr, Form] = {}

    @property
    def premises(self) -> list[Theorem[Claim]]:
        return [theorem for theorem in dict.fromkeys(self._used) if theorem is not None]

    def normal(self, expr: sp.Expr) -> sp.Expr:
        return expression(self.form(expr))

    def form(self, expr: sp.Expr) -> Form:
        if expr.is_Rational:
            return Form(expr)
        if expr in self._tentative:
            self._used.append(None)
            return self._tentative[expr]
        for form, theorems in _known.get(expr, ()):
            if all(theorem.hypotheses <= self.context.assumed for theorem in theorems):
                self._used += theorems
                return form
        start = len(self._used)
        form = self._compute(expr)
        used = tuple(dict.fromkeys(self._used[start:]))
        if None in used:
            self._tentative[expr] = form
        else:
            if len(_known) > MOST_REMEMBERED:
                _known.clear()
            _known.setdefault(expr, []).append((form, used))
        return form

    def _holds(self, *claims: Claim) -> bool:
        theorems = []
        for claim in claims:
            if (theorem := self.context.maybe(claim)) is None:
                return False
            theorems.append(theorem)
        self._used += theorems
        return True

    def _compute(self, expr: sp.Expr) -> Form:
        if expr.is_Add:
            return self.total(map(self.form, expr.args))
        if expr.is_Mul:
            return self.product(map(self.form, expr.args))
        if expr == sp.E or isinstance(expr, sp.exp):
            return self._exponential(self.form(expr.args[0] if expr.args else ONE))
        if expr.is_Pow:
            if expr.exp.is_integer and not expr.exp.is_Integer:  # defined for a negative base too
                self._used.append(self.context.need(Claim(expr.base, POSITIVE)))
            return self._power(self.form(expr.base), self.form(expr.exp))
        if isinstance(expr, sp.log):
            return self._logarithm(self.form(expr.args[0]))
        if isinstance(expr, sp.Abs):
            return self._power(self._raised(self.form(expr.args[0]), 2), Form(sp.S.Half))
        if isinstance(expr, (sp.tan, sp.cot)):
            ratio = sp.sin(*expr.args) / sp.cos(*expr.args)
            return self.form(ratio if isinstance(expr, sp.tan) else 1 / ratio)
        if isinstance(expr, sp.erfc):
            return self.form(1 - sp.erf(*expr.args))
        if isinstance(expr, sp.acos):
            return self.form(sp.pi / 2 - applied(sp.asin, *expr.args))
        return self._function(expr) if expr.is_Function else _atom(expr)

    def _function(self, expr: sp.Expr) -> Form:
        arguments = [self._spread_out(self.form(argument)) for argument in expr.args]
        rebuilt = applied(expr.func, *arguments)
        if rebuilt.func != expr.func:
            return self.form(rebuilt)
        if isinstance(rebuilt, sp.gamma):
            return self._gamma(rebuilt.args[0])
        if isinstance(rebuilt, (sp.asin, sp.atan)):
            return self._inverse_wave(rebuilt)
        return _atom(rebuilt)

    def product(self, forms: Iterable[Form]) -> Form:
        coefficient = ONE
        powers: dict[sp.Expr, sp.Expr] = {}
        for form in forms:
            coefficient *= form.coefficient
            for base, exponent in form.powers:
                powers[base] = self._plus(powers[base], exponent) if base in powers else exponent
        if coefficient == 0:
            return Form(coefficient)
        # Only a positive base can be written with a leading minus, so its negative joins it.
        for base in [base for base in powers if leads_with_minus(base) and -base in powers]:
            kept, joined = (base, -base) if powers[-base].is_Integer else (-base, base)
            if powers[joined].is_Integer:
                coefficient *= (-1) ** powers[joined]
                powers[kept] = self._plus(powers[kept], powers.pop(joined))
        loose = []
        for base, exponent in list(powers.items()):
            if base.is_Integer and (whole := _whole(exponent)):
                coefficient *= _bounded_power(base, whole)
                powers[base] = exponent = exponent - whole
            if exponent == 0:
                del powers[base]
            elif exponent.is_Integer and (base.is_Mul or base.is_Pow or leads_with_minus(base)):
                loose.append(self._raised(self.form(base), int(powers.pop(base))))
        form = Form(coefficient, frozenset(powers.items()))
        return self.product([form, *loose]) if loose else form

    def _plus(self, first: sp.Expr, second: sp.Expr) -> sp.Expr:
        if _is_laurent(first) and _is_laurent(second):
            return first + second
        return self._spread_out(self.form(first + second))

    def _spread_out(self, form: Form) -> sp.Expr:
        """The canonical way to write an exponent or an argument: multiplied out."""
        return sp.Add(*map(expression, self.terms(form)))

    def terms(self, form: Form) -> list[Form]:
        """Multiply out every sum to a power of 1 or more, and write cos² as 1 − sin²."""
        collected: dict[Powers, sp.Expr] = {}
        waiting = {form.powers: form.coefficient}
        while waiting:
            if len(waiting) + len(collected) > MOST_TERMS:
                raise Rejected(f"an expression has more than {MOST_TERMS} terms")
            current, waiting = waiting, {}
            for powers, coefficient in current.items():
                products = self._multiply_out_once(Form(coefficient, powers))
                if products is None:
                    collected[powers] = collected.get(powers, 0) + coefficient
                for product in products or ():
                    waiting[product.powers] = waiting.get(product.powers, 0) + product.coefficient
        return [Form(number, powers) for powers, number in collected.items() if number != 0]

    def _multiply_out_once(self, form: Form) -> list[Form] | None:
        for base, exponent in form.powers:
            if base.is_Add and _whole(exponent) >= 1:
                parts, step = base.args, 1
            elif isinstance(base, sp.cos) and exponent.is_Integer and exponent >= 2:
                parts, step = (ONE, -(sp.sin(*base.args) ** 2)), 2
            else:
                continue
            # The lowered exponent is not made canonical, which could hide its whole part.
            rest = Form(
                form.coefficient, form.powers - {(base, exponent)} | {(base, exponent - step)}
            )
            return [self.product([rest, self.form(part)]) for part in parts]
        return None

    def total(self, forms: Iterable[Form]) -> Form:
        summands = [form for form in forms if form.coefficient != 0]
        if len(summands) <= 1:
            return summands[0] if summands else Form(sp.S.Zero)
        common = self._common_factor(summands)
        inverse = self._raised(common, -1)
        collected: dict[Powers, sp.Expr] = {}
        for summand in summands:
            for term in self.terms(self.product([summand, inverse])):
                collected[term.powers] = collected.get(term.powers, 0) + term.coefficient
        polynomial = {powers: number for powers, number in collected.items() if number != 0}
        if not polynomial:
            return Form(sp.S.Zero)
        content, monomial, factors = factorise(polynomial)
        found = [common, Form(content), *(_atom(base, power) for base, power in monomial)]
        return self.product(found + [_atom(factor, sp.S(count)) for factor, count in factors])

    def _common_factor(self, summands: list[Form]) -> Form:
        """For each base, its least exponent if they differ by rationals, else the least whole."""
        tables = [dict(summand.powers) for summand in summands]
        common = set()
        for base in {base for table in tables for base in table}:
            exponents = [table.get(base, sp.S.Zero) for table in tables]
            gaps = [self._plus(exponent, -exponents[0]) for exponent in exponents]
            if all(gap.is_Rational for gap in gaps):
                least = exponents[gaps.index(min(gaps))]
            else:
                least = sp.S(min(map(_whole, exponents)))
            if least != 0:
                common.add((base, least))
        return Form(ONE, frozenset(common))

    def _raised(self, form: Form, n: int) -> Form:
        powers = frozenset((base, exponent * n) for base, exponent in form.powers)
        return self.product([Form(_bounded_power(form.coefficient, n), powers)])

    def _positive_powers(self, form: Form) -> list[Power]:
        """A form that is positive, as a product of powers of positive bases."""
        if form.coefficient == 0:
            raise Rejected("the logarithm or a root of 0 is taken")
        sign = sp.sign(form.coefficient)
        primes = sp.factorrat(abs(form.coefficient), limit=1000, use_rho=False, use_pm1=False)
        found = [(sp.S(prime), sp.S(count)) for prime, count in primes.items() if prime != 1]
        unsettled = []
        for base, exponent in sorted(form.powers, key=sp.default_sort_key):
            confirm_constants(base)
            evident = base in (sp.E, sp.pi) or not exponent.is_Integer
            if evident or self._holds(Claim(base, POSITIVE)):
                found.append((base, exponent))
            elif self._holds(Claim(-base, POSITIVE)):
                found.append((-base, exponent))
                sign *= (-1) ** exponent
            else:
                unsettled.append(base**exponent)
        if unsettled:  # their product is positive, because the whole is
            self._used.append(None)
            found.append((sp.Mul(sign, *unsettled), ONE))
        elif sign < 0:
            raise Rejected("the logarithm or a root of a negative number is taken")
        return found

    def _logarithm(self, form: Form) -> Form:
        return self.total(
            self.product([self.form(exponent), Form(ONE) if base == sp.E else _atom(sp.log(base))])
            for base, exponent in self._positive_powers(form)
        )

    def _power(self, base: Form, exponent: Form) -> Form:
        if exponent.coefficient.is_Integer and not exponent.powers:
            return self._raised(base, int(exponent.coefficient))
        if expression(exponent).has(sp.log) or any(e.has(sp.log) for _, e in base.powers):
            return self._exponential(self.product([exponent, self._logarithm(base)]))
        return self.product(
            _atom(part, self._spread_out(self.product([self.form(power), exponent])))
            for part, power in self._positive_powers(base)
        )

    def _exponential(self, argument: Form) -> Form:
        """exp(c log f + r) is f**c exp(r)."""
        logs = frozenset((b, e) for b, e in argument.powers if b.has(sp.log) and _whole(e) >= 1)
        others = Form(argument.coefficient, argument.powers - logs)
        exponents: dict[sp.Expr, list[Form]] = {}
        for term in self.terms(Form(ONE, logs)):
            lone = [b for b, e in term.powers if isinstance(b, sp.log) and e == 1]
            base, divisor = (lone[0].args[0], lone) if len(lone) == 1 else (sp.E, [])
            share = self.product([term, others, *(_atom(log, -ONE) for log in divisor)])
            exponents.setdefault(base, []).append(share)
        return self.product(
            _atom(base, self._spread_out(self.total(shares))) for base, shares in exponents.items()
        )

    def _gamma(self, argument: sp.Expr) -> Form:
        """Γ(a + 1) is a Γ(a) for a positive a."""
        whole = _whole(argument)
        if -50 < whole < 0:
            return self.form(sp.gamma(argument + 1) / argument)
        if 0 < whole < 50:
            if self._holds(Claim(argument - 1, POSITIVE)):
                return self.form((argument - 1) * sp.gamma(argument - 1))
            self._used.append(None)
        return _atom(sp.gamma(argument))

    def duplicated(self, expr: sp.Expr) -> sp.Expr:
        """The normal form after Legendre's formula, Γ(a) Γ(a + ½) = 2¹⁻²ᵃ √π Γ(2a) for a > 0."""
        halves = {}
        for part in sorted(expr.atoms(sp.gamma), key=sp.default_sort_key):
            constant, a = part.args[0].as_coeff_Add()
            if constant == sp.S.Half and self._holds(Claim(a, POSITIVE)):
                halves[part] = 2 ** (1 - 2 * a) * sp.sqrt(sp.pi) * sp.gamma(2 * a) / sp.gamma(a)
        return self.normal(expr.xreplace(halves)) if halves else expr

    def _inverse_wave(self, expr: sp.Expr) -> Form:
        """asin(sin w) and atan(tan w) are w, for a w between −π/2 and π/2."""
        wave = sp.sin if isinstance(expr, sp.asin) else sp.tan
        argument = self.form(expr.args[0])
        for angle in {b.args[0] for b, _ in argument.powers if isinstance(b, (sp.sin, sp.cos))}:
            for w in (side * angle + k * sp.pi / 2 for k in range(-5, 6) for side in (1, -1)):
                principal = between(w, -sp.pi / 2, sp.pi / 2)
                if self.form(wave(w)) == argument and self._holds(*principal):
                    return self.form(w)
            self._used.append(None)
        return _atom(expr)


def _bounded_power(number: sp.Expr, n: int) -> sp.Expr:
    if number == 0 and n < 0:
        raise Rejected("there is a division by 0")
    if abs(n) * (max(abs(number.p), number.q).bit_length() - 1) > 100_000:
        raise Rejected(f"a power of {number} is too large to work with")
    return number**n
