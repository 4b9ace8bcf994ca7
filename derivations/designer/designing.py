"""`design`: read the question, run one method or all three, and keep to the time allowed."""

from __future__ import annotations

import time
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any

import sympy as sp

from derivations.designer import envelope
from derivations.designer.designs import METHODS, Design
from derivations.designer.methods import CannotWork, by_inversion
from derivations.designer.ratio import by_ratio
from derivations.designer.target import Target
from derivations.kernel.core.claims import Rejected
from derivations.prover.deadline import OutOfTime, within
from derivations.prover.narration import say
from derivations.verifier import inputs
from derivations.verifier.inputs import Where
from derivations.verifier.obligations import left_open, out_of_time
from sampling.errors import BadInput
from sampling.formulas import canonical_name
from sampling.laws import Law

TIMEOUT = 60.0


def design(
    pdf: Any,
    support: Any,
    *,
    method: str | None = None,
    proposal: Any = None,
    where: Where = "",
    minimize: str | sp.Symbol | None = None,
    shift: bool = False,
    timeout: float = TIMEOUT,
) -> Design:
    """A proved sampler for a density: a formula in x, which need not be normalised.

    `method` is "inverse" for the quantile function, "envelope" for the least M over a `proposal`,
    or "ratio" for the least ratio-of-uniforms box. With none, all are tried and the cheapest wins.
    `minimize` names a parameter of the proposal to choose, and `shift` centres the box on the mode.
    The verdict is "refuted" if the method cannot work for some parameters that `where` allows.
    """
    inputs.require_seconds(timeout)
    if pdf is None or support is None:
        raise BadInput('give a pdf and its support, such as "0, oo"')
    method = _method(method, proposal, minimize, shift)
    chosen = None if minimize is None else canonical_name(str(minimize).strip())
    stop = time.monotonic() + timeout
    target, family = _read(pdf, support, proposal, where, chosen)
    works: list[tuple[str, Callable[[], Design]]] = []
    # With parameters, a shifted box is seldom proved, and its search would take all of the time.
    shifts = [False] if target.parameters else [False, True]
    if method in ("inverse", None):
        works.append(("inverse", partial(by_inversion, target)))
    if family and chosen:
        p = target.hypotheses.symbol(chosen)
        works.append(("envelope", partial(envelope.by_best_member, target, family, p)))
    elif family:
        works.append(("envelope", partial(envelope.by_rejection, target, family)))
    elif method in ("envelope", None):
        works.append(("envelope", partial(envelope.by_some_proposal, target)))
    for shifted in [shift] if method == "ratio" else [] if method else shifts:
        works.append(("ratio", partial(by_ratio, target, shifted)))
    try:
        within(
            timeout,
            lambda: inputs.require_defined(target.here, [target.law, *filter(None, [family])]),
        )
    except OutOfTime:
        return Design(None, reasons=(out_of_time(timeout),), target=target, method=method)
    found: list[Design] = []
    for done, (name, work) in enumerate(works):
        share = min(1, 2 / (len(works) - done + 1))
        found.append(_attempt(target, name, work, (stop - time.monotonic()) * share, timeout))
    return found[0] if method else _cheapest(target, found)


def _method(method: str | None, proposal: Any, minimize: object, shift: bool) -> str | None:
    """The method that is named, or that the options imply."""
    if method is not None and method not in METHODS:
        raise BadInput(f"there is no method {method!r}: choose from {', '.join(METHODS)}")
    if minimize is not None and proposal is None:
        raise BadInput('minimize needs a family of proposals, such as "laplace(scale=1/b)"')
    for option, given, own in (
        ("a proposal", proposal is not None, "envelope"),
        ("shift", shift, "ratio"),
    ):
        if given and (method := method or own) != own:
            raise BadInput(f"{option} is for the method {own}, not for {method}")
    return method


def _read(
    pdf: Any, support: Any, proposal: Any, where: Where, chosen: str | None
) -> tuple[Target, Law | None]:
    hypotheses = inputs.hypotheses_of(where)
    (law,) = inputs.laws_of(None, pdf, support, hypotheses, hypotheses.names - {"x"})
    family = None
    if proposal is not None:
        known = {*hypotheses.names, *map(str, law.free_symbols)}
        family, *others = inputs.laws_of(proposal, None, None, hypotheses, known)
        if others or family.discrete or not family.normalised:
            raise BadInput("a proposal is one named continuous law, such as expon() or cauchy()")
    symbols = {*law.free_symbols, *(family.free_symbols if family else ())}
    if family and chosen:
        p = hypotheses.symbol(chosen)
        if p not in family.free_symbols or p in law.free_symbols or p.is_integer:
            raise BadInput(
                f"{chosen} must be a real parameter of the proposal {family}, and of that alone"
            )
        # The choice is among the members that exist.
        added = [c for c in family.conditions if c.has(p)]
        added = [sp.Gt(p, 0) if c == sp.Gt(1 / p, 0, evaluate=False) else c for c in added]
        hypotheses = replace(hypotheses, relations=(*hypotheses.relations, *added))
    symbols |= set(map(hypotheses.symbol, hypotheses.names))
    parameters = tuple(sorted(symbols, key=str))
    return Target(law, hypotheses, inputs.context_of(hypotheses), parameters), family


def _attempt(
    target: Target, method: str, work: Callable[[], Design], seconds: float, timeout: float
) -> Design:
    try:
        return within(seconds, work)
    except CannotWork as refuted:
        return refuted.design
    except Rejected as rejected:
        reasons = left_open(rejected)
    except (OverflowError, RecursionError):
        reasons = (say("The numbers or formulas grew too large. Make a large number a parameter."),)
    except OutOfTime:
        reasons = (out_of_time(timeout),)
    name = METHODS[method].removeprefix("the ")
    return Design(
        None, target.here.hypotheses, None, name, reasons=reasons, target=target, method=method
    )


def _cheapest(target: Target, found: list[Design]) -> Design:
    # To shift by nothing, or in vain, is not another method.
    found = [*found[:3], *(shifted for shifted in found[3:] if shifted and shifted.shift != 0)]
    if proved := [each for each in found if each]:
        return replace(min(proved, key=lambda each: round(each.cost(), 9)), compared=tuple(found))
    reasons = [s for d in found for s in (say(f"By {METHODS[str(d.method)]}:"), *d.reasons)]
    return Design(None, reasons=tuple(reasons), target=target, method=None, compared=tuple(found))
