"""A proved comparison as a calculation that leads from its left side to its right."""

from __future__ import annotations

from dataclasses import replace

from tempo_sym.kernel.theorem import Theorem
from tempo_sym.search import condensing
from tempo_sym.search.lines import Line, Scene, citations, lines, reversed_lines
from tempo_sym.search.shapes import is_zero
from tempo_sym.theory import terms as tm
from tempo_sym.theory.claims import Text
from tempo_sym.theory.derivation import Chain, Step
from tempo_sym.theory.terms import Term

_MOST_LINES = 7
_MOST_LINES_INSIDE = 3


def narrate(scene: Scene, fact: Theorem, most: int | None = _MOST_LINES, heading: Text = ()) -> Chain:
    """With no `most`, there is one line for each kernel step."""
    start, end = scene.shown(fact.left.left), scene.shown(fact.left.right)
    left: list[Line] = []
    right: list[Line] = []
    while fact.rule in ("conclude", "restate"):
        step, fact = fact.arguments if fact.rule == "conclude" else fact.arguments[::-1]
        more = lines(scene, step)
        if fact.left is step.left or fact.left == step.left and fact.left != step.right:
            more = reversed_lines(scene.shown(step.left), more)
        for line in more:
            for side, found, first in ((line.term.left, left, start), (line.term.right, right, end)):
                if not tm.same(side, found[-1].term if found else first):
                    found.append(replace(line, term=side))
    middle = _middle(scene, fact, most and _MOST_LINES_INSIDE)
    if most is None:
        ahead, back = [condensing.single(line) for line in left], [condensing.single(line) for line in right]
    elif middle is None and not _is_notable(right):
        # The right side only unfolds, so the last step may as well arrive at it.
        together = left + reversed_lines(end, right)
        ahead = condensing.condensed(start, left, most - 1) if _names(right) and _is_notable(left) else []
        rest = condensing.condensed(
            ahead[-1].result if ahead else start, together[len(left) if ahead else 0 :], 1 if ahead else most
        )
        return _closed(start, [*ahead, *rest], end, heading)
    else:
        share = min(max(round(most * len(left) / max(len(left) + len(right), 1)), 1), most - 1)
        ahead, back = condensing.condensed(start, left, share), condensing.condensed(end, right, most - share)
    terms = [end, *(step.result for step in back)]
    turned = [replace(step, result=term) for step, term in zip(reversed(back), reversed(terms[:-1]), strict=True)]
    return _closed(start, [*ahead, *([replace(middle, result=terms[-1])] if middle else []), *turned], end, heading)


def _is_notable(found: list[Line]) -> bool:
    return any(line.rule not in ("algebra", "unfold", "linearity") for line in found)


def _names(found: list[Line]) -> bool:
    return any(line.rule == "unfold" for line in found)


def _closed(start: Term, steps: list[Step], end: Term, heading: Text) -> Chain:
    if not steps:
        steps = [Step("algebra", end, ("the two sides are the same",))]
    return Chain(start, (*steps[:-1], replace(steps[-1], result=end)), heading)


def _middle(scene: Scene, fact: Theorem, most: int | None) -> Step | None:
    """The step between the two sides, once each has been rewritten. None if they have become the same."""
    prop, arguments = fact.left, fact.arguments
    details: tuple[Chain, ...] = ()
    cites = citations(scene, fact) if fact.rule in ("decide", "instance", "assumed") else ()
    why: Text
    if fact.rule == "decide":
        if prop.relation == "=" and tm.same(prop.left, prop.right):
            return None
        if prop.relation == "=" and is_zero(tm.sub(prop.left, prop.right)):
            why = ("algebra",)
        elif any(isinstance(part, tm.Integral) for part in tm.subterms(prop)) and prop.relation != "=":
            why = ("the signs of the terms and of the integrands",)
        else:
            why = ("algebra, with what is known of the terms" if prop.relation == "=" else "the signs of the terms",)
    elif fact.rule in ("instance", "assumed"):
        why = () if cites else ("assumption",)
    elif fact.rule == "rearrange":
        why, details = ("comparing the difference of the two with zero",), (narrate(scene, arguments[1], most),)
    elif fact.rule == "combine":
        why, details = ("rearranging what follows",), tuple(narrate(scene, premise, most) for premise in arguments[1])
    elif fact.rule == "by_cases":
        pairs = zip(arguments[1], arguments[2], strict=True)
        why, details = (
            ("cases",),
            tuple(narrate(scene, own, most, ("Where ", scene.shown(case))) for case, own in pairs),
        )
    else:
        binder = (
            tm.Integral(arguments[0], *arguments[1:4])
            if fact.rule == "monotone"
            else prop.left
            if isinstance(prop.left, tm.Binder)
            else prop.right
        )
        inner = scene.inside(arguments[1], scene.name_for(binder))
        premise = next(own for own in arguments if isinstance(own, Theorem))
        where = premise.context
        while where.parent and where.origin[0] != "assuming":
            where = where.parent
        heading = (
            ("For ", inner.shown(where.origin[1])) if where.origin[1] != tm.TRUE and where.local is not None else ()
        )
        words = {
            "monotone": "the sign of the derivative" if prop.relation != "=" else "a derivative of zero",
            "compare_integrands": "comparing the integrands",
            "bound_limit": "passing to the limit",
        }
        why, details = (words[fact.rule],), (narrate(inner, premise, most, heading),)
    return Step(fact.rule, scene.shown(prop.right), why, prop.relation, cites=cites, details=details)
