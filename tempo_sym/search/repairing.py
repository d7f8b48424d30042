"""Small changes under which a false link is proved: another relation, a sign, a factor, a term or an assumption."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from itertools import islice, product

from tempo_sym.kernel.context import Refused
from tempo_sym.kernel.signs import holds
from tempo_sym.search import folding, lemmas
from tempo_sym.search.normaliser import Exhausted
from tempo_sym.search.proving import Workbench
from tempo_sym.search.shapes import is_zero, outer, size
from tempo_sym.search.steps import attempt
from tempo_sym.theory import terms as tm
from tempo_sym.theory.claims import Claim, Text
from tempo_sym.theory.terms import MINUS_ONE, ONE, ZERO, Prop, Term

_LARGEST_REPAIR = 20


def repairs(claim: Claim, link: Prop) -> tuple[Text, ...]:
    """Changes under which the kernel proves a link that is false as it stands."""
    try:
        return tuple(islice(_repairs(claim, link), 3))
    except (Exhausted, Refused, RecursionError, ZeroDivisionError):
        return ()


def _is_evident(claim: Claim, link: Prop) -> bool:
    search, context = next(Workbench(claim, ()).settings())
    return attempt(lemmas.evident, search, context, link) is not None


def _repairs(claim: Claim, link: Prop) -> Iterator[Text]:
    search, context = next(Workbench(claim, ()).settings())
    left, right = search.value(context, link.left), search.value(context, link.right)
    if link.relation != "=":
        for relation in dict.fromkeys((tm.MIRRORED[link.relation], link.relation[0] + "=", tm.negation(link).relation)):
            if (
                relation != link.relation
                and Workbench(claim, ()).prove(tm.compare(link.left, relation, link.right)).theorem
            ):
                yield ("it holds with the relation changed: ", tm.compare(link.left, relation, link.right))
                break
    elif not {left, right} & set(tm.ENDLESS):
        changes = [("a term is missing: ", tm.sub(link.left, link.right), tm.add)]
        changes += [("a factor is missing: ", tm.div(link.left, link.right), tm.mul)] * (right != 0 and left != 0)
        found = []
        for words, gap, join in changes:
            # No name of the link is barred, as it would be in a derive of the link's own sides.
            simple = attempt(search.value, context, gap)
            named = simple is not None and attempt(
                folding.proposal, search, context, replace(claim, sides=(simple,), in_terms_of=None)
            )
            if (
                named
                and (join is tm.mul or not _is_summand(named, link.right))
                and size(named) <= _LARGEST_REPAIR
                and not outer(named, tm.Binder)
            ):
                words = "the sign is wrong: " if join is tm.mul and named == MINUS_ONE else words
                mended = tm.compare(
                    link.left, "=", join(named, link.right) if join is tm.mul else join(link.right, named)
                )
                found.append((size(named), words, mended))
        for _, words, mended in sorted(found, key=lambda entry: entry[0])[:1]:
            if _is_evident(claim, mended):
                yield (words, mended)
    for symbol, value in product(sorted(claim.theory.parameters_in(link), key=str), (ZERO, ONE)):
        extra = tm.compare(symbol, "=", value)
        narrower = replace(claim, hypotheses=(*claim.hypotheses, extra))
        if not holds(context, tm.negation(extra)) and _is_evident(narrower, link):
            yield ("it holds if ", extra)


def _is_summand(missing: Term, side: Term) -> bool:
    """A term that only takes back one that the side has is no help."""
    return any(is_zero(tm.add(missing, part)) for part in tm.summands(side))
