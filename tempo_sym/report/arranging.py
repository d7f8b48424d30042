"""Forms of a term that mean the same and read better in print."""

from __future__ import annotations

from collections.abc import Callable
from itertools import pairwise

from tempo_sym.language import layout
from tempo_sym.theory import terms as tm
from tempo_sym.theory.model import LIFT
from tempo_sym.theory.terms import Prop, Term


def has_superscript(latex: str) -> bool:
    return any(mark in latex for mark in "^'|")


def with_primes(term: Term, name: Callable[[str], str]) -> Term:
    """Write a derivative as a call with higher orders where that is simpler: f'(t), or a partial at some point."""
    if isinstance(term, tm.Derivative) and (call := _by_position(term, name)):
        term = tm.substitute(call, {term.variable: term.point})
    return tm.rebuild(term, [with_primes(part, name) for part in term.args]) if term.args else term


def _by_position(term: Term, name: Callable[[str], str]) -> Term | None:
    body, steps = layout.derivative_steps(term)
    if not isinstance(body, tm.Call) or len(set(steps)) > 1:
        return None
    holding = [index for index, argument in enumerate(body.arguments) if steps[0] in tm.free_variables(argument)]
    if len(holding) != 1 or body.arguments[holding[0]] != steps[0]:
        return None
    primed = len(body.arguments) == 1 and LIFT not in body.name and not has_superscript(name(body.name))
    orders = [order + len(steps) * (index == holding[0]) for index, order in enumerate(body.orders)]
    return tm.call(body.name, body.arguments, orders) if primed or term.point != term.variable else None


def ranges(prop: Prop) -> list[list[Prop]]:
    """As `layout.chains`, but a > 0 and then a < 1 are also read as one."""
    parts = list(tm.conjuncts(prop))
    for index, (lower, upper) in enumerate(pairwise(tm.conjuncts(prop))):
        compared = isinstance(lower, tm.Compare) and isinstance(upper, tm.Compare) and lower.left == upper.left
        if compared and (lower.relation[0], upper.relation[0]) == (">", "<"):
            parts[index] = tm.compare(lower.right, tm.MIRRORED[lower.relation], lower.left)
    return layout.chains(tm.all_of(*parts))


def one_first(term: Term) -> Term:
    """A factor reads 1 + r, not r + 1."""
    return tm.add(*term.args[::-1]) if term.is_Add and term.args[1:] == (tm.ONE,) else term
