"""What SymPy alone makes of a claim: `simplify` of the evaluated difference. A worker of versus_sympy.py runs this."""

from __future__ import annotations

import sympy

from tempo_sym.theory import terms as tm
from tempo_sym.theory.claims import Claim
from tempo_sym.theory.model import Theory
from tempo_sym.theory.terms import Term

_SIGNS = {">": "positive", ">=": "nonnegative", "<": "negative", "<=": "nonpositive", "!=": "nonzero", "=": "zero"}


def _symbols(claim: Claim) -> dict[Term, Term]:
    """A sign is the one sort of assumption that a SymPy symbol can carry."""
    known = {}
    for prop in (part for assumption in claim.assumptions for part in tm.conjuncts(assumption)):
        if isinstance(prop, tm.Compare):
            readings = (prop.left, prop.relation, prop.right), (prop.right, tm.MIRRORED[prop.relation], prop.left)
            for name, relation, bound in readings:
                if name.is_Symbol and bound is tm.ZERO:
                    known[name] = sympy.Symbol(name.name, **{_SIGNS[relation]: True})
    return known


def _converted(term: Term, theory: Theory, parameters: dict[Term, Term]) -> Term:
    def convert(part: Term) -> Term:
        return _converted(part, theory, parameters)

    if isinstance(term, tm.Call):
        if (meaning := theory.unfold(term)) is not None:
            return convert(meaning)
        kind = getattr(theory.lookup(term.name), "kind", "")
        function = sympy.Function(term.name, **{"positive" if kind in ("survival", "hazard") else "real": True})
        slots = [sympy.Dummy(real=True) for _ in term.arguments]
        value = function(*slots)
        for slot, order in zip(slots, term.orders, strict=True):
            value = value.diff(slot, order)
        return value.subs(dict(zip(slots, map(convert, term.arguments), strict=True)))
    if isinstance(term, tm.Binder):
        bound = sympy.Dummy(real=True)
        body, ends = convert(term.at(bound)), [convert(end) for end in term.args[2:]]
        if isinstance(term, tm.Integral):
            return sympy.Integral(body, (bound, *ends))
        if isinstance(term, tm.Limit):
            return sympy.Limit(body, bound, ends[0], "+" if term.side > 0 else "-")
        return body.diff(bound).subs(bound, ends[0])
    if isinstance(term, tm.Compare):
        return sympy.Rel(convert(term.left), convert(term.right), {"=": "=="}.get(term.relation, term.relation))
    if not term.args and not isinstance(term, tm.AllOf | tm.AnyOf):
        return parameters.get(term, term)
    parts = [convert(part) for part in term.args]
    if isinstance(term, tm.Cases):
        return sympy.Piecewise((parts[1], parts[0]), (parts[2], True))
    return {tm.AllOf: sympy.And, tm.AnyOf: sympy.Or}.get(type(term), type(term))(*parts)


def verdict(claim: Claim) -> str:
    """`proved`, `refuted` or `unknown`."""
    answers = set()
    for link in claim.links:
        difference = sympy.simplify(_converted(tm.sub(link.left, link.right), claim.theory, _symbols(claim)).doit())
        answers.add(getattr(difference, f"is_{_SIGNS[link.relation]}"))
    return "refuted" if False in answers else "proved" if answers == {True} else "unknown"
